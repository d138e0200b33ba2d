"""Conger-Nolibos by claim size: small claims count by their number, and large ones by their size.

A claim up to a threshold costs the same to handle whatever its size, and a larger one costs in
proportion to its size. Every claim is thus one unit of work, and each further threshold's worth of
loss is another. U1, U2 and U3 are the shares of ULAE spent on opening, maintaining and closing. R,
P and C are the cost of claims reported, the loss paid and the cost of claims closed, and L is
ultimate loss, all four counting only the part of each claim above the threshold:

    units done = U1 x claims reported + (1 - U1) x claims closed
                 + (U1 x R + U2 x P + U3 x C) / threshold, in the calendar years averaged
    units left = claims not yet reported + (1 - U1) x claims open
                 + (U1 x (L - R) + U2 x (L - P) + U3 x (L - C)) / threshold, on amounts to date
    reserve    = paid ULAE / units done x units left

**It needs** paid ULAE by calendar year and claim-level data: loss runs at two or more year-ends, or
transactions, with report dates and case reserves.

**Use it** when a book mixes many small claims with a few large ones.

**Distrust it** when the answer moves much with the threshold, whose default of 10,000 is a round
figure and not an estimate. It applies no cost trend, so it is too low when handling costs rise.

The threshold is `size_threshold` under `[claims]`. The weights are those of `conger_nolibos` unless
you select others here, and a weight on reopening counts as maintaining. Conger and Nolibos propose
the two strata; joining them at the threshold is this product's assumption.

**Example.** U1 and U2 are each one half. In 2025 one claim is reported and one is closed, which
makes one unit. Claim B is 20,000 above the threshold, so opening it adds 20,000 / 2 / 10,000 = 1,
and a unit costs 1,000 / 2 = 500. What is left is half a unit to close B and one unit to pay its
20,000, so the reserve is 500 x 1.5.

>>> example("conger_nolibos_stratified", ledger='''
...     calendar_year  paid_ulae
...     2025           1000
... ''', loss_runs='''
...     claim_id  accident_date  report_date  valuation_date  status  paid_loss  case_loss
...     A         2024-06-01     2024-06-01   2024-12-31      open    0          5000
...     A         2024-06-01     2024-06-01   2025-12-31      closed  5000       0
...     B         2025-06-01     2025-06-01   2025-12-31      open    0          30000
... ''')
750.0
"""

from pydantic import Field

from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import claim_sizes as sizes
from ulae_pipeline.methods.data.claim_costs import U1, U3, UNCLOSED, UNPAID, UNREPORTED
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS, StageWeights
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative, Share


class StratifiedOptions(StageWeights, Averaging):
    weights: list[Share] = Field(default_factory=list, max_length=4)
    """As for conger_nolibos, whose weights are the default. Reopening counts as maintaining."""
    unit_cost: NonNegative | None = None
    """The selected ULAE of one claim up to the threshold."""


def compute(sheet: Sheet, options: PerSegment[StratifiedOptions]) -> None:
    summary = sheet.summary
    summary.take(threshold=sizes.THRESHOLD, excess_of_unreported=sizes.OF_UNREPORTED)
    summary.take(excess_of_unpaid=sizes.OF_UNPAID, excess_of_unclosed=sizes.OF_UNCLOSED)
    summary.take(opening=U1, closing=U3)
    summary.formula("maintaining", "Weight on maintaining (U2)", "1 - opening - closing", "ratio")

    # Units done, and the cost of one
    history = History(sheet)
    history.take(claims_reported=sizes.REPORTED_COUNT, claims_closed=sizes.CLOSED_COUNT)
    history.take(excess_reported=sizes.EXCESS_REPORTED, excess_paid=sizes.EXCESS_PAID)
    history.take(excess_closed=sizes.EXCESS_CLOSED)
    by_count = "opening * claims_reported + (1 - opening) * claims_closed"
    by_size = "opening * excess_reported + maintaining * excess_paid + closing * excess_closed"
    history.formula("count_work", "Work by count", by_count, "count")
    history.formula("dollar_work", "Work by size", f"({by_size}) / threshold", "count")
    history.formula("work", "Units of work", "count_work + dollar_work", "count")
    history.select_cost(options, expense="paid_ulae", work="work")

    # Units left
    years = sizes.years_with_measured_claims(sheet)
    years.take(claims_unreported=sizes.CLAIMS_UNREPORTED, claims_open=sizes.CLAIMS_OPEN)
    years.take(unreported=UNREPORTED, unpaid=UNPAID, unclosed=UNCLOSED)
    by_count = "claims_unreported + (1 - opening) * claims_open"
    by_size = (
        "opening * unreported * excess_of_unreported + maintaining * unpaid * excess_of_unpaid "
        "+ closing * unclosed * excess_of_unclosed"
    )
    years.formula("count_work", "Work by count", by_count, "count")
    years.formula("dollar_work", "Work by size", f"({by_size}) / threshold", "count")

    years.formula("reserve", "Reserve", "ratio * (count_work + dollar_work)")
    for part, label in (("count", "Count-driven reserve"), ("dollar", "Dollar-driven reserve")):
        summary.formula(f"{part}_reserve", label, f"ratio * total(accident_years.{part}_work)")
    summary.formula("reserve", "Reserve", "count_reserve + dollar_reserve")


CONGER_NOLIBOS_STRATIFIED = Method(
    name="conger_nolibos_stratified",
    title="Conger-Nolibos, by claim size",
    description="One cost for each claim up to a size threshold, and a cost in proportion to size "
    "above it, on the opening, maintaining and closing still to come.",
    source="Conger and Nolibos (2003) propose the strata; how they are joined is ours.",
    inputs=("calendar_years", "unpaid_losses", "claim_costs", "measured_costs", "future_claims"),
    options=StratifiedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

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

from typing import Self

import numpy as np
from pydantic import Field, model_validator

from ulae_pipeline.derive.arrays import amount, first, known, only, row_total
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN
from ulae_pipeline.methods.core import generalized
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet, Style
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.claim_tables import MeasuredCosts, MeasuredRemaining
from ulae_pipeline.model.derived_tables import (
    ClaimCostsRemaining,
    FutureClaimsByAccidentYear,
    UnpaidLosses,
)
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative, Share, require_sum_of_one

_VOLUMES = {
    "claims_reported": "Claims reported",
    "claims_closed": "Claims closed",
    "excess_reported": "Reported above the threshold",
    "excess_paid": "Paid above the threshold",
    "excess_closed": "Closed above the threshold",
}
_SHARES = {
    "excess_of_unreported": "Share of unreported above the threshold",
    "excess_of_unpaid": "Share of unpaid above the threshold",
    "excess_of_unclosed": "Share of unclosed above the threshold",
}


class StratifiedOptions(Averaging):
    weights: list[Share] = Field(default_factory=list, max_length=4)
    """As for conger_nolibos, whose weights are the default. Reopening counts as maintaining."""
    unit_cost: NonNegative | None = None
    """The selected ULAE of one claim up to the threshold."""

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        if self.weights:
            require_sum_of_one(self.weights, "the weights")
        return self


def compute(sheet: Sheet, options: PerSegment[StratifiedOptions]) -> None:
    """Selects the cost of a unit of work, and applies it to the units left by count and by size."""
    summary = sheet.summary
    _add_threshold(sheet)
    weighted = options.map(lambda o: generalized.WeightedOptions(weights=o.weights))
    opening, _, closing, _ = generalized.weights_of(sheet, weighted).T
    summary.input("opening", "Weight on opening (U1)", opening, "{method}.weights")
    summary.input("closing", "Weight on closing (U3)", closing, "{method}.weights")
    summary.formula("maintaining", "Weight on maintaining (U2)", "1 - opening - closing", "ratio")
    _add_unit_cost(sheet, options)
    _add_remaining(sheet)
    for part, label in (("count", "Count-driven reserve"), ("dollar", "Dollar-driven reserve")):
        summary.formula(f"{part}_reserve", label, f"ratio * total(accident_years.{part}_work)")
    summary.formula("reserve", "Reserve", "count_reserve + dollar_reserve")
    sheet.note(
        True,
        lambda s: (
            f"A claim up to {amount(summary['threshold'][s])} costs the same to handle whatever "
            "its size, and a larger one in proportion to its size. Volumes are measured from the "
            "claim files. No cost trend is applied."
        ),
    )


def _add_threshold(sheet: Sheet) -> None:
    book, rows = sheet.book, sheet.book[MeasuredRemaining]
    measured = rows.set_index("segment").reindex(np.arange(book.size))
    threshold = sheet.summary.data(
        "threshold", "Size threshold", measured.size_threshold, "measured_remaining.size_threshold"
    )
    for name, label in _SHARES.items():
        sheet.summary.data(name, label, measured[name], f"measured_remaining.{name}", "ratio")
    sheet.require(
        known(threshold),
        "Needs loss runs at two or more year-ends, or transactions, with report dates and case "
        "reserves.",
    )


def _add_unit_cost(sheet: Sheet, options: PerSegment[StratifiedOptions]) -> None:
    history, costs = History(sheet), sheet.book.by_calendar_year(MeasuredCosts)
    for name, label in _VOLUMES.items():
        style: Style = "count" if name.startswith("claims") else "amount"
        history.data(name, label, costs[name], f"measured_costs.{name}", style)
    years = history.years
    years.formula(
        "count_work",
        "Work by count",
        "opening * claims_reported + (1 - opening) * claims_closed",
        "count",
    )
    years.formula(
        "dollar_work",
        "Work by size",
        "(opening * excess_reported + maintaining * excess_paid + closing * excess_closed) "
        "/ threshold",
        "count",
    )
    years.formula("work", "Units of work", "count_work + dollar_work", "count")
    indicated = history.average(options, "paid_ulae", "work", "number")
    selected = options.numbers(lambda o: o.unit_cost)
    history.select_unit_cost(selected, indicated, "the claims reported, paid and closed")


def _add_remaining(sheet: Sheet) -> None:
    book = sheet.book
    unpaid = book.by_accident_year(UnpaidLosses)
    costs = book.by_accident_year(ClaimCostsRemaining)
    claims = book.by_accident_year(FutureClaimsByAccidentYear)
    years = sheet.accident_years(unpaid.present | claims.present)
    is_projected = claims.present.any(axis=1, keepdims=True)
    for item, name, label in (
        ("claims_unreported", "reported_claims", "Claims not yet reported"),
        ("claims_open", "open_now", "Claims open"),
    ):
        cells = only(is_projected, first(claims[name], 0.0))
        years.data(item, label, cells, f"future_claims_by_accident_year.{name}", "count")
    for name, label, grid, table in (
        ("unreported", "Not yet reported (L − R)", costs, "claim_costs_remaining"),
        ("unpaid", "Not yet paid (L − P)", unpaid, "unpaid_losses"),
        ("unclosed", "Not yet closed (L − C)", costs, "claim_costs_remaining"),
    ):
        years.data(name, label, np.where(grid.present, grid[name], 0.0), f"{table}.{name}")
    years.formula(
        "count_work", "Work by count", "claims_unreported + (1 - opening) * claims_open", "count"
    )
    years.formula(
        "dollar_work",
        "Work by size",
        "(opening * unreported * excess_of_unreported + maintaining * unpaid * excess_of_unpaid "
        "+ closing * unclosed * excess_of_unclosed) / threshold",
        "count",
    )
    years.formula("reserve", "Reserve", "ratio * (count_work + dollar_work)")
    sheet.splits_by_accident_year = ~unpaid.present[:, UNASSIGNED_COLUMN]
    sheet.require(
        known(row_total(years["count_work"], years.present)),
        "Needs claims reported and open at two or more year-ends.",
    )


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

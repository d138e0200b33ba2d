"""Paid ULAE over a weighted basis of claims reported, paid and closed, on the work still to come.

ULAE is spent on opening, maintaining and closing claims, in the shares U1, U2 and U3. Opening is
measured by R, the ultimate cost of the claims reported; maintaining by P, the paid loss; and
closing by C, the ultimate cost of the claims closed. Their weighted sum is the loss basis, B. With
M for paid ULAE, W for the ratio and L for ultimate loss:

    B       = U1 x R + U2 x P + U3 x C
    W       = M / B, on the amounts of the calendar years averaged
    reserve = W x (L - B), on amounts to date
            = W x (U1 x (L - R) + U2 x (L - P) + U3 x (L - C))

**It needs** paid ULAE, paid loss and R by calendar year, and the case and IBNR reserves. Where R
and C are not supplied, they are estimated from incurred and paid loss or from claim counts.

**Use it** when the book is growing or shrinking, or when you know how the claim department divides
its time. It is the form that Conger and Nolibos prefer.

**Distrust it** when the weights are a guess, or when the cost of handling follows the number of
claims and not their dollars. The working shows the reserve for opening weights from 30% to 80%.

`weights` defaults to the opening share for U1, the rest for U2, and zero for U3. A fourth weight is
for reopening, with `ultimate_reopened` as its volume; the reopening to come is unpaid loss times
the past ratio of that volume to paid loss. With no ULAE by calendar year, W is M / B from
inception. The other Conger-Nolibos forms take this method's selections unless they have their own.

**Example.** With weights of 60% and 40%, B is 60% x 150 + 40% x 100 = 130, and W is 13 / 130 = 10%.
L - R is the pure IBNR of 100, and L - P is 300 + 200. The reserve is 10% x (60% x 100 + 40% x 500).

>>> example("conger_nolibos", {"methods": {"conger_nolibos": {"weights": [0.6, 0.4, 0]}}},
... ledger='''
...     calendar_year  paid_ulae  ultimate_reported  paid_loss  case_loss  ibnr_loss  pure_ibnr
...     2025           13         150                100        300        200        100
... ''')
26.0
"""

from typing import Self

from pydantic import Field, model_validator

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data import claim_costs as costs
from ulae_pipeline.methods.data.losses import PAID_LOSS
from ulae_pipeline.methods.data.unpaid import years_with_reserves
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Reasoned, Share, require_sum_of_one

SOURCE = "Conger and Nolibos (2003)."
INPUTS = ("calendar_years", "unpaid_losses", "triangles", "claim_costs")


class StageWeights(Reasoned):
    weights: list[Share] = Field(default_factory=list, max_length=4)
    """Shares of ULAE spent opening, maintaining, closing and, if given, reopening claims.
    Default: the opening share, the rest, and 0."""

    @model_validator(mode="after")
    def _weights_add_up(self) -> Self:
        if self.weights:
            require_sum_of_one(self.weights, "the weights")
        return self


class WeightedOptions(StageWeights, RatioOptions):
    pass


def ratio_and_work_remaining(sheet: Sheet, options: PerSegment[WeightedOptions]) -> Section:
    """W, and each accident year's L - B. The expected and development forms start here too."""
    summary = sheet.summary
    summary.take(opening=costs.U1, closing=costs.U3, reopening=costs.REOPENING_WEIGHT)
    rest = "1 - opening - closing - reopening"
    summary.formula("maintaining", "Weight on maintaining (U2)", rest, "ratio")

    # B and M / B, by calendar year
    history = History(sheet)
    history.take(reported=costs.COST_REPORTED, paid=PAID_LOSS)
    history.take(closed=costs.COST_CLOSED, reopened=costs.COST_REOPENED)
    basis = (
        "opening * reported + maintaining * paid + (closing * closed if closing > 0 else 0) "
        "+ (reopening * reopened if reopening > 0 else 0)"
    )
    history.weigh("basis", "Loss basis (B)", basis)
    average = history.average(options, expense="paid_ulae", work="basis")

    # L - B, by accident year
    years = years_with_reserves(sheet)
    years.take(unreported=costs.UNREPORTED, unpaid=costs.UNPAID, unclosed=costs.UNCLOSED)
    rate = "total(years.reopened, years.used) / total(years.paid, years.used)"
    summary.formula("reopening_rate", "Cost reopened per unit paid", rate, "ratio")
    years.formula(
        "base",
        "Work remaining (L − B)",
        "opening * unreported + maintaining * unpaid + (closing * unclosed if closing > 0 else 0) "
        "+ (reopening * reopening_rate * unpaid if reopening > 0 else 0)",
    )

    # M, L and B, from inception
    paid = costs.SinceInception(years)
    years.take(is_covered=paid.is_covered)
    summary.take(ulae_to_date=paid.ulae, paid_to_date=paid.loss)
    ultimate = "paid_to_date + total(accident_years.unpaid, accident_years.is_covered)"
    summary.formula("ultimate", "Ultimate loss (L)", ultimate)
    remaining = "total(accident_years.base, accident_years.is_covered)"
    summary.formula("covered_base", "Work remaining on those years", remaining)
    summary.formula("basis_to_date", "Loss basis from inception (B)", "ultimate - covered_base")
    so_far = "ulae_to_date / basis_to_date"
    summary.formula("inception_ratio", "Ratio from inception", so_far, "ratio")

    costs.offer_weighted_ratio(history, years, average)
    ratio = "first(selected_ratio, indicated_ratio, inception_ratio)"
    summary.formula("ratio", "Ratio used", ratio, "ratio")
    return years


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    years, summary = ratio_and_work_remaining(sheet, options), sheet.summary
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")
    _under_other_weights(sheet)


def _under_other_weights(sheet: Sheet) -> None:
    """The same reserve with 30% to 80% on opening, and the rest on maintaining."""
    rows = costs.other_weights(sheet, range(30, 81, 10))
    rows.formula(
        "its_ratio",
        "Weighted ratio",
        "first(total(years.paid_ulae, years.used) / (share * total(years.reported, years.used) "
        "+ (1 - share) * total(years.paid, years.used)), ulae_to_date / (ultimate "
        "- (share * total(accident_years.unreported, accident_years.is_covered) "
        "+ (1 - share) * total(accident_years.unpaid, accident_years.is_covered))))",
        "ratio",
    )
    base = "(share * total(accident_years.unreported) + (1 - share) * total(accident_years.unpaid))"
    rows.formula("its_base", "Work remaining", base)
    rows.formula("its_reserve", "Reserve", "first(selected_ratio, its_ratio) * its_base")


CONGER_NOLIBOS = Method(
    name="conger_nolibos",
    title="Conger-Nolibos",
    description="Paid ULAE over a weighted basis of claims reported, paid and closed, applied to "
    "the part of that basis still to come.",
    source=SOURCE,
    inputs=INPUTS,
    settings=("opening_share",),
    options=WeightedOptions,
    compute=compute,
)

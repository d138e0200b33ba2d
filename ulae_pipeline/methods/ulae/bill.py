"""Kittel's ratio, adjusted so that it gives credit for growth in exposure but not for inflation.

Kittel lowers the ratio whenever incurred loss exceeds paid loss, but only more claims justify that.
Bill restates the year's payments as if every accident year had had that year's exposure. What still
separates them from incurred loss is taken to be inflation, and its effect is reversed:

    adjusted paid  = sum over accident years of
                     (loss paid in the year x that year's exposure / accident year's exposure)
    Kittel's ratio = paid ULAE / ((paid loss + incurred loss) / 2)
    ratio          = Kittel's ratio x ((adjusted paid + incurred loss) / 2) / adjusted paid
    reserve        = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** what Kittel needs, paid loss by accident year, and each accident year's `exposure`.
Without exposure it uses ultimate claim counts, and without those it uses earned premium.

**Use it** when losses are growing both from more business and from inflation.

**Distrust it** when premium stands in for exposure, because rate changes then count as growth.

It has the same settings as `kittel`, and takes that method's selections unless it has its own. A
`ratio` selected in either place is Kittel's ratio, so the adjustment is still applied to it.

**Example.** Kittel's ratio is 100 / ((800 + 1,200) / 2) = 10%. Adjusted paid loss is
400 x 150 / 100 + 400 = 1,000, so the ratio is 10% x ((1,000 + 1,200) / 2) / 1,000 = 11%. The
reserve is 11% x (200 + 600 / 2).

>>> example("bill", ledger='''
...     calendar_year  paid_ulae  paid_loss  incurred_loss  case_loss  ibnr_loss
...     2025           100        800        1200           600        200
... ''', experience='''
...     accident_year  valuation_year  paid_loss_in_year  exposure
...     2024           2025            400                100
...     2025           2025            400                150
... ''')
55.0
"""

from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import unpaid
from ulae_pipeline.methods.data.losses import INCURRED_LOSS, PAID_AT_YEARS_EXPOSURE, PAID_LOSS
from ulae_pipeline.methods.ulae.kittel import KITTEL, KittelOptions
from ulae_pipeline.model.settings.resolve import PerSegment


def compute(sheet: Sheet, options: PerSegment[KittelOptions]) -> None:
    history, summary = History(sheet), sheet.summary
    history.take(paid=PAID_LOSS, incurred=INCURRED_LOSS)
    history.formula("mean_loss", "Mean of paid and incurred", "(paid + incurred) / 2")
    history.select(options, "paid_ulae", "mean_loss", item="kittel_ratio", label="Kittel's ratio")

    history.take(adjusted_paid=PAID_AT_YEARS_EXPOSURE)
    adjusted = "total(years.adjusted_paid, years.used)"
    summary.formula("total_adjusted", "Adjusted paid loss", adjusted)
    adjustment = "(total_adjusted + total(years.incurred, years.used)) / 2 / total_adjusted"
    summary.formula("adjustment", "Adjustment for inflation", adjustment, "ratio")
    summary.formula("ratio", "Ratio used", "kittel_ratio * adjustment", "ratio")

    years = unpaid.years_with_reserves(sheet)
    summary.take(opening_share=unpaid.OPENING_SHARE)
    years.take(case=unpaid.CASE_RESERVES, ibnr=unpaid.IBNR)
    years.take(pure_ibnr=unpaid.PURE_IBNR, unpaid=unpaid.UNSPLIT_UNPAID)
    base = "pure_ibnr + (1 - opening_share) * (first(case + ibnr, unpaid) - pure_ibnr)"
    years.formula("base", "Base", base)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


BILL = Method(
    name="bill",
    title="Bill",
    description="Kittel's ratio times the mean of adjusted paid and incurred loss over adjusted "
    "paid loss, each accident year's payments being scaled to the current exposure.",
    source="Bill (1981), Exhibit III.",
    inputs=("calendar_years", "unpaid_losses", "triangles", "development_patterns"),
    options=KittelOptions,
    compute=compute,
    inherits=KITTEL,
)

"""Paid-to-paid, corrected for a book that grows or shrinks.

Half of a claim's ULAE is spent when it is opened, and half as it is paid. Paid loss measures only
the second half, so in a growing book the paid-to-paid ratio is too high. Kittel counts both:

    ratio   = paid ULAE / ((paid loss + incurred loss) / 2)
    reserve = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** what paid-to-paid needs, and either incurred loss or last year's reserves.

**Use it** when the number of claims is rising or falling.

**Distrust it** when the growth comes from inflation and not from more claims, or when reserves have
been strengthened. Both raise incurred loss without adding work, and so make the reserve too low.

**Example.** The ratio is 12 / ((100 + 140) / 2) = 10%, and the reserve is 10% x (200 + 300 / 2).

>>> example("kittel", ledger='''
...     calendar_year  paid_ulae  paid_loss  incurred_loss  case_loss  ibnr_loss
...     2025           12         100        140            300        200
... ''')
35.0
"""

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import unpaid
from ulae_pipeline.methods.data.losses import INCURRED_LOSS, PAID_LOSS
from ulae_pipeline.model.settings.resolve import PerSegment


class KittelOptions(RatioOptions):
    include_ibnr_change: bool | None = None
    """Whether incurred loss includes the change in IBNR. Default: yes, where the data has it."""


def compute(sheet: Sheet, options: PerSegment[KittelOptions]) -> None:
    history = History(sheet)
    history.take(paid=PAID_LOSS, incurred=INCURRED_LOSS)
    history.formula("mean_loss", "Mean of paid and incurred", "(paid + incurred) / 2")
    history.select(options, expense="paid_ulae", work="mean_loss")

    years, summary = unpaid.years_with_reserves(sheet), sheet.summary
    summary.take(opening_share=unpaid.OPENING_SHARE)
    years.take(case=unpaid.CASE_RESERVES, ibnr=unpaid.IBNR)
    years.take(pure_ibnr=unpaid.PURE_IBNR, unpaid=unpaid.UNSPLIT_UNPAID)
    base = "pure_ibnr + (1 - opening_share) * (first(case + ibnr, unpaid) - pure_ibnr)"
    years.formula("base", "Base", base)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


KITTEL = Method(
    name="kittel",
    title="Kittel",
    description="As paid-to-paid, with paid ULAE over the mean of paid and incurred loss.",
    source="Kittel (1981), as reviewed by Bill (1981).",
    inputs=("calendar_years", "unpaid_losses"),
    settings=("opening_share",),
    options=KittelOptions,
    compute=compute,
)

"""The classical method: the ratio of paid ULAE to paid loss, applied to the loss reserves.

ULAE is assumed to keep the same proportion to loss as in recent years. Part of a claim's ULAE, the
opening share, is spent when it is opened, and the rest as it is paid. Claims not yet reported
therefore take the full ratio, and claims already open take only the rest of it:

    ratio   = paid ULAE / paid loss
    reserve = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** paid ULAE and paid loss by calendar year, and the case and IBNR reserves.

**Use it** for a book of steady size, and as the familiar benchmark for the other methods.

**Distrust it** when the book is growing or running off. In a growing book ULAE rises before loss
payments do, so the reserve is too high. It is also too high when IBNR is mostly development on
known claims but is counted as pure, because those claims are then charged for opening again.

Pure IBNR is the cost of the claims not yet reported. Other unpaid loss is the case reserves and the
rest of IBNR. The opening share is one half unless you set `opening_share`.

**Example.** The ratio is 12 / 100 = 12%. No pure IBNR is given, so all IBNR counts as pure, and the
reserve is 12% x (200 + 300 / 2).

>>> example("paid_to_paid", ledger='''
...     calendar_year  paid_ulae  paid_loss  case_loss  ibnr_loss
...     2025           12         100        300        200
... ''')
42.0
"""

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import unpaid
from ulae_pipeline.methods.data.losses import PAID_LOSS
from ulae_pipeline.model.settings.resolve import PerSegment


def compute(sheet: Sheet, options: PerSegment[RatioOptions]) -> None:
    history = History(sheet)
    history.take(paid=PAID_LOSS)
    history.select(options, expense="paid_ulae", work="paid")

    years, summary = unpaid.years_with_reserves(sheet), sheet.summary
    summary.take(opening_share=unpaid.OPENING_SHARE)
    years.take(case=unpaid.CASE_RESERVES, ibnr=unpaid.IBNR)
    years.take(pure_ibnr=unpaid.PURE_IBNR, unpaid=unpaid.UNSPLIT_UNPAID)
    base = "pure_ibnr + (1 - opening_share) * (first(case + ibnr, unpaid) - pure_ibnr)"
    years.formula("base", "Base", base)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


PAID_TO_PAID = Method(
    name="paid_to_paid",
    title="Paid-to-paid",
    description="Paid ULAE over paid loss, applied in full to pure IBNR and, less the opening "
    "share, to the rest of unpaid loss.",
    source="Zubulake (1984).",
    inputs=("calendar_years", "unpaid_losses"),
    settings=("opening_share",),
    options=RatioOptions,
    compute=compute,
)

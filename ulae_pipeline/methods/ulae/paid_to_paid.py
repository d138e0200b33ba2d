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

from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment


def select_ratio(sheet: Sheet, options: PerSegment[RatioOptions]) -> History:
    history = History(sheet)
    classical.add_paid(history, LossBasis(sheet.book))
    history.select(options, "paid_ulae", "paid", classical.NEEDS_PAID)
    return history


def compute(sheet: Sheet, options: PerSegment[RatioOptions]) -> None:
    """Selects the ratio of paid ULAE to paid loss, and applies it to the classical base."""
    select_ratio(sheet, options)
    classical.apply_ratio(sheet)


PAID_TO_PAID = Method(
    name="paid_to_paid",
    title="Paid-to-paid",
    description="Paid ULAE over paid loss, applied in full to pure IBNR and, less the opening "
    "share, to the rest of unpaid loss.",
    source="Zubulake (1984).",
    inputs=classical.INPUTS,
    settings=("opening_share",),
    options=RatioOptions,
    compute=compute,
)

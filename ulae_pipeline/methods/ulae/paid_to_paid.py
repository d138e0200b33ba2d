"""The classical method."""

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

"""The selected ULAE reserve with one assumption moved, and the weights on the methods held."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import divide, first, group_total, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.reporting_tables import FuturePayments
from ulae_pipeline.model.review_tables import Sensitivity
from ulae_pipeline.model.step import Output
from ulae_pipeline.review import what_if
from ulae_pipeline.review.reporting.future_payments import future_payments
from ulae_pipeline.review.reworking import Reworking

_RATIO = 0.1
_OPENING_SHARE = 0.1
_PURE_IBNR = 0.25
_LOSS_RESERVES = 0.1
_INFLATION = 0.02

# A driver, its move in words, and the selection after the move as a multiple of that before.
Move = tuple[str, str, Floats]


def sensitivity(book: Book) -> Output:
    if not book.is_detailed:
        return Output({Sensitivity: Sensitivity.conform()})
    work, selected = Reworking.of_selection(book)
    segments = np.flatnonzero(known(selected.reserve))
    frames = []
    for driver, change, factor in _moves(work):
        reserve = np.where(selected.reserve == 0, 0.0, selected.reserve * factor)
        frames.append(
            book.rows(
                segments,
                driver=driver,
                change=change,
                reserve=reserve[segments],
                difference=(reserve - selected.reserve)[segments],
            )
        )
    return Output({Sensitivity: Sensitivity.stack(frames)})


def _moves(work: Reworking) -> Iterator[Move]:
    book, moving = work.book, first(work.moving_with_ratio(), 1.0)
    for step in (-_RATIO, _RATIO):
        yield "ratio", f"{step:+.0%}", 1 + step * moving
    for step in (-_OPENING_SHARE, _OPENING_SHARE):
        other = what_if.opening_share(book, partial(_moved_by, step), work.sheets)
        yield "opening_share", f"{100 * step:+.0f} points", work.rerun(other)
    for step in (-_PURE_IBNR, _PURE_IBNR):
        yield "pure_ibnr", f"{step:+.0%}", work.rerun(what_if.pure_ibnr(book, 1 + step))
    for step in (-_LOSS_RESERVES, _LOSS_RESERVES):
        yield "loss_reserves", f"{step:+.0%}", work.rerun(what_if.loss_reserves(book, 1 + step))
    payments = future_payments(book).tables[FuturePayments]
    for step in (-_INFLATION, _INFLATION):
        yield "inflation", f"{100 * step:+.0f} points a year", _inflated(book, payments, step)


def _moved_by(step: float, share: float) -> float:
    return min(max(share + step, 0.0), 1.0)


def _inflated(book: Book, payments: pd.DataFrame, extra: float) -> Floats:
    """Each future year's payments are made at its middle."""
    segment, amounts = payments.segment.to_numpy(), payments.payments.to_numpy()
    growth = (1 + extra) ** (payments.calendar_year.to_numpy() - book.as_of - 0.5)
    return divide(*(group_total(segment, x, book.size) for x in (amounts * growth, amounts)))

"""Re-runs the methods and the selection at earlier year-ends."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import divide, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.derived_tables import UnpaidTotals
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.result_tables import EXPENSES
from ulae_pipeline.model.review_tables import Hindsight
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.estimates import Estimates, methods_for
from ulae_pipeline.review.hindsight.earlier import book_at, undated_settings
from ulae_pipeline.review.hindsight.run_off import run_off
from ulae_pipeline.review.selection import SELECTED, select
from ulae_pipeline.tracing import missing

# Each is a whole pass over the study. The older ones have had time to run off.
YEARS_BACK = (1, 2, 3, 5)
CARRIED = "carried"


def look_back(book: Book) -> Output:
    if not book.is_detailed:
        return Output({Hindsight: Hindsight.conform()})
    settings, frames = undated_settings(book), []
    for back in YEARS_BACK:
        year = book.as_of - back
        then = book_at(book, year, settings)
        frames += [_compare(book, then, year, expense) for expense in EXPENSES]
    return Output({Hindsight: Hindsight.stack(frames)})


def _compare(book: Book, then: Book | None, year: int, expense: str) -> pd.DataFrame:
    names = np.array([*methods_for(expense), SELECTED, CARRIED])
    figures = missing((3, book.size, len(names)))
    if then is not None:
        segment = book.segment_of(then.segments)
        same = (segment >= 0) & _agree(book.segments, then.segments, "basis", segment)
        found = _figures(then, expense)
        # A ratio to loss with DCC cannot be set against one to loss without it.
        found[1, ~_agree(book[UnpaidTotals], then[UnpaidTotals], "includes_dcc", segment)] = np.nan
        figures[:, segment[same]] = found[:, same]
    reserve, ratio, weight = figures

    since = run_off(book, expense, year)
    unpaid = np.where(names == CARRIED, since.still_carried[:, None], since.still_selected[:, None])
    outcome = since.paid_since[:, None] + unpaid
    # The change in reserve is explained from last year's rows, so those are always there.
    is_expected = np.isin(names, [SELECTED, CARRIED]) & (year == book.as_of - 1)
    return book.long(
        "method",
        names,
        known(reserve) | (is_expected & (expense == "ulae")),
        expense=expense,
        valuation_year=year,
        reserve=reserve,
        ratio=ratio,
        weight=weight,
        paid_since=since.paid_since[:, None],
        still_unpaid=unpaid,
        error=divide(reserve, only(outcome > 0, outcome)) - 1,
        note=np.where(known(reserve), since.note[:, None], f"Not known at {year}."),
    )


def _figures(then: Book, expense: str) -> Floats:
    """Reserve, ratio and weight, each as segment by method, then selected and carried."""
    estimates = Estimates.worked(then, expense)
    selected, neither = select(then, estimates), missing((then.size, 2))
    carried = values(then[UnpaidTotals], f"carried_{expense}")
    return np.stack(
        [
            np.column_stack([estimates.reserves, selected.reserve, carried]),
            np.column_stack([estimates.ratios, neither]),
            np.column_stack([selected.weights, neither]),
        ]
    )


def _agree(now: pd.DataFrame, then: pd.DataFrame, column: str, segment: Ints) -> Flags:
    return np.asarray(now[column].to_numpy()[segment] == then[column].to_numpy())

"""Why the selected reserve differs from last year's. The causes add up exactly.

Last year's weights are held while the work and then the ratios move; the weights move last.
"""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import divide, first, known, only, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import CalendarYears
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.reporting_tables import ReserveChange
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.model.review_tables import Hindsight
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.reporting.selected import selected_ulae
from ulae_pipeline.tracing import missing

ULAE_METHODS = [name for name, method in METHODS.items() if method.expense == "ulae"]


def reserve_change(book: Book) -> Output:
    last_year = book[Hindsight]
    last_year = last_year[
        (last_year.valuation_year == book.as_of - 1) & (last_year.expense == "ulae")
    ]
    opening, carried = _by_method(book, last_year, "reserve", ["selected", "carried"]).T
    weights = first(_by_method(book, last_year, "weight", ULAE_METHODS), 0.0)
    ratio_then = _by_method(book, last_year, "ratio", ULAE_METHODS)
    this_year = book[Reserves]
    reserve, ratio_now = (
        _by_method(book, this_year, n, ULAE_METHODS) for n in ("reserve", "ratio")
    )

    closing = selected_ulae(book)
    paid = book.by_calendar_year(CalendarYears)["paid_ulae"][:, -1]
    # A method that no longer applies cannot be rolled forward, so the others stand for it.
    kept = (weights > 0) & known(reserve)
    shares = divide(weights, row_total(weights, kept)[:, None])
    old_weights = first(row_total(shares * reserve, kept), closing)
    at_old_ratio = reserve * first(divide(ratio_then, ratio_now), 1.0)
    old_ratios = first(row_total(shares * at_old_ratio, kept), closing)
    is_whole = known(opening + closing + paid)
    note = np.select(
        [
            np.full(book.size, not book.is_detailed),
            ~known(closing),
            ~known(opening),
            ~known(paid),
            (kept != (weights > 0)).any(axis=1),
        ],
        [
            "Not computed for a study of this size; ask for one company's exhibits.",
            "No method applies this year.",
            f"The data supports no selection at {book.as_of - 1}.",
            f"ULAE paid in {book.as_of} is missing.",
            "A method selected last year no longer applies; the others stand for it.",
        ],
        "Last year's reserve is re-run on what was known then, so it may not be the one signed.",
    )
    rows = book.rows(
        opening=opening,
        payments=only(is_whole, -paid),
        volume=only(is_whole, old_ratios - opening + paid),
        ratio=only(is_whole, old_weights - old_ratios),
        selection=only(is_whole, closing - old_weights),
        closing=closing,
        opening_carried=carried,
        note=note,
    )
    return book.output({ReserveChange: rows})


def _by_method(book: Book, rows: pd.DataFrame, name: str, methods: list[str]) -> Floats:
    column = pd.Index(methods).get_indexer(rows.method)
    cells = missing((book.size, len(methods)))
    wanted = column >= 0
    cells[rows.segment.to_numpy()[wanted], column[wanted]] = values(rows, name)[wanted]
    return cells

"""Whether the calendar years reach back to the book's first."""

from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN, Book
from ulae_pipeline.model.keys import Flags, Floats

# An opening reserve below this share of today's is rounding, so the book had not begun.
_NO_OPENING_RESERVE = 0.01
# Ultimates of reported claims prove less, since pure IBNR stands between them and the reserves.
_NO_OPENING_REPORTED = 0.05
# A new book's first year pays well under the share of its ultimate that later years do.
_BUILDING_UP = 0.6


def since_start(basis: LossBasis) -> Flags:
    """The calendar years from the first that has payments."""
    return np.asarray(np.logical_or.accumulate(known(basis.paid), axis=1))


def _total_ultimate(basis: LossBasis) -> Floats:
    return row_total(basis.ultimate[:, FIRST_YEAR_COLUMN:], since_start(basis))


def unpaid_since_start(basis: LossBasis) -> Floats:
    return _total_ultimate(basis) - row_total(basis.paid, since_start(basis))


def is_from_inception(
    book: Book, basis: LossBasis, unpaid: Floats, case: Floats, pure_ibnr: Floats
) -> Flags:
    """Whether nothing was owed before the first calendar year that has payments."""
    window = since_start(basis)

    def total(flow: Any) -> Floats:
        return row_total(flow, window)

    paid = total(basis.paid)
    opening = first(
        unpaid - total(basis.incurred - basis.paid),
        case - total(basis.reported - basis.paid),
        paid + unpaid - _total_ultimate(basis),
    )
    unreported = paid + unpaid - total(basis.calendar["ultimate_reported"])
    slack = _NO_OPENING_REPORTED * np.abs(unpaid)
    by_reported = (unreported >= -1e-9 * paid) & (unreported <= first(pure_ibnr, 0.0) + slack)
    # With no reserves to go by, only payments that build up show a book that is new.
    pace = divide(basis.paid, basis.ultimate[:, FIRST_YEAR_COLUMN:])
    at_first = row_total(pace, window & (np.cumsum(window, axis=1) == 1))
    by_ultimates = ~known(unpaid) & known(_total_ultimate(basis))
    by_ultimates &= at_first < _BUILDING_UP * pace[:, -1]
    shown = np.where(
        known(opening),
        np.abs(opening) <= _NO_OPENING_RESERVE * np.abs(unpaid),
        by_reported | by_ultimates,
    )
    years = basis.years.present
    has_older = years[:, PRIOR_COLUMN] | (years[:, FIRST_YEAR_COLUMN:] & ~window).any(axis=1)
    book.report(
        by_ultimates & ~has_older & ~known(book.scopes.numbers(lambda s: s.from_inception)),
        "warning",
        "inception_assumed",
        "There are no reserves, so unpaid loss is taken as the ultimates less all payments, as if "
        "the first year were the book's first. Confirm with from_inception = true.",
    )
    return book.scopes.flags(lambda s: s.from_inception, shown & ~has_older) & known(paid)

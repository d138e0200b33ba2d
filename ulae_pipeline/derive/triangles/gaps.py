"""Tells a missing cell from an accident year that has left the table."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import amount, any_in_row, first, listing, through_last
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN, Book
from ulae_pipeline.derive.triangles.cells import Cells, cube_shape
from ulae_pipeline.model.keys import Flags, Floats, Ints, year_label
from ulae_pipeline.tracing import floats, zeros

# A year that stops being listed with less than this share of the segment's reserves has run off.
_IMMATERIAL_SHARE = 0.01


class Layout(NamedTuple):
    gaps: Ints  # positions of the cells that should be there and are not
    prior_moved: Flags  # segment by valuation: Prior covers other years than it did a year before


def find_layout(book: Book, cells: Cells) -> Layout:
    present = np.zeros(cube_shape(book), dtype=bool)
    present.flat[cells.position] = True
    is_valuation = any_in_row(present)
    has_prior = present[:, PRIOR_COLUMN]
    has_begun = book.origins[:, None] <= book.years
    lacking = present.any(axis=2, keepdims=True) & is_valuation[:, None] & has_begun & ~present
    # A statement always lists its whole segment.
    lacking[book.flag("from_statement")] &= ~has_prior[book.flag("from_statement"), None]

    listed = present[:, FIRST_YEAR_COLUMN:]
    # A valuation with nothing but Prior has every year so far in it.
    oldest = np.where(listed.any(axis=1), listed.argmax(axis=1), np.arange(len(book.years)) + 1)
    oldest = np.where(is_valuation, oldest, -1)
    prior_moved = np.diff(oldest, axis=1, prepend=-1) != 0
    if lacking.any():
        lacking &= ~_left_the_table(book, cells, present, lacking)
        # Prior may first appear in the year that the oldest accident year joins it.
        arrives = has_prior.argmax(axis=1)
        by_joining = prior_moved[np.arange(book.size), arrives]
        lacking[:, PRIOR_COLUMN] &= ~(
            by_joining[:, None] & (book.years < book.years[arrives, None])
        )
    _report(book, present, lacking)
    return Layout(np.flatnonzero(lacking), prior_moved)


def _left_the_table(book: Book, cells: Cells, present: Flags, lacking: Flags) -> Flags:
    """The oldest years stop being listed once they run off, join Prior or pass a set age."""
    years_present = present.copy()
    years_present[:, PRIOR_COLUMN] = False
    is_older_than_all = ~np.logical_or.accumulate(years_present, axis=1)
    never_returns = ~through_last(present)
    gone = lacking & never_returns & is_older_than_all
    leaves = gone.any(axis=2)
    last = present.shape[2] - 1 - present[:, :, ::-1].argmax(axis=2)

    owed = zeros(present.shape)
    owed.flat[cells.position] = np.abs(_reserves(cells))
    last_owed = np.take_along_axis(owed, last[:, :, None], axis=2)[:, :, 0]
    all_owed = np.take_along_axis(owed.sum(axis=1), last, axis=1)
    has_run_off = last_owed <= _IMMATERIAL_SHARE * all_owed
    last_age = np.where(leaves, book.years[last] - book.origins, -np.arange(len(book.origins)) - 1)
    at_a_set_age = (last_age[:, :, None] == last_age[:, None, :]).sum(axis=2) > 1
    joins_prior = (gone & present[:, PRIOR_COLUMN, None]).any(axis=2)
    has_left = leaves & (has_run_off | at_a_set_age | joins_prior)

    dropped = has_left & ~joins_prior
    left_out = (dropped * last_owed).sum(axis=1)

    def say(s: int) -> str:
        return (
            f"Accident year(s) {listing(map(year_label, book.origins[dropped[s]]))} stop before "
            f"{book.as_of}, last showing {amount(left_out[s])} of reserves. They are taken to "
            "have run off; add a Prior row if they have not."
        )

    book.report(left_out > 0, "warning", "year_no_longer_listed", say)
    book.report(dropped.any(axis=1) & (left_out == 0), "info", "year_no_longer_listed", say)
    book.report(
        (has_left & joins_prior).any(axis=1),
        "info",
        "year_joins_prior",
        "The oldest accident years stop being listed and are taken to have joined Prior. Prior's "
        "payments cannot be differenced across that, so they need the _in_year columns.",
    )
    return np.asarray(gone & has_left[:, :, None])


def _reserves(cells: Cells) -> Floats:
    return floats(
        first(cells["case_loss"], cells["case_loss_and_dcc"], 0.0)
        + first(cells["ibnr_loss"], cells["ibnr_loss_and_dcc"], 0.0)
    )


def _report(book: Book, present: Flags, lacking: Flags) -> None:
    def cells(segment: int) -> str:
        return listing(
            f"{year_label(book.origins[origin])} at {book.years[year]}"
            for origin, year in zip(*np.nonzero(lacking[segment]), strict=True)
        )

    book.report(
        lacking.any(axis=(1, 2)),
        "warning",
        "missing_cell",
        lambda s: f"There is no row for accident year {cells(s)}. Totals that need it are missing.",
    )
    no_valuation = _inside(any_in_row(present))
    book.report(
        no_valuation.any(axis=1),
        "warning",
        "missing_valuation",
        lambda s: (
            f"There is no valuation at {listing(book.years[no_valuation[s]])}, so the flows "
            "of that year and the next are missing unless they are supplied."
        ),
    )
    no_year = (
        _inside(np.asarray(present.any(axis=2))[:, FIRST_YEAR_COLUMN:])
        & ~book.flag("from_statement")[:, None]
    )
    book.report(
        no_year.any(axis=1),
        "warning",
        "missing_accident_year",
        lambda s: (
            f"Accident year {listing(book.years[no_year[s]])} has no rows at all and is taken "
            "to have no claims. Add its rows if it has some, or rows of zeros to confirm it."
        ),
    )


def _inside(present: Flags) -> Flags:
    """Absent cells that lie between two present ones."""
    after_first = np.logical_or.accumulate(present, axis=1)
    before_last = through_last(present)
    return np.asarray(after_first & before_last & ~present)

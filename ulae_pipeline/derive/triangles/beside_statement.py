"""The user's own experience beside a statement of the same segment: compared, never added."""

import numpy as np

from ulae_pipeline.derive.arrays import amount, any_in_row, differ, first, known, listing, only
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.triangles.cells import ATTRIBUTES, Cells, cube_shape
from ulae_pipeline.model.keys import Flags, year_label
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.schedule_p import THOUSAND, rounding_tolerance

# A net figure is two rounded cells, and case reserves from the triangles are three.
_ROUNDING = rounding_tolerance(4) * THOUSAND
_LOSS_STEMS = ("paid_loss", "case_loss")


def merge_with_statements(book: Book, filed: Cells, own: Cells) -> tuple[Cells, Flags]:
    """The statement's figures, with the user's where it has none; and whose losses differ."""
    if not len(filed.position) or not len(own.position):
        return filed.filled_from(own), np.zeros(book.size, dtype=bool)
    shape = cube_shape(book)
    segment, origin, year = np.unravel_index(own.position, shape)
    is_filed = np.zeros(shape, dtype=bool)
    is_filed.flat[filed.position] = True
    is_filed_year = any_in_row(is_filed)[segment, year]
    same_row = is_filed.flat[own.position] & (origin >= FIRST_YEAR_COLUMN)
    other_basis = _compare(book, filed, own, same_row)

    # At a filed valuation the statement's rows are the whole segment; Prior holds older years.
    adds_to_statement = is_filed_year & ~same_row
    prior_is_alike = (
        is_filed.flat[own.position] & ~_has_other_years(own, is_filed, shape)[segment, year]
    )
    usable = ~adds_to_statement | prior_is_alike
    _report_set_aside(book, filed, own, ~usable & ~other_basis[segment])
    kept = {
        name: given
        if name in ATTRIBUTES and not name.startswith("ultimate_")
        else only(usable & ~(other_basis[segment] & is_money(name)), given)
        for name, given in own.measures.items()
    }
    return filed.filled_from(Cells(own.position, kept)), other_basis


def _report_set_aside(book: Book, filed: Cells, own: Cells, is_unusable: Flags) -> None:
    """Payments that the user gave for a year in which the statement has none."""

    def by_year(cells: Cells, rows: Flags) -> Flags:
        pays = rows & known(first(cells["paid_loss"], cells["paid_loss_and_dcc"]))
        segment, _, year = np.unravel_index(cells.position[pays], cube_shape(book))
        found = np.zeros((book.size, len(book.years)), dtype=bool)
        found[segment, year] = True
        return found

    lost = by_year(own, is_unusable) & ~by_year(filed, np.ones(len(filed.position), dtype=bool))
    book.report(
        any_in_row(lost),
        "warning",
        "own_years_not_used",
        lambda s: (
            "Your accident years or Prior are not the statement's, so your payments at "
            f"{listing(book.years[lost[s]])} give no totals. To use those years, add paid_loss and "
            "paid_ulae by calendar year, or run your tables without the statement."
        ),
    )


def _has_other_years(own: Cells, is_filed: Flags, shape: tuple[int, int, int]) -> Flags:
    """Segment by valuation: the user's accident years are not the statement's, so nor is Prior."""
    is_own = np.zeros(shape, dtype=bool)
    is_own.flat[own.position[own.is_valued]] = True
    return np.asarray((is_own != is_filed).any(axis=1))


def _compare(book: Book, filed: Cells, own: Cells, same_row: Flags) -> Flags:
    """Reports each measure that differs, and flags the segments whose losses do."""
    segment, origin, year = np.unravel_index(own.position, cube_shape(book))
    match = np.minimum(np.searchsorted(filed.position, own.position), len(filed.position) - 1)
    compared = np.zeros(book.size, dtype=bool)
    losses_differ = np.zeros(book.size, dtype=bool)
    examples: dict[int, list[str]] = {}
    # Part 3 has only the two together.
    joint = first(own["paid_loss_and_dcc"], own["paid_loss"] + own["paid_dcc"])
    for name, given in (own.measures | {"paid_loss_and_dcc": joint}).items():
        printed = only(same_row, filed[name][match])
        compared[segment[known(printed - given)]] = True
        rows = np.flatnonzero(differ(given, printed, _ROUNDING if is_money(name) else 0.0))
        if name.startswith(_LOSS_STEMS):
            losses_differ[segment[rows]] = True
        for row in {segment[row]: row for row in rows}.values():
            examples.setdefault(int(segment[row]), []).append(
                f"{name} for {year_label(book.origins[origin[row]])} at {book.years[year[row]]} is "
                f"{amount(given[row])} against {amount(printed[row])}"
            )
    disagrees = np.isin(np.arange(book.size), list(examples))
    book.report(
        disagrees,
        "warning",
        "experience_against_statement",
        lambda s: (
            f"Your own data differs from the statement: {'; '.join(examples[s][:3])}. The "
            + (
                "statement is used, and none of your amounts. Check that both are on the "
                f"{book.segments.basis.iat[s]} basis."
                if losses_differ[s]
                else "statement is used where it has the figure."
            )
        ),
    )
    book.report(
        compared & ~disagrees,
        "info",
        "experience_against_statement",
        "Your own data agrees with the statement within rounding. The two are counted once.",
    )
    return losses_differ

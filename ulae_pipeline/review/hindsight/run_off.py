"""What has been paid since an earlier year-end on the accident years that it covered."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import first, known, only, row_total
from ulae_pipeline.derive.book import PRIOR_COLUMN, UNASSIGNED_COLUMN, Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import (
    AccidentYears,
    Triangles,
    UlaeByAccidentYear,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.result_tables import ReservesByAccidentYear

_ALLOCATED = (
    "Paid ULAE by accident year is {}. That flatters methods which mirror it, and makes the "
    "others look high if it favours the newest year."
)
_BY_RULE, _BY_INSURER = map(_ALLOCATED.format, ("allocated by rule", "the insurer's allocation"))


class RunOff(NamedTuple):
    paid_since: Floats
    still_selected: Floats
    still_carried: Floats
    note: Texts


def run_off(book: Book, expense: str, year: int) -> RunOff:
    if expense == "ulae":
        triangle = Triangle(book, book[UlaeByAccidentYear])
        is_allocated = triangle.frame.is_allocated.to_numpy() & (triangle.valuation_year > year)
        note = np.where(triangle.any(is_allocated), _BY_RULE, _BY_INSURER)
        carried = book.by_accident_year(AccidentYears)
        held = only(carried.flags("is_valued"), carried["carried_ulae"]), carried.flags("is_valued")
    else:
        triangle, note = Triangle(book, book[Triangles]), np.full(book.size, "")
        unpaid = book.by_accident_year(UnpaidLosses)
        held = unpaid["unpaid_dcc"], unpaid.present

    can_follow = _can_follow(triangle, year)
    paid = np.where(triangle.accident_year <= year, triangle[f"paid_{expense}_in_year"], 0.0)
    paid_since = only(can_follow, triangle.total_by_year(paid)[:, book.years > year].sum(axis=1))
    rows = book.inputs["reconciliation"].tables[ReservesByAccidentYear]
    selected = book.grid(rows[rows.expense == expense], "accident_year", book.origins)
    return RunOff(
        paid_since,
        only(can_follow, _held_for(book, selected["reserve"], selected.present, year)),
        only(can_follow, _held_for(book, *held, year)),
        np.where(known(paid_since), note, "Payments since are not known for those accident years."),
    )


def _can_follow(triangle: Triangle, year: int) -> Flags:
    """Not where Prior has taken in later accident years, nor by report year, which omits IBNR."""
    is_next = triangle.total_by_year(triangle.accident_year == year + 1) > 0
    is_older = triangle.total_by_year(~triangle.is_prior & (triangle.accident_year <= year)) > 0
    has_prior = triangle.total_by_year(triangle.is_prior) > 0
    is_mixed = has_prior & ~is_next & ~is_older & (triangle.book.years > year)
    return np.asarray(~is_mixed.any(axis=1) & (triangle.book.segments.origin == "accident"))


def _held_for(book: Book, reserves: Floats, present: Flags, year: int) -> Floats:
    """Missing where a part of the reserve has no accident year."""
    is_split = present[:, PRIOR_COLUMN:].any(axis=1) & known(row_total(reserves, present))
    is_split &= first(only(present, reserves)[:, UNASSIGNED_COLUMN], 0.0) == 0
    return only(is_split, np.where(present & (book.origins <= year), reserves, 0.0).sum(axis=1))

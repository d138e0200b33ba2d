"""Sets derived totals against their sources, recomputed without the code that derived them."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, differ, first, group_total, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangles.ultimates.estimates import estimated_segments
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import CalendarYears, UnpaidLosses, UnpaidTotals
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows, StatementCells
from ulae_pipeline.model.keys import TOTALS, Floats
from ulae_pipeline.model.result_tables import Reserves, ReservesByAccidentYear
from ulae_pipeline.model.schedule_p import (
    PART_1_AMOUNTS,
    THOUSAND,
    TOTALS_SLOT,
    YEARS_SHOWN,
    rounding_tolerance,
)
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, missing

CHECKS = {
    "tie_to_source": "Derived totals agree with the files that they come from.",
    "tie_accident_years": "Each method's accident years add up to its reserve.",
}
Tie = tuple[str, Floats, Floats, Any]


def tie_out(book: Book) -> pd.DataFrame:
    ties = [_record(book, "tie_to_source", *tie) for tie in _to_sources(book)]
    ties += [_record(book, "tie_accident_years", *tie) for tie in _accident_years(book)]
    return book.rows(**{name: np.concatenate([tie[name] for tie in ties]) for name in ties[0]})


def _record(
    book: Book, check: str, what: str, derived: Floats, source: Floats, tolerance: Any
) -> dict[str, Any]:
    is_apart = differ(derived, source, tolerance)
    book.report(
        is_apart,
        "warning",
        check,
        lambda s: f"{what}: {amount(derived[s])} against {amount(source[s])}.",
    )
    tested = np.flatnonzero(known(derived + source))
    return {
        "segment": tested,
        "tie": np.full(len(tested), what, dtype=object),
        "derived": derived[tested],
        "source": source[tested],
        "ties": ~is_apart[tested],
    }


def _total(book: Book, rows: pd.DataFrame, name: str) -> Floats:
    return group_total(rows["segment"].to_numpy(), values(rows, name), book.size)


def _to_sources(book: Book) -> Iterator[Tie]:
    base = book[UnpaidLosses]
    derived = {
        "Unpaid loss": (_total(book, base, "unpaid_loss"), ("case_loss", "ibnr_loss")),
        "Unpaid DCC": (_total(book, base, "unpaid_dcc"), ("case_dcc", "ibnr_dcc")),
        "Carried ULAE": (values(book[UnpaidTotals], "carried_ulae"), ("carried_ulae",)),
    }
    experience = book[ExperienceRows]
    experience = experience[experience.valuation_year == book.as_of]
    calendar = book[CalendarRows]
    latest = calendar[calendar.calendar_year == book.as_of]
    printed = _totals_row(book)
    in_calendar, in_experience = (_supplier(book, rows) for rows in (latest, experience))
    for what, (used, names) in derived.items():
        rounding = THOUSAND * rounding_tolerance(2 * len(names) * TOTALS_SLOT)
        filed = floats(sum(printed[name] for name in names))
        if what == "Unpaid loss":
            # Part 1 is net of any tabular discount, so reserves above it answer to Part 2.
            whole = only(used > filed + rounding, _undiscounted_loss(book, printed))
            yield f"{what} used, against Part 2 less Part 3", used, whole, rounding
            filed = only(~known(whole), filed)
        yield f"{what} used, against Part 1's Totals", used, filed, rounding
        given = sum(first(in_calendar(name), in_experience(name)) for name in names)
        # The user's accident years are not the whole where the others are estimated.
        if "ibnr_loss" in names and (is_estimated := estimated_segments(book)).any():
            given = only(~is_estimated | known(in_calendar("ibnr_loss")), given)
        yield (
            f"{what} used, against your tables",
            used,
            only(~book.flag("from_statement"), given),
            0.0,
        )

    years = book[CalendarYears]
    years = years[years.paid_ulae_source == "ledger"]
    whole = calendar[calendar.category == ""]
    has_categories = np.isin(
        np.arange(book.size), book.segment_of(calendar[calendar.category != ""])
    )
    ledger = only(~has_categories, _supplier(book, whole)("paid_ulae"))
    yield (
        "Paid ULAE in all years, against the ledger",
        _total(book, years, "paid_ulae"),
        ledger,
        0.0,
    )


def _supplier(book: Book, rows: pd.DataFrame) -> Callable[[str], Floats]:
    """Sums a measure over the user's own rows, each key once."""
    segment = book.segment_of(rows)
    is_own = segment >= 0
    if "origin" in rows:
        by_report = (book.segments.origin == "report").to_numpy()
        is_own &= (rows.origin == "report").to_numpy() == by_report[segment]
    year = rows["accident_year" if "origin" in rows else "calendar_year"].to_numpy()

    def total(name: str) -> Floats:
        found = pd.DataFrame({"segment": segment, "year": year, "figure": values(rows, name)})
        found = found[is_own & known(values(rows, name))]
        return _total(book, found.drop_duplicates(["segment", "year"]), "figure")

    return total


def _totals_row(book: Book) -> dict[str, Floats]:
    cells = book[StatementCells]
    cells = cells[(cells["row"] == TOTALS) & (cells.statement_year == book.as_of)]
    cells = cells[cells.part == "1"]
    # The last row takes tables that are no segment, such as the Summary.
    printed = missing((book.size + 1, 37))
    printed[book.segment_of(cells), cells["column"].to_numpy()] = values(cells, "value") * THOUSAND
    is_net = (book.segments.basis == "net").to_numpy()
    return {
        name: printed[:-1, direct] - np.where(is_net, printed[:-1, direct + 1], 0.0)
        for name, direct in PART_1_AMOUNTS.items()
    }


def _undiscounted_loss(book: Book, printed: dict[str, Floats]) -> Floats:
    """The last column of Part 2 less that of Part 3, without Part 1's DCC reserves."""
    cells = book[StatementCells]
    cells = cells[(cells["column"] == YEARS_SHOWN) & (cells.statement_year == book.as_of)]
    cells = cells.assign(segment=book.segment_of(cells))
    cells = cells[(cells.segment >= 0) & (cells["row"] != TOTALS) & cells["value"].notna()]
    incurred, paid = (_total(book, cells[cells.part == part], "value") for part in "23")
    unpaid = (incurred - paid) * THOUSAND - printed["case_dcc"] - printed["ibnr_dcc"]
    return only((book.segments.basis == "net").to_numpy(), unpaid)


def _accident_years(book: Book) -> Iterator[Tie]:
    for method in METHODS:
        tables = book.inputs[method].tables
        by_year = _total(book, tables[ReservesByAccidentYear], "reserve")
        reserve = values(tables[Reserves], "reserve")
        yield (
            f"{method} by accident year, against its reserve",
            by_year,
            reserve,
            1e-6 * np.abs(reserve),
        )

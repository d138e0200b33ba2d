"""Schedule P, cell by cell, as a filing prints it: each cell rounded to thousands on its own."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.model.keys import PRIOR, TOTALS, Floats, year_label
from ulae_pipeline.model.schedule_p import (
    FIRST_YEAR_WITH_TEN_FOR_ALL,
    PART_1_AMOUNTS,
    PART_1_COUNTS,
    PART_1_IDENTITIES,
    PARTS,
    POOLING_COLUMN,
    SUMMARY,
    THOUSAND,
    TOTALLED,
    TWO_YEAR_LINES,
    YEARS_SHOWN,
)
from ulae_pipeline.simulate.accounts import Measures
from ulae_pipeline.simulate.book import SyntheticBook, require_one_company
from ulae_pipeline.simulate.grid import share

_PERCENT_COLUMNS = (29, 30, 31)
_COMPUTED_COLUMNS = frozenset({*PART_1_IDENTITIES, 35, 36})
_COLUMNS = ["naic_code", "statement_year", "part", "line", "row", "column", "value"]


def years_shown(line: str, year: int) -> int:
    """How many accident years a line has above Prior."""
    return 2 if line in TWO_YEAR_LINES and year < FIRST_YEAR_WITH_TEN_FOR_ALL else YEARS_SHOWN


def statement_cells(books: Sequence[SyntheticBook], year: int) -> pd.DataFrame:
    """One company's Parts 1 to 5 for a year, with a line for each book and the Summary."""
    require_one_company(books, year)
    # The Summary has ten years of every line, even of one whose own tables show two.
    tables = {SUMMARY: _parts(books, year, YEARS_SHOWN, with_counts=False)}
    for book in books:
        tables[book.line] = _parts([book], year, years_shown(book.line, year), with_counts=True)
    cells = [
        (books[0].company, year, part, line, *cell)
        for part in PARTS
        for line, parts in tables.items()
        if part in parts
        for cell in _printed(part, parts[part], year, years_shown(line, year))
    ]
    return pd.DataFrame(cells, columns=_COLUMNS)


def _parts(
    books: Sequence[SyntheticBook], year: int, shown: int, with_counts: bool
) -> dict[str, Floats]:
    """Each part as row by column, unrounded, in the units it is printed in. NaN is XXX."""

    def rows(side: str, unit: float) -> Measures:
        """Prior and the accident years, by eleven year-ends: the ten printed and one before."""
        summed: Measures = {}
        for book in books:
            first, end = book.grid.index(year - shown + 1), book.grid.index(year) + 1
            for name, figures in getattr(book.accounts, side).items():
                window = figures[:end, end - YEARS_SHOWN - 1 : end]
                table = np.vstack([window[:first].sum(axis=0), window[first:]])
                summed[name] = summed.get(name, 0.0) + table
        return {name: table / unit for name, table in summed.items()}

    counts = rows("counts", 1.0 if with_counts else np.nan)
    parts = {"1": _part_1(rows("gross", THOUSAND), rows("ceded", THOUSAND), counts)}
    parts |= _parts_2_to_4(rows("net", THOUSAND), counts, shown)
    if with_counts and shown == YEARS_SHOWN:
        parts["5.1"] = _triangle(_prior_in_year(counts["closed_with_payment"]), shown)
        parts["5.2"] = _triangle(counts["open_claims"], shown)
        parts["5.3"] = _triangle(_prior_in_year(counts["reported_claims"]), shown)
    return parts


def _part_1(gross: Measures, ceded: Measures, counts: Measures) -> Floats:
    column = {number: np.zeros(len(gross["paid_loss"])) for number in range(1, PARTS["1"] + 1)}
    for name, number in PART_1_AMOUNTS.items():
        for offset, side in enumerate((gross, ceded)):
            figures = _prior_in_year(side[name]) if name.startswith("paid") else side[name]
            column[number + offset] = figures[:, -1]
    for name, number in PART_1_COUNTS.items():
        column[number] = counts[name][:, -1]
    for number, terms in PART_1_IDENTITIES.items():
        column[number] = np.sum([np.sign(term) * column[abs(term)] for term in terms], axis=0)
    for number in _PERCENT_COLUMNS:
        column[number] = 100 * share(column[number - 3], column[number - 28])
    column[35] = column[13] - column[14] + column[15] - column[16]
    column[36] = column[24] - column[35]
    table = np.column_stack(list(column.values()))
    table[0, np.array([1, 2, 3, 12, *range(26, 32), POOLING_COLUMN]) - 1] = np.nan
    totalled = np.isin(list(column), TOTALLED["1"])
    return np.vstack([table, np.where(totalled, table.sum(axis=0), np.nan)])


def _parts_2_to_4(net: Measures, counts: Measures, shown: int) -> dict[str, Floats]:
    paid, case, bulk = (net[f"{n}_loss"] + net[f"{n}_dcc"] for n in ("paid", "case", "ibnr"))
    paid = _prior_from_zero(paid, shown)
    incurred = _triangle(paid + case + bulk, shown)
    development = incurred[:, [9]] - incurred[:, [8, 7]]
    totals = np.concatenate([np.full(YEARS_SHOWN, np.nan), np.nansum(development, axis=0)])
    closed, with_payment = (
        _prior_from_zero(counts[name], shown)[:, -1]
        for name in ("closed_claims", "closed_with_payment")
    )
    return {
        "2": np.vstack([np.hstack([incurred, development]), totals]),
        "3": np.column_stack([_triangle(paid, shown), with_payment, closed - with_payment]),
        "4": _triangle(bulk, shown),
    }


def _first_prior_column(shown: int) -> int:
    """A two-year line's Prior starts a year-end before its first accident year."""
    return max(YEARS_SHOWN - shown, 1)


def _prior_in_year(to_date: Floats) -> Floats:
    return np.vstack([np.diff(to_date[0], prepend=np.nan), to_date[1:]])


def _prior_from_zero(to_date: Floats, shown: int) -> Floats:
    return np.vstack([to_date[0] - to_date[0, _first_prior_column(shown)], to_date[1:]])


def _triangle(figures: Floats, shown: int) -> Floats:
    """The ten printed year-ends, with XXX before each row begins."""
    columns = np.arange(1, YEARS_SHOWN + 1)
    begins = np.array([_first_prior_column(shown), *columns[-shown:]])
    return np.where(columns >= begins[:, None], figures[:, 1:], np.nan)


def _printed(part: str, table: Floats, year: int, shown: int) -> Iterator[tuple[str, int, str]]:
    years = (PRIOR, *range(year - shown + 1, year + 1), TOTALS)
    for row, figures in zip(years, table.tolist(), strict=False):
        for column, figure in enumerate(figures, start=1):
            if part == "2" and row == TOTALS and column <= YEARS_SHOWN:
                continue
            if math.isnan(figure):
                text = "XXX"
            elif part == "3" and row == PRIOR and column == _first_prior_column(shown):
                text = "000"
            elif part == "1" and column in _PERCENT_COLUMNS:
                text = f"{figure:.1f}"
            elif whole := round(figure):
                text = f"{whole:,}" if whole > 0 else f"({-whole:,})"
            else:
                computed = row == TOTALS or (part == "1" and column in _COMPUTED_COLUMNS)
                text = "0" if computed else ""
            yield year_label(row), column, text

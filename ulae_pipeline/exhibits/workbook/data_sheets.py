"""The Data and Triangles sheets, and the way from a method's figure to its cell there."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import isclose, isnan, nan
from typing import NamedTuple

from ulae_pipeline.exhibits.content.company import Company, Line, Row
from ulae_pipeline.exhibits.content.listing import in_words
from ulae_pipeline.exhibits.content.working import ShownItem
from ulae_pipeline.exhibits.workbook.page import Page
from ulae_pipeline.model import derived_tables as tables
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.keys import PRIOR, year_label
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.table import Table

_TITLES: dict[type[Table], str] = {
    tables.CalendarYears: "Calendar years",
    tables.LossActivityComponents: "Loss activity",
    tables.ClaimCostFlows: "Ultimate cost of the claims reported and closed",
    tables.AccidentYears: "Accident years at the valuation",
    tables.UnpaidLosses: "Unpaid loss, with DCC where the ratios count it",
    tables.ClaimCostsRemaining: "Ultimate cost of the claims not yet reported and closed",
}
_TABLE_WIDTH = 9
_NOT_LIVE = (
    "These are the run's values. A method's figure in green reads its cell here, but figures "
    "derived from them, such as development factors, do not. To correct data, run the study again."
)


class Source(NamedTuple):
    address: str
    value: float


class DataCells:
    """Where each figure of the Data and Triangles sheets is."""

    def __init__(self, as_of: int) -> None:
        self._as_of = as_of
        self._cells: dict[tuple[Line, str], dict[str, Source]] = {}

    def add(self, line: Line, column: str, label: str, source: Source) -> None:
        self._cells.setdefault((line, column), {})[label] = source

    def links(self, line: Line, figure: ShownItem) -> tuple[Sequence[str], list[list[str]]]:
        """The columns that the figure is, or is the sum of, in every row; and each row's cells."""
        # A measure that is known at one valuation only has no triangle, just its accident years.
        names = (
            name if (line, name) in self._cells else name.replace("triangles.", "accident_years.")
            for name in figure.definition.split(", ")
        )
        named = [name for name in dict.fromkeys(names) if (line, name) in self._cells]
        labels = [str(self._as_of)] if figure.section == SUMMARY else figure.rows
        for columns in (*combinations(named, 2), *combinations(named, 1)):
            cells = [
                [self._cells[line, column].get(label, Source("", nan)) for column in columns]
                for label in labels
            ]
            totals = [sum(source.value for source in row) for row in cells]
            pairs = zip(figure.values, totals, strict=True)
            if all(isnan(own) or isclose(own, total, rel_tol=1e-12) for own, total in pairs):
                return columns, [[source.address for source in row] for row in cells]
        return (), []


def write_data(page: Page, company: Company, cells: DataCells) -> None:
    page.notes([_NOT_LIVE])
    for line in company.lines:
        page.heading(line.title, "section", new_page=line is not company.lines[0])
        for table, title in _TITLES.items():
            rows = company.of(table, line)
            key = "calendar_year" if issubclass(table, tables.ByCalendarYear) else "accident_year"
            names = _measures(table, rows)
            if names:
                page.heading(title)
            for label, name, source in _by_year(page, rows, key, names):
                cells.add(line, f"{table.table_name()}.{name}", label, source)


def write_triangles(page: Page, company: Company, cells: DataCells) -> None:
    page.notes([_NOT_LIVE, "A measure that is known only at the valuation is on the Data sheet."])
    as_of, is_first = company.record.as_of, True
    for line in company.lines:
        for table in (tables.Triangles, tables.ReportYearTriangles):
            rows = company.of(table, line)
            names = _measures(table, rows)
            if table is tables.Triangles:
                earlier = [row for row in rows if row["valuation_year"] < as_of]
                names = [name for name in names if not all(isnan(row[name]) for row in earlier)]
            if not names:
                continue
            origin = line.facts["origin"] if table is tables.Triangles else "report"
            page.heading(f"{line.title}, by {origin} year", "section", new_page=not is_first)
            is_first = False
            for name in names:
                for label, source in _triangle(page, rows, name, f"{origin} year", as_of):
                    cells.add(line, f"{table.table_name()}.{name}", label, source)
            prior = [row for row in rows if row["accident_year"] == PRIOR]
            if names := [name for name in names if not all(isnan(row[name]) for row in prior)]:
                page.heading("Prior, which has no age")
            for label, name, source in _by_year(page, prior, "valuation_year", names):
                if label == str(as_of):
                    cells.add(line, f"{table.table_name()}.{name}", year_label(PRIOR), source)


def _measures(table: type[Table], rows: list[Row]) -> list[str]:
    """The columns that have figures, less those that only restate others."""
    counts = {
        name: sum(not isnan(row[name]) for row in rows)
        for name, dtype in table.dtypes_by_column().items()
        if dtype == "float64" and rows and name in rows[0]
    }

    def restated(name: str) -> int:
        if name.endswith("_and_dcc") or "_and_dcc_" in name:
            parts = (name.replace("_and_dcc", ""), name.replace("loss_and_", ""))
            if (by_parts := min(counts.get(part, 0) for part in parts)) >= counts[name]:
                return by_parts
        return counts.get(name.removesuffix("_in_year"), 0) if name.endswith("_in_year") else 0

    kept = [name for name, count in counts.items() if count > restated(name)]
    return sorted(kept, key=lambda name: not name.startswith("paid_"))


def _style(name: str) -> str:
    return "amount" if is_money(name) else "number" if name == "claim_staff" else "count"


def _by_year(
    page: Page, rows: list[Row], key: str, names: list[str]
) -> Iterator[tuple[str, str, Source]]:
    for start in range(0, len(names), _TABLE_WIDTH):
        shown = names[start : start + _TABLE_WIDTH]
        filled = [row for row in rows if not all(isnan(row[name]) for name in shown)]
        labels = [year_label(row[key]) for row in filled]
        first = page.frame(in_words(key), labels, [in_words(name) for name in shown])
        for column, name in enumerate(shown, start=1):
            for at, (label, row) in enumerate(zip(labels, filled, strict=True), start=first):
                page.put(at, column, row[name], _style(name))
                yield label, name, Source(page.address(at, column), row[name])
        page.row += 1


def _triangle(
    page: Page, rows: list[Row], name: str, corner: str, as_of: int
) -> Iterator[tuple[str, Source]]:
    """Writes one measure by year and age, and gives the cells of its latest diagonal."""
    figures = {
        (row["accident_year"], row["valuation_year"] - row["accident_year"] + 1): row[name]
        for row in rows
        if row["accident_year"] > PRIOR and not isnan(row[name])
    }
    if not figures:
        return
    years, ages = (sorted(set(keys)) for keys in zip(*figures, strict=True))
    page.heading(f"{in_words(name)}, by age in months")
    first = page.frame(corner.capitalize(), [*map(str, years)], [str(12 * age) for age in ages])
    row_of = {year: row for row, year in enumerate(years, start=first)}
    column_of = {age: column for column, age in enumerate(ages, start=1)}
    style = _style(name)
    for (year, age), value in figures.items():
        page.put(row_of[year], column_of[age], value, style)
        if year + age - 1 == as_of:
            yield str(year), Source(page.address(row_of[year], column_of[age]), value)
    page.row += 1

"""The cells of the user's files that a figure of a canonical table was read from."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ulae_pipeline.api.results import Results
from ulae_pipeline.model.claim_tables import ClaimCohorts, OpenClaims
from ulae_pipeline.model.extract_tables import (
    CalendarRows,
    ExhibitLines,
    ExperienceRows,
    SourceColumns,
    Sources,
    StatementCells,
)
from ulae_pipeline.model.keys import year_label
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.table import Table

Row = Mapping[str, Any]


class Cell(NamedTuple):
    """A figure in a user's file. Its first four fields tell it from every other."""

    file: str
    place: str  # the sheet or page
    row: int | None  # none for a roll-up of claims
    column: str
    value: float  # as it stands in the file; missing where that was not kept
    table: str = ""  # for a statement, as it is printed: 2017 Schedule P Part 1, H2
    printed_row: str = ""  # an accident year, or an exhibit's line
    printed_column: int = 0
    meaning: str = ""  # for any other table: paid_ulae, 2017
    remark: str = ""


class SourceCells:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._sources = {row["source"]: row for row in results[Sources].to_dict("records")}
        self._headers = {
            (c.source, c.column): c.header for c in results[SourceColumns].itertuples()
        }

    def of(self, table: type[Table], row: Row, column: str) -> list[tuple[Cell, float]]:
        """Each cell, and how far the figure moves for one more in that cell."""
        if table in (ClaimCohorts, OpenClaims):
            return [(self._roll_up(file, row, column), 1.0) for file in self._claim_files(row)]
        source = self._sources[row["source"]]
        if source["kind"].startswith("claim"):
            return [(self._roll_up(source["file"], row, column), 1.0)]
        header = row.get("source_column")
        if not isinstance(header, str):
            header = self._headers.get((row["source"], column), column)
        units = self._units(source, column) if table in (CalendarRows, ExperienceRows) else 1.0
        cell = Cell(source["file"], source["place"], row["source_row"], header, row[column] / units)
        return [(cell._replace(**_described(table, row, column)), units)]

    def _claim_files(self, row: Row) -> list[str]:
        return sorted({s["file"] for s in self._sources.values() if s["kind"].startswith("claim")})

    def _roll_up(self, file: str, row: Row, column: str) -> Cell:
        return Cell(file, "", None, "", row[column], meaning=column)

    def _units(self, source: Row, column: str) -> float:
        return float(source["units"]) if is_money(column) else 1.0


def _described(table: type[Table], row: Row, column: str) -> dict[str, Any]:
    if table is StatementCells:
        title = f"{row['statement_year']} Schedule P Part {row['part']}, {row['line']}"
        return {
            "table": title,
            "printed_row": year_label(row["row"]),
            "printed_column": row["column"],
        }
    if table is ExhibitLines:
        title = f"{row['statement_year']} {row['exhibit']}"
        return {"table": title, "printed_row": row["line"], "printed_column": row["column"]}
    if table is CalendarRows:
        return {
            "meaning": ", ".join(filter(None, (column, row["category"], str(row["calendar_year"]))))
        }
    return {"meaning": f"{column}, {year_label(row['accident_year'])} at {row['valuation_year']}"}

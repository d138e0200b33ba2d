"""The cells of the user's files that a figure of a canonical table was read from."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.terms import EVERY_ROW, OMITTED_ROW, column_terms
from ulae_pipeline.model.claim_tables import STILL_OPEN, YEAR_UNKNOWN, ClaimCohorts, OpenClaims
from ulae_pipeline.model.extract_tables import (
    CalendarRows,
    ClaimSources,
    ExhibitLines,
    ExperienceRows,
    SourceColumns,
    Sources,
    SourceTerms,
    StatementCells,
)
from ulae_pipeline.model.keys import ALL, year_label
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.table import Table, values

Row = Mapping[str, Any]
Columns = dict[tuple[int, str], dict[str, Any]]  # rows of source_columns, by source and column

_ROLLED_UP = "claims rolled up"


class Cell(NamedTuple):
    """A figure in a user's file. Two that stand in one place are equal, however each was found."""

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

    def _identity(self) -> tuple[object, ...]:
        # A PDF page may print several tables, and a claim file has many roll-ups.
        printed = (self.table, self.printed_row, self.printed_column)
        return (*self[:4], *printed, self.meaning if self.row is None else "")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Cell) and self._identity() == other._identity()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._identity())


class SourceCells:
    def __init__(self, results: Results) -> None:
        self._results = results
        self._sources = {row["source"]: row for row in results[Sources].to_dict("records")}
        described = results[SourceColumns].to_dict("records")
        self._columns: Columns = {(row["source"], row["column"]): row for row in described}
        self._terms = results[SourceTerms]
        if results[SourceColumns].units.isna().any():
            self._terms = _recover_from_first_release(results, self._sources, self._columns)
        self._term_rows = self._terms.groupby(["source", "column", "source_row"]).indices
        self._by_key = cache(self._segment_by_key)
        self._claim_files = cache(self._claim_files_of)

    def of(self, table: type[Table], row: Row, column: str) -> list[tuple[Cell, float]]:
        """Each cell, and how far the figure moves for one more in that cell.

        A roll-up of several claim files is cited in each of them, with its whole value.
        """
        if table in (ClaimCohorts, OpenClaims) or self._kind(row["source"]) == _ROLLED_UP:
            return self._roll_up(table, row, column)
        if table is ExperienceRows and row["source_row"] == OMITTED_ROW:
            # Nothing moved, so the figure is last year's, or zero.
            before = None if column.endswith("_in_year") else self._figure(table, row, column, 1)
            return self.of(table, before, column) if before else []
        if not (terms := self._terms_of(row, column)):
            return [self._cell(table, row, column, row[column] / self._units(row, column))]
        slopes: dict[Cell, float] = {}
        for term, parts in self._parts(table, row, column, terms):
            for cell, slope in parts:
                slopes[cell] = slopes.get(cell, 0.0) + term["factor"] * slope
        return list(slopes.items())

    def _terms_of(self, row: Row, column: str) -> list[Row]:
        for number, header in ((row["source_row"], _text(row, "source_column")), (EVERY_ROW, "")):
            if (found := self._term_rows.get((row["source"], column, number))) is not None:
                terms = self._terms.iloc[found].to_dict("records")
                if terms := [each for each in terms if _text(each, "source_column") == header]:
                    return list(terms)
        return []

    def _parts(
        self, table: type[Table], row: Row, column: str, terms: list[Row]
    ) -> list[tuple[Row, list[tuple[Cell, float]]]]:
        """Each term's cells. A column that was not kept is what the other terms leave over."""
        parts, not_kept, rest = [], [], row[column]
        for term in terms:
            name = term["term"]
            if term["cell_row"]:
                place = {"source_row": term["cell_row"], "source_column": term.get("cell_column")}
                if pd.notna(term.get("cell_source")):
                    place["source"] = int(term["cell_source"])
                there = {**row, **place}
                cell, units = self._cell(table, there, name, term["cell_value"])
                there[name] = units * cell.value
                # A cell of another column may stand for a sum in its turn.
                is_sum = name != column and self._terms_of(there, name)
                parts.append((term, self.of(table, there, name) if is_sum else [(cell, units)]))
                rest -= term["factor"] * there[name]
            elif name not in table.dtypes_by_column():
                not_kept.append(term)
            elif other := self._figure(table, row, name, term["years_back"]):
                parts.append((term, self.of(table, other, name)))
                rest -= term["factor"] * other[name]
        for term in not_kept:
            amount = rest / term["factor"] if len(not_kept) == 1 else math.nan
            parts.insert(0, (term, self.of(table, {**row, term["term"]: amount}, term["term"])))
        return parts

    def _figure(self, table: type[Table], row: Row, name: str, years_back: int) -> Row | None:
        """The row that gives a column under this row's key: itself, or else the first that does."""
        year = "valuation_year" if table is ExperienceRows else "calendar_year"
        key = tuple(row[each] - years_back if each == year else row[each] for each in KEYS[table])
        if not years_back and pd.notna(row.get(name)):
            return row
        rows = self._by_key(table, row["company"], row["line"]).get(key, [])
        return next((each for each in rows if pd.notna(each.get(name))), None)

    def _segment_by_key(
        self, table: type[Table], company: str, line: str
    ) -> dict[tuple[Any, ...], list[Row]]:
        frame = self._results[table]
        rows: dict[tuple[Any, ...], list[Row]] = {}
        for row in frame[(frame.company == company) & (frame.line == line)].to_dict("records"):
            rows.setdefault(tuple(row[name] for name in KEYS[table]), []).append(row)
        return rows

    def _cell(self, table: type[Table], row: Row, column: str, value: float) -> tuple[Cell, float]:
        source, read = self._sources[row["source"]], self._columns.get((row["source"], column), {})
        header = _text(row, "source_column") or _text(read, "figures_under")
        place = (source["file"], source["place"], int(row["source_row"]))
        cell = Cell(*place, header or read.get("header", column), value)
        cell = cell._replace(**_described(table, row, column), remark=source.get("remark", ""))
        return cell, self._units(row, column)

    def _units(self, row: Row, column: str) -> float:
        return float(self._columns.get((row["source"], column), {}).get("units", 1.0))

    def _kind(self, source: int) -> str:
        return str(self._sources[source]["kind"])

    def _roll_up(self, table: type[Table], row: Row, column: str) -> list[tuple[Cell, float]]:
        rolled = (each["units"] for each in self._sources.values() if each["kind"] == _ROLLED_UP)
        units = float(next(rolled, 1.0)) if is_money(column) else 1.0
        segment = [name for name in (row["company"], row["line"]) if name != ALL]
        meaning = ", ".join([_meaning(table, row, column), *segment])
        files = self._claim_files(row["company"], row["line"])
        remark = f"rolled up from {len(files)} files together" if len(files) > 1 else ""
        return [
            (Cell(file, "", None, "", row[column] / units, meaning=meaning, remark=remark), units)
            for file in files
        ]

    def _claim_files_of(self, company: str, line: str) -> list[str]:
        """A year that was stored without `claim_sources` cites every claim file."""
        held = self._results[ClaimSources]
        own = held.source[(held.company == company) & (held.line == line)].tolist()
        every = [source for source in self._sources if self._kind(source).startswith("claim")]
        return sorted({self._sources[source]["file"] for source in own or every})


def _text(row: Row, name: str) -> str:
    return text if isinstance(text := row.get(name), str) else ""


def _described(table: type[Table], row: Row, column: str) -> dict[str, Any]:
    if table is StatementCells:
        title = f"{row['statement_year']} Schedule P Part {row['part']}, {row['line']}"
        label = year_label(row["row"])
    elif table is ExhibitLines:
        title, label = f"{row['statement_year']} {row['exhibit']}", row["line"]
    else:
        return {"meaning": _meaning(table, row, column)}
    return {"table": title, "printed_row": label, "printed_column": row["column"]}


def _meaning(table: type[Table], row: Row, column: str) -> str:
    if table is CalendarRows:
        return ", ".join(filter(None, (column, row["category"], str(row["calendar_year"]))))
    which = year_label(row["accident_year"])
    if table is OpenClaims:
        which = f"claim {row['claim_id']}"
    elif table is ClaimCohorts:
        year = row["closed_year"]
        state = {STILL_OPEN: "open", YEAR_UNKNOWN: "closed"}.get(year, f"closed in {year}")
        which = f"claims of {which} reported in {row['report_year']} and {state}"
    elif row["origin"] == "report":
        which = f"report year {which}"
    return f"{column}, {which} at {row['valuation_year']}"


def _recover_from_first_release(
    results: Results, sources: dict[int, dict[str, Any]], columns: Columns
) -> pd.DataFrame:
    """The terms of a year that kept them only in words. Completes `sources` and `columns` too."""
    messages, terms = results.outputs["sources"].findings.message.tolist(), []
    for (number, name), read in list(columns.items()):
        source = sources[number]
        where = ", ".join(filter(None, (source["file"], source["place"])))
        said = "\n".join(each for each in messages if each.startswith(f"{where}: "))
        if "were added to" in said:
            source["remark"] = "with any later rows of the same key added"
        if read["header"].endswith(", less paid"):
            case, name = name, "reported_loss_and_dcc"
            read = columns[number, name] = {"header": read["header"].removesuffix(", less paid")}
            rows = results[ExperienceRows]
            paid = rows.assign(paid=values(rows, "paid_loss_and_dcc")).groupby(KEYS[ExperienceRows])
            apart = rows[(rows.source == number) & paid["paid"].transform("first").isna()]
            terms += [
                column_terms(case, {name: 1, "paid_loss_and_dcc": -1}).assign(source=number),
                column_terms(case, {name: 1, "paid_loss": -1, "paid_dcc": -1}, apart).assign(
                    source=number
                ),
            ]
        own = re.search(rf"multiplied by .*?([\d,.e+-]*\d) \({name}\)", said)
        usual = source["units"] if is_money(name) else 1.0
        read["units"] = float(own[1].replace(",", "")) if own else usual
    return SourceTerms.stack(terms)

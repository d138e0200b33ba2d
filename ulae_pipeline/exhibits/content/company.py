"""One company's part of a year-end's results, as plain rows."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import isnan
from typing import Any

import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.exhibits.content.listing import decimals_for, show
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.keys import ALL
from ulae_pipeline.model.result_tables import Reconciliation, Reserves, SelectionWeights
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.schedule_p import LINES
from ulae_pipeline.model.settings.resolve import resolve
from ulae_pipeline.model.settings.scope import Scope
from ulae_pipeline.model.table import Table

Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Line:
    segment: int
    code: str
    title: str
    basis: str
    facts: Row  # its row of `segments`
    scope: Scope


class Company:
    def __init__(self, results: Results, name: str) -> None:
        self.results = results
        self.name = name
        self.record = results.record
        named = f"Company {name}" if name.isdecimal() else name
        self.title = (self.record.study or "All business") if name == ALL else named
        self._rows: dict[type[Table], list[Row]] = {}
        self._by_segment: dict[type[Table], dict[int, list[Row]]] = {}
        segments = self.rows(Segments)
        scopes = resolve(results.settings, [name] * len(segments), [s["line"] for s in segments])
        self.lines = [
            Line(s["segment"], s["line"], line_title(s["line"]), s["basis"], s, scopes.of(i))
            for i, s in enumerate(segments)
        ]

    def frame(self, table: type[Table]) -> pd.DataFrame:
        frame = self.results[table]
        return frame[frame.company == self.name] if "company" in frame else frame

    def rows(self, table: type[Table]) -> list[Row]:
        if table not in self._rows:
            self._rows[table] = as_rows(self.frame(table))
        return self._rows[table]

    def of(self, table: type[Table], line: Line, **wanted: Any) -> list[Row]:
        """The line's rows that have the wanted values."""
        if table not in self._by_segment:
            self._by_segment[table] = defaultdict(list)
            for row in self.rows(table):
                self._by_segment[table][row["segment"]].append(row)
        rows = self._by_segment[table][line.segment]
        for column, value in wanted.items():
            rows = [row for row in rows if row[column] == value]
        return rows

    def outcomes(self, expense: str) -> dict[Line, Row]:
        """Each line's row of the reconciliation. A line without any DCC figure has none."""
        return {
            line: row
            for line in self.lines
            for row in self.of(Reconciliation, line, expense=expense)
        }

    def reserved(self, expense: str) -> dict[Line, Row]:
        return {k: row for k, row in self.outcomes(expense).items() if not isnan(row["selected"])}

    def estimates(self, line: Line, expense: str) -> list[Row]:
        """The methods that apply."""
        return self.of(Reserves, line, expense=expense, status="ok")

    def weights(self, line: Line, expense: str) -> dict[str, float]:
        return {w["method"]: w["weight"] for w in self.of(SelectionWeights, line, expense=expense)}

    def amount(self, value: float) -> str:
        return show(value, "amount", self.decimals)

    def money(self, value: float) -> str:
        """For a sentence. Only a statement's amounts are known to be dollars."""
        in_dollars = all(line.facts["from_statement"] for line in self.lines)
        return "−" * (value < 0) + "$" * in_dollars + self.amount(abs(value))

    @cached_property
    def exhibit_numbers(self) -> dict[str, int]:
        """Each method that applies to any line, numbered alike in the workbook and the report."""
        applied = {row["method"] for row in self.rows(Reserves) if row["status"] == "ok"}
        return {name: n for n, name in enumerate((m for m in METHODS if m in applied), start=1)}

    @cached_property
    def decimals(self) -> int:
        rows = self.rows(Reconciliation)
        ulae = [row for row in rows if row["expense"] == "ulae" and not isnan(row["selected"])]
        return decimals_for(row[name] for row in ulae or rows for name in ("selected", "carried"))

    @cached_property
    def findings(self) -> list[Row]:
        found = self.results.findings
        return as_rows(found[found.company.isin([self.name, ""])])

    @cached_property
    def subtitle(self) -> str:
        return valuation_in_words(self.record, self.frame(Segments))


def as_rows(frame: pd.DataFrame) -> list[Row]:
    names = frame.columns.tolist()
    cells = zip(*(frame[name].tolist() for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in cells]


def line_title(code: str) -> str:
    if code == ALL:
        return "All lines"
    return f"{code} {LINES[code]}" if code in LINES else code


def method_title(name: str) -> str:
    return METHODS[name].title if name in METHODS else name.capitalize()


def valuation_day(record: RunRecord) -> date:
    month, day = map(int, record.year_end.split("-"))
    # A February year-end is the 29th only in leap years.
    return date(record.as_of, month, min(day, 28) if month == 2 and record.as_of % 4 else day)


def valued_at(record: RunRecord) -> str:
    day = valuation_day(record)
    return f"Valued at {day.day} {day:%B} {day.year}."


def valuation_in_words(record: RunRecord, segments: pd.DataFrame) -> str:
    bases = " and ".join(sorted(segments.basis.unique()))
    units = "dollars" if segments.from_statement.all() else "the units of the study's data"
    return (
        f"{valued_at(record)} {bases.capitalize()} of reinsurance. "
        f"Undiscounted. Amounts in {units}."
    )

"""One segment's stored figures, and the origins already found for them."""

import math
from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.book import Book
from ulae_pipeline.lineage.origin import MISSING, Origin, proved
from ulae_pipeline.model.derived_tables import DevelopmentPatterns, Segments
from ulae_pipeline.model.keys import year_label
from ulae_pipeline.model.settings.scope import Scope
from ulae_pipeline.model.table import Table

Row = dict[str, Any]
Key = tuple[Any, ...]
Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")

_KEYS = ("pattern", "category", "accident_year", "valuation_year", "calendar_year", "age")


class TracedCompany:
    """Lines are traced together, since one's ratio may be the whole company's."""

    def __init__(self, results: Results, name: str) -> None:
        self.results, self.name = results, name
        record = results.record
        inputs = {step: results.outputs[step] for step in ("segments", "statement_experience")}
        self.book = Book(record.as_of, results.settings, inputs, record.year_end)
        self.lines = [Segment(self, row) for row in self.frame(Segments).to_dict("records")]
        self.memory: dict[Hashable, Any] = {}

    def frame(self, table: type[Table]) -> pd.DataFrame:
        frame = self.results[table]
        return frame[frame.company == self.name]

    def line(self, name: str) -> "Segment":
        return next(segment for segment in self.lines if segment.line == name)


class Segment:
    def __init__(self, company: TracedCompany, facts: Row) -> None:
        self.company, self.facts = company, facts
        self.line: str = facts["line"]
        self.number: int = facts["segment"]
        self.as_of = company.results.as_of
        self.memory: dict[Hashable, Any] = {}
        self._rows: dict[type[Table], dict[Key, Row]] = {}

    @cached_property
    def scope(self) -> Scope:
        return self.company.book.scopes.of(self.number)

    def rows(self, table: type[Table]) -> dict[Key, Row]:
        """A derived table's rows, by whichever of the year and age columns it has."""
        if table not in self._rows:
            frame = self.company.frame(table)
            keys = [name for name in _KEYS if name in frame]
            records = frame[frame.line == self.line].to_dict("records")
            self._rows[table] = {tuple(row[name] for name in keys): row for row in records}
        return self._rows[table]

    def fact(self, table: type[Table], column: str, *key: Any) -> Any:
        return self.rows(table).get(key, {}).get(column)

    def stored(self, table: type[Table], column: str, *key: Any) -> float:
        value = self.fact(table, column, *key)
        return math.nan if value is None else float(value)

    def check(
        self, table: type[Table], column: str, key: Key, route: Callable[[], Origin]
    ) -> Origin:
        """The stored figure's origin, labelled with its place in the warehouse."""
        if math.isnan(stored := self.stored(table, column, *key)):
            return MISSING
        where = " at ".join(part if isinstance(part, str) else year_label(part) for part in key)
        if table is DevelopmentPatterns:
            where = f"{key[0]} at {12 * key[1]} months"
        line = f"{self.line} " if len(self.company.lines) > 1 else ""
        return proved(route(), stored, f"{table.table_name()}.{column}, {line}{where}")


Owner = TypeVar("Owner", Segment, TracedCompany)


def remembered(
    route: Callable[Concatenate[Owner, Arguments], Found],
) -> Callable[Concatenate[Owner, Arguments], Found]:
    """Keeps a route's answers with the segment or company that they are about."""

    @wraps(route)
    def recall(owner: Owner, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Found:
        key = (route, arguments, *named.items())
        if key not in owner.memory:
            owner.memory[key] = route(owner, *arguments, **named)
        found: Found = owner.memory[key]
        return found

    return recall

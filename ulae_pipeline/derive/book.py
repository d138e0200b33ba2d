"""What a step is given: the tables it declared, and ways to see them as segment-by-year arrays."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import any_in_group, positions_in
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.findings import Finding, Severity, findings_table
from ulae_pipeline.model.keys import PRIOR, UNASSIGNED, Flags, Floats, Ints, Texts
from ulae_pipeline.model.remembering import Remembered
from ulae_pipeline.model.settings.resolve import PerSegment, resolve
from ulae_pipeline.model.settings.scope import Scope
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table, values
from ulae_pipeline.tracing import floats, missing

# Columns of an accident-year grid. The real years follow them.
UNASSIGNED_COLUMN = 0
PRIOR_COLUMN = 1
FIRST_YEAR_COLUMN = 2

# From this many rows on, repeated names are held as codes, which saves a third of the memory.
ROWS_WORTH_CODING = 100_000


class Grid:
    """A long table seen as arrays of segment by year, or by age."""

    def __init__(self, frame: pd.DataFrame, segment: Ints, key: str, keys: Ints, size: int) -> None:
        self.frame = frame
        self.keys = keys
        cells = segment * len(keys) + positions_in(keys, frame[key].to_numpy())
        self._present = any_in_group(cells, size * len(keys)).reshape(size, len(keys))
        # Rows are nearly always in order, and then a mask places them faster than their numbers.
        self._cells = self._present.ravel() if (cells[1:] > cells[:-1]).all() else cells

    @property
    def present(self) -> Flags:
        """A copy, since steps share a grid."""
        return self._present.copy()

    def __getitem__(self, name: str) -> Floats:
        cells = missing(self._present.shape)
        if name in self.frame.columns:
            cells.ravel()[self._cells] = values(self.frame, name)
        return cells

    def flags(self, name: str) -> Flags:
        return np.asarray(self[name] == 1)

    def texts(self, name: str) -> Texts:
        cells = np.full(self._present.shape, "", dtype=object)
        cells.ravel()[self._cells] = self.frame[name].to_numpy(dtype=object)
        return cells


_GRIDS = Remembered[dict[object, Grid]]()


class Book:
    """One year-end's tables and settings. It also gathers the findings of the step in hand."""

    def __init__(
        self, as_of: int, settings: Settings, inputs: Mapping[str, Output], year_end: str = "12-31"
    ) -> None:
        self.as_of = as_of
        self.settings = settings
        self.inputs = inputs
        self.year_end = year_end
        self.findings: list[Finding] = []

    def __getitem__(self, table: type[Table]) -> pd.DataFrame:
        frames = [given.tables[table] for given in self.inputs.values() if table in given.tables]
        if not frames:
            raise KeyError(f"the step does not declare an input that makes {table.table_name()}")
        return frames[0] if len(frames) == 1 else table.stack(frames)

    def table_named(self, name: str) -> type[Table]:
        tables = (table for given in self.inputs.values() for table in given.tables)
        if found := next((table for table in tables if table.table_name() == name), None):
            return found
        raise KeyError(f"the step does not declare an input that makes {name}")

    def output(self, tables: Mapping[type[Table], pd.DataFrame]) -> Output:
        conformed = {
            table: table.conform(frame, keep_codes=True) for table, frame in tables.items()
        }
        return Output(conformed, findings_table(self.findings))

    def variant(
        self, changed: Mapping[type[Table], pd.DataFrame], scopes: PerSegment[Scope] | None = None
    ) -> "Book":
        """The same segments with some tables or settings changed, for asking what if."""
        inputs = {
            name: Output(
                {table: changed.get(table, frame) for table, frame in given.tables.items()}
            )
            for name, given in self.inputs.items()
        }
        other = Book(self.as_of, self.settings, inputs, self.year_end)
        other.scopes = scopes or self.scopes
        return other

    @cached_property
    def segments(self) -> pd.DataFrame:
        return self[Segments]

    @cached_property
    def size(self) -> int:
        return len(self.segments)

    @property
    def is_detailed(self) -> bool:
        """Whether the study is small enough for its working and evidence to be kept."""
        return self.size <= self.settings.detail_limit

    @cached_property
    def names(self) -> list[tuple[str, str]]:
        return list(zip(self.segments.company.tolist(), self.segments.line.tolist(), strict=True))

    @cached_property
    def _name_arrays(self) -> dict[str, Any]:
        return {name: self.segments[name].array for name in ("company", "line")}

    @cached_property
    def scopes(self) -> PerSegment[Scope]:
        return resolve(self.settings, self.segments.company.tolist(), self.segments.line.tolist())

    @cached_property
    def years(self) -> Ints:
        """Every year from the earliest in the data to the valuation."""
        return np.arange(int(self.segments.first_year.min()), self.as_of + 1, dtype=np.int64)

    @cached_property
    def origins(self) -> Ints:
        """The columns of an accident-year grid."""
        return np.concatenate([[UNASSIGNED, PRIOR], self.years])

    @property
    def ages(self) -> Ints:
        return np.arange(1, len(self.years) + 1, dtype=np.int64)

    @property
    def origin_ages(self) -> Ints:
        """Each accident-year column's age at the valuation; 0 for those that have none."""
        return np.concatenate([[0, 0], self.ages[::-1]])

    def flag(self, name: str) -> Flags:
        """A yes-or-no column of the segments table."""
        return np.asarray(self.segments[name].to_numpy(), dtype=bool)

    def grid(self, frame: pd.DataFrame, key: str, keys: Ints) -> Grid:
        return Grid(frame, frame["segment"].to_numpy(), key, keys, self.size)

    def shared_grid(self, frame: pd.DataFrame, key: str, keys: Ints, **where: str) -> Grid:
        """Of an input's rows, or those with the given names. Many steps ask for the same one."""
        grids, wanted = _GRIDS.of(frame, dict), (key, *where.items())
        if wanted not in grids:
            rows = frame.copy(deep=False)  # the grid must not keep the frame itself alive
            for column, name in where.items():
                rows = rows[rows[column] == name]
            grids[wanted] = self.grid(rows, key, keys)
        return grids[wanted]

    def by_calendar_year(self, table: type[Table]) -> Grid:
        return self.shared_grid(self[table], "calendar_year", self.years)

    def by_accident_year(self, table: type[Table]) -> Grid:
        return self.shared_grid(self[table], "accident_year", self.origins)

    def segment_of(self, frame: pd.DataFrame) -> Ints:
        """The segment of each row, by its company and line; -1 where it is none."""
        codes, pairs = distinct_pairs(frame)
        position = {name: segment for segment, name in enumerate(self.names)}
        return np.array([position.get(pair, -1) for pair in pairs], dtype=np.int64)[codes]

    def rows(self, segment: Ints | None = None, **columns: Any) -> pd.DataFrame:
        """A frame with each row's segment named. By default, one row a segment."""
        segment = np.arange(self.size) if segment is None else segment
        names = self._name_arrays
        if len(segment) >= ROWS_WORTH_CODING:
            names = {name: pd.Categorical(array) for name, array in names.items()}
            for name, value in columns.items():
                if isinstance(value, str):
                    columns[name] = pd.Categorical.from_codes(
                        np.zeros(len(segment), np.int8), [value]
                    )
        named = {name: array.take(segment) for name, array in names.items()}
        return pd.DataFrame({**named, "segment": segment, **columns}, copy=False)

    def long(self, key: str, keys: Any, present: Flags, **columns: Any) -> pd.DataFrame:
        """The present cells of segment-by-key arrays as a frame."""
        segment, position = np.nonzero(present)
        cells = {
            name: column
            if np.ndim(column) == 0
            else np.broadcast_to(column, present.shape)[present]
            for name, column in columns.items()
        }
        return self.rows(segment, **{key: np.asarray(keys)[position]}, **cells)

    def company_total(self, cells: Floats, counted: Flags) -> Floats:
        """In each line's place, the sum of its company's counted lines; missing if one is."""
        company = pd.factorize(self.segments.company)[0]
        starts = np.flatnonzero(np.diff(company, prepend=-1))
        return floats(np.add.reduceat(np.where(counted, cells, 0.0), starts, axis=0)[company])

    def any_in_company(self, flags: Flags) -> Flags:
        return self.company_total(np.ones(flags.shape), flags) > 0

    def report(
        self, where: Any, severity: Severity, check: str, message: str | Callable[[int], str]
    ) -> None:
        """A finding for each flagged segment. A callable message is given the segment."""
        self.findings += [
            Finding(
                severity,
                *self.names[segment],
                check,
                message if isinstance(message, str) else message(segment),
            )
            for segment in np.flatnonzero(where).tolist()
        ]

    def report_company(
        self, where: Any, severity: Severity, check: str, message: str | Callable[[int], str]
    ) -> None:
        """One finding for each company that has a flagged line."""
        flagged = {self.names[segment][0]: segment for segment in np.flatnonzero(where).tolist()}
        self.findings += [
            Finding(
                severity, company, "", check, message if isinstance(message, str) else message(s)
            )
            for company, s in flagged.items()
        ]


def distinct_pairs(frame: pd.DataFrame) -> tuple[Ints, list[tuple[str, str]]]:
    """The frame's (company, line) pairs, and which of them each row has."""
    # A segment's rows usually stand together, and comparing neighbours is quicker than hashing.
    starts = np.arange(len(frame)) == 0
    for name in ("company", "line"):
        column = frame[name].array
        starts[1:] |= np.asarray(column[1:] != column[:-1])
    heads = np.flatnonzero(starts)
    company, companies = pd.factorize(frame["company"].take(heads))
    line, lines = pd.factorize(frame["line"].take(heads))
    width = max(len(lines), 1)
    codes, pairs = pd.factorize(company * width + line)
    names = zip(companies[pairs // width].tolist(), lines[pairs % width].tolist(), strict=True)
    return np.repeat(codes, np.diff(heads, append=len(frame))), list(names)

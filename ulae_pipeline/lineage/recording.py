"""Runs one company's steps again with a tape recording, and names the figures of their tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.api.one_company import inputs_of_company
from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.valuation import run_steps
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows, Sources
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.step import Output, Step
from ulae_pipeline.model.table import Table
from ulae_pipeline.tracing.array import Traced, traced
from ulae_pipeline.tracing.tape import Ids, Tape, recording_on

# A nudge is this share of a cell's figure, or one unit if that is more.
NUDGE = 0.02


class RecordedColumn(NamedTuple):
    asset: str
    table: type[Table]
    name: str
    rows: pd.DataFrame
    ids: Ids  # each row's figure on the tape


class Recording:
    def __init__(self, results: Results, company: str) -> None:
        self.results, self.company, self.tape = results, company, Tape()
        self.columns: list[RecordedColumn] = []
        self._units = results[Sources].units.to_numpy().max(initial=1.0)
        given = inputs_of_company(results, company)
        inputs = {name: self._read(name, output) for name, output in given.items()}
        self.input_columns = list(self.columns)
        steps = [replace(step, run=partial(self._run, step)) for step in STEPS]
        settings = results.settings.model_copy(update={"detail_limit": len(results[Segments])})
        record = results.record
        # A step runs when its output is first asked for.
        self.outputs: Mapping[str, Output] = run_steps(
            steps, inputs, record.as_of, settings, record.year_end
        )

    def _read(self, asset: str, output: Output) -> Output:
        tables = {table: rows.copy(deep=False) for table, rows in output.tables.items()}
        for table, name in _figure_columns(output) if asset != "sources" else ():
            figures = tables[table][name].to_numpy()
            is_scaled = table in (CalendarRows, ExperienceRows) and is_money(name)
            nudges = np.fmax(NUDGE * np.abs(figures), self._units if is_scaled else 1.0)
            ids = self.tape.inputs(figures, nudges)
            self.columns.append(RecordedColumn(asset, table, name, output.tables[table], ids))
            tables[table][name] = Traced(self.tape, ids)
        return replace(output, tables=tables)

    def _run(self, step: Step[Book], book: Book) -> Output:
        with recording_on(self.tape):
            output = step.run(book)
            tables = {table: rows.copy(deep=False) for table, rows in output.tables.items()}
            for table, name in _figure_columns(output):
                ids = self.tape.copies(traced(tables[table][name]).ids)
                self.columns.append(RecordedColumn(step.name, table, name, tables[table], ids))
                tables[table][name] = Traced(self.tape, ids)
        return replace(output, tables=tables)


def _figure_columns(output: Output) -> Iterator[tuple[type[Table], str]]:
    for table, rows in output.tables.items():
        dtypes = table.dtypes_by_column()
        yield from ((table, name) for name in rows if dtypes[name] == "float64" and len(rows))

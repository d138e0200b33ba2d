"""What was known at a year-end, and the running of steps on it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import pandas as pd

from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.claim_tables import ClaimCohorts, OpenClaims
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
from ulae_pipeline.model.schedule_p import YEARS_SHOWN
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output, Step
from ulae_pipeline.model.table import Table

# The outputs that steps start from, and their tables.
INPUTS: dict[str, tuple[type[Table], ...]] = {
    "sources": (Sources, SourceColumns, SourceTerms, ClaimSources),
    "statement_cells": (StatementCells,),
    "exhibit_lines": (ExhibitLines,),
    "experience_rows": (ExperienceRows,),
    "calendar_rows": (CalendarRows,),
    "claim_cohorts": (ClaimCohorts,),
    "open_claims": (OpenClaims,),
}
_VALUED_BY: dict[type[Table], str] = {
    ExhibitLines: "statement_year",
    ExperienceRows: "valuation_year",
    CalendarRows: "calendar_year",
    ClaimCohorts: "valuation_year",
}


def known_at(inputs: Mapping[str, Output], as_of: int) -> dict[str, Output]:
    """The inputs without anything valued after the year-end."""
    return {
        name: Output(
            {table: _cut(table, frame, as_of) for table, frame in inputs[name].tables.items()},
            inputs[name].findings,
        )
        for name in INPUTS
    }


def run_steps(
    steps: Iterable[Step[Book]],
    outputs: Mapping[str, Output],
    as_of: int,
    settings: Settings,
    year_end: str = "12-31",
) -> Mapping[str, Output]:
    """The given outputs, and those of the steps, each of which sees only what it declares.

    A step runs when its output, or that of a step after it, is first asked for.
    """
    return _Outputs({step.name: step for step in steps}, dict(outputs), as_of, settings, year_end)


@dataclass(frozen=True, eq=False)
class _Outputs(Mapping[str, Output]):
    steps: dict[str, Step[Book]]
    made: dict[str, Output]
    as_of: int
    settings: Settings
    year_end: str

    def __getitem__(self, name: str) -> Output:
        if name not in self.made:
            step = self.steps[name]
            inputs = {needed: self[needed] for needed in step.inputs}
            self.made[name] = step.run(Book(self.as_of, self.settings, inputs, self.year_end))
        return self.made[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys([*self.made, *self.steps]))

    def __len__(self) -> int:
        return len(self.made.keys() | self.steps.keys())


def _cut(table: type[Table], frame: pd.DataFrame, as_of: int) -> pd.DataFrame:
    if table is StatementCells:
        return _cut_statements(frame, as_of)
    if table is OpenClaims:
        return frame[frame.valuation_year == as_of].reset_index(drop=True)
    if table not in _VALUED_BY or not (is_later := frame[_VALUED_BY[table]] > as_of).any():
        return frame
    return frame[~is_later].reset_index(drop=True)


def _cut_statements(cells: pd.DataFrame, as_of: int) -> pd.DataFrame:
    """A company without that year's statement keeps the earlier columns of its next one."""
    is_later = cells.statement_year > as_of
    if not is_later.any():
        return cells
    has_own = cells.company.isin(cells.company[cells.statement_year == as_of].unique())
    is_candidate = is_later & ~has_own & (cells.statement_year - YEARS_SHOWN < as_of)
    next_year = cells.statement_year.where(is_candidate).groupby(cells.company).transform("min")
    stands_in = (cells.statement_year == next_year) & (cells.part != "1")
    kept = cells[~is_later | stands_in].reset_index(drop=True)
    is_hidden = (kept.statement_year > as_of) & (
        kept.statement_year - YEARS_SHOWN + kept.column > as_of
    )
    return kept.assign(value=kept["value"].mask(is_hidden))

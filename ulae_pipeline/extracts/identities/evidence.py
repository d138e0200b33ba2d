"""The figures of a study's own tables, lined up by key so that they can be compared."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows
from ulae_pipeline.model.keys import PRIOR, Flags, Floats
from ulae_pipeline.model.table import Table

Column = tuple[Reading, str]
# The layouts of statements, claims and the CAS database leave no label in doubt.
_KINDS = ("triangle", "experience", "calendar")
# A wrong label is wrong throughout, so some of a large table's segments show it as well as all.
_ROWS = 20_000
_NAMES = 30


class Evidence:
    """Cells are in order of valuation within each accident year, or each ledger."""

    def __init__(self, schema: type[Table], readings: list[Reading]) -> None:
        self.by_origin = schema is ExperienceRows
        self.readings = readings
        year = "valuation_year" if self.by_origin else "calendar_year"
        keys = [*(key for key in KEYS[schema] if key != year), year]
        frames = _sampled(readings)
        stacked = pd.concat([frame[keys] for frame in frames], ignore_index=True)
        codes = stacked.groupby(keys).ngroup().to_numpy()
        cells = stacked.iloc[np.unique(codes, return_index=True)[1]]
        self.size = len(cells)
        self.series = cells.groupby(keys[:-1]).ngroup().to_numpy()
        self.age = np.zeros(self.size)  # in years since the accident year; missing for Prior
        if self.by_origin:
            origins = cells["accident_year"].to_numpy()
            self.age = np.where(origins == PRIOR, np.nan, cells[year].to_numpy() - origins)
        self.columns: dict[Column, Floats] = {}
        places = np.split(codes, np.cumsum([len(frame) for frame in frames])[:-1])
        for reading, frame, at in zip(readings, frames, places, strict=True):
            for name in reading.measures:
                figures, given = np.full(self.size, np.nan), frame[name].to_numpy()
                figures[at[~np.isnan(given)]] = given[~np.isnan(given)]
                self.columns[reading, name] = figures

    def known(self, column: Column) -> Flags:
        return ~np.isnan(self.columns[column])

    def to_date(self, figures: Floats) -> Floats:
        """Movements added up, where none since the accident year is missing."""
        by_series = pd.Series(figures).groupby(self.series)
        counted = pd.Series(~np.isnan(figures)).groupby(self.series).cumsum().to_numpy()
        return np.where(counted == self.age + 1, by_series.cumsum().to_numpy(), np.nan)

    def as_measure(self, column: Column, name: str) -> dict[str, Floats]:
        """The column's figures if they are that measure. Movements give figures to date too."""
        figures, whole = self.columns[column], name.removesuffix("_in_year")
        return {name: figures} | ({} if whole == name else {whole: self.to_date(figures)})

    def given(self, columns: list[Column], within: Flags) -> dict[str, tuple[Floats, Column]]:
        """Each measure in those cells, and the first of the columns that gives it."""
        found: dict[str, tuple[Floats, Column]] = {}
        for column in columns:
            if not (self.known(column) & within).any():
                continue
            for name, figures in self.as_measure(column, column[1]).items():
                known, first = found.get(name, (np.full(self.size, np.nan), column))
                found[name] = np.where(np.isnan(known) & within, figures, known), first
        return found


def evidence_of(readings: list[Reading]) -> Iterator[Evidence]:
    for schema in (ExperienceRows, CalendarRows):
        own = [r for r in readings if r.schema is schema and r.kind in _KINDS and r.measures]
        if own := [each for each in own if each.size]:
            yield Evidence(schema, own)


def _sampled(readings: list[Reading]) -> list[pd.DataFrame]:
    largest = max(readings, key=lambda each: each.size).frame
    if len(largest) <= _ROWS:
        return [each.frame for each in readings]
    top = largest[["company", "line"]].iloc[:_ROWS].drop_duplicates().iloc[:_NAMES]
    frames = []
    for frame in (each.frame for each in readings):
        flags = [frame[key].cat.categories.isin(top[key])[frame[key].cat.codes] for key in top]
        rows = np.flatnonzero(flags[0] & flags[1])[:_ROWS]
        frames.append(frame.iloc[rows] if len(rows) else frame.iloc[:_ROWS])
    return frames

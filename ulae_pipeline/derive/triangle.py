"""A table by accident year and valuation, with the sums that methods take across it."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import group_total, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import PRIOR, Flags, Floats, Ints
from ulae_pipeline.model.table import values


class Triangle:
    """Rows sorted by segment, accident year and valuation. Every array has one value a row."""

    def __init__(self, book: Book, frame: pd.DataFrame) -> None:
        self.book = book
        self.frame = frame
        self.segment: Ints = frame["segment"].to_numpy()
        self.accident_year: Ints = frame["accident_year"].to_numpy()
        self.valuation_year: Ints = frame["valuation_year"].to_numpy()
        self.follows: Flags = frame["follows"].to_numpy()

    def __getitem__(self, name: str) -> Floats:
        return values(self.frame, name)

    def has(self, name: str) -> bool:
        return name in self.frame.columns and bool(known(self[name]).any())

    @cached_property
    def is_prior(self) -> Flags:
        return np.asarray(self.accident_year == PRIOR)

    @cached_property
    def age(self) -> Ints:
        """1 at the accident year's own year-end; 0 for Prior, which has no one age."""
        return np.where(self.is_prior, 0, self.valuation_year - self.accident_year + 1)

    @cached_property
    def year_column(self) -> Ints:
        return np.asarray(self.valuation_year - self.book.years[0])

    @cached_property
    def origin_column(self) -> Ints:
        return np.searchsorted(self.book.origins, self.accident_year)

    def before(self, measure: Floats) -> Floats:
        """The same accident year's value a year earlier."""
        return only(self.follows, np.roll(measure, 1))

    def of_year(self, by_year: Any) -> Any:
        """Each row's cell of a segment-by-calendar-year array."""
        return by_year[self.segment, self.year_column]

    def of_origin(self, by_origin: Any) -> Any:
        """Each row's cell of a segment-by-accident-year array."""
        return by_origin[self.segment, self.origin_column]

    def total_by_year(self, measure: Any) -> Floats:
        """Segment by calendar year. One missing row makes the year's total missing."""
        width = len(self.book.years)
        cells = self.segment * width + self.year_column
        return group_total(cells, measure, self.book.size * width).reshape(-1, width)

    def total_by_age(self, measure: Any, counted: Flags) -> Floats:
        """Segment by age, over the counted rows; missing where none is counted."""
        width = len(self.book.ages)
        rows = np.flatnonzero(counted & ~self.is_prior)
        cells = self.segment[rows] * width + self.age[rows] - 1
        counted_values = np.broadcast_to(measure, len(self.frame))[rows]
        return group_total(cells, counted_values, self.book.size * width).reshape(-1, width)

    def total(self, measure: Any, counted: Flags) -> Floats:
        """One sum a segment, over the counted rows; missing where none is counted."""
        counted_values = np.broadcast_to(measure, len(self.frame))[counted]
        return group_total(self.segment[counted], counted_values, self.book.size)

    def any(self, flagged: Flags) -> Flags:
        return np.bincount(self.segment[flagged], minlength=self.book.size) > 0

    def latest_at_each_age(self, usable: Flags, count: Floats) -> Flags:
        """The usable rows of each segment's latest `count` accident years, age by age."""
        if np.isinf(count).all():
            return usable
        rows = np.flatnonzero(usable)
        cells = self.segment[rows] * (len(self.book.ages) + 1) + self.age[rows]
        rank = pd.Series(cells).groupby(cells).cumcount(ascending=False).to_numpy()
        chosen = np.zeros(len(usable), dtype=bool)
        chosen[rows[rank < count[self.segment[rows]]]] = True
        return chosen

    def diagonal(self, measure: Any) -> Floats:
        """Segment by accident year, at the valuation."""
        cells = np.full((self.book.size, len(self.book.origins)), np.nan)
        rows = np.flatnonzero(self.valuation_year == self.book.as_of)
        cells[self.segment[rows], self.origin_column[rows]] = measure[rows]
        return cells

    def rows_of(self, segment: int, flagged: Flags) -> Ints:
        start, stop = np.searchsorted(self.segment, [segment, segment + 1])
        return np.asarray(start + np.flatnonzero(flagged[start:stop]))

    def running_total(self, in_year: Floats, to_date: Floats | None = None) -> Floats:
        """Amounts to date, from the accident year's start or from the nearest one known."""
        total = np.full(len(in_year), np.nan) if to_date is None else to_date.copy()
        starts = (self.age == 1) & ~known(total)
        total[starts] = in_year[starts]
        pending = np.flatnonzero(self.follows & ~self.is_prior & known(in_year) & ~known(total))
        while (ready := known(total[pending - 1])).any():
            rows, pending = pending[ready], pending[~ready]
            total[rows] = total[rows - 1] + in_year[rows]
        pending = np.flatnonzero(self.follows & ~self.is_prior & known(in_year))
        pending = pending[~known(total[pending - 1])]
        while (ready := known(total[pending])).any():
            rows, pending = pending[ready], pending[~ready]
            total[rows - 1] = total[rows] - in_year[rows]
        return total

"""A table by accident year and valuation, with the sums that methods take across it."""

from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import any_in_group, group_sums, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.places import Places
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.remembering import Remembered
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, missing, zeros

# Some twenty steps read the same frame.
_PLACES = Remembered[Places]()


class Triangle:
    """Rows sorted by segment, accident year and valuation. Every array has one value a row."""

    def __init__(self, book: Book, frame: pd.DataFrame) -> None:
        self.book = book
        self.frame = frame
        self.segment: Ints = frame["segment"].to_numpy()
        self.accident_year: Ints = frame["accident_year"].to_numpy()
        self.valuation_year: Ints = frame["valuation_year"].to_numpy()
        self.follows: Flags = frame["follows"].to_numpy()
        self._places: Places = _PLACES.of(frame, lambda: Places(book, frame))
        self.is_prior, self.age = self._places.is_prior, self._places.age
        self.year_column, self.origin_column = self._places.year_column, self._places.origin_column

    def share_places(self, frame: pd.DataFrame) -> None:
        """Spares a frame of the same rows from working their places out again."""
        _PLACES.of(frame, lambda: self._places)

    def __getitem__(self, name: str) -> Floats:
        return values(self.frame, name)

    def has(self, name: str) -> bool:
        return name in self.frame.columns and bool(known(self[name]).any())

    def before(self, measure: Floats) -> Floats:
        """The same accident year's value a year earlier."""
        before = np.roll(floats(measure), 1)
        before[self._places.unfollowing] = np.nan
        return before

    def of_year(self, by_year: Any) -> Any:
        """Each row's cell of a segment-by-calendar-year array."""
        return np.take(by_year, self._places.by_year)

    def of_origin(self, by_origin: Any) -> Any:
        """Each row's cell of a segment-by-accident-year array."""
        return np.take(by_origin, self.segment * len(self.book.origins) + self.origin_column)

    def total_by_year(self, measure: Any) -> Floats:
        """Segment by calendar year. One missing row makes the year's total missing."""
        has_year = self._places.has_year
        sums = group_sums(self._places.by_year, measure, len(has_year))
        return only(has_year, sums).reshape(self.book.size, -1)

    def largest_by_year(self, measure: Floats) -> Floats:
        """Segment by calendar year, and at least zero."""
        largest = zeros(len(self._places.has_year))
        np.maximum.at(largest, self._places.by_year, measure)
        return largest.reshape(self.book.size, -1)

    def all_begin_with(self, measure: Floats) -> bool:
        """Whether every segment's earliest accident year has some figure other than zero."""
        rows = self._places.of_first_origin
        segment, size = self.segment[rows], self.book.size
        has_figure = any_in_group(segment[np.abs(measure[rows]) > 0], size)
        return bool(has_figure[segment].all())

    def at_first_age(self, measure: Floats) -> Floats:
        """Segment by calendar year: the figure of that year's own accident year, or else zero."""
        rows = np.flatnonzero(self.age == 1)
        cells = only(self._places.has_year, 0.0)
        cells[self._places.by_year[rows]] = measure[rows]
        return cells.reshape(self.book.size, -1)

    @property
    def valuations(self) -> Flags:
        """Segment by calendar year: those that have a row."""
        return self._places.has_year.reshape(self.book.size, -1)

    def total_by_age(self, measure: Any, counted: Flags) -> Floats:
        """Segment by age, over the counted rows; missing where none is counted."""
        (total,) = self.totals_by_age(counted, measure)
        return total

    def totals_by_age(self, counted: Flags, *measures: Any) -> list[Floats]:
        """The same for several measures, which is quicker than one at a time."""
        size = self.book.size * (len(self.book.ages) + 1)
        if np.count_nonzero(counted) < len(counted) / 2:
            rows = np.flatnonzero(counted)
            cells, measures = self._places.by_age[rows], tuple(each[rows] for each in measures)
        else:
            # Rows that are not counted go to the first cell, which is a Prior's and is cut off.
            cells = self._places.by_age * counted
        is_counted = any_in_group(cells, size)
        sums = (only(is_counted, group_sums(cells, measure, size)) for measure in measures)
        return [each.reshape(self.book.size, -1)[:, 1:] for each in sums]

    def any_by_age(self, flagged: Flags) -> Flags:
        """Segment by age."""
        size = self.book.size * (len(self.book.ages) + 1)
        found = any_in_group(self._places.by_age, size, flagged)
        return found.reshape(self.book.size, -1)[:, 1:]

    def total(self, measure: Any, counted: Flags) -> Floats:
        """One sum a segment, over the counted rows; missing where none is counted."""
        starts, size = self._places.segment_starts, self.book.size
        sums, has_any = zeros(size), np.zeros(size, dtype=bool)
        sums[self.segment[starts]] = np.add.reduceat(np.where(counted, measure, 0.0), starts)
        has_any[self.segment[starts]] = np.logical_or.reduceat(counted, starts)
        return only(has_any, sums)

    def any(self, flagged: Flags) -> Flags:
        return any_in_group(self.segment, self.book.size, flagged)

    def latest_at_each_age(self, usable: Flags, count: Floats) -> Flags:
        """The usable rows of each segment's latest `count` accident years, age by age."""
        if np.isinf(count).all():
            return usable
        chosen = np.zeros(len(usable), dtype=bool)
        taken = np.zeros(self.book.size * (len(self.book.ages) + 1))
        # A valuation has each segment's age once, so going back by valuation counts them off.
        for valued in reversed(self._places.rows_by_year):
            rows = valued[usable[valued]]
            cells = self._places.by_age[rows]
            chosen[rows] = taken[cells] < count[self.segment[rows]]
            taken[cells] += 1
        return chosen

    def diagonal(self, measure: Any) -> Floats:
        """Segment by accident year, at the valuation."""
        cells = missing((self.book.size, len(self.book.origins)))
        cells.ravel()[self._places.diagonal_cells] = measure[self._places.on_diagonal]
        return cells

    @property
    def is_valued(self) -> Flags:
        """Segment by accident year: those that have a row at the valuation."""
        size = self.book.size * len(self.book.origins)
        return any_in_group(self._places.diagonal_cells, size).reshape(self.book.size, -1)

    def rows_of(self, segment: int, flagged: Flags) -> Ints:
        start, stop = np.searchsorted(self.segment, [segment, segment + 1])
        return np.asarray(start + np.flatnonzero(flagged[start:stop]))

    def running_total(self, in_year: Floats, to_date: Floats | None = None) -> Floats:
        """Amounts to date, from the accident year's start or from the nearest one known."""
        total = missing(len(in_year)) if to_date is None else to_date.copy()
        starts = (self.age == 1) & ~known(total)
        total[starts] = in_year[starts]
        # A link joins a row to the one before it. Totals spread along links, a row at a time.
        links = np.append(self.follows & ~self.is_prior & known(in_year), False)
        is_open = np.append(~known(total), False)
        rows = np.flatnonzero(links & is_open & ~np.roll(is_open, 1))
        while len(rows):
            total[rows] = total[rows - 1] + in_year[rows]
            is_open[rows] = False
            rows = rows[links[rows + 1] & is_open[rows + 1]] + 1
        rows = np.flatnonzero(links & ~is_open & np.roll(is_open, 1))
        while len(rows):
            total[rows - 1] = total[rows] - in_year[rows]
            rows = rows[links[rows - 1] & is_open[rows - 2]] - 1
        return total

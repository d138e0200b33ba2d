"""A table by accident year and valuation, with the sums that methods take across it."""

import weakref
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import group_total, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import PRIOR, Flags, Floats, Ints
from ulae_pipeline.model.table import values


class _Places:
    """Where each row falls in the arrays by year, by age and by accident year."""

    def __init__(self, book: Book, frame: pd.DataFrame) -> None:
        segment, origin, valuation = (
            frame[name].to_numpy() for name in ("segment", "accident_year", "valuation_year")
        )
        width = len(book.years)
        self.is_prior: Flags = origin == PRIOR
        # 1 at the accident year's own year-end; 0 for Prior, which has no one age.
        self.age: Ints = np.where(self.is_prior, 0, valuation - origin + 1).astype(np.int16)
        self.year_column: Ints = (valuation - book.years[0]).astype(np.int16)
        self.origin_column: Ints = np.searchsorted(book.origins, origin).astype(np.int16)
        self.by_year: Ints = segment * width + self.year_column
        self.by_age: Ints = segment * (width + 1) + self.age
        self.has_year: Flags = np.bincount(self.by_year, minlength=book.size * width) > 0
        self.on_diagonal: Ints = np.flatnonzero(valuation == book.as_of)


_places: dict[int, _Places] = {}


def _places_of(book: Book, frame: pd.DataFrame) -> _Places:
    """Worked out once for a frame, which some twenty steps read, and dropped with it."""
    if id(frame) not in _places:
        _places[id(frame)] = _Places(book, frame)
        weakref.finalize(frame, _places.pop, id(frame), None)
    return _places[id(frame)]


class Triangle:
    """Rows sorted by segment, accident year and valuation. Every array has one value a row."""

    def __init__(self, book: Book, frame: pd.DataFrame) -> None:
        self.book = book
        self.frame = frame
        self.segment: Ints = frame["segment"].to_numpy()
        self.accident_year: Ints = frame["accident_year"].to_numpy()
        self.valuation_year: Ints = frame["valuation_year"].to_numpy()
        self.follows: Flags = frame["follows"].to_numpy()
        self._places = _places_of(book, frame)
        self.is_prior, self.age = self._places.is_prior, self._places.age
        self.year_column, self.origin_column = self._places.year_column, self._places.origin_column

    def __getitem__(self, name: str) -> Floats:
        return values(self.frame, name)

    def has(self, name: str) -> bool:
        return name in self.frame.columns and bool(known(self[name]).any())

    def before(self, measure: Floats) -> Floats:
        """The same accident year's value a year earlier."""
        return only(self.follows, np.roll(measure, 1))

    def of_year(self, by_year: Any) -> Any:
        """Each row's cell of a segment-by-calendar-year array."""
        return np.ravel(by_year)[self._places.by_year]

    def of_origin(self, by_origin: Any) -> Any:
        """Each row's cell of a segment-by-accident-year array."""
        return by_origin[self.segment, self.origin_column]

    def total_by_year(self, measure: Any) -> Floats:
        """Segment by calendar year. One missing row makes the year's total missing."""
        has_year = self._places.has_year
        sums = np.bincount(self._places.by_year, measure, len(has_year))
        return only(has_year, sums).reshape(self.book.size, -1)

    def total_by_age(self, measure: Any, counted: Flags) -> Floats:
        """Segment by age, over the counted rows; missing where none is counted."""
        (total,) = self.totals_by_age(counted, measure)
        return total

    def totals_by_age(self, counted: Flags, *measures: Any) -> list[Floats]:
        """The same for several measures, which is quicker than one at a time."""
        size = self.book.size * (len(self.book.ages) + 1)
        # Rows that are not counted go to the first cell, which is a Prior's and is cut off.
        cells = self._places.by_age * counted
        count = np.bincount(cells, minlength=size)
        sums = (count * m if np.ndim(m) == 0 else np.bincount(cells, m, size) for m in measures)
        return [only(count > 0, each).reshape(self.book.size, -1)[:, 1:] for each in sums]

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
        chosen = np.zeros(len(usable), dtype=bool)
        taken = np.zeros(self.book.size * (len(self.book.ages) + 1))
        # A valuation has each segment's age once, so going back by valuation counts them off.
        for column in reversed(range(len(self.book.years))):
            rows = np.flatnonzero(usable & (self.year_column == column))
            cells = self._places.by_age[rows]
            chosen[rows] = taken[cells] < count[self.segment[rows]]
            taken[cells] += 1
        return chosen

    def diagonal(self, measure: Any) -> Floats:
        """Segment by accident year, at the valuation."""
        cells = np.full((self.book.size, len(self.book.origins)), np.nan)
        rows = self._places.on_diagonal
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

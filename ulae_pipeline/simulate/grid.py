"""Accident year by calendar year, running on until the last claim has closed."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.model.keys import Floats, Ints


@dataclass(frozen=True)
class YearAxes:
    """The axes of a book's arrays. Both start at the first accident year."""

    accident_years: Ints
    calendar_years: Ints

    def index(self, year: int) -> int:
        return year - int(self.accident_years[0])

    def cells(self, accident: Floats, time: Floats) -> Ints:
        """The flat position of each event."""
        start = self.accident_years[0]
        row, column = accident.astype(np.int64) - start, time.astype(np.int64) - start
        return np.asarray(row * len(self.calendar_years) + column)

    def total(self, cells: Ints, amounts: Floats | None = None) -> Floats:
        """Amounts, or a count of events, in each cell."""
        rows, columns = len(self.accident_years), len(self.calendar_years)
        sums = np.bincount(cells, amounts, rows * columns)
        return sums.astype(np.float64).reshape(rows, columns)

    @property
    def ages(self) -> Ints:
        """0 in the accident year itself, and negative before it."""
        return self.calendar_years - self.accident_years[:, None]

    def unpaid(self, paid_to_date: Floats) -> Floats:
        """What is still to be paid at each year-end on accidents that have happened."""
        return np.where(self.ages >= 0, paid_to_date[:, -1:] - paid_to_date, 0.0)


def in_year(to_date: Floats) -> Floats:
    """Each calendar year's movement."""
    return np.diff(to_date, prepend=0.0)


def share(part: Floats, whole: Floats) -> Floats:
    """A ratio that is zero where there is nothing to divide."""
    return np.where(whole != 0, part / np.where(whole != 0, whole, 1.0), 0.0)

"""Where a triangle's rows fall in the arrays by year, by age and by accident year."""

from functools import cached_property

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import any_in_group, positions_in
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import PRIOR, Flags, Ints


class Places:
    def __init__(self, book: Book, frame: pd.DataFrame) -> None:
        segment, origin, valuation = (
            frame[name].to_numpy() for name in ("segment", "accident_year", "valuation_year")
        )
        width, self._segment = len(book.years), segment
        self.is_prior: Flags = origin == PRIOR
        # 1 at the accident year's own year-end; 0 for Prior, which has no one age.
        self.age: Ints = np.where(self.is_prior, 0, valuation - origin + 1).astype(np.int16)
        self.year_column: Ints = (valuation - book.years[0]).astype(np.int16)
        self.origin_column: Ints = positions_in(book.origins, origin).astype(np.int16)
        self.by_year: Ints = segment * width + self.year_column
        self.by_age: Ints = segment * (width + 1) + self.age
        self.has_year: Flags = any_in_group(self.by_year, book.size * width)
        self.on_diagonal: Ints = np.flatnonzero(valuation == book.as_of)
        self.diagonal_cells: Ints = (
            segment[self.on_diagonal] * len(book.origins) + self.origin_column[self.on_diagonal]
        )
        self.segment_starts: Ints = np.flatnonzero(np.diff(segment, prepend=-1))
        self.unfollowing: Ints = np.flatnonzero(~frame["follows"].to_numpy())

    @cached_property
    def of_first_origin(self) -> Ints:
        """The rows of each segment's earliest accident year, not counting Prior."""
        rows = np.flatnonzero(~self.is_prior)
        heads = rows[np.diff(self._segment[rows], prepend=-1) != 0]
        earliest = np.full(self._segment.max(initial=0) + 1, -1, dtype=np.int16)
        earliest[self._segment[heads]] = self.origin_column[heads]
        return np.flatnonzero(self.origin_column == earliest[self._segment])

    @cached_property
    def rows_by_year(self) -> list[Ints]:
        order = np.argsort(self.year_column, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(self.year_column[order])) + 1)

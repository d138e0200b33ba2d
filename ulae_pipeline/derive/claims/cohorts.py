"""The claim cohorts as arrays, with the sums that are taken over them."""

from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import first, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.claim_tables import ClaimCohorts
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, zeros


class Cohorts:
    """Every array has one value a row of the table."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.frame = book[ClaimCohorts]
        self.segment = book.segment_of(self.frame)
        # A statement's Prior row may leave claims older than any year of the book.
        self.first_year = int(self.frame.accident_year.to_numpy().min(initial=book.years[0]))
        self.width = book.as_of - self.first_year + 1
        self.is_latest: Flags = self.years("valuation_year") == book.as_of

    def __getitem__(self, name: str) -> Floats:
        return values(self.frame, name)

    def years(self, name: str) -> Ints:
        return np.asarray(self.frame[name].to_numpy(), dtype=np.int64)

    def amount(self, state: str, with_dcc: Flags) -> Floats:
        """Paid or case, with DCC in the flagged segments."""
        dcc = np.where(with_dcc[self.segment], first(self[f"{state}_dcc"], 0.0), 0.0)
        return floats(self[f"{state}_loss"] + dcc)

    def has(self, name: str) -> Flags:
        """The segments whose claims all have that figure at the valuation."""
        return known(self.total(self[name])) & (self.total(1.0) > 0)

    def total(self, cells: Any, counted: Any = True) -> Floats:
        """By segment, at the valuation."""
        return self.summed(cells, self.is_latest & counted)

    def by_year(self, cells: Any, name: str, counted: Any = True) -> Floats:
        """Segment by the book's years, at the valuation unless it is by valuation year."""
        column = self.years(name) - self.first_year
        rows = (self.is_latest | (name == "valuation_year")) & counted & (column >= 0)
        return self.summed(cells, rows, column)[:, -len(self.book.years) :]

    def summed(self, cells: Any, counted: Flags, *columns: Ints) -> Floats:
        """Segment by each of the columns, which count years from `first_year`, or ages from 0."""
        counted = counted & (self.segment >= 0)
        sums = zeros((self.book.size, *(self.width for _ in columns)))
        places = tuple(column[counted] for column in (self.segment, *columns))
        np.add.at(sums, places, np.broadcast_to(cells, len(counted))[counted])
        return sums

"""The user's calendar rows as segment-by-year arrays."""

from functools import cached_property

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.extract_tables import CalendarRows
from ulae_pipeline.model.keys import ALL, Flags, Floats, Ints
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, missing


class Supplied:
    """Rows may be a segment's own or its whole company's, and may be split by category."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.rows = book[CalendarRows]
        self.segment = book.segment_of(self.rows)
        self.category = self.rows.category.astype("category").array
        self.year = self.rows.calendar_year.to_numpy() - book.years[0]
        self.company, companies = pd.factorize(book.segments.company)
        codes, named = pd.factorize(self.rows.company)
        self.row_company: Ints = companies.get_indexer(named)[codes]
        self.is_company_row = (self.segment < 0) & (self.rows.line == ALL).to_numpy()

    @cached_property
    def categories(self) -> list[str]:
        return sorted(set(self.category.categories) - {""})

    def own(self, name: str, category: str = "") -> Floats:
        return self._cells(name, (self.segment >= 0) & (self.category == category), self.segment)

    def of_company(self, name: str, category: str = "") -> Floats:
        """The company's figure, in the place of each of its lines."""
        wanted = self.is_company_row & (self.category == category)
        return floats(self._cells(name, wanted, self.row_company)[self.company])

    def _cells(self, name: str, wanted: Flags, owner: Ints) -> Floats:
        cells = missing((self.book.size, len(self.book.years)))
        if name not in self.rows:
            return cells
        given = values(self.rows, name)
        # A company's ledger may start before any of its lines has data.
        rows = np.flatnonzero(wanted & known(given) & (self.year >= 0))
        cells[owner[rows], self.year[rows]] = given[rows]
        return cells

"""The reserves held at the valuation."""

from ulae_pipeline.derive.arrays import first, only, row_total
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.model.derived_tables import AccidentYears
from ulae_pipeline.model.keys import Floats


class ValuationBalances:
    """A balance at the valuation, by accident year and in total. A supplied total wins."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.years = book.by_accident_year(AccidentYears)
        self.valued = self.years.flags("is_valued")
        self.supplied = Supplied(book)

    def __getitem__(self, name: str) -> Floats:
        """Segment by accident year, with the segment's total in the first column."""
        cells = only(self.valued, self.years[name])
        given = self.supplied.own(name)[:, -1]
        cells[:, UNASSIGNED_COLUMN] = first(given, row_total(cells, self.valued))
        return cells

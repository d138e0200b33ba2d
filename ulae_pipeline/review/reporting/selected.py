"""The selected reserves, read back from the reconciliation."""

from ulae_pipeline.derive.book import Book, Grid
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.result_tables import Reconciliation, ReservesByAccidentYear
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import missing


def selected_ulae(book: Book) -> Floats:
    return selected_reserve(book, "ulae")


def selected_reserve(book: Book, expense: str) -> Floats:
    rows = book[Reconciliation]
    rows = rows[rows.expense == expense]
    selected = missing(book.size)
    selected[rows.segment] = values(rows, "selected")
    return selected


def selected_by_accident_year(book: Book) -> Grid:
    rows = book.inputs["reconciliation"].tables[ReservesByAccidentYear]
    return book.grid(rows[rows.expense == "ulae"], "accident_year", book.origins)

"""The share of each expense reserve that reinsurers bear, from Schedule P's Part 1.

Handling a claim costs the same whoever ends up paying it. So ULAE is ceded as far as the statement
shows A&O itself to be ceded, and not as far as losses are.
"""

from operator import attrgetter

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, only, row_total
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book
from ulae_pipeline.model.derived_tables import Cessions, CessionsByAccidentYear
from ulae_pipeline.model.extract_tables import StatementCells
from ulae_pipeline.model.keys import TOTALS, Floats
from ulae_pipeline.model.schedule_p import PART_1_AMOUNTS
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, missing

_SOURCES = {
    "ulae": "each accident year's share of A&O paid that Part 1 shows as ceded",
    "dcc": "the share of unpaid DCC that Part 1 shows as ceded",
}


def find_cessions(book: Book) -> Output:
    part_1 = part_1_sides(book)

    def share(*names: str) -> Floats:
        """Missing where so little is gross that the cession is not a part of it."""
        gross, ceded = floats(sum(part_1[name] for name in names))
        return only(np.abs(ceded) <= gross, divide(ceded, gross))

    def overall(name: str) -> Floats:
        gross, ceded = (row_total(cells, known(cells))[:, None] for cells in part_1[name])
        return only(np.abs(ceded) <= gross, divide(ceded, gross))

    # Prior shows one year's payments, which is too little to go by.
    paid = only(np.arange(len(book.origins)) != PRIOR_COLUMN, share("paid_ulae"))
    unpaid_dcc = (part_1["case_dcc"] + part_1["ibnr_dcc"])[0]
    unpaid = (part_1["case_loss"] + part_1["ibnr_loss"])[0] + unpaid_dcc
    by_expense = {
        "ulae": (first(paid, share("carried_ulae"), overall("paid_ulae")), unpaid),
        "dcc": (
            first(share("case_dcc", "ibnr_dcc"), share("paid_dcc"), overall("paid_dcc")),
            np.where((unpaid_dcc > 0).any(axis=1, keepdims=True), unpaid_dcc, unpaid),
        ),
    }
    totals, years = [], []
    for expense, (shares, weights) in by_expense.items():
        # A year that shows nothing of the expense on either side has no cession to go by.
        shares = first(shares, only(known(shares).any(axis=1, keepdims=True) & known(weights), 0.0))
        counted = known(shares) & (weights > 0)
        filed = divide(row_total(shares * weights, counted), row_total(weights, counted))
        filed = first(filed, overall(f"paid_{expense}")[:, 0])
        stated = book.scopes.numbers(attrgetter(f"ceded_share.{expense}"))
        source = np.select(
            [known(stated), known(filed)], ["your ceded_share", _SOURCES[expense]], ""
        )
        totals.append(
            book.rows(
                expense=expense, ceded_share=first(stated, filed), filed_share=filed, source=source
            )
        )
        years.append(
            book.long(
                "accident_year", book.origins, known(shares), expense=expense, ceded_share=shares
            )
        )
    return book.output(
        {
            Cessions: Cessions.stack(totals),
            CessionsByAccidentYear: CessionsByAccidentYear.stack(years),
        }
    )


def shares_by_accident_year(book: Book, expense: str) -> Floats:
    rows = book[CessionsByAccidentYear]
    return book.shared_grid(rows, "accident_year", book.origins, expense=expense)["ceded_share"]


def ceded_share(book: Book, expense: str, column: str = "ceded_share") -> Floats:
    """One a segment, read back from the table."""
    rows = book[Cessions]
    return values(rows[rows.expense == expense], column)


def part_1_sides(book: Book) -> dict[str, Floats]:
    """Each measure as direct and assumed, then ceded; by segment and accident year."""
    cells = book[StatementCells]
    cells = cells[(cells.statement_year == book.as_of) & (cells["row"] != TOTALS)]
    cells = cells[cells.part == "1"]
    segment, row = book.segment_of(cells), cells["row"].to_numpy()
    kept = (segment >= 0) & np.isin(row, book.origins)
    where = (segment[kept], np.searchsorted(book.origins, row[kept]))
    column, figures = cells["column"].to_numpy()[kept], values(cells, "value")[kept]
    is_printed, found = np.zeros((book.size, len(book.origins)), dtype=bool), {}
    is_printed[where] = True
    for name, direct in PART_1_AMOUNTS.items():
        sides = found[name] = missing((2, book.size, len(book.origins)))
        for side in (0, 1):
            rows = column == direct + side
            sides[side, where[0][rows], where[1][rows]] = figures[rows]
        # An extract may leave blank cells out, and a blank in a printed row is zero.
        sides[is_printed & ~known(sides)] = 0.0
    return found

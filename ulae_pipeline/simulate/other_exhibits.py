"""The company-wide lines of the statement's other exhibits, in dollars."""

from collections.abc import Sequence

import pandas as pd

from ulae_pipeline.simulate.book import SyntheticBook, require_one_company

_UNPAID_LOSS = ("case_loss", "ibnr_loss")
_UNPAID_EXPENSE = ("case_dcc", "ibnr_dcc", "carried_ulae")


def exhibit_lines(books: Sequence[SyntheticBook], year: int) -> pd.DataFrame:
    """Liabilities, and the totals of the Underwriting and Investment Exhibit's Parts 2, 2A, 3."""
    require_one_company(books, year)

    def held(side: str, *names: str, at: int = year) -> int:
        return sum(
            int(getattr(book.accounts, side)[name][:, book.grid.index(at)].sum())
            for book in books
            for name in names
        )

    def paid(side: str, *names: str) -> int:
        return held(side, *names) - held(side, *names, at=year - 1)

    loss, last_loss = (held("net", *_UNPAID_LOSS, at=at) for at in (year, year - 1))
    expense, last_expense = (held("net", *_UNPAID_EXPENSE, at=at) for at in (year, year - 1))
    loss_paid, expense_paid = paid("net", "paid_loss"), paid("net", "paid_dcc", "paid_ulae")
    # Each triple is direct, assumed and ceded; the company assumes nothing.
    payments = (paid("gross", "paid_loss"), 0, paid("ceded", "paid_loss"))
    case, ibnr = ((held("gross", name), 0, held("ceded", name)) for name in _UNPAID_LOSS)
    lines = {
        ("Liabilities", "1"): (loss, last_loss),
        ("Liabilities", "3"): (expense, last_expense),
        ("UI Part 2", "35"): (*payments, loss_paid, loss, last_loss, loss_paid + loss - last_loss),
        ("UI Part 2A", "35"): (*case, held("net", "case_loss"), *ibnr, loss, expense),
        ("UI Part 3", "25"): (expense_paid + expense - last_expense,),
        ("UI Part 3", "26"): (expense,),
        ("UI Part 3", "27"): (last_expense,),
        ("UI Part 3", "30"): (expense_paid,),
    }
    return pd.DataFrame(
        [
            (books[0].company, year, exhibit, line, column, value)
            for (exhibit, line), values in lines.items()
            for column, value in enumerate(values, start=1)
        ],
        columns=["naic_code", "statement_year", "exhibit", "line", "column", "value"],
    )

"""A&O paid in the year from a single statement: company-wide and net."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, first, group_total, known, only, row_total
from ulae_pipeline.derive.statements.grids import Statements
from ulae_pipeline.model.findings import Finding
from ulae_pipeline.model.keys import Floats, Ints
from ulae_pipeline.model.schedule_p import THOUSAND, TOTALS_SLOT, YEARS_SHOWN
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats


def exhibit_figure(
    exhibits: pd.DataFrame, filings: pd.DataFrame, exhibit: str, line: str, column: int
) -> Floats:
    """One figure of an exhibit for each filing."""
    in_column = np.flatnonzero(exhibits.column.to_numpy() == column)
    wanted = in_column[exhibits.line.array[in_column] == line]
    wanted = wanted[exhibits.exhibit.array[wanted] == exhibit]
    found = dict(zip(_filing_of(exhibits, wanted), values(exhibits, "value")[wanted], strict=True))
    return floats([found.get(each, np.nan) for each in _filing_of(filings)])


def _filing_of(rows: pd.DataFrame, which: Ints | slice = slice(None)) -> Iterator[tuple[str, int]]:
    companies, years = rows.company.array[which], rows.statement_year.to_numpy()[which]
    return zip(companies.tolist(), years.tolist(), strict=True)


def company_payments(
    statements: Statements, exhibits: pd.DataFrame, findings: list[Finding]
) -> pd.DataFrame:
    """All loss and expense paid, less the loss and DCC that Schedule P shows as paid."""
    filings = statements.filings
    loss_paid = exhibit_figure(exhibits, filings, "UI Part 2", "35", 4)
    expense_paid = exhibit_figure(exhibits, filings, "UI Part 3", "30", 1)
    paid_before = statements.column("3", YEARS_SHOWN - 1).copy()
    paid_before[:, YEARS_SHOWN] = 0.0
    paid = row_total(statements.column("3", YEARS_SHOWN) - paid_before, statements.shown)
    of_lines, of_summary = _lines_and_summary(statements, paid * THOUSAND)

    # The lines are what the ratio is applied to, so their sum is used where it is the whole.
    rounding = THOUSAND * TOTALS_SLOT * np.bincount(statements.filing) ** 0.5
    is_whole = np.abs(of_lines - of_summary) <= rounding
    unproved = ~known(of_summary) & known(of_lines)
    unpaid = row_total(statements.net(13) + statements.net(15), statements.shown) * THOUSAND
    booked = first(
        exhibit_figure(exhibits, filings, "Liabilities", "1", 1),
        exhibit_figure(exhibits, filings, "UI Part 2", "35", 5),
    )
    discount = np.nansum(only(statements.shown, statements.column("1", 32)), axis=1) * THOUSAND
    held = _lines_and_summary(statements, unpaid - discount)[0]
    is_partial = unproved & (np.abs(held - booked) > np.maximum(2 * rounding, 0.001 * booked))
    paid_loss_and_dcc = np.where(is_whole | (unproved & ~is_partial), of_lines, of_summary)

    has_exhibits = known(loss_paid + expense_paid)
    for filing in np.flatnonzero(has_exhibits & unproved & (is_partial | ~known(held + booked))):
        year = filings.statement_year.iat[filing]
        message = (
            f"{year} statement: the lines hold {amount(held[filing])} of unpaid loss and the "
            f"balance sheet {amount(booked[filing])}, so lines are missing and A&O paid cannot be "
            "taken from the exhibits. Add the other lines, or the Summary's Part 3."
            if is_partial[filing]
            else f"{year} statement: with no Summary and no balance sheet, nothing shows that "
            "every line is here. If one is missing, A&O paid from the exhibits is too high."
        )
        company = filings.company.iat[filing]
        findings.append(Finding("warning", company, "", "statement_incomplete", message))
    payments = filings.rename(columns={"statement_year": "calendar_year"}).assign(
        loss_paid=loss_paid,
        expense_paid=expense_paid,
        paid_loss_and_dcc=paid_loss_and_dcc,
        paid_ulae=loss_paid + expense_paid - paid_loss_and_dcc,
    )
    return payments[payments.paid_ulae.notna()]


def _lines_and_summary(statements: Statements, by_table: Floats) -> tuple[Floats, Floats]:
    filing, summary, size = statements.filing, statements.is_summary, len(statements.filings)
    return (
        group_total(filing[~summary], by_table[~summary], size),
        group_total(filing[summary], by_table[summary], size),
    )

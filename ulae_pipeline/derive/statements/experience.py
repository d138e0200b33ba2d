"""Schedule P as experience rows.

Each valuation comes from one statement, so that Prior means one thing at that valuation: the
statement of that year if there is one, else the triangles of the next one filed.
"""

from typing import cast

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import first, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.statements.discount import discount_added_back
from ulae_pipeline.derive.statements.exhibits import company_payments
from ulae_pipeline.derive.statements.grids import Statements, stack_statements
from ulae_pipeline.derive.statements.oddities import pooling_changed, report_oddities
from ulae_pipeline.derive.statements.summary import summary_payments
from ulae_pipeline.model.derived_tables import CompanyPayments, StatementExperience, SummaryPayments
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.keys import PRIOR, Flags, Floats
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.model.schedule_p import (
    PART_1_AMOUNTS,
    PART_1_COUNTS,
    PRIOR_SLOT,
    SLOTS,
    THOUSAND,
    YEARS_SHOWN,
)
from ulae_pipeline.model.settings.resolve import resolve
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, missing
from ulae_pipeline.tracing.functions import decided_also_by

_IS_PRIOR = np.arange(SLOTS) == PRIOR_SLOT


def statement_experience(book: Book) -> Output:
    if book[StatementCells].empty:
        return book.output(
            {
                table: table.conform()
                for table in (StatementExperience, CompanyPayments, SummaryPayments)
            }
        )
    statements = stack_statements(book[StatementCells])
    is_gross = _is_gross(book, statements)
    is_segment = _is_segment(book, statements)
    report_oddities(book, statements, is_segment)

    supplies = _valuations_supplied(statements, book.as_of) & is_segment[:, None]
    slot, column = np.ogrid[:SLOTS, 1 : YEARS_SHOWN + 1]
    wanted = statements.shown[:, :, None] & supplies[:, None, :] & (column >= slot)
    table, slots, columns = np.nonzero(wanted)
    is_own_year = columns == YEARS_SHOWN - 1
    measures = {name: cube[wanted] for name, cube in _triangles(statements, is_gross).items()}
    part_1 = _part_1(statements, is_gross)
    for name, discount in discount_added_back(book, statements, is_gross, is_segment).items():
        part_1[name] += discount * THOUSAND
    for name, cells in part_1.items():
        measures[name] = first(measures.get(name, np.nan), only(is_own_year, cells[table, slots]))

    year, restated = statements.year[table], _restated(statements, supplies)[table, columns]
    measures = {name: decided_also_by(restated, cells) for name, cells in measures.items()}
    rows = statements.tables.take(table).assign(
        accident_year=np.where(slots == PRIOR_SLOT, PRIOR, year - YEARS_SHOWN + slots),
        valuation_year=year - YEARS_SHOWN + 1 + columns,
        basis=np.where(is_gross[table], "gross", "net"),
        restated=restated,
        **measures,
    )
    has_figure = np.any([known(cells) for cells in measures.values()], axis=0)
    valuation = table * YEARS_SHOWN + columns
    is_valued = np.bincount(valuation, weights=has_figure)[valuation] > 0
    # The empty columns before a line began would hide that its book starts from nothing.
    has_business = np.zeros(supplies.shape, dtype=bool)
    is_figure = np.any([np.abs(cells) > 0 for cells in measures.values()], axis=0)
    has_business[table[is_figure], columns[is_figure]] = True
    has_business[statements.last_year >= 0] = True
    is_valued &= np.logical_or.accumulate(has_business, axis=1)[table, columns] | is_own_year
    payments = company_payments(statements, book[ExhibitLines], book.findings)
    return book.output(
        {
            StatementExperience: rows[is_valued],
            CompanyPayments: payments,
            SummaryPayments: summary_payments(statements),
        }
    )


def _is_gross(book: Book, statements: Statements) -> Flags:
    tables = statements.tables
    has_part_1 = known(statements.parts["1"]).any(axis=(1, 2))
    filed = [
        tables.company.isin(tables.company[has_part_1 & (statements.year == year)]).to_numpy()
        for year in (book.as_of - 1, book.as_of)
    ]
    scopes = resolve(book.settings, tables.company.tolist(), tables.line.tolist())
    return scopes.flags(lambda s: s.basis and s.basis == "gross", default=filed[0] & filed[1])


def _is_segment(book: Book, statements: Statements) -> Flags:
    """The lines that have figures. The Summary stands in only for a company that gives no line."""
    tables = statements.tables
    has_figures = np.any(
        [(np.nan_to_num(grid) != 0).any(axis=(1, 2)) for grid in statements.parts.values()], axis=0
    )
    has_figures = pd.Series(has_figures).groupby([tables.company, tables.line]).transform("any")
    is_line = has_figures.to_numpy() & ~statements.is_summary
    stands_in = statements.is_summary & ~tables.company.isin(tables.company[is_line]).to_numpy()
    for table in np.flatnonzero(stands_in & (statements.year == book.as_of)).tolist():
        message = (
            "no line is given, so the Summary is reserved as one segment. All of its IBNR counts "
            "as pure unless claims_made or pure_ibnr_share says otherwise."
        )
        book.findings.append(statements.finding(table, "warning", "summary_only", message))
    for table in np.flatnonzero(~has_figures & ~statements.is_summary).tolist():
        message = "the line has no figures, so it is not reserved."
        book.findings.append(statements.finding(table, "info", "empty_line", message))
    return np.asarray(is_line | stands_in)


def _valuations_supplied(statements: Statements, as_of: int) -> Flags:
    """Table by triangle column: the valuations since the line's previous statement."""
    tables = statements.tables
    previous = tables.groupby(["company", "line"]).statement_year.shift().fillna(0).to_numpy()
    valuation = statements.year[:, None] + np.arange(1 - YEARS_SHOWN, 1)
    return np.asarray((valuation > previous[:, None]) & (valuation <= as_of))


def _restated(statements: Statements, supplies: Flags) -> Flags:
    """The first valuation that a statement supplies, if its pooling share is new."""
    return cast(Flags, pooling_changed(statements)[:, None] & (np.cumsum(supplies, axis=1) == 1))


def _in_year(running_total: Floats) -> Floats:
    """Each column less the one before it, which for an accident year's first is nothing."""
    before = np.concatenate([missing((*running_total.shape[:2], 1)), running_total], axis=2)
    year_slots = np.arange(1, YEARS_SHOWN + 1)
    before[:, year_slots, year_slots - 1] = 0.0
    return floats(running_total - before[:, :, :-1])


def _triangles(statements: Statements, is_gross: Flags) -> dict[str, Floats]:
    """Parts 2 to 5 as table by slot by valuation."""
    incurred, paid, ibnr = (
        only(~is_gross[:, None, None], statements.parts[part][:, :, :YEARS_SHOWN] * THOUSAND)
        for part in "234"
    )
    reported, open_claims = statements.parts["5.3"], statements.parts["5.2"]
    # A table of blanks belongs to a line that does not report counts.
    has_counts = (np.nan_to_num(reported) != 0).any(axis=(1, 2), keepdims=True)
    reported, open_claims = only(has_counts, reported), only(has_counts, open_claims)
    prior = _IS_PRIOR[:, None]
    # Part 5 prints Prior's claims year by year, and the other rows' as running totals.
    reported_in_year = np.where(prior, reported, _in_year(reported))
    return {
        # Prior's running total starts afresh in each statement, so only its steps mean anything.
        "paid_loss_and_dcc": only(~prior, paid),
        "paid_loss_and_dcc_in_year": _in_year(paid),
        "case_loss_and_dcc": incurred - paid - ibnr,
        "ibnr_loss_and_dcc": ibnr,
        "reported_claims": only(~prior, reported),
        "reported_claims_in_year": reported_in_year,
        "open_claims": open_claims,
        "closed_claims_in_year": reported_in_year - _in_year(open_claims),
    }


def _part_1(statements: Statements, is_gross: Flags) -> dict[str, Floats]:
    """Part 1 as table by slot."""
    measures = {}
    for name, direct in PART_1_AMOUNTS.items():
        cells = np.where(is_gross[:, None], statements.column("1", direct), statements.net(direct))
        cells = cells * THOUSAND
        if name in CUMULATIVE:
            # Prior holds only the statement year's payments.
            measures[f"{name}_in_year"] = only(_IS_PRIOR, cells)
            cells = only(~_IS_PRIOR, cells)
        measures[name] = cells
    counts = {name: statements.column("1", number) for name, number in PART_1_COUNTS.items()}
    has_reported = (np.nan_to_num(counts["reported_claims"]) != 0).any(axis=1, keepdims=True)
    has_open = has_reported | (np.nan_to_num(counts["open_claims"]) != 0).any(axis=1, keepdims=True)
    measures["reported_claims"] = only(has_reported, counts["reported_claims"])
    measures["open_claims"] = only(has_open, counts["open_claims"])
    return measures

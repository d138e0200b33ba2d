"""The workbook for a study of many companies: totals, and a row for each segment."""

from ulae_pipeline.exhibits.content import provenance
from ulae_pipeline.exhibits.content.conclusion import OUTCOME, RANGE_NOTE
from ulae_pipeline.exhibits.content.listing import EXPENSE_TITLES, Column
from ulae_pipeline.exhibits.content.portfolio import TITLE, Portfolio
from ulae_pipeline.exhibits.workbook.page import Binder, Page

_COLUMNS = {
    "company": Column("Company", "text"),
    "line": Column("Line", "text"),
    "basis": Column("Basis", "text"),
    **OUTCOME,
    "methods": Column("Methods that apply", "count"),
    "selected_by": Column("Selected by", "text"),
}


def portfolio_workbook(portfolio: Portfolio) -> bytes:
    outcomes, record = portfolio.outcomes, portfolio.record
    largest = float(outcomes[list(OUTCOME)].abs().sum().max())
    binder = Binder(record, record.study or TITLE, portfolio.subtitle, portfolio.decimals, largest)
    summary = Page(binder, "Summary", TITLE)
    summary.paragraph(" ".join(portfolio.conclusion()))
    summary.notes([f"This workbook holds the run's values. {portfolio.how_to_get_a_company()}"])
    for listing in (*portfolio.totals(), portfolio.methods()):
        summary.listing(listing)
    for expense, name in EXPENSE_TITLES.items():
        if len(rows := outcomes[outcomes.expense == expense]):
            page = Page(binder, f"{name} by segment", f"{name} reserve by company and line")
            page.paragraph(RANGE_NOTE, "note")
            page.long_list(list(_COLUMNS.values()), [rows[name].tolist() for name in _COLUMNS])
    page = Page(binder, "Record", "Findings and sources")
    results = portfolio.results
    for listing in (
        portfolio.findings(),
        provenance.sources(results),
        provenance.run_record(results),
    ):
        page.listing(listing)
    return binder.close()

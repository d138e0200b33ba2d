"""Schedule P's arithmetic: which printed cells make an experience figure or the company's A&O."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ulae_pipeline.derive.statements.grids import Statements, stack_statements
from ulae_pipeline.lineage.origin import MISSING, ZERO, Origin, agree, proved, total
from ulae_pipeline.lineage.routes.files import exhibit_cell, statement_cell
from ulae_pipeline.lineage.routes.segment import Row, Segment, TracedCompany, remembered
from ulae_pipeline.model.derived_tables import CompanyPayments, StatementExperience, SummaryPayments
from ulae_pipeline.model.extract_tables import StatementCells
from ulae_pipeline.model.keys import PRIOR
from ulae_pipeline.model.schedule_p import (
    PART_1_AMOUNTS,
    PART_1_COUNTS,
    PRIOR_SLOT,
    SUMMARY,
    THOUSAND,
    YEARS_SHOWN,
)


@dataclass(frozen=True)
class _PrintedRow:
    """One accident year of one line in one statement."""

    company: TracedCompany
    year: int
    line: str
    slot: int

    def cell(self, part: str, column: int) -> Origin:
        statements, tables = _statements(self.company)
        if math.isnan(statements.parts[part][tables[self.year, self.line], self.slot, column - 1]):
            return MISSING
        row = PRIOR if self.slot == PRIOR_SLOT else self.year - YEARS_SHOWN + self.slot
        # A known figure that the file lacks was blank in the filing.
        return statement_cell(self.company, self.year, self.line, part, row, column) or ZERO

    def step(self, part: str, column: int) -> Origin:
        """A running total less the one before it."""
        if column == self.slot:
            return self.cell(part, column)
        return self.cell(part, column) - self.cell(part, column - 1) if column > 1 else MISSING

    def has_counts(self) -> bool:
        statements, tables = _statements(self.company)
        return bool(np.nan_to_num(statements.parts["5.3"][tables[self.year, self.line]]).any())


def filed(segment: Segment, name: str, accident_year: int, valuation: int) -> Origin:
    stored = segment.stored(StatementExperience, name, accident_year, valuation)
    if math.isnan(stored):
        return MISSING
    facts = segment.rows(StatementExperience)[accident_year, valuation]
    year = facts["statement_year"]
    slot = PRIOR_SLOT if accident_year == PRIOR else accident_year - year + YEARS_SHOWN
    row = _PrintedRow(segment.company, year, segment.line, slot)
    found = _from_triangles(row, name, valuation - year + YEARS_SHOWN)
    found = found or _from_part_1(row, name, facts["basis"])
    if name in ("case_loss", "ibnr_loss") and not agree(found.value, stored):
        found += _tabular_discount(row, name.removesuffix("_loss"))
    return proved(found, stored)


def _from_triangles(row: _PrintedRow, name: str, column: int) -> Origin:
    if "claims" in name and row.has_counts():
        is_prior = row.slot == PRIOR_SLOT
        reported = row.cell("5.3", column) if is_prior else row.step("5.3", column)
        return {
            "reported_claims": MISSING if is_prior else row.cell("5.3", column),
            "reported_claims_in_year": reported,
            "open_claims": row.cell("5.2", column),
            "closed_claims_in_year": reported - row.step("5.2", column),
        }.get(name, MISSING)
    match name:
        case "paid_loss_and_dcc":
            found = row.cell("3", column)
        case "paid_loss_and_dcc_in_year":
            found = row.step("3", column)
        case "case_loss_and_dcc":
            found = row.cell("2", column) - row.cell("3", column) - row.cell("4", column)
        case "ibnr_loss_and_dcc":
            found = row.cell("4", column)
        case _:
            return MISSING
    return found.scaled(THOUSAND).because("", "basis")


def _from_part_1(row: _PrintedRow, name: str, basis: str) -> Origin:
    if name in PART_1_COUNTS:
        return row.cell("1", PART_1_COUNTS[name])
    if (direct := PART_1_AMOUNTS.get(name.removesuffix("_in_year"))) is None:
        return MISSING
    ceded = ZERO if basis == "gross" else row.cell("1", direct + 1)
    return (row.cell("1", direct) - ceded).scaled(THOUSAND).because("", "basis")


def _tabular_discount(row: _PrintedRow, kind: str) -> Origin:
    """What Parts 2 to 4 hold beyond Part 1, in the first statement that has them for the year."""
    statements, tables = _statements(row.company)
    for year in range(row.year, row.year + YEARS_SHOWN):
        table, ago = tables.get((year, row.line)), year - row.year
        if table is None or any(np.isnan(statements.parts[part][table]).all() for part in "234"):
            continue
        # Where each row of this statement stands in that one, whose Prior may hold several.
        moved = {
            slot: slot - ago if slot > ago and statements.shown[table, slot - ago] else PRIOR_SLOT
            for slot in np.flatnonzero(statements.shown[tables[row.year, row.line]]).tolist()
        }
        there = replace(row, year=year, slot=moved[row.slot])
        printed = total(
            _from_part_1(replace(row, slot=slot), f"{kind}_{of}", "net")
            for slot in moved
            if moved[slot] == there.slot
            for of in ("loss", "dcc")
        )
        whole = _from_triangles(there, f"{kind}_loss_and_dcc", YEARS_SHOWN - ago)
        return (whole - printed).named("tabular discount", "Parts 2 to 4, less Part 1")
    return MISSING


@remembered
def part_1_cells(segment: Segment) -> list[Origin]:
    """Every amount of the valuation's Part 1, direct and ceded."""
    rows = [
        _PrintedRow(segment.company, segment.as_of, segment.line, slot)
        for slot in range(YEARS_SHOWN + 1)
    ]
    columns = [direct + side for direct in PART_1_AMOUNTS.values() for side in (0, 1)]
    return [row.cell("1", column) for row in rows for column in columns]


def company_losses_paid(company: TracedCompany, year: int) -> Origin:
    """The latest step of Part 3: on all the lines, or on the Summary where they are not whole."""
    if (payments := _payments(company, year)) is None:
        return MISSING
    statements, tables = _statements(company)

    def paid(of_summary: bool) -> Origin:
        return total(
            _PrintedRow(company, year, line, slot).step("3", YEARS_SHOWN).scaled(THOUSAND)
            for (its_year, line), table in tables.items()
            if its_year == year and (line == SUMMARY) == of_summary
            for slot in np.flatnonzero(statements.shown[table]).tolist()
        )

    stored, of_lines = payments["paid_loss_and_dcc"], paid(False)
    found = of_lines if agree(of_lines.value, stored) else paid(True)
    found = found.because("Schedule P Part 3, column 10 less column 9")
    return proved(found, stored, f"the company's loss and DCC paid, {year}")


@remembered
def company_ulae_paid(company: TracedCompany, year: int) -> Origin:
    if (payments := _payments(company, year)) is None:
        return MISSING
    loss = exhibit_cell(company, year, "UI Part 2", "35", 4).named("net loss paid")
    expense = exhibit_cell(company, year, "UI Part 3", "30", 1).named("loss expense paid")
    found = (loss + expense - company_losses_paid(company, year)).because(
        "loss and expense paid in the Underwriting and Investment Exhibit, less loss and DCC paid "
        "in Schedule P"
    )
    return proved(found, payments["paid_ulae"], f"the company's A&O paid, {year}")


@remembered
def summary_paid(company: TracedCompany, year: int, basis: str) -> Origin:
    """The whole company's loss and DCC paid, from Part 1s in a row or from Part 3."""
    rows = company.frame(SummaryPayments)
    _, tables = _statements(company)
    filed = sorted(its_year for its_year, line in tables if line == SUMMARY and its_year >= year)
    if not filed or (rows := rows[rows.calendar_year == year]).empty:
        return MISSING

    def part_1(of_year: int, slots: range) -> Origin:
        if (of_year, SUMMARY) not in tables:
            return MISSING
        printed = [_PrintedRow(company, of_year, SUMMARY, slot) for slot in slots]
        return total(
            _from_part_1(row, f"paid_{k}", basis) for row in printed for k in ("loss", "dcc")
        )

    column = year - filed[0] + YEARS_SHOWN
    found = part_1(year, range(YEARS_SHOWN + 1)) - part_1(year - 1, range(2, YEARS_SHOWN + 1))
    found = found or total(
        _PrintedRow(company, filed[0], SUMMARY, slot).step("3", column).scaled(THOUSAND)
        for slot in range(column + 1)
    )
    return proved(found, rows[basis].iat[0], f"the Summary's loss and DCC paid, {year}")


def _payments(company: TracedCompany, year: int) -> Row | None:
    rows = company.frame(CompanyPayments)
    return next(iter(rows[rows.calendar_year == year].to_dict("records")), None)


@remembered
def _statements(company: TracedCompany) -> tuple[Statements, dict[tuple[int, str], int]]:
    statements = stack_statements(company.frame(StatementCells))
    names = zip(statements.year.tolist(), statements.tables.line, strict=True)
    return statements, {name: table for table, name in enumerate(names)}

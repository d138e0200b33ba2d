"""Recomputes every sum that a statement prints. A broken one is a finding, never a refusal."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.statements.discount import tabular_discount
from ulae_pipeline.derive.statements.exhibits import exhibit_figure
from ulae_pipeline.derive.statements.grids import Statements, stack_statements
from ulae_pipeline.model.derived_tables import CrossFoots
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.schedule_p import (
    PRIOR_SLOT,
    SLOTS,
    THOUSAND,
    TOTALS_SLOT,
    YEARS_SHOWN,
    own_footings,
    rounding_tolerance,
)
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import zeros

CHECKS = {
    "cross_foot_rows": "Each row's total columns equal their terms, within rounding.",
    "cross_foot_totals": "Each Totals row equals the rows above it, within rounding.",
    "cross_foot_parts": "The last column of Parts 2 to 5 agrees with Part 1, within rounding.",
    "cross_foot_summary": "The Summary equals the sum of the lines, within rounding.",
    "cross_foot_exhibits": "Schedule P's reserves agree with the balance sheet, within rounding.",
}


class Comparison(NamedTuple):
    """Arrays of table by slot."""

    check: str
    what: str
    printed: Floats
    rule: str
    computed: Floats
    tolerance: Any


def cross_foot(book: Book) -> Output:
    if book[StatementCells].empty:
        return book.output({CrossFoots: CrossFoots.conform()})
    statements = stack_statements(book[StatementCells])
    size = len(statements.tables)
    tested = {check: np.zeros(size, dtype=np.int64) for check in CHECKS}
    failed = {check: np.zeros(size, dtype=np.int64) for check in CHECKS}
    examples: dict[tuple[int, str], str] = {}
    for compared in _comparisons(statements, book[ExhibitLines]):
        gap = np.abs(compared.printed - compared.computed)
        broken = gap > compared.tolerance
        tested[compared.check] += known(gap).sum(axis=1)
        failed[compared.check] += broken.sum(axis=1)
        for table in np.flatnonzero(broken.any(axis=1)).tolist():
            slot = int(broken[table].argmax())
            examples.setdefault(
                (table, compared.check),
                f"{compared.what}, row {statements.row_label(table, slot)}, is "
                f"{amount(compared.printed[table, slot])}, against "
                f"{amount(compared.computed[table, slot])} from {compared.rule}",
            )
    for (table, check), example in sorted(examples.items()):
        others = failed[check][table] - 1
        more = f" {others} more of this kind do not hold." if others else ""
        message = f"{example}.{more} The figures are used as printed."
        book.findings.append(statements.finding(table, "warning", check, message))
    counts = [
        statements.filings.assign(
            check=check,
            tested=np.bincount(statements.filing, weights=tested[check]),
            failed=np.bincount(statements.filing, weights=failed[check]),
        )
        for check in CHECKS
    ]
    return book.output({CrossFoots: pd.concat(counts)})


def _comparisons(statements: Statements, exhibits: pd.DataFrame) -> Iterator[Comparison]:
    for part in ("1", "2"):
        for footing in own_footings(part, statements.parts[part]):
            yield Comparison(
                "cross_foot_totals" if footing.terms == TOTALS_SLOT else "cross_foot_rows",
                f"Part {part}, column {footing.column}",
                footing.printed,
                footing.rule,
                footing.computed,
                footing.tolerance,
            )
    yield from _between_parts(statements)
    yield from _summary_against_lines(statements)
    yield from _against_balance_sheet(statements, exhibits)


def _between_parts(statements: Statements) -> Iterator[Comparison]:
    net, column = statements.net, statements.column
    discount = tabular_discount(statements)
    paid = net(4) + net(6)
    case, ibnr = net(13) + net(17) + discount.case, net(15) + net(19) + discount.bulk
    slot = np.arange(SLOTS)
    rows, year_rows = slot < TOTALS_SLOT, (slot > PRIOR_SLOT) & (slot < TOTALS_SLOT)
    ties = (
        ("2", "Part 1's net incurred loss and DCC", paid + case + ibnr, year_rows, 12),
        ("3", "Part 1's net paid loss and DCC", paid, year_rows, 4),
        ("4", "Part 1's net bulk and IBNR", ibnr, rows, 4),
        ("5.1", "Part 3, column 11", column("3", 11), year_rows, 0),
        ("5.2", "Part 1, column 25", column("1", 25), rows, 0),
        ("5.3", "Part 1, column 12", column("1", 12), year_rows, 0),
    )
    for part, rule, computed, applies, terms in ties:
        yield Comparison(
            "cross_foot_parts",
            f"Part {part}, column {YEARS_SHOWN}",
            column(part, YEARS_SHOWN),
            rule,
            only(applies, computed),
            rounding_tolerance(terms),
        )


def _summary_against_lines(statements: Statements) -> Iterator[Comparison]:
    filing, is_line = statements.filing, ~statements.is_summary
    lines = np.bincount(filing, weights=is_line)[filing, None]
    has_two_year = np.bincount(filing, weights=statements.two_year)[filing, None] > 0
    slot = np.arange(SLOTS)
    # A two-year line folds older years into its Prior row, while the Summary shows all ten.
    latest_two = (slot == YEARS_SHOWN - 1) | (slot == YEARS_SHOWN)
    columns = [("1", number) for number in (*range(1, 12), *range(13, 25))]
    columns += [(part, number) for part in "234" for number in range(1, YEARS_SHOWN + 1)]
    for part, number in columns:
        cells = statements.column(part, number)
        sums = zeros((len(statements.filings), SLOTS))
        np.add.at(sums, filing[is_line], cells[is_line])
        is_balance = part == "1" and number >= 13
        comparable = ~has_two_year | latest_two | ((slot == TOTALS_SLOT) & is_balance)
        yield Comparison(
            "cross_foot_summary",
            f"Part {part}, column {number}",
            only(statements.is_summary[:, None] & comparable & (lines > 0), cells),
            "the sum of the lines",
            sums[filing],
            # A printed Totals or net column may itself be a sum of rounded cells.
            (lines + 1) * np.where((slot == TOTALS_SLOT) | (number in (11, 24)), 2.5, 0.5),
        )


def _against_balance_sheet(statements: Statements, exhibits: pd.DataFrame) -> Iterator[Comparison]:
    on_totals = statements.is_summary[:, None] & (np.arange(SLOTS) == TOTALS_SLOT)
    for number, line in ((35, "1"), (36, "3")):
        booked = exhibit_figure(exhibits, statements.filings, "Liabilities", line, 1) / THOUSAND
        yield Comparison(
            "cross_foot_exhibits",
            f"Part 1, column {number}",
            only(on_totals, statements.column("1", number)),
            f"Liabilities, line {line}",
            only(on_totals, booked[statements.filing, None]),
            rounding_tolerance(4 * TOTALS_SLOT),
        )

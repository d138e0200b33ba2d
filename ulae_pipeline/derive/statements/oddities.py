"""What is untidy in a filing, or changes between two of them."""

from collections.abc import Callable

import numpy as np

from ulae_pipeline.derive.arrays import amount, known, listing, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.statements.grids import Statements
from ulae_pipeline.model.findings import Severity
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.model.schedule_p import PART_1_AMOUNTS, POOLING_COLUMN, YEARS_SHOWN
from ulae_pipeline.tracing import floats


def pooling_changed(statements: Statements) -> Flags:
    """Whether each table's pooling percentage differs from that of the line's statement before."""
    share = np.nan_to_num(only(statements.shown, statements.column("1", POOLING_COLUMN))).max(
        axis=1
    )
    # A company outside any pool prints nothing, 0 or 100.
    share = only(known(statements.parts["1"]).any(axis=(1, 2)), np.where(share == 0, 100, share))
    tables = statements.tables.assign(share=share)
    before = tables.groupby(["company", "line"])["share"].shift().to_numpy()
    return np.abs(share - floats(before)) > 1e-6


def report_oddities(book: Book, statements: Statements, is_segment: Flags) -> None:
    def report(where: Flags, severity: Severity, check: str, say: Callable[[int], str]) -> None:
        book.findings += [
            statements.finding(table, severity, check, say(table))
            for table in np.flatnonzero(where & is_segment).tolist()
        ]

    def rows(table: int, flagged: Flags) -> str:
        return listing(
            statements.row_label(table, slot) for slot in np.flatnonzero(flagged[table]).tolist()
        )

    is_latest = statements.year == book.as_of
    report(
        statements.year > book.as_of,
        "warning",
        "later_statement",
        lambda _: (
            f"there is no {book.as_of} statement, so the triangles' columns up to "
            f"{book.as_of} are used. They have no A&O, and may have been restated since."
        ),
    )
    report(
        statements.absent > 0,
        "warning",
        "missing_cells",
        lambda t: (
            f"{statements.absent[t]} cell(s) are not in the extract, and no sum shows that "
            "they were blank. They are treated as missing. List blank cells with an empty value."
        ),
    )
    report(
        statements.filled > 0,
        "info",
        "omitted_blanks",
        lambda t: (
            f"{statements.filled[t]} cell(s) are not in the extract and are read as blank, "
            "since the sums hold without them or the extract lists no blank at all."
        ),
    )

    pairs = [number for name, number in PART_1_AMOUNTS.items() if name != "earned_premium"]
    direct = np.stack([statements.column("1", number) for number in pairs])
    ceded = np.stack([statements.column("1", number + 1) for number in pairs])
    negative = (ceded < 0).any(axis=0) & statements.shown
    above = ((ceded > direct) & (ceded > 0)).any(axis=0) & statements.shown
    report(
        is_latest & negative.any(axis=1),
        "info",
        "negative_ceded",
        lambda t: f"a ceded amount is negative in {rows(t, negative)}. It is used as printed.",
    )
    report(
        is_latest & above.any(axis=1),
        "info",
        "ceded_above_direct",
        lambda t: (
            f"ceded exceeds direct and assumed in {rows(t, above)}. Both are used as printed."
        ),
    )
    discount = np.nansum(
        only(statements.shown, statements.column("1", 32) + statements.column("1", 33)), axis=1
    )
    report(
        is_latest & (discount != 0),
        "info",
        "discounted_reserves",
        lambda t: (
            f"the balance sheet is discounted by {amount(discount[t])} thousand. The "
            "reserves here, carried included, are before that discount."
        ),
    )

    has_last_year = statements.last_year >= 0
    report(
        has_last_year & (statements.two_year[statements.last_year] != statements.two_year),
        "warning",
        "two_year_to_ten_year",
        lambda t: (
            "the line changes between two and ten accident years, so differencing cannot "
            f"give its payments in {statements.year[t]}. They are missing unless a ledger has them."
        ),
    )
    repooled = pooling_changed(statements)
    report(
        repooled,
        "warning",
        "pooling_change",
        lambda t: (
            "the pooling percentage changed, which restates history. Payments and reserve "
            f"changes in {statements.year[t]} are missing unless a ledger has them."
        ),
    )
    # Last year's latest column is this year's last but one, a row higher.
    now = statements.column("3", YEARS_SHOWN - 1)[:, 1:YEARS_SHOWN]
    then = statements.column("3", YEARS_SHOWN)[statements.last_year, 2 : YEARS_SHOWN + 1]
    gap = np.nan_to_num(now - then)
    report(
        has_last_year & ~repooled & (np.abs(gap) > 1.5).any(axis=1),
        "warning",
        "restated_history",
        lambda t: (
            f"Part 3's paid to {statements.year[t] - 1} differs from the statement before by "
            f"{amount(gap[t].sum())} thousand. Differenced payments include the restatement."
        ),
    )

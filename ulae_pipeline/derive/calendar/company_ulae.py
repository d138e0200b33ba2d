"""Shares among lines the ULAE that is known only for their company."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.allocation import line_shares
from ulae_pipeline.derive.arrays import (
    amount,
    any_in_row,
    differ,
    divide,
    first,
    known,
    latest,
    listing,
    only,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.calendar.flows import STATEMENT_ROUNDING, Flows
from ulae_pipeline.derive.calendar.ledger import PaidUlae, all_categories
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.model.derived_tables import CompanyPayments, SummaryPayments
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.measures import CalendarMeasures
from ulae_pipeline.model.table import Table, values
from ulae_pipeline.tracing import floats, missing

# Lines that pay less than this share of the company's losses are not the whole company.
WHOLE = 0.995
_RECENT_YEARS = 3  # those that are averaged by default
_USED_FROM_COMPANY_ROWS = {"paid_ulae", "paid_loss", "paid_dcc", "paid_loss_and_dcc"}


def from_company_ledger(flows: Flows, supplied: Supplied, active: Flags, paid: PaidUlae) -> None:
    book = flows.book
    categories = {name: supplied.of_company("paid_ulae", name) for name in supplied.categories}
    ledger = first(supplied.of_company("paid_ulae"), all_categories(book, categories))
    loss = supplied.of_company("paid_loss")
    with_dcc = first(
        supplied.of_company("paid_loss_and_dcc"), loss + supplied.of_company("paid_dcc")
    )
    is_net = (book.segments.basis == "net").to_numpy()[:, None]
    filed = np.where(
        is_net, *(_of_company(book, SummaryPayments, basis) for basis in ("net", "gross"))
    )

    # Where the company's losses are known, a line without its own can be left out of the year.
    has_losses = active & known(_losses_paid(flows))
    is_measured = known(first(loss, with_dcc, filed)) & book.any_in_company(has_losses)
    lines = np.where(is_measured, has_losses | (active & known(paid.amount)), active)
    coverage = first(
        _coverage(flows, "paid_loss", lines, loss),
        _coverage(flows, "paid_loss_and_dcc", lines, first(with_dcc, filed)),
    )
    total = only(lines, _for_these_lines(book, ledger, coverage))

    has_own = lines & known(paid.amount)
    is_shared = known(ledger) & ~is_measured & book.any_in_company(lines & ~has_own)
    # Lines that are only a part of the company say more about their own ULAE than it does.
    all_have = known(total) & ~book.any_in_company(lines & ~has_own) & ~(coverage < WHOLE)
    lines_total = book.company_total(paid.amount, has_own)
    flows.compare("The company's paid_ulae", only(all_have, total), lines_total, "from its lines")
    # The ledger wins over differencing, and the statements' own split divides it.
    fixed = book.company_total(paid.amount, lines & (paid.source == "ledger"))
    scale = divide(total - fixed, lines_total - fixed)
    rescaled = all_have & (paid.source == "accident years") & known(scale)
    paid.take(rescaled, paid.amount * scale, "company ledger, split as the accident years are")
    _share_out(flows, total, lines, paid, "company ledger")

    lacks_losses = known(paid.company) & ~book.any_in_company(has_losses)
    paid.company_losses["company_paid_loss"] = only(lacks_losses, loss)
    paid.company_losses["company_paid_loss_and_dcc"] = only(lacks_losses, with_dcc)
    for name, cells in categories.items():
        paid.categories[name] = first(paid.categories[name], cells * divide(paid.amount, ledger))
    _report_unused(book, supplied)
    _report_late_lines(flows, active, is_shared)


def from_exhibits(flows: Flows, active: Flags, paid: PaidUlae) -> None:
    book = flows.book
    is_net = (book.segments.basis == "net").to_numpy() & book.flag("from_statement")
    lines = active & is_net[:, None]
    # The company's ratio needs every line's losses on the exhibits' own basis, which is net.
    is_usable = lines & ~book.any_in_company(active & ~lines)
    total = only(is_usable, _of_company(book, CompanyPayments, "paid_ulae"))
    filed = _of_company(book, CompanyPayments, "paid_loss_and_dcc")
    coverage = _coverage(flows, "paid_loss_and_dcc", lines, filed)
    is_differenced = paid.source == "accident years"
    differenced = book.company_total(only(is_differenced, paid.amount), lines)
    apart = differ(total, differenced, 0.01 * np.abs(total) + 5 * STATEMENT_ROUNDING)
    apart &= ~(coverage < WHOLE)
    book.report_company(
        apart.any(axis=1),
        "warning",
        "paid_ulae_routes",
        lambda s: (
            f"A&O paid in {listing(book.years[apart[s]])} differs between the exhibits and "
            f"the change in Part 1 ({amount(total[s, apart[s]][-1])} against "
            f"{amount(differenced[s, apart[s]][-1])}). Part 1 is used."
        ),
    )
    lacks = lines & (paid.source == "")
    is_wanted = book.any_in_company(lacks) & ~book.any_in_company(is_differenced)
    total = _for_these_lines(book, only(is_wanted, total), coverage)
    _share_out(flows, total, lines, paid, "statement exhibits")


def _losses_paid(flows: Flows) -> Floats:
    return first(flows["paid_loss_and_dcc"], flows["paid_loss"])


def _of_company(book: Book, table: type[Table], name: str) -> Floats:
    """The company's figure, in the place of each of its lines."""
    company, companies = pd.factorize(book.segments.company)
    rows = book[table]
    rows = rows[rows.company.isin(companies) & rows.calendar_year.isin(book.years)]
    cells = missing((len(companies), len(book.years)))
    year = rows.calendar_year.to_numpy() - book.years[0]
    cells[companies.get_indexer(rows.company), year] = values(rows, name)
    return floats(cells[company])


def _coverage(flows: Flows, name: str, lines: Flags, of_company: Floats) -> Floats:
    """The lines' share of the company's losses paid; all of it, if the rest is rounding."""
    book = flows.book
    of_lines = book.company_total(flows[name], lines)
    rounding = STATEMENT_ROUNDING * book.flag("from_statement")[:, None]
    share = only(of_lines > 0, divide(of_lines, of_company))
    return np.where(np.abs(of_company - of_lines) <= rounding, 1.0, share)


def _for_these_lines(book: Book, company_ulae: Floats, coverage: Floats) -> Floats:
    """The lines' part of the company's ULAE, where they are only a part of the company."""
    is_part = known(company_ulae) & (coverage < WHOLE) & (coverage > 0)

    def say(s: int) -> str:
        return (
            f"The lines with payments here paid {coverage[s, is_part[s]][-1]:.1%} of the company's "
            f"losses in {book.years[is_part[s]][-1]}, so they take that share of its ULAE."
        )

    is_part_now = any_in_row(is_part & latest(known(company_ulae), 1))
    book.report_company(is_part_now, "warning", "lines_are_not_whole_company", say)
    book.report_company(
        any_in_row(is_part) & ~is_part_now, "info", "lines_are_not_whole_company", say
    )
    return np.where(is_part, company_ulae * coverage, company_ulae)


def _share_out(flows: Flows, total: Floats, lines: Flags, paid: PaidUlae, origin: str) -> None:
    """Lines with their own figure keep it, and the others share the rest."""
    book = flows.book
    has_own = lines & known(paid.amount)
    some_have = book.any_in_company(has_own)
    rest = lines & ~has_own & known(total) & some_have
    share = line_shares(book, flows.measures, rest, default_base="loss_paid")
    left = total - book.company_total(paid.amount, has_own)
    paid.take(known(share), left * share, f"{origin}, less the other lines")
    _spread(flows, only(~some_have, total), lines, paid, origin)


def _spread(flows: Flows, total: Floats, lines: Flags, paid: PaidUlae, origin: str) -> None:
    """By the user's bases if they chose some; else the company's ratio serves each line."""
    book = flows.book
    wanted = known(total)
    chosen = only(wanted, line_shares(book, flows.measures, lines))
    paid.take(known(chosen), total * chosen, f"{origin}, allocated")
    pooled = wanted & ~known(chosen)
    losses = _losses_paid(flows)
    by_losses = total * divide(losses, book.company_total(losses, lines))
    is_alone = book.company_total(np.ones(lines.shape), lines) == 1
    paid.take(pooled, np.where(is_alone, total, by_losses), f"{origin}, at the company's ratio")
    paid.company = np.where(pooled & ~is_alone, total, paid.company)
    book.report_company(
        any_in_row(pooled & ~is_alone & latest(paid.source != "", 1)),
        "warning",
        "company_ratio",
        f"Paid ULAE is known only for the whole company, from the {origin}, so the company's "
        "ratio serves each line. A ledger by line, or last year's statement, gives each its own.",
    )
    book.report(
        any_in_row(pooled & ~is_alone)
        & book.scopes.flags(lambda s: s.allocation.difficulty != 1 and not s.allocation.to_line),
        "warning",
        "difficulty_not_used",
        "allocation.difficulty has no effect on the company's ratio. Set allocation.to_line too.",
    )
    book.report(
        pooled.any(axis=1) & book.scopes.flags(lambda s: s.allocation.to_line),
        "warning",
        "allocation_base_missing",
        lambda s: (
            f"A line lacks one of the allocation.to_line bases in "
            f"{listing(book.years[pooled[s]])}, so the company's ratio is used there."
        ),
    )


def _report_late_lines(flows: Flows, active: Flags, is_shared: Flags) -> None:
    """A line whose figures start late may be new, or may only lack its history."""
    book = flows.book
    before = is_shared & ~np.logical_or.accumulate(active, axis=1)
    before &= ~any_in_row(flows.opens_book)[:, None]

    def say(s: int) -> str:
        return (
            f"The line has no figures for {listing(book.years[before[s]])}, so the other lines "
            "take all the company's ULAE then. If it had claims, the ratios of those years are too "
            "high: add its figures, or set exclude_years. If it was new, set from_inception = true."
        )

    is_recent = any_in_row(before & latest(is_shared, _RECENT_YEARS))
    book.report(is_recent, "warning", "line_starts_late", say)
    book.report(any_in_row(before) & ~is_recent, "info", "line_starts_late", say)


def _report_unused(book: Book, supplied: Supplied) -> None:
    names = [n for n in CalendarMeasures.dtypes_by_column() if n in supplied.rows]
    unused = {
        name: any_in_row(known(supplied.of_company(name)))
        for name in names
        if name not in _USED_FROM_COMPANY_ROWS
    }
    book.report_company(
        np.any([np.zeros(book.size, dtype=bool), *unused.values()], axis=0),
        "warning",
        "company_figures_unused",
        lambda s: (
            f"{listing(name for name in unused if unused[name][s])} is given for the whole "
            "company, and only paid ULAE can be shared among lines. Give it by line to use it."
        ),
    )

"""Each line's paid ULAE: from the ledger, from two statements, or from one."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.derive.allocation import line_shares
from ulae_pipeline.derive.arrays import (
    amount,
    any_in_row,
    differ,
    divide,
    first,
    known,
    listing,
    only,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.calendar.flows import Flows
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.model.derived_tables import CompanyPayments
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.measures import CalendarMeasures

# Lines that pay less than this share of the company's losses are not the whole company.
_WHOLE = 0.995
_USED_FROM_COMPANY_ROWS = {"paid_ulae", *(f"paid_{k}" for k in ("loss", "dcc", "loss_and_dcc"))}


@dataclass
class PaidUlae:
    """Arrays of segment by year."""

    amount: Floats
    source: Texts
    company: Floats  # the company's ULAE, where its ratio serves the line
    categories: dict[str, Floats]

    def take(self, where: Flags, amounts: Floats, source: str) -> None:
        self.amount = np.where(where, amounts, self.amount)
        self.source = np.where(where, source, self.source)


def paid_ulae(flows: Flows, supplied: Supplied, active: Flags) -> PaidUlae:
    book = flows.book
    categories = {name: supplied.own("paid_ulae", name) for name in supplied.categories}
    by_category = _all_categories(book, categories)
    flows.compare("paid_ulae", flows.given["paid_ulae"], by_category, "from its categories")
    ledger = first(flows.given["paid_ulae"], by_category)
    differenced = flows.from_triangles("paid_ulae_in_year")
    flows.compare("paid_ulae", ledger, differenced, "from the accident years")

    nothing = np.full(ledger.shape, np.nan)
    paid = PaidUlae(nothing, np.full(ledger.shape, "", dtype=object), nothing, categories)
    paid.take(known(differenced), differenced, "accident years")
    paid.take(known(ledger), ledger, "ledger")
    if supplied.is_company_row.any():
        _from_company_ledger(flows, supplied, active, paid)
    if len(book[CompanyPayments]):
        _from_exhibits(flows, active, paid)
    return paid


def _all_categories(book: Book, categories: dict[str, Floats]) -> Floats:
    """Their sum. A category that skips a year between two others leaves that year missing."""
    total = np.full((book.size, len(book.years)), np.nan)
    if not categories:
        return total
    cells = np.array(list(categories.values()))
    is_known = known(cells)
    skipped = np.logical_or.accumulate(is_known, axis=2) & ~is_known & is_known.any(axis=0)
    book.report(
        skipped.any(axis=(0, 2)),
        "warning",
        "missing_category",
        lambda s: (
            f"The ledger has no {listing(np.array(list(categories))[skipped[:, s].any(axis=1)])} "
            f"in {listing(book.years[skipped[:, s].any(axis=0)])}, so the categories give no total "
            "there. Enter 0 if nothing was paid."
        ),
    )
    return only(is_known.any(axis=0) & ~skipped.any(axis=0), np.nansum(cells, axis=0))


def _losses_paid(flows: Flows) -> Floats:
    return first(flows["paid_loss_and_dcc"], flows["paid_loss"])


def _from_company_ledger(flows: Flows, supplied: Supplied, active: Flags, paid: PaidUlae) -> None:
    book = flows.book
    categories = {name: supplied.of_company("paid_ulae", name) for name in supplied.categories}
    ledger = first(supplied.of_company("paid_ulae"), _all_categories(book, categories))
    with_dcc = first(
        supplied.of_company("paid_loss_and_dcc"),
        supplied.of_company("paid_loss") + supplied.of_company("paid_dcc"),
        _of_filing(book, "paid_loss_and_dcc"),
    )
    coverage = first(
        divide(book.company_total(flows["paid_loss"], active), supplied.of_company("paid_loss")),
        divide(book.company_total(flows["paid_loss_and_dcc"], active), with_dcc),
    )
    total = only(active, _for_these_lines(book, ledger, coverage))

    has_own = active & known(paid.amount)
    lines_total = book.company_total(paid.amount, has_own)
    none_has, some_lack = ~book.any_in_company(has_own), book.any_in_company(active & ~has_own)
    all_have = known(total) & ~some_lack
    flows.compare("The company's paid_ulae", only(all_have, total), lines_total, "from its lines")
    # The ledger wins over differencing, and the statements' own split divides it.
    fixed = book.company_total(paid.amount, active & (paid.source == "ledger"))
    scale = divide(total - fixed, lines_total - fixed)
    rescaled = all_have & (paid.source == "accident years") & known(scale)
    paid.take(rescaled, paid.amount * scale, "company ledger, split as the accident years are")
    rest = active & ~has_own & known(total)
    share = line_shares(book, flows.measures, rest & ~none_has, default_base="loss_paid")
    paid.take(known(share), (total - lines_total) * share, "company ledger, less the other lines")
    _spread(flows, only(none_has, total), active, paid, "company ledger")

    for name, cells in categories.items():
        paid.categories[name] = first(paid.categories[name], cells * divide(paid.amount, ledger))
    _report_unused(book, supplied)


def _from_exhibits(flows: Flows, active: Flags, paid: PaidUlae) -> None:
    book = flows.book
    is_net = (book.segments.basis == "net").to_numpy() & book.flag("from_statement")
    lines = active & is_net[:, None]
    lines_paid = book.company_total(flows["paid_loss_and_dcc"], lines)
    coverage = divide(lines_paid, _of_filing(book, "paid_loss_and_dcc"))
    # The company's ratio needs every line's losses on the exhibits' own basis, which is net.
    total = only(lines & ~book.any_in_company(active & ~lines), _of_filing(book, "paid_ulae"))
    differenced = book.company_total(only(paid.source == "accident years", paid.amount), lines)
    apart = differ(total, differenced, 0.01 * np.abs(total) + 50_000)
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
    lacks = ~known(paid.amount) & ~known(paid.company)
    is_wanted = book.any_in_company(lines & lacks) & ~book.any_in_company(
        paid.source == "accident years"
    )
    total = _for_these_lines(book, only(is_wanted, total), coverage)
    _spread(flows, only(lacks, total), lines, paid, "statement exhibits")


def _of_filing(book: Book, name: str) -> Floats:
    payments = book[CompanyPayments].pivot(index="company", columns="calendar_year", values=name)
    cells = payments.reindex(index=book.segments.company, columns=book.years).to_numpy(np.float64)
    return only((book.segments.basis == "net").to_numpy()[:, None], cells)


def _for_these_lines(book: Book, company_ulae: Floats, coverage: Floats) -> Floats:
    """The lines' part of the company's ULAE, where they are only a part of the company."""
    is_part = known(company_ulae) & (coverage < _WHOLE) & (coverage > 0)
    book.report_company(
        is_part.any(axis=1),
        "warning",
        "lines_are_not_whole_company",
        lambda s: (
            f"The lines here paid {coverage[s, is_part[s]][-1]:.1%} of the company's losses "
            f"in {book.years[is_part[s]][-1]}, so they take that share of its ULAE."
        ),
    )
    return np.where(is_part, company_ulae * coverage, company_ulae)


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
        (pooled & ~is_alone)[:, -3:].any(axis=1),
        "warning",
        "company_ratio",
        f"Paid ULAE is known only for the whole company, from the {origin}, so the company's "
        "ratio serves each line. A ledger by line, or last year's statement, gives each its own.",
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

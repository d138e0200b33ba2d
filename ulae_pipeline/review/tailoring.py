"""The methods into which the user has put knowledge that the history does not hold."""

import numpy as np

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.claim_costs import SUPPLIED
from ulae_pipeline.model.derived_tables import CategoryPayments, ClaimCostSources, UnpaidTotals
from ulae_pipeline.model.keys import Flags, Texts
from ulae_pipeline.model.settings.scope import Category, Scope
from ulae_pipeline.review.diagnostics.reading import stored
from ulae_pipeline.review.estimates import Estimates

# Options that state what the expense costs, as against how its history is to be averaged.
COST_OPTIONS = frozenset(
    {
        "ratio",
        "ratios",
        "unit_cost",
        "cost_per_head",
        "yearly_ulae",
        "ultimate_ratios",
        "expense_ratios",
        "factors",
        "cumulative_factors",
        "increments",
    }
)


def tailored_methods(book: Book, estimates: Estimates) -> tuple[Flags, Texts]:
    """Segment by method, among those that apply; and a remark on anything set aside."""
    methods = estimates.methods
    tailored = (
        book.scopes.lists(lambda s: [_is_set(s, name) for name in methods], len(methods)) == 1
    )
    remark = np.full(book.size, "", dtype=object)
    if estimates.expense == "ulae":
        is_measured = (book[ClaimCostSources].reported_source == SUPPLIED).to_numpy()
        is_stated = (book[UnpaidTotals].pure_ibnr_source == "setting").to_numpy()
        tailored[:, methods.index("conger_nolibos")] |= is_measured | is_stated
        is_configured = book.scopes.flags(lambda s: bool(s.categories))
        is_skewed = is_configured & known(estimates["expense_categories"]) & _is_skewed(book)
        tailored[:, methods.index("expense_categories")] = is_configured & ~is_skewed
        remark[is_skewed] = " Your expense categories get no weight: they use paid-to-paid ratios."
    return tailored & known(estimates.reserves), remark


def _is_set(scope: Scope, method: str) -> bool:
    telling = COST_OPTIONS | ({"weights"} if method == "conger_nolibos" else set())
    return any(scope.methods.get(method, {}).get(name) not in (None, [], {}) for name in telling)


def _is_skewed(book: Book) -> Flags:
    """Whether a category takes its ratio from paid loss alone, in a book of changing size."""
    ledger, on_payments = book[CategoryPayments], np.zeros(book.size, dtype=bool)
    for name, rows in ledger.groupby("category"):
        segments = rows.segment.to_numpy()
        on_payments[segments] |= _averages_paid_to_paid(book, name)[segments]
    return on_payments & stored(book, "growth")[1]


def _averages_paid_to_paid(book: Book, category: str) -> Flags:
    chosen = book.scopes.map(lambda scope: scope.categories.get(category, Category()))
    # Work that is all done after opening keeps pace with payments, however the book grows.
    return chosen.flags(
        lambda c: c.method == "paid_to_paid" and c.ratio is None and c.opening_share != 0
    )

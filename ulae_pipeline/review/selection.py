"""The selected reserve: the user's, else the default."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.derive.arrays import (
    amount,
    distinct_rows,
    divide,
    first,
    known,
    listing,
    row_total,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.derived_tables import UnpaidTotals
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.review.default_selection import default_selection
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.selection_range import selection_range

_OTHER_UNITS = 10.0  # an amount this many times off is more often a slip than a judgement
SELECTED = "selected"


@dataclass(frozen=True)
class Selected:
    reserve: Floats
    low: Floats
    high: Floats
    weights: Floats  # segment by method; with a selected amount, they only split it by year
    is_amount: Flags
    by: Texts
    words: Texts
    reason: Texts


def select(book: Book, estimates: Estimates) -> Selected:
    is_ulae = estimates.expense == "ulae"
    chosen = book.scopes.map(lambda scope: scope.selection if is_ulae else scope.dcc_selection)
    methods = np.array(estimates.methods)
    wanted = chosen.lists(lambda c: [c.weights.get(name, 0.0) for name in methods], len(methods))
    stated = chosen.numbers(lambda c: c.amount)
    applies = known(estimates.reserves)
    usable = wanted * applies
    has_weights = usable.sum(axis=1) > 0
    lost = (wanted > 0) & ~applies
    book.report(
        lost.any(axis=1) & ~known(stated) & applies.any(axis=1),
        "warning",
        "selected_method_not_applicable",
        lambda s: (
            f"The selection weights {listing(methods[lost[s]])}, which does not apply here. "
            + (
                "The other weights are scaled up."
                if has_weights[s]
                else "The default is used instead."
            )
        ),
    )

    is_users = has_weights | known(stated)
    default = default_selection(book, estimates, ~is_users)
    scaled = divide(usable, usable.sum(axis=1)[:, None])
    weights = np.where(has_weights[:, None], scaled, default.weights)
    reserve = first(stated, weighted(estimates.reserves, weights))
    _report_negative(book, estimates, weights * ~known(stated)[:, None])
    by_default = weighted(estimates.reserves, default.weights)
    _report_far_amount(book, stated, by_default)
    if is_ulae:
        _report_above_unpaid(book, reserve)
        book.report(
            ~known(reserve) & known(reserve).any(),
            "warning",
            "no_reserve",
            "No method gives a ULAE reserve here, so totals leave it out. reserves.csv says what "
            "each one needs.",
        )
    low, high = selection_range(
        book,
        estimates.expense,
        reserve,
        by_default,
        default.doubt,
    )
    distinct, which = distinct_rows(weights.round(2))
    words = np.array([_in_words(methods, row) for row in distinct], dtype=object)[which]
    return Selected(
        reserve=reserve,
        low=low,
        high=high,
        weights=weights,
        is_amount=known(stated),
        by=np.select([is_users, known(reserve)], ["user", "default"], "").astype(object),
        words=np.where(known(stated), "a selected amount", words),
        reason=np.where(
            is_users,
            chosen.texts(lambda c: c.reason),
            np.where(known(reserve), default.reason, "No method applies."),
        ),
    )


def weighted(reserves: Floats, weights: Floats) -> Floats:
    return row_total(weights * reserves, weights > 0)


def _report_negative(book: Book, estimates: Estimates, weights: Floats) -> None:
    is_negative = (weights > 0) & (estimates.reserves < 0)
    book.report(
        is_negative.any(axis=1),
        "warning",
        "negative_method_selected",
        lambda s: (
            f"The selection weights {listing(np.array(estimates.methods)[is_negative[s]])}, whose "
            "reserve is negative."
        ),
    )


def _report_far_amount(book: Book, stated: Floats, by_default: Floats) -> None:
    factor = divide(stated, by_default)
    book.report(
        (factor > _OTHER_UNITS) | ((factor > 0) & (factor < 1 / _OTHER_UNITS)),
        "warning",
        "amount_far_from_methods",
        lambda s: (
            f"The selected amount, {amount(stated[s])}, is far from the default's "
            f"{amount(by_default[s])}. Amounts in ulae.toml are in the output's units."
        ),
    )


def _report_above_unpaid(book: Book, reserve: Floats) -> None:
    unpaid = book[UnpaidTotals].unpaid.to_numpy()
    book.report(
        reserve > np.abs(unpaid),
        "warning",
        "selection_above_unpaid_loss",
        lambda s: (
            f"The selected ULAE, {amount(reserve[s])}, is more than the unpaid loss of "
            f"{amount(unpaid[s])} that it is to handle. Check the units and the years averaged."
        ),
    )


def _in_words(methods: Texts, weights: Floats) -> str:
    order = [column for column in np.argsort(-weights, kind="stable") if weights[column] > 0]
    if len(order) == 1:
        return str(methods[order[0]])
    return ", ".join(f"{weights[column]:.0%} {methods[column]}" for column in order)

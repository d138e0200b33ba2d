"""The selected reserve: the user's, else the default."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, listing, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.review.default_selection import default_weights
from ulae_pipeline.review.estimates import Estimates


@dataclass(frozen=True)
class Selected:
    reserve: Floats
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
    amount = chosen.numbers(lambda c: c.amount)
    applies = known(estimates.reserves)
    usable = wanted * applies
    has_weights = usable.sum(axis=1) > 0
    lost = (wanted > 0) & ~applies
    book.report(
        lost.any(axis=1) & ~known(amount) & applies.any(axis=1),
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

    weights, reason = default_weights(book, estimates)
    weights = np.where(has_weights[:, None], divide(usable, usable.sum(axis=1)[:, None]), weights)
    reserve = first(amount, row_total(weights * estimates.reserves, weights > 0))
    is_users = has_weights | known(amount)
    distinct, which = np.unique(weights.round(2), axis=0, return_inverse=True)
    words = np.array([_in_words(methods, row) for row in distinct], dtype=object)[which]
    return Selected(
        reserve=reserve,
        weights=weights,
        is_amount=known(amount),
        by=np.select([is_users, known(reserve)], ["user", "default"], "").astype(object),
        words=np.where(known(amount), "a selected amount", words),
        reason=np.where(
            is_users,
            chosen.texts(lambda c: c.reason),
            np.where(known(reserve), reason, "No method applies."),
        ),
    )


def _in_words(methods: Texts, weights: Floats) -> str:
    order = [column for column in np.argsort(-weights, kind="stable") if weights[column] > 0]
    if len(order) == 1:
        return str(methods[order[0]])
    return ", ".join(f"{weights[column]:.0%} {methods[column]}" for column in order)

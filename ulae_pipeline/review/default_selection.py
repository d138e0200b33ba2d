"""The selection for a segment whose user has made none."""

import numpy as np

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Floats, Texts
from ulae_pipeline.review.estimates import Estimates

_PREFERRED = {
    "conger_nolibos": "It follows both the opening and the payment of claims, so growth and "
    "run-off distort it least.",
    "kittel": "It corrects the paid-to-paid ratio for growth.",
    "paid_to_paid": "The data supports no correction for growth.",
}


def default_weights(book: Book, estimates: Estimates) -> tuple[Floats, Texts]:
    """Segment by method, and each segment's reason."""
    applies = known(estimates.reserves)
    weights = applies / np.maximum(applies.sum(axis=1, keepdims=True), 1)
    reasons = np.full(book.size, "Nothing favours one method, so all count equally.", dtype=object)
    for method, why in reversed(_PREFERRED.items()):
        if method in estimates.methods:
            serves = known(estimates[method])
            weights[serves] = np.array(estimates.methods) == method
            reasons[serves] = why
    return weights, reasons

"""A range about the selection, meant to hold the outcome four times in five."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.review.diagnostics.reading import stored

_DEVIATIONS = 1.2816  # from the middle of a normal variable to its 90th percentile
_YEARS_AVERAGED = 3
# For a history too short to show its own scatter.
_USUAL_SCATTER = 0.1
# One claim's remaining expense, as standard deviation over mean.
_CLAIM_SPREAD = {"ulae": 1.0, "dcc": 2.0}


def selection_range(
    book: Book, expense: str, selected: Floats, default: Floats, doubt: Floats
) -> tuple[Floats, Floats]:
    """Independent sources of error, added as variances of the logarithm."""
    claims = stored(book, "few_claims")[0]
    variance = doubt**2 + first(_CLAIM_SPREAD[expense] ** 2 / np.maximum(claims, 10), 0.0)
    if expense == "ulae":
        years = np.clip(stored(book, "thin_data")[0], 1, _YEARS_AVERAGED)
        variance += first(stored(book, "ratio_scatter")[0], _USUAL_SCATTER) ** 2 / years
    # A user's figure far from the default may be wrong by that much more.
    gap = divide(selected, default)
    variance += first(np.log(only(gap > 0, gap)), 0.0) ** 2
    factor = np.exp(_DEVIATIONS * np.sqrt(variance))
    positive = only(selected >= 0, selected)
    return positive / factor, positive * factor

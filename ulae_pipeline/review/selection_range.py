"""A range about the selection, meant to hold the outcome four times in five."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, log, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.review.dcc_scatter import dcc_standard_error
from ulae_pipeline.review.default_selection import Default
from ulae_pipeline.review.diagnostics.reading import stored
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.tracing import floats

_DEVIATIONS = 1.2816  # from the middle of a normal variable to its 90th percentile
# For a selection of the user's where there is no default to set it against.
_UNCHECKED_DEVIATION = 0.4
_FEWEST_CLAIMS = 10
# A triangle's scatter treats its cells as independent, and one large suit or a change in reserving
# moves many of them together.
_SHARED_SHOCKS = 2.0
# Two methods that use different evidence, and the part of their disagreement that counts.
_RIVALS = {
    "ulae": ("claim_effort", "loss_effort", 0.75),
    "dcc": ("dcc_cape_cod", "dcc_bornhuetter_ferguson", 0.25),
}
# No one source is taken to be wider than this, or the range would say nothing.
_WIDEST = 1.0


def default_deviation(book: Book, estimates: Estimates, default: Default) -> Floats:
    """Of the logarithm of the outcome. Independent sources of error are added as variances."""
    one, other, part = _RIVALS[estimates.expense]
    sources = [
        first(default.deviation, _UNCHECKED_DEVIATION),
        part * np.abs(log(divide(estimates[one], estimates[other]))),
    ]
    if estimates.expense == "ulae":
        claims = np.maximum(stored(book, "few_claims")[0], _FEWEST_CLAIMS)
        sources += [np.fmax.reduce(estimates.standard_errors, axis=1), claims**-0.5]
    else:
        on_reported = np.isin(estimates.methods, ("dcc_cape_cod", "dcc_reported_development"))
        error = dcc_standard_error(book, any_in_row(default.weights[:, on_reported] > 0))
        sources.append(_SHARED_SHOCKS * divide(error, estimates.weighted(default.weights)))
    return floats(np.sqrt(sum(np.minimum(first(each, 0.0), _WIDEST) ** 2 for each in sources)))


def selection_range(selected: Floats, default: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    # A user's figure far from the default may be wrong by that much more.
    deviation = np.hypot(deviation, first(log(divide(selected, default)), 0.0))
    factor, positive = np.exp(_DEVIATIONS * deviation), only(selected >= 0, selected)
    return positive / factor, positive * factor

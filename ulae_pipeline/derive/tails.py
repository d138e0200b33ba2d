"""Development past a triangle's oldest age, from a curve through the earlier factors.

With f the factor from age t to t + 1, a straight line is fitted by least squares:

    exponential      ln(f - 1) = a + b t
    inverse_power    ln(f - 1) = a + b ln(t)

The tail is the product of the curve's next hundred factors, as in chainladder's TailCurve.
"""

import numpy as np

from ulae_pipeline.derive.arrays import divide, known, only, through_last
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.scope import Curve
from ulae_pipeline.tracing import floats

_YEARS_EXTRAPOLATED = 100
# A factor of 1 or less has no logarithm of its excess, and one next to 1 would steer the line.
_LEAST_FACTOR = 1.00001
# The factors have a finite product only below these slopes.
_CONVERGES_BELOW = {"exponential": -1e-9, "inverse_power": -1.0}
# A curve that leaves over nine tenths of the cost past the triangle has barely begun to fall.
_LARGEST_TAIL = 10.0


def fitted_tail(factors: Floats, curve: Curve) -> Floats:
    """One tail a segment, from after its last factor to ultimate.

    `factors` is segment by age, from 12-24 months on, and missing past a segment's last. The tail
    is missing where fewer than two factors are above 1, or where the curve does not die away.
    """

    def scale(ages: Floats) -> Floats:
        return ages if curve == "exponential" else np.log(ages)

    is_used = factors > _LEAST_FACTOR
    count = is_used.sum(axis=1, keepdims=True)

    def mean(cells: Floats) -> Floats:
        return divide(np.where(is_used, cells, 0.0).sum(axis=1, keepdims=True), count)

    x, y = scale(np.arange(1.0, factors.shape[1] + 1)), np.log(only(is_used, factors - 1))
    slope = divide(mean((x - mean(x)) * y), mean((x - mean(x)) ** 2))
    slope = only((count > 1) & (slope < _CONVERGES_BELOW[curve]), slope)
    last = through_last(known(factors)).sum(axis=1, keepdims=True)
    future = scale(last + np.arange(1.0, _YEARS_EXTRAPOLATED + 1))
    logarithm = np.log1p(np.exp(mean(y) + slope * (future - mean(x)))).sum(axis=1)
    return floats(np.exp(only(logarithm <= np.log(_LARGEST_TAIL), logarithm)))

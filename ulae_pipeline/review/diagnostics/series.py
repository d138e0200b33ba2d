"""Trends and jumps in yearly figures. Arrays are segment by year, and may have gaps."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import divide, known, latest, log, median, only, row_total
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.tracing import floats

_FEWEST_YEARS = 3
# The median absolute deviation of a normal variable, as a share of its standard deviation.
_MEDIAN_DEVIATION = 0.6745


class Trend(NamedTuple):
    rate: Floats  # yearly
    is_clear: Flags  # more than two standard errors from none
    scatter: Floats  # the standard deviation of the logarithms about the line


def trend(figures: Floats, years: int) -> Trend:
    """A straight line through the logarithms of the latest positive figures."""
    used = latest(figures > 0, years)
    count = only(used.sum(axis=1) >= _FEWEST_YEARS, used.sum(axis=1))

    def centred(cells: Floats) -> Floats:
        return floats(cells - (row_total(cells, used) / count)[:, None])

    time, level = centred(np.arange(figures.shape[1], dtype=np.float64)), centred(log(figures))
    spread = row_total(time**2, used)
    slope = divide(row_total(time * level, used), spread)
    scatter = np.sqrt(row_total((level - slope[:, None] * time) ** 2, used) / (count - 2))
    return Trend(np.expm1(slope), np.abs(slope) > 2 * divide(scatter, np.sqrt(spread)), scatter)


def unusual_changes(changes: Floats) -> tuple[Floats, Floats]:
    """Each year's change less the usual one, and a standard deviation that outliers cannot move."""
    changes = only(known(changes).sum(axis=1, keepdims=True) >= _FEWEST_YEARS, changes)
    beyond = changes - median(changes)[:, None]
    return beyond, median(np.abs(beyond)) / _MEDIAN_DEVIATION

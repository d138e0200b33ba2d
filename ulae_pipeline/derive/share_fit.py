"""Fits the shares of ULAE that several activities take, shrunk toward a prior.

A year's ULAE is a level, times a trend, times the shares weighted by that year's volumes, with
an error that lingers. The fit is the most probable point under normal priors on the logarithms.
"""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import distinct_rows, divide, first
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.tracing import floats
from ulae_pipeline.tracing.functions import as_one_operation

# Each share is thought to be within a factor of about 1.8 of its prior, two times in three.
_SHARE_DEVIATION = 0.6
_TREND_DEVIATION = 0.025
# A ledger year strays about 5% from its workload, and keeps half of that into the next year.
_NOISE = 0.05
_LINGERS = 0.5
# That figure counts as this many years' evidence beside the ledger's own misfit.
_NOISE_YEARS = 4
_ROUNDS = 12
# Full steps can overshoot where the history is far from every mix.
_LONGEST_STEP = 0.5


class ShareFit(NamedTuple):
    shares: Floats  # segment by activity
    trend: Floats  # yearly
    learnt: Floats  # the part of the first share's variance that the ledger removes
    first_deviation: Floats  # the standard deviation of the first share, given the ledger


class Prior(NamedTuple):
    shares: Floats  # segment by activity
    trend: Floats
    holds_shares: Flags  # the user's, so not to be fitted
    holds_trend: Flags
    is_trended: Flags  # by activity; one that is measured in money may carry its own inflation
    share_deviation: float = _SHARE_DEVIATION

    def of(self, rows: Ints) -> "Prior":
        """For some of the segments."""
        return self._replace(
            shares=self.shares[rows],
            trend=self.trend[rows],
            holds_shares=self.holds_shares[rows],
            holds_trend=self.holds_trend[rows],
        )


def fit_shares(paid_ulae: Floats, volumes: Floats, used: Flags, prior: Prior) -> ShareFit:
    """`volumes` is segment by year by activity, on the scale that the shares refer to.

    Every used year needs positive ULAE and some work.
    """

    def fit(rows: Ints, ulae: Floats, work: Floats, shares: Floats, trend: Floats) -> ShareFit:
        return _fit(ulae, work, used[rows], prior.of(rows)._replace(shares=shares, trend=trend))

    return ShareFit(*as_one_operation(fit, paid_ulae, volumes, prior.shares, prior.trend))


def _fit(paid_ulae: Floats, volumes: Floats, used: Flags, prior: Prior) -> ShareFit:
    size, _, count = volumes.shape
    # Only the years that some segment uses, since the cost goes as the square of their number.
    kept = np.flatnonzero(used.any(axis=0) | ~used.any())
    time = (kept - (used.shape[1] - 1)).astype(np.float64)
    used, volumes = used[:, kept], np.where(used[:, kept, None], volumes[:, kept], 1.0)
    observed = np.log(np.where(used, paid_ulae[:, kept], 1.0))
    trended = prior.is_trended.astype(np.float64)

    deviation = np.empty((size, count + 1))
    deviation[:, :count] = np.where(prior.holds_shares, 0.0, prior.share_deviation)[:, None]
    deviation[:, count] = np.where(prior.holds_trend, 0.0, _TREND_DEVIATION)
    precision = _precision(used, time)
    # The level takes up one year, and the trend and shares about two more between them.
    spare_years = np.maximum(used.sum(axis=1) - 3, 0)
    # Each parameter's distance from its prior, in standard deviations.
    moved = np.zeros(deviation.shape)
    for _ in range(_ROUNDS if deviation.any() else 1):
        shares, rate = _at(prior, moved * deviation)
        index = np.exp(rate[:, None] * time)[:, :, None] * trended + (1 - trended)
        parts = shares[:, None] * volumes * index
        work = parts.sum(axis=2)
        parts /= work[:, :, None]
        slopes = np.dstack([parts, parts @ trended * time]) * deviation[:, None]
        misfit = (observed - np.log(work))[:, :, None]
        squares = misfit.transpose(0, 2, 1) @ precision @ misfit
        noisiness = (_NOISE_YEARS + squares) / (_NOISE_YEARS + spare_years[:, None, None])
        weighted = slopes.transpose(0, 2, 1) @ precision / noisiness
        curvature = weighted @ slopes + np.eye(count + 1)
        pull = weighted @ misfit - moved[:, :, None]
        step = np.linalg.solve(curvature, pull)[:, :, 0]
        longest = np.abs(step * deviation).max(axis=1, keepdims=True)
        moved += step * _LONGEST_STEP / np.maximum(longest, _LONGEST_STEP)

    shares, rate = _at(prior, moved * deviation)
    before, after = _first_variances(shares, curvature)
    learnt = np.where(before > 0, 1 - after / np.where(before > 0, before, 1.0), 0.0)
    return ShareFit(shares, np.expm1(rate), learnt, shares[:, 0] * deviation[:, 0] * np.sqrt(after))


def work_done(volumes: Floats, shares: Floats, trend: Floats, is_trended: Flags) -> Floats:
    """Segment by year, at each year's own prices. The last year is the valuation's."""
    index = (1 + trend[:, None, None]) ** np.arange(1 - volumes.shape[1], 1)[:, None]
    return floats((volumes * shares[:, None] * np.where(is_trended, index, 1)).sum(axis=2))


def with_first_share(shares: Floats, share: Floats) -> Floats:
    """The shares with the first replaced, and the others in their old proportions."""
    rest = shares[:, 1:]
    rest = first(divide(rest, rest.sum(axis=1, keepdims=True)), 1 / rest.shape[1])
    return np.column_stack([share, rest * (1 - share)[:, None]])


def _at(prior: Prior, moves: Floats) -> tuple[Floats, Floats]:
    shares = prior.shares * np.exp(moves[:, :-1])
    return shares / shares.sum(axis=1, keepdims=True), np.log1p(prior.trend) + moves[:, -1]


def _precision(used: Flags, time: Floats) -> Floats:
    """The inverse covariance of the used years' errors, with their common level taken out."""
    # Most segments use the same years, so each set of years is inverted once.
    sets, which = distinct_rows(used)
    both = sets[:, :, None] & sets[:, None, :]
    covariance = _NOISE**2 * _LINGERS ** np.abs(time[:, None] - time)
    inverse = np.linalg.inv(np.where(both, covariance, np.eye(len(time)))) * both
    sums = inverse.sum(axis=2)
    total = np.where(sets.any(axis=1), sums.sum(axis=1), 1.0)
    return np.asarray((inverse - sums[:, :, None] * sums[:, None, :] / total[:, None, None])[which])


def _first_variances(shares: Floats, curvature: Floats) -> tuple[Floats, Floats]:
    """Of the first share's logarithm, before the ledger and after it, in standard deviations."""
    against_rest = np.zeros(curvature.shape[:2])
    against_rest[:, :-1] = np.eye(shares.shape[1])[0] - shares
    before = (against_rest**2).sum(axis=1)
    after = (against_rest * np.linalg.solve(curvature, against_rest[:, :, None])[:, :, 0]).sum(1)
    return before, after

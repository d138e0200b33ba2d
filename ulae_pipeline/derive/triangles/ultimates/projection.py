"""Chain ladder and Bornhuetter-Ferguson on one triangle, paid or reported.

    chain ladder            to date x factor to ultimate
    Bornhuetter-Ferguson    to date + expected ultimate x (1 - 1 / factor to ultimate)

Every row is projected by today's pattern, so that earlier year-ends have IBNR too.
"""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    first,
    known,
    later,
    only,
    row_total,
    through_last,
)
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.development import develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.tracing import floats, missing

STATED = "the expected loss ratio on earned premium"
ON_PREMIUM = "Cape Cod on earned premium"
ON_EXPOSURE = "Cape Cod on exposure"
FROM_EARLIER_YEARS = "the mean of earlier accident years"

# A year is immature below this share of its ultimate.
_IMMATURE = 0.25
# Chain ladder is not believed below this share of the expected ultimate,
_TOO_LITTLE = 0.25
# nor, in an immature year, this many times above or below it.
_FAR_OFF = 2.0
_EARLIER_YEARS = 3
# Factors are not believed if they add more than this many times all losses to date,
_MOST_TO_COME = 10.0
# or if one is above this, and comes from years this much smaller than a year that it multiplies.
_LARGE_FACTOR, _SLIVER = 2.0, 0.1


class Volumes(NamedTuple):
    """Segment by accident year."""

    premium: Floats
    exposure: Floats


class _Expected(NamedTuple):
    """Segment by accident year. Earlier years give a range, and a volume gives one figure."""

    ultimate: Floats
    least: Floats
    most: Floats
    source: Texts


class Projection:
    """Every array has one value for each row of the triangle, but for two.

    `expected_from` is segment by accident year, and `is_wild` has one value a segment.
    """

    def __init__(
        self,
        triangle: Triangle,
        to_date: Floats,
        options: PerSegment[Development],
        volumes: Volumes,
        develops_prior: Flags,
    ) -> None:
        self.to_date = to_date
        self.pattern = develop(triangle, to_date, options)
        factor = self.pattern.to_ultimate(triangle.segment, triangle.age)
        # Prior's amount to date is that of many years, most of them long past any tail.
        self.factor = np.where(triangle.is_prior & ~develops_prior[triangle.segment], 1.0, factor)
        self.chain_ladder = to_date * self.factor

        share = divide(1.0, only(self.factor > 0, self.factor))
        before = triangle.before(to_date)
        at_start, at_end = map(
            later, triangle.totals_by_age(known(before + to_date), before, to_date)
        )
        # Up to an age at which no year had anything yet, the factor is infinite.
        is_infinite = through_last((at_start == 0) & (at_end > 0) & ~known(self.pattern.factor))
        share[~known(self.factor) & is_infinite[triangle.segment, triangle.age - 1]] = 0.0
        expected = _expected(
            triangle.book, triangle.diagonal(to_date), triangle.diagonal(share), volumes
        )
        self.expected_from = expected.source
        self.expected = triangle.of_origin(expected.ultimate)
        self.bornhuetter_ferguson = np.where(
            triangle.is_prior | (share == 1),
            self.chain_ladder,
            to_date + self.expected * (1 - share),
        )

        least, most = triangle.of_origin(expected.least), triangle.of_origin(expected.most)
        is_immature = share < _IMMATURE
        is_far = (self.chain_ladder < least / _FAR_OFF) | (self.chain_ladder > most * _FAR_OFF)
        # With no volume to go by, a small year that has had time to develop is a small year.
        has_volume = triangle.of_origin(expected.source != FROM_EARLIER_YEARS)
        is_tiny = (self.chain_ladder < _TOO_LITTLE * least) & (has_volume | (triangle.age == 1))
        is_unsound = is_tiny | (is_immature & (is_far | (to_date < 0))) | (share == 0)
        # Whether chain ladder has too little to go on, and Bornhuetter-Ferguson can stand in.
        self.is_thin = is_unsound & (share < 1) & known(self.bornhuetter_ferguson)
        self.is_wild = self._is_wild(triangle, at_end) & ~options.flags(
            lambda o: o.cumulative_factors
        )

    def _is_wild(self, triangle: Triangle, measured_on: Floats) -> Flags:
        """A freak factor at a late age spoils every younger year, and the expected losses too."""
        pattern, now = self.pattern, triangle.diagonal
        to_date = first(now(self.to_date)[:, FIRST_YEAR_COLUMN:], 0.0)
        largest_younger = np.maximum.accumulate(to_date[:, ::-1], axis=1)
        is_freak = (pattern.factor > _LARGE_FACTOR) & (measured_on < _SLIVER * largest_younger)
        ultimate = np.where(self.is_thin, self.bornhuetter_ferguson, self.chain_ladder)
        total = np.nansum(now(ultimate)[:, FIRST_YEAR_COLUMN:], axis=1)
        is_huge = total > (1 + _MOST_TO_COME) * pattern.tail * np.abs(to_date).sum(axis=1)
        is_selected = known(pattern.selected)
        is_huge &= ~any_in_row(is_selected)
        return np.asarray(any_in_row(is_freak & ~is_selected) | is_huge)


def _expected(book: Book, to_date: Floats, share: Floats, volumes: Volumes) -> _Expected:
    is_counted = known(to_date + share) & (book.origin_ages > 0)

    def usable(volume: Floats) -> Floats:
        """No premium beside losses, or less than none, says nothing of the year's size."""
        is_size = (volume > 0) | ((volume == 0) & (to_date == 0))
        return only(is_size & any_in_row(volume > 0)[:, None], volume)

    def cape_cod(volume: Floats) -> Floats:
        counted = is_counted & known(volume)
        ratio = divide(row_total(to_date, counted), row_total(volume * share, counted))
        return floats(only(ratio >= 0, ratio)[:, None] * volume)

    premium = usable(volumes.premium)
    by_volume = {
        STATED: book.scopes.numbers(lambda s: s.ultimates.expected_loss_ratio)[:, None] * premium,
        ON_PREMIUM: cape_cod(premium),
        ON_EXPOSURE: cape_cod(usable(volumes.exposure)),
    }
    sources = np.array([*by_volume, FROM_EARLIER_YEARS], dtype=object)
    which = np.select([known(each) for each in by_volume.values()], [0, 1, 2], 3)
    ultimate = first(*by_volume.values())
    mean, least, most = _earlier_years(only(is_counted, divide(to_date, share)), share)
    return _Expected(
        first(ultimate, mean), first(ultimate, least), first(ultimate, most), sources[which]
    )


def _earlier_years(ultimate: Floats, share: Floats) -> tuple[Floats, Floats, Floats]:
    """The mean, least and most of the nearest earlier years that are no longer immature.

    The oldest year with losses stands for itself, and serves the others however immature it is.
    """
    mean, least, most = ultimate.copy(), ultimate.copy(), ultimate.copy()
    window = missing((len(ultimate), _EARLIER_YEARS))
    for year in range(FIRST_YEAR_COLUMN, ultimate.shape[1]):
        count = known(window).sum(axis=1)
        has_any = count > 0
        mean[has_any, year] = np.nanmean(window[has_any], axis=1)
        least[has_any, year] = np.nanmin(window[has_any], axis=1)
        most[has_any, year] = np.nanmax(window[has_any], axis=1)
        own = ultimate[:, year]
        joins = np.where(has_any, (own >= 0) & (share[:, year] >= _IMMATURE), own > 0)
        window[joins] = np.column_stack([window[joins, 1:], own[joins]])
    return mean, least, most

"""Link ratios, their averages, and factors to ultimate. A zero is a zero; a gap is a gap."""

from dataclasses import dataclass
from functools import cached_property
from math import prod
from typing import Any, get_args

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, later, only, pick
from ulae_pipeline.derive.tails import fitted_tail
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.keys import LAST_YEAR, Flags, Floats, Ints, Texts
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging, Curve, Development
from ulae_pipeline.tracing import floats, missing


@dataclass(frozen=True)
class Pattern:
    """Arrays of segment by age. A factor at an age takes a year from there to the next."""

    indicated: Floats
    selected: Floats
    selected_cumulative: Floats
    tail: Floats  # one a segment: from the oldest age on
    oldest_age: Ints  # one a segment, as are the rest
    has_chosen_tail: Flags  # the user has said what follows the oldest age, even if nothing does
    curve: Texts  # the one that the tail is to be fitted by; empty if there is none
    fitted: Floats  # that curve's tail; where it is missing, no tail is applied

    @property
    def present(self) -> Flags:
        return np.asarray(np.arange(self.indicated.shape[1]) < self.oldest_age[:, None])

    @cached_property
    def factor(self) -> Floats:
        return first(self.selected, self.indicated)

    @cached_property
    def cumulative(self) -> Floats:
        cumulative = missing(self.indicated.shape)
        following, present = self.tail, self.present
        for age in reversed(range(cumulative.shape[1])):
            from_here = first(self.selected_cumulative[:, age], self.factor[:, age] * following)
            following = cumulative[:, age] = np.where(present[:, age], from_here, self.tail)
        return only(self.oldest_age[:, None] > 0, cumulative)

    def to_ultimate(self, segment: Any, age: Any) -> Floats:
        """Prior, whose age is 0, has only the tail to go."""
        return floats(np.where(age == 0, self.tail[segment], self.cumulative[segment, age - 1]))


def counted_rows(triangle: Triangle, usable: Flags, options: PerSegment[Averaging]) -> Flags:
    """The usable rows that an average takes: the latest at each age, less excluded years."""
    if any(profile.exclude_years for profile in options.profiles):
        usable = usable & ~triangle.of_origin(is_excluded(options, triangle.book.origins))
    return triangle.latest_at_each_age(usable, years_to_average(options))


def is_excluded(options: PerSegment[Averaging], years: Ints) -> Flags:
    """Segment by year: those that the user leaves out of an average."""
    return options.lists(lambda o: np.isin(years, o.exclude_years).tolist(), len(years)) > 0


def years_to_average(options: PerSegment[Averaging]) -> Floats:
    return options.numbers(lambda o: np.inf if o.latest == "all" else o.latest)


def average_by_age(
    triangle: Triangle,
    numerator: Floats,
    denominator: Floats,
    options: PerSegment[Averaging],
    usable: Flags | bool = True,
) -> Floats:
    """The average ratio at each age, over the rows that have both figures."""
    is_simple = options.flags(lambda o: o.average == "simple")
    both = known(numerator) & known(denominator) & usable
    if is_simple.any():
        both &= ~(is_simple[triangle.segment] & (denominator == 0))
    counted = counted_rows(triangle, both, options)
    weighted = divide(*triangle.totals_by_age(counted, numerator, denominator))
    if not is_simple.any():
        return weighted
    simple = divide(*triangle.totals_by_age(counted, divide(numerator, denominator), counted))
    return np.where(is_simple[:, None], simple, weighted)


def link_ratios(triangle: Triangle, to_date: Floats, options: PerSegment[Averaging]) -> Floats:
    """The average factor from each age to the next."""
    return _link_ratios(triangle, _since_first_business(triangle, to_date), options)


def _link_ratios(triangle: Triangle, to_date: Floats, options: PerSegment[Averaging]) -> Floats:
    before = triangle.before(to_date)
    into_age = average_by_age(triangle, to_date, before, options)
    # Nothing that stays nothing has not developed. Nothing that becomes something has no factor.
    if (stays_nothing := (before == 0) & (to_date == 0)).any():
        others = known(to_date) & known(before) & ~stays_nothing
        is_empty = triangle.any_by_age(stays_nothing) & ~triangle.any_by_age(others)
        into_age = first(into_age, only(is_empty, 1.0))
    return later(into_age)


def oldest_age(triangle: Triangle, measure: Floats) -> Ints:
    return _oldest_age(triangle, _since_first_business(triangle, measure))


def _oldest_age(triangle: Triangle, measure: Floats) -> Ints:
    return np.asarray((triangle.any_by_age(known(measure)) * triangle.book.ages).max(axis=1))


def _since_first_business(triangle: Triangle, to_date: Floats) -> Floats:
    """Without the empty years before a line began, which would pass for years fully developed."""
    if triangle.all_begin_with(to_date) or not ((to_date == 0) & (triangle.age > 0)).any():
        return to_date
    has_business = (np.abs(to_date) > 0) & ~triangle.is_prior
    # One row of each stretch is enough to name its accident year.
    rows = np.flatnonzero(has_business & ~(np.roll(has_business, 1) & triangle.follows))
    start = np.full(triangle.book.size, LAST_YEAR)
    np.minimum.at(start, triangle.segment[rows], triangle.accident_year[rows])
    return only(triangle.accident_year >= start[triangle.segment], to_date)


def develop(triangle: Triangle, to_date: Floats, options: PerSegment[Development]) -> Pattern:
    if not known(to_date).any():
        nothing = missing((triangle.book.size, len(triangle.book.ages)))
        return select_factors(nothing, np.zeros(triangle.book.size, dtype=np.int64), options)
    to_date = _since_first_business(triangle, to_date)
    return select_factors(
        _link_ratios(triangle, to_date, options), _oldest_age(triangle, to_date), options
    )


def select_factors(indicated: Floats, oldest: Ints, options: PerSegment[Development]) -> Pattern:
    """The user's factors laid over the indicated ones."""
    width = indicated.shape[1]
    chosen = options.numbers(lambda o: max(len(o.factors), len(o.cumulative_factors)))
    # Factors that the user selected make a pattern even where the data has no triangle.
    oldest = np.where(oldest == 0, np.minimum(chosen, width), oldest).astype(np.int64)
    # One diagonal of one accident year shows no development, which is not the same as none.
    has_evidence = (known(indicated) & (np.arange(1, width + 1) < oldest[:, None])).any(axis=1)
    has_evidence |= chosen > 0
    has_tail = options.flags(lambda o: "tail" in o.model_fields_set)
    curve = options.texts(lambda o: o.tail if isinstance(o.tail, str) else "")
    fitted = _fit_curves(indicated, oldest, curve, options)
    has_evidence |= has_tail & (curve == "")
    stated = options.numbers(lambda o: 1.0 if isinstance(o.tail, str) else o.tail)
    at_oldest = (np.arange(1, width + 1) == oldest[:, None]) & has_evidence[:, None]
    beyond = options.lists(lambda o: [prod(o.factors[age:]) for age in range(width + 1)], width + 1)
    return Pattern(
        indicated=np.where(at_oldest, 1.0, only(has_evidence[:, None], indicated)),
        selected=options.lists(lambda o: o.factors, width),
        selected_cumulative=options.lists(lambda o: o.cumulative_factors, width),
        tail=first(fitted, stated) * beyond[np.arange(len(oldest)), oldest],
        oldest_age=oldest,
        has_chosen_tail=has_tail | ((chosen > 0) & (chosen >= oldest)),
        curve=curve,
        fitted=fitted,
    )


def _fit_curves(
    indicated: Floats, oldest: Ints, curve: Texts, options: PerSegment[Development]
) -> Floats:
    """Through the factors that are used, and so after any that are selected past the triangle."""
    fitted = missing(len(oldest))
    if not any(isinstance(profile.tail, str) for profile in options.profiles):
        return fitted
    ages = np.arange(max(indicated.shape[1], *(len(o.factors) for o in options.profiles)))
    shown = only(ages + 1 < oldest[:, None], pick(indicated, ages))
    factors = first(options.lists(lambda o: o.factors, len(ages)), shown)
    for name in get_args(Curve):
        fitted[curve == name] = fitted_tail(factors[curve == name], name)
    return fitted

"""Growth, run-off and shock years."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    divide,
    earlier,
    first,
    known,
    later,
    latest,
    log,
    only,
    row_total,
)
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import Triangles
from ulae_pipeline.model.keys import Floats, Texts
from ulae_pipeline.review.diagnostics.reading import Diagnostic
from ulae_pipeline.review.diagnostics.series import trend, unusual_changes

_GROWTH_YEARS = 5
_MATERIAL_GROWTH = 0.05
_RUN_OFF = 0.1
# Ratios average the latest three years by default, so an older shock does them no harm.
_SHOCK_YEARS = 3
_MATERIAL_SHOCK = 0.25


def volume_readings(basis: LossBasis) -> list[Diagnostic]:
    volume, what = _volume(basis)
    return [_growth(volume, what), _run_off(basis), _shock(basis, volume, what)]


def _volume(basis: LossBasis) -> tuple[Floats, Texts]:
    """The steadiest measure of new business that the latest three years have."""
    book = basis.book
    triangle = Triangle(book, book[Triangles])
    # Without Prior, calendar totals rise merely as more accident years come into view.
    is_filling = (triangle.any(triangle["opens_book"] == 1) & ~triangle.any(triangle.is_prior))[
        :, None
    ]
    first_claims, first_paid = (
        only(is_filling, triangle.at_first_age(cells))
        for cells in (triangle["reported_claims"], basis.of_triangle(triangle, "paid_{}"))
    )
    choices = {
        "claims reported in an accident year's first year": first_claims,
        "claims reported": basis.calendar["reported_claims"],
        "ultimate loss": basis.ultimate[:, FIRST_YEAR_COLUMN:],
        "loss paid in an accident year's first year": first_paid,
        "incurred loss": basis.incurred,
        "paid loss": basis.paid,
    }
    usable = [cells[:, -3:].min(axis=1) > 0 for cells in choices.values()]
    volume = np.select([flags[:, None] for flags in usable], list(choices.values()), np.nan)
    return volume, np.select(usable, list(choices), "")


def _growth(volume: Floats, what: Texts) -> Diagnostic:
    rate, is_clear, _ = trend(volume, _GROWTH_YEARS)
    return Diagnostic(
        "growth",
        rate,
        is_clear & (np.abs(rate) > _MATERIAL_GROWTH),
        lambda s: f"{what[s].capitalize()} changed by {rate[s]:+.1%} a year lately.",
        lambda s: (
            "Payments lag the work of opening claims, so paid_to_paid and five_percent take too "
            "high a ratio; fixed_distribution is low."
            if rate[s] > 0
            else "Payments outlast the work of opening claims, so paid_to_paid and five_percent "
            "take too low a ratio; fixed_distribution is high."
        ),
        "three years of claims reported, or of ultimate, incurred or paid loss",
    )


def _run_off(basis: LossBasis) -> Diagnostic:
    valued = basis.years.flags("is_valued")[:, FIRST_YEAR_COLUMN:]
    ultimate = np.where(valued, basis.ultimate[:, FIRST_YEAR_COLUMN:], 0.0)
    before = latest((ultimate > 0) & (basis.book.years < basis.book.as_of), 3)
    share = divide(ultimate[:, -1] * before.sum(axis=1), row_total(ultimate, before))
    return Diagnostic(
        "run_off",
        share,
        share < _RUN_OFF,
        lambda s: f"The latest accident year is {share[s]:.0%} of the size of those before it.",
        lambda _: (
            "The book is in run-off: incurred loss no longer measures the work, so kittel, bill "
            "and conger_nolibos_simplified are unreliable. No method allows for fixed overhead, "
            "so all may be low."
        ),
        "ultimate loss by accident year",
    )


def _shock(basis: LossBasis, volume: Floats, what: Texts) -> Diagnostic:
    """A year far above both the year before and, where there is one, the year after."""
    level = log(volume)
    rise, noise = unusual_changes(level - earlier(level))
    excess = np.fmin(rise, only(known(rise), -later(rise)))[:, -_SHOCK_YEARS:]
    # Late reports of a shock spill into the next year, so the rise alone gives its size.
    column = first(excess, -np.inf).argmax(axis=1)
    segments = np.arange(len(column))
    size = np.expm1(rise[:, -_SHOCK_YEARS:][segments, column])
    year = basis.book.years[-_SHOCK_YEARS:][column]
    return Diagnostic(
        "shock_year",
        size,
        (size > _MATERIAL_SHOCK) & (excess[segments, column] > np.fmax(3 * noise, 0.2)),
        lambda s: (
            f"{what[s].capitalize()} in {year[s]} stood {size[s]:+.0%} from the usual change."
        ),
        lambda _: (
            "Claims from one event cost less to handle for their size, so ratios that average "
            "that year are low for ordinary claims, and high for those of the event still open. "
            "See exclude_years and shock_activity."
        ),
        "four years of claims reported, or of ultimate, incurred or paid loss",
    )

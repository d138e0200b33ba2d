"""What the claim department spends, on which accidents, and under which heading."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.model.keys import Floats
from ulae_pipeline.simulate.assumptions import Assumptions
from ulae_pipeline.simulate.claims import CLOSE, OPEN, REOPEN, Claims, Events, expand
from ulae_pipeline.simulate.grid import YearAxes, share
from ulae_pipeline.simulate.randomness import lingering_factors

# Each category's share of opening, maintaining, closing, reopening and paying.
_OUTSIDE_OPERATIONS = {
    "legal": (0.02, 0.20, 0.15, 0.25, 0.25),
    "independent_adjusters": (0.30, 0.05, 0.05, 0.10, 0.35),
    "field_adjusters": (0.43, 0.45, 0.40, 0.40, 0.15),
}
_COST_PER_HEAD = 110_000.0  # at base prices
_CATASTROPHE_EFFORT = 0.6  # like claims in one place are handled in bulk
_NIL_CLOSING_EFFORT = 0.5


@dataclass(frozen=True, kw_only=True)
class Spending:
    """Gross ULAE in whole dollars."""

    caused: Floats  # accident year by calendar year: the truth that no insurer can observe
    by_category: dict[str, Floats]  # by calendar year
    claim_staff: Floats


def spend(
    claims: Claims,
    events: Events,
    grid: YearAxes,
    assumptions: Assumptions,
    rng: np.random.Generator,
) -> Spending:
    department = assumptions.department
    midyear = grid.calendar_years.astype(np.float64) + 0.5
    wages, prices = assumptions.wages(midyear), assumptions.loss_prices(midyear)
    work = work_done(claims, events, grid, assumptions)
    work[-1] /= prices

    weights = np.array(
        [
            department.opening,
            department.maintaining,
            department.closing,
            department.reopening,
            department.paying,
        ]
    )
    budgets = department.ulae_ratio * work[-1].sum() * weights / weights.sum()
    unit_costs = share(budgets, work.sum(axis=(1, 2)))
    inflation = np.stack([wages, wages, wages, wages, prices])
    noise = lingering_factors(rng, len(midyear), department.noise)
    costs = work * unit_costs[:, None, None] * (inflation * noise)[:, None, :]

    caused = np.rint(costs.sum(axis=0))
    by_category = {
        name: np.floor(np.array(shares) @ costs.sum(axis=1))
        for name, shares in _OUTSIDE_OPERATIONS.items()
    }
    by_category["operations"] = caused.sum(axis=0) - sum(by_category.values())
    payroll = by_category["field_adjusters"] + by_category["operations"]
    staff = np.round(payroll / (_COST_PER_HEAD * wages), 2)
    return Spending(caused=caused, by_category=by_category, claim_staff=staff)


def work_done(claims: Claims, events: Events, grid: YearAxes, assumptions: Assumptions) -> Floats:
    """Effort on opening, maintaining, closing and reopening, then dollars paid: a grid for each."""
    department = assumptions.department
    effort = claims.size**department.size_elasticity
    effort[claims.from_catastrophe] *= _CATASTROPHE_EFFORT
    cells = grid.cells(claims.accident[events.claim], events.time)
    opens, closes, reopens = (np.flatnonzero(events.kind == k) for k in (OPEN, CLOSE, REOPEN))

    # A claim's spells follow one another, so the nth start pairs with the nth closing.
    started = events.time[(events.kind == OPEN) | (events.kind == REOPEN)]
    ended = events.time[closes]
    spell, nth_year = expand(ended.astype(np.int64) - started.astype(np.int64) + 1)
    claim = events.claim[closes][spell]
    year = np.floor(started)[spell] + nth_year
    since, until = np.maximum(started[spell], year), np.minimum(ended[spell], year + 1)
    age = (since + until) / 2 - claims.report[claim]
    upkeep = effort[claim] * (until - since) * (1 + department.age_slope * age)

    settling = np.where(events.paid_loss[closes] > 0, 1.0, _NIL_CLOSING_EFFORT)
    return np.stack(
        [
            grid.total(cells[opens], effort),
            grid.total(grid.cells(claims.accident[claim], year), upkeep),
            grid.total(cells[closes], effort[events.claim[closes]] * settling),
            grid.total(cells[reopens], effort[events.claim[reopens]]),
            grid.total(cells, events.paid_loss + events.paid_dcc),
        ]
    )

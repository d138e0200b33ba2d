"""What the insurer books: its claims rolled up, and its own estimates of what is still to come."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.model.keys import Floats
from ulae_pipeline.simulate.assumptions import Assumptions
from ulae_pipeline.simulate.claims import CLOSE, OPEN, REOPEN, Claims, Events
from ulae_pipeline.simulate.grid import YearAxes, in_year, share
from ulae_pipeline.simulate.randomness import lingering_factors

_LOSS_RATIO = 0.68  # of loss and DCC, as priced
_FORESIGHT = 0.4  # how much of an accident year's surprises the insurer's actuary sees coming
_RATIO_YEARS = 5
_RATIO_STEP = 0.005

Measures = dict[str, Floats]


@dataclass(frozen=True, kw_only=True)
class Accounts:
    """Grids of figures to date, or of balances, under the public names. Whole dollars."""

    gross: Measures
    ceded: Measures
    counts: Measures

    @property
    def net(self) -> Measures:
        return {name: amounts - self.ceded[name] for name, amounts in self.gross.items()}


def keep_accounts(
    claims: Claims,
    events: Events,
    paid_ulae: Floats,
    grid: YearAxes,
    assumptions: Assumptions,
    rng: np.random.Generator,
) -> Accounts:
    """The accounts at every year-end, given each calendar year's gross ULAE."""
    cells = grid.cells(claims.accident[events.claim], events.time)

    def to_date(movements: Floats) -> Floats:
        return grid.total(cells, movements).cumsum(axis=1)

    paid_on_claim = events.to_date(events.paid_loss)
    reported, closings, reopenings = (
        grid.total(cells[events.kind == kind]).cumsum(axis=1) for kind in (OPEN, CLOSE, REOPEN)
    )
    stands_paid = ((events.kind == CLOSE) & (paid_on_claim > 0)).astype(np.float64)
    counts = {
        "reported_claims": reported,
        "closed_claims": closings - reopenings,
        "open_claims": reported - closings + reopenings,
        "closed_with_payment": to_date(events.changes(stands_paid)),
        "reopened_claims": reopenings,
    }
    gross = {
        "paid_loss": to_date(events.paid_loss),
        "paid_dcc": to_date(events.paid_dcc),
        "case_loss": to_date(events.changes(events.case_loss)),
        "case_dcc": to_date(events.changes(events.case_dcc)),
    }

    # A&O by accident year is an allocation by claim counts, as on a real statement.
    handled = in_year(reported + closings) + counts["open_claims"]
    allocated = np.rint(share(handled.cumsum(axis=0), handled.sum(axis=0)) * paid_ulae)
    gross["paid_ulae"] = np.diff(allocated, axis=0, prepend=0.0).cumsum(axis=1)

    prices = assumptions.loss_prices(grid.accident_years.astype(np.float64) + 0.5)
    expected = assumptions.volume() * prices
    error = lingering_factors(rng, len(grid.calendar_years), assumptions.ibnr_error)
    for kind in ("loss", "dcc"):
        paid, case = gross[f"paid_{kind}"], gross[f"case_{kind}"]
        gross[f"ibnr_{kind}"] = _booked_ibnr(paid, case, expected, error, grid)
    gross["carried_ulae"] = _carried_ulae(gross, assumptions.profile.claims_made)
    cost = (gross["paid_loss"] + gross["paid_dcc"])[:, -1].sum()
    premium = np.rint(expected * cost / expected.sum() / _LOSS_RATIO)
    gross["earned_premium"] = premium[:, None] * (grid.ages >= 0)

    treaties = assumptions.reinsurance
    retentions = np.rint(treaties.retention * assumptions.profile.claim_size * prices)
    retention = retentions[cells // len(grid.calendar_years)]
    paid, incurred = (
        to_date(events.changes(np.maximum(amount - retention, 0.0)))
        for amount in (paid_on_claim, paid_on_claim + events.case_loss)
    )
    excess_ibnr = _booked_ibnr(paid, incurred - paid, expected, error, grid)
    excess = {
        "paid_loss": paid,
        "case_loss": incurred - paid,
        "ibnr_loss": np.minimum(excess_ibnr, gross["ibnr_loss"]),
        "earned_premium": gross["earned_premium"] * share(paid[:, -1].sum(), cost),
    }
    quota = treaties.quota_share
    ceded = {
        name: np.rint(quota * amounts + (1 - quota) * excess.get(name, 0.0))
        for name, amounts in gross.items()
    }
    return Accounts(gross=gross, ceded=ceded, counts=counts)


def _booked_ibnr(
    paid: Floats, case: Floats, expected: Floats, error: Floats, grid: YearAxes
) -> Floats:
    """Part what each year will need, part what years of its age usually need, and then wrong."""
    needed = grid.unpaid(paid) - case
    begun, age = grid.ages >= 0, np.maximum(grid.ages, 0)
    written = expected[:, None] * begun
    by_age = (np.bincount(age.flat, each.flat).astype(np.float64) for each in (needed, written))
    usual = share(*by_age)
    estimate = _FORESIGHT * needed + (1 - _FORESIGHT) * usual[age] * written
    return np.asarray(np.rint(np.maximum(estimate, 0.0) * error))


def _carried_ulae(gross: Measures, claims_made: bool) -> Floats:
    """The usual spreadsheet: a rounded five-year paid-to-paid ratio and the 50/50 rule."""
    window = np.ones(_RATIO_YEARS)
    ulae, loss = (
        np.convolve(in_year(gross[name].sum(axis=0)), window)[: 1 - _RATIO_YEARS]
        for name in ("paid_ulae", "paid_loss")
    )
    ratio = np.rint(share(ulae, loss) / _RATIO_STEP) * _RATIO_STEP
    base = gross["case_loss"] / 2 + gross["ibnr_loss"] * (0.5 if claims_made else 1.0)
    return np.asarray(np.rint(ratio * base))

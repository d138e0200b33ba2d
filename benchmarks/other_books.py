"""Synthetic books from a second generator, which shares no code with the product's simulator.

Effort does not depend on claim size here, there is no DCC or reopening, case reserves are a share
of what is truly owed, and half of the books have no Prior row.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.model.keys import Floats, Ints

_WRITTEN, _SHOWN, _SPAN = 25, 10, 65  # years
_FIRST_YEAR = 2001
_LONGEST_LAG, _LONGEST_OPEN = 12, 22


class Department(NamedTuple):
    mix: tuple[float, ...]  # Dirichlet parameters for opening, maintaining, closing and paying
    noise: float  # of a year's log cost
    ledger_has_unlisted_years: bool = False


DEPARTMENTS = {
    "about 45% on opening, 15% on open claims": Department((10, 3, 1.5, 7), 0.03),
    "about 30% on opening, 25% on open claims": Department((3, 2.5, 1.2, 3.5), 0.04),
    "like the first, but noisier and more varied, with a ledger that covers unlisted years": (
        Department((4.5, 1.2, 0.8, 3.5), 0.08, ledger_has_unlisted_years=True)
    ),
}


class OtherBook(NamedTuple):
    experience: pd.DataFrame
    calendar: pd.DataFrame
    unpaid_ulae: float


class _Flows(NamedTuple):
    """Accident year by calendar year."""

    reported: Floats
    years_open: Floats  # weighted for age
    closed: Floats
    paid: Floats
    cost_reported: Floats


def other_book(seed: int, scenario: str, department: Department) -> OtherBook:
    rng = np.random.default_rng(seed)
    prices = _index(rng, 0.04, (0.04, 0.09) if scenario == "loss_inflation" else None)
    wages = _index(rng, 0.035, (0.03, 0.06) if scenario == "wage_inflation" else None)
    flows = _flows(rng, _volume(rng, scenario), prices)

    work = [flows.reported * wages, flows.years_open * wages, flows.closed * wages, flows.paid]
    base_years = np.s_[:, _WRITTEN - _SHOWN - 3 : _WRITTEN - _SHOWN]
    budgets = rng.dirichlet(department.mix) * rng.uniform(0.06, 0.14) * flows.paid[base_years].sum()
    ulae = sum(each * b / each[base_years].sum() for each, b in zip(work, budgets, strict=True))
    ulae = ulae * np.exp(rng.normal(0, department.noise, _SPAN))

    has_prior = rng.random() < 0.5
    oldest = 0 if has_prior else _WRITTEN - _SHOWN
    shown = np.arange(_WRITTEN - _SHOWN, _WRITTEN)
    ledger = ulae[0 if department.ledger_has_unlisted_years else oldest :].sum(axis=0)
    return OtherBook(
        _experience(_accounts(rng, flows, scenario), shown, has_prior),
        pd.DataFrame({"calendar_year": _FIRST_YEAR + shown, "paid_ulae": ledger[shown]}),
        float(ulae[oldest:, _WRITTEN:].sum()),
    )


def _index(rng: np.random.Generator, most: float, burst: tuple[float, float] | None) -> Floats:
    rates = np.full(_SPAN, rng.uniform(0, most))
    if burst:
        rates[_WRITTEN - rng.integers(3, 9) :] += rng.uniform(*burst)
    return np.cumprod(1 + rates)


def _volume(rng: np.random.Generator, scenario: str) -> Floats:
    volume, years = np.ones(_WRITTEN), int(rng.integers(4, 10))
    if rates := {"growth": (0.08, 0.25), "shrinkage": (-0.2, -0.08)}.get(scenario):
        volume[-years:] = (1 + rng.uniform(*rates)) ** np.arange(1, years + 1)
    elif scenario == "run_off":
        volume[-rng.integers(1, 4) :] = 0
    elif scenario == "catastrophe":
        volume[-rng.integers(1, 4)] *= rng.uniform(1.5, 2.5)
    return volume * rng.uniform(400, 3000)


def _flows(rng: np.random.Generator, volume: Floats, prices: Floats) -> _Flows:
    origin = np.repeat(np.arange(_WRITTEN), rng.poisson(volume))
    count = len(origin)
    score = rng.normal(size=count)
    lag = rng.exponential(0.1 * 15 ** rng.random(), count).clip(0, _LONGEST_LAG)
    length = rng.gamma(rng.uniform(1, 2.5), 1, count) * np.exp(rng.uniform(0, 0.5) * score)
    length = (length / length.mean() * 0.5 * 7 ** rng.random()).clip(0, _LONGEST_OPEN)
    opened = origin + rng.random(count) + lag
    closed = opened + length

    def by_year(year: Ints, amounts: Floats) -> Floats:
        cells = np.bincount(origin * _SPAN + year, amounts, _WRITTEN * _SPAN)
        return np.asarray(cells, dtype=np.float64).reshape(_WRITTEN, _SPAN)

    first, last = opened.astype(np.int64), closed.astype(np.int64)
    between = (opened + length * rng.random(count)).astype(np.int64)
    size = 1e4 * np.exp(rng.uniform(0.8, 1.3) * score) * (rng.random(count) > rng.uniform(0, 0.3))
    interim = rng.uniform(0, 0.6)
    early, final = size * interim * prices[between], size * (1 - interim) * prices[last]

    years_open, ageing = np.zeros((_WRITTEN, _SPAN)), rng.uniform(0, 0.5)
    for year in first + np.arange(_LONGEST_OPEN + 2)[:, None]:
        since, until = np.maximum(opened, year), np.minimum(closed, year + 1)
        weight = 1 + ageing * ((since + until) / 2 - opened)
        years_open += by_year(year, np.maximum(until - since, 0) * weight)
    return _Flows(
        reported=by_year(first, np.ones(count)),
        years_open=years_open,
        closed=by_year(last, np.ones(count)),
        paid=by_year(between, early) + by_year(last, final),
        cost_reported=by_year(first, early + final),
    )


def _accounts(rng: np.random.Generator, flows: _Flows, scenario: str) -> dict[str, Floats]:
    paid = flows.paid.cumsum(axis=1)
    adequacy = np.full(_SPAN, rng.uniform(0.5, 0.8))
    if scenario == "case_strengthening":
        adequacy[_WRITTEN - rng.integers(1, 3) :] *= 1.3
    case = (flows.cost_reported.cumsum(axis=1) - paid) * adequacy
    return {
        "paid_loss": paid,
        "case_loss": case,
        "ibnr_loss": (paid[:, -1:] - paid) * np.exp(rng.normal(0, 0.05, _SPAN)) - case,
        "reported_claims": flows.reported.cumsum(axis=1),
        "closed_claims": flows.closed.cumsum(axis=1),
    }


def _experience(accounts: dict[str, Floats], shown: Ints, has_prior: bool) -> pd.DataFrame:
    origin, year = (shown[each] for each in np.triu_indices(len(shown)))
    keys = {"accident_year": (_FIRST_YEAR + origin).astype(str), "valuation_year": year}
    frames = [pd.DataFrame(keys | {name: grid[origin, year] for name, grid in accounts.items()})]
    if has_prior:
        prior = {name: grid[: shown[0], shown].sum(axis=0) for name, grid in accounts.items()}
        frames.append(pd.DataFrame({"accident_year": "Prior", "valuation_year": shown} | prior))
    rows = pd.concat(frames)
    return rows.assign(valuation_year=_FIRST_YEAR + rows.valuation_year)

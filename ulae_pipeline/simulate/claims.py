"""Individual claims, and every dated event in their lives. Time is in years: 2024.5 is mid-2024."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.simulate.assumptions import Assumptions, Profile

OPEN, REVIEW, CLOSE, REOPEN = range(4)

_DAY = 1 / 365
_LONGEST_LAG = 15.0
_LONGEST_SPELL = 30.0
_FREQUENCY_NOISE = 0.04
_REVIEWS_PER_YEAR = 1.5
_MOST_REVIEWS = 12
_CATASTROPHE_SEASON = 0.7  # mid-September
_STRENGTHENING_SEASON = 0.8


@dataclass(frozen=True, kw_only=True)
class Claims:
    """One element a claim."""

    accident: Floats
    report: Floats
    size: Floats  # at base prices; what it would cost if it were paid
    score: Floats  # log size, standardised
    from_catastrophe: Flags


@dataclass(frozen=True, kw_only=True)
class Events:
    """One element an event, by claim and then by time. Amounts are whole dollars, gross."""

    claim: Ints
    time: Floats
    kind: Ints
    paid_loss: Floats
    paid_dcc: Floats
    case_loss: Floats  # the balance after the event
    case_dcc: Floats

    def to_date(self, amounts: Floats) -> Floats:
        """Each claim's running total."""
        running = np.cumsum(amounts)
        return np.asarray(running - (running - amounts)[self.kind == OPEN][self.claim])

    def changes(self, balances: Floats) -> Floats:
        """What each event added to its claim's balance."""
        return np.where(self.kind == OPEN, balances, np.diff(balances, prepend=0.0))


class _Spells(NamedTuple):
    """Periods for which a claim is open: one, or two if it reopens. Amounts at base prices."""

    claim: Ints
    is_reopening: Flags
    opened: Floats
    length: Floats
    size: Floats
    is_nil: Flags
    dcc: Floats


def draw_claims(assumptions: Assumptions, rng: np.random.Generator) -> Claims:
    profile, volume = assumptions.profile, assumptions.volume()
    frequency = np.exp(_FREQUENCY_NOISE * rng.standard_normal(len(volume)))
    counts = rng.poisson(assumptions.claims_per_year * volume * frequency)
    years = np.repeat(assumptions.start_year + np.arange(len(volume)), counts)
    struck = round(assumptions.claims_per_year * assumptions.scenario.catastrophe)
    accident = np.concatenate(
        [
            # Short of 1, which the addition could round up into the next year.
            years + rng.uniform(0, 1 - 1e-9, len(years)),
            np.full(struck, assumptions.event_year + _CATASTROPHE_SEASON),
        ]
    )
    from_catastrophe = np.arange(len(accident)) >= len(years)
    # The upper bound stands in for a policy limit.
    score = np.minimum(rng.standard_normal(len(accident)) + 0.3 * from_catastrophe, 3.5)
    size = profile.claim_size * np.exp(profile.size_spread * score - profile.size_spread**2 / 2)
    lag = profile.report_lag * rng.standard_exponential(len(size)) * _delay(profile, score)
    lag = np.minimum(np.where(from_catastrophe, lag / 2, lag), _LONGEST_LAG)
    return Claims(
        accident=accident,
        # A claims-made policy covers the making of the claim, so that is its date of loss.
        report=accident if profile.claims_made else accident + lag,
        size=size,
        score=score,
        from_catastrophe=from_catastrophe,
    )


def draw_events(claims: Claims, assumptions: Assumptions, rng: np.random.Generator) -> Events:
    profile = assumptions.profile
    spells = _draw_spells(claims, profile, rng)
    count = len(spells.claim)
    reviews = np.minimum(rng.poisson(_REVIEWS_PER_YEAR * spells.length), _MOST_REVIEWS)
    spell, step = expand(reviews + 2)
    opens, closes = step == 0, step == reviews[spell] + 1
    jitter = np.where(opens | closes, 0.0, rng.random(len(step)) - 0.5)
    progress = (step + jitter) / (reviews[spell] + 1)
    time = spells.opened[spell] + progress * spells.length[spell]
    prices = assumptions.loss_prices(time)

    instalments = (rng.random(count) < profile.partial_share) * rng.uniform(0.4, 1.0, count)
    loss_share = np.where(closes, 1.0, instalments[spell] * progress)
    dcc_share = progress * (1 + progress) / 2  # defence costs gather pace
    loss, dcc = np.where(spells.is_nil, 0.0, spells.size)[spell], spells.dcc[spell]

    # Adjusters start too near the typical claim, and learn its real size as it goes on.
    first_error = (
        np.log(profile.case_adequacy)
        - 0.2 * profile.size_spread * claims.score[spells.claim]
        + 0.4 * rng.standard_normal(count)
    )
    estimate = prices * np.exp((1 - progress) * first_error[spell])
    feared = np.where(spells.is_nil, 0.4 * spells.size, spells.size)[spell]

    kind = np.where(closes, CLOSE, REVIEW)
    kind[opens] = np.where(spells.is_reopening, REOPEN, OPEN)
    events = Events(
        claim=spells.claim[spell],
        time=time,
        kind=kind,
        paid_loss=np.rint(loss * prices * np.where(opens, 0, np.diff(loss_share, prepend=0))),
        paid_dcc=np.rint(dcc * prices * np.where(opens, 0, np.diff(dcc_share, prepend=0))),
        case_loss=np.ceil(feared * (1 - loss_share) * estimate),
        case_dcc=np.ceil(dcc * (1 - dcc_share) * estimate),
    )
    if rise := assumptions.scenario.case_strengthening:
        return _strengthen(events, assumptions.event_year + _STRENGTHENING_SEASON, rise)
    return events


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For items repeated `counts` times: which item each copy is, and its place among them."""
    item = np.repeat(np.arange(len(counts)), counts)
    return item, np.arange(len(item)) - (np.cumsum(counts) - counts)[item]


def _delay(profile: Profile, score: Floats) -> Floats:
    """A factor with mean 1 that makes large claims slower."""
    return np.asarray(np.exp(profile.size_delay * score - profile.size_delay**2 / 2))


def _draw_spells(claims: Claims, profile: Profile, rng: np.random.Generator) -> _Spells:
    reopens = rng.random(len(claims.size)) < profile.reopen_share
    claim, place = expand(1 + reopens.astype(np.int64))
    again, count, score = place == 1, len(claim), claims.score[claim]
    # Small claims are more often dropped, and large ones more often defended.
    is_nil = rng.random(count) < profile.nil_share * (1 - 0.4 * np.tanh(score))
    defended = rng.random(count) < profile.defended_share * (1 + 0.7 * np.tanh(score))
    length = profile.time_open * rng.gamma(2.0, 0.5, count) * _delay(profile, score)
    length = np.clip(np.where(again | is_nil, 0.7 * length, length), _DAY, _LONGEST_SPELL)
    size = claims.size[claim] * np.where(again, 0.3, 1.0)
    opened = claims.report[claim]
    second = np.flatnonzero(again)
    dormant = _DAY + min(profile.time_open, 1.0) * rng.standard_exponential(len(second))
    opened[second] += length[second - 1] + dormant
    dcc = defended * profile.dcc_ratio * size * rng.uniform(0.2, 1.8, count)
    return _Spells(claim, again, opened, length, size, is_nil, dcc)


def _strengthen(events: Events, day: float, rise: float) -> Events:
    """Review every claim open on the day, and hold all case reserves higher from then on."""
    reviewed = (events.kind != CLOSE) & (events.time < day) & (np.roll(events.time, -1) >= day)
    source, place = expand(1 + reviewed.astype(np.int64))
    added = place == 1
    time = np.where(added, day, events.time[source])
    factor = np.where(time >= day, 1 + rise, 1.0)
    return Events(
        claim=events.claim[source],
        time=time,
        kind=np.where(added, REVIEW, events.kind[source]),
        paid_loss=np.where(added, 0.0, events.paid_loss[source]),
        paid_dcc=np.where(added, 0.0, events.paid_dcc[source]),
        case_loss=np.rint(events.case_loss[source] * factor),
        case_dcc=np.rint(events.case_dcc[source] * factor),
    )

"""The identities, and whether a set of figures bears each one out.

Real books are untidy: IBNR goes negative, salvage lowers paid loss, and figures are rounded. So an
identity is broken only if it fails in most cells, and by a wide margin. Between that and holding
exactly, it is silent.
"""

from collections.abc import Iterator, Mapping
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.identities.evidence import Evidence
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.model.settings.reading import KINDS_OF_COST

Figures = Mapping[str, Floats]


class Bearing(Enum):
    HOLDS = auto()
    UNITS = auto()  # the first measure is too small beside the second
    IMPOSSIBLE = auto()  # the figures cannot be that measure
    UNLIKELY = auto()  # they could, if one of them is on another basis or the book is odd


class Verdict(NamedTuple):
    bearing: Bearing
    names: tuple[str, ...]
    says: str  # with a {} for each of the names


# The first is the sum of the others.
_SUMS = (
    ("reported", "paid", "case"),
    ("ultimate", "reported", "ibnr"),
    ("ultimate", "paid", "case", "ibnr"),
    ("ultimate", "paid", "unpaid"),
    ("unpaid", "case", "ibnr"),
)
# The first exceeds the others by a reserve that is not negative.
_FLOORS = (
    ("reported", "paid"),
    ("ultimate", "paid"),
    ("ultimate", "paid", "ibnr"),
    ("unpaid", "ibnr"),
)
# How many times the second can be the first, at their largest, before the units must differ.
_SIZES = (
    ("paid_{}", "reported_{}", 300),
    ("paid_{}", "ultimate_{}", 300),
    ("paid_{}", "case_{}", 200),
    ("paid_{}", "ibnr_{}", 200),
    ("reported_{}", "paid_{}", 50),
    ("ultimate_{}", "paid_{}", 50),
    ("reported_{}", "ultimate_{}", 300),
    ("case_{}", "paid_{}", 400),
    ("ibnr_{}", "case_{}", 600),
)
_MOST = 2 / 3
_FEWEST_CELLS = 3
_EXACT, _WIDE = 0.002, 0.2
# Incremental rows end far below their peak. Recoveries do that to few cumulative ones.
_FALL = 0.25
_AGES_THAT_MUST_FALL = 6
# Payments have run off once a year's are this share of their peak.
_RUN_OFF = 0.25


def verdicts(figures: Figures, evidence: Evidence) -> list[Verdict]:
    """The most telling first."""
    found: list[Verdict | None] = []
    for kind in KINDS_OF_COST:
        if kind != "dcc":
            for *pair, most in _SIZES:
                found += [_size(figures, evidence, *(n.format(kind) for n in pair), most=most)]
    found.append(_size(figures, evidence, "paid_loss", "paid_dcc", most=40))
    found.append(_size(figures, evidence, "paid_dcc", "paid_loss", most=2500))
    found += [verdict for name in figures for verdict in _alone(name, figures, evidence)]
    for kind in KINDS_OF_COST:
        for rules, judge in ((_FLOORS, _floor), (_SUMS, _sum)):
            for states in rules:
                names = tuple(f"{state}_{kind}" for state in states)
                # A calendar year's payments are no part of the reserves at its end.
                applies = evidence.by_origin or states[0] == "unpaid"
                if applies and set(names) <= figures.keys():
                    found.append(judge(names, [figures[name] for name in names], evidence))
    counts = ("reported_claims", "closed_claims", "open_claims")
    if evidence.by_origin and set(counts) <= figures.keys():
        # Counts often leave out claims closed without payment, so this can only bear out.
        verdict = _sum(counts, [figures[name] for name in counts], evidence)
        found.append(verdict if verdict and verdict.bearing is Bearing.HOLDS else None)
    return [each for each in found if each]


def is_same(these: Floats, those: Floats) -> bool | None:
    """Whether two columns are one measure. None if they share too few cells, or are only close."""
    gaps = np.abs(these - those)[np.abs(these) + np.abs(those) > 0]
    sizes = np.abs(those)[np.abs(these) + np.abs(those) > 0]
    if len(gaps) < 2:
        return None
    if (gaps <= _EXACT * sizes).all():
        return True
    return False if (gaps > _EXACT * sizes).mean() > 1 - _MOST else None


def fallen_years(figures: Floats, evidence: Evidence, fall: float = _FALL) -> tuple[int, int]:
    """How many accident years end well below their peak, and how many could."""
    is_known = ~np.isnan(figures + evidence.age)
    figures, series = figures[is_known], evidence.series[is_known]
    if not len(figures):
        return 0, 0
    starts = np.flatnonzero(np.diff(series, prepend=-1))
    ends = np.append(starts[1:], len(figures)) - 1
    peaks = np.maximum.reduceat(figures, starts)
    could = (ends > starts) & (peaks > 0)
    return int((could & (figures[ends] < (1 - fall) * peaks)).sum()), int(could.sum())


def negative_share(figures: Floats, evidence: Evidence) -> float:
    """Of the cells after a year's first that are not zero."""
    later = figures[(np.abs(figures) > 0) & ((evidence.age > 0) | (not evidence.by_origin))]
    return float((later < 0).mean()) if (later < 0).sum() > 1 else 0.0


def covers_paid(reported: Floats, paid: Floats, evidence: Evidence) -> bool:
    """Reported loss that stays above paid to date is to date itself, however it falls."""
    is_later = (evidence.age > 0) & ~np.isnan(reported + paid)
    is_above = reported[is_later] >= paid[is_later] - 0.02 * np.abs(paid[is_later])
    return bool(is_later.any() and is_above.mean() >= 0.9)


def could_be_movements(figures: Floats, evidence: Evidence) -> bool:
    """Movements add up to balances that are not negative."""
    balances = evidence.to_date(figures)[evidence.age > 0]
    return bool((balances < -0.02 * np.nanmax(np.abs(figures))).sum() <= 0.1 * (balances > 0).sum())


def outlasts_payments(figures: Floats, paid_in_year: Floats, evidence: Evidence) -> bool:
    """As movements, they would leave a reserve never taken down, though payments have run off."""
    if -figures[figures < 0].sum() > 0.02 * figures[figures > 0].sum():
        return False
    is_known = ~np.isnan(evidence.to_date(figures) + paid_in_year)
    by_age = pd.Series(paid_in_year[is_known]).groupby(evidence.age[is_known]).mean()
    return bool(by_age.max() > 0 and by_age.iloc[-1] <= _RUN_OFF * by_age.max())


def leaves_no_ibnr(reserve: Floats, paid: Floats, ultimate: Floats, evidence: Evidence) -> bool:
    """In any cell, down to the youngest: a short-tailed book has IBNR in that one alone."""
    gaps, sizes = np.abs(ultimate - paid - reserve), np.abs(ultimate)
    ages = np.nan_to_num(evidence.age, nan=np.inf)
    is_youngest = ages == ages[np.abs(reserve) > 0].min(initial=np.inf)
    is_off = gaps > np.maximum(_EXACT * sizes, np.minimum(1.5, 0.02 * sizes))
    return bool((is_youngest & ~np.isnan(gaps)).any() and not is_off.any())


def _alone(name: str, every: Figures, evidence: Evidence) -> Iterator[Verdict]:
    figures = every[name]
    given = figures[np.abs(figures) > 0]
    if name.endswith("_claims") and len(given) > 1 and (np.abs(given % 1) > 1e-6).mean() > 0.5:
        yield Verdict(Bearing.IMPOSSIBLE, (name,), "{} is not in whole numbers, as counts are")
    # IBNR may well be negative, though seldom by as much as was first held.
    share, depth = (0.9, 0.4) if name.startswith("ibnr_") else (1 - _MOST, _WIDE)
    is_reserve = name.startswith(("case_", "unpaid_", "ibnr_")) and not name.endswith("_in_year")
    is_deep = is_reserve and -given[given < 0].sum() > depth * given[given > 0].sum()
    if is_deep and negative_share(figures, evidence) > share:
        is_ibnr = name.startswith("ibnr_")
        adds_up = evidence.by_origin and (evidence.to_date(figures)[evidence.age > 0] > 0).any()
        if could_be_movements(figures, evidence) and (adds_up or not is_ibnr):
            says = "{} is often far below zero, as movements are and balances are not"
            yield Verdict(Bearing.UNLIKELY if is_ibnr else Bearing.IMPOSSIBLE, (name,), says)
    if not evidence.by_origin:
        return
    paid = name.replace("reported_", "paid_")
    is_reported = paid != name and not name.endswith("_in_year")
    if is_reported and paid in every and covers_paid(figures, every[paid], evidence):
        return
    if name in CUMULATIVE or (name.startswith("reported_") and not name.endswith("_in_year")):
        # Reported amounts do fall, as case reserves are taken down.
        fallen, years = fallen_years(figures, evidence, 0.3 if name in CUMULATIVE else 0.7)
        if fallen > 1 and fallen >= _MOST * years:
            says = f"{{}} falls with age in {fallen} of {years} accident years, as increments do"
            yield Verdict(Bearing.UNLIKELY, (name,), says)
    elif name.endswith("_in_year") and not name.startswith(("case_", "ibnr_")):
        is_old = (evidence.age >= _AGES_THAT_MUST_FALL - 1) & (figures > 0)
        if is_old.any() and not fallen_years(figures, evidence, 0.1)[0]:
            says = "{} never falls with age, as if it were cumulative"
            yield Verdict(Bearing.UNLIKELY, (name,), says)


def _sum(names: tuple[str, ...], columns: list[Floats], _: Evidence) -> Verdict | None:
    whole, first, *reserves = columns
    gaps = np.abs(whole - first - sum(reserves))
    held = np.maximum(np.abs(whole - first), sum(np.abs(each) for each in reserves))
    # Where nothing is left to pay, any reading adds up.
    is_telling = ~np.isnan(gaps) & (held > _EXACT * np.abs(whole))
    gaps, held, whole = gaps[is_telling], held[is_telling], np.abs(whole[is_telling])
    parts = " plus ".join(["{}"] * (len(names) - 1))
    rounding = np.minimum(len(names) / 2, 0.02 * whole)
    if len(gaps) > 1 and (gaps <= np.maximum(_EXACT * whole, rounding)).mean() >= 0.9:
        return Verdict(Bearing.HOLDS, names, f"{{}} equals {parts}")
    is_off = (gaps > _WIDE * held) & (gaps > 0.02 * whole) & ((gaps > 2) | (gaps % 1 != 0))
    if len(gaps) >= _FEWEST_CELLS and is_off.mean() > _MOST:
        says = f"{{}} is far from {parts} in {is_off.sum():,} of {len(gaps):,} cells"
        return Verdict(Bearing.UNLIKELY, names, says)
    return None


def _floor(names: tuple[str, ...], columns: list[Floats], evidence: Evidence) -> Verdict | None:
    floor = np.sum(columns[1:], axis=0)
    short = floor - columns[0]
    # In a year's first cell, a movement and a balance are the same.
    is_telling = ~np.isnan(short) & (floor > 0)
    if (is_later := is_telling & (evidence.age > 0)).sum() >= _FEWEST_CELLS:
        is_telling = is_later
    is_short = short[is_telling] > _WIDE * floor[is_telling]
    if len(is_short) < _FEWEST_CELLS or is_short.mean() <= _MOST:
        return None
    parts = " plus ".join(["{}"] * (len(names) - 1))
    says = f"{{}} is far below {parts} in {is_short.sum():,} of {len(is_short):,} cells"
    return Verdict(Bearing.IMPOSSIBLE, names, says)


def _size(
    figures: Figures, evidence: Evidence, small: str, big: str, *, most: int
) -> Verdict | None:
    if small not in figures or big not in figures:
        return None
    is_shared = ~np.isnan(figures[small] + figures[big])
    low, high = (np.abs(figures[name][is_shared]).max(initial=0) for name in (small, big))
    ages = evidence.age[is_shared]
    if evidence.by_origin and small.startswith(("case_", "ibnr_")):
        # A book in run-off holds little, so the youngest years must show it.
        is_young = is_shared & (evidence.age == 0)
        if not (figures[big][is_young] > 0).any():
            return None
    elif evidence.by_origin and small.startswith("paid_") and not (ages >= 2).any():
        # Little is paid in a long-tailed book's first years.
        most *= 3
    if not 0 < low * most < high or (np.abs(figures[small][is_shared]) > 0).mean() < _MOST:
        return None
    says = f"{{}} is about 1/{high / low:,.0f} of {{}}, as if in thousands beside dollars"
    return Verdict(Bearing.UNITS, (small, big), says)

"""On which day the years end, and up to which of them each table is complete."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import timedelta

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.reading.dates import day_of_year
from ulae_pipeline.extracts.claims.reading.valuation import year_end_setting
from ulae_pipeline.extracts.claims.table import (
    SNAPSHOTS,
    TRANSACTIONS,
    ClaimTable,
    Kind,
    as_date,
    day_number,
)
from ulae_pipeline.extracts.claims.wording import agreeing, claims_answer, counted, valuation_answer
from ulae_pipeline.extracts.merge.consistency import DECEMBER
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.errors import Answer

# Books close on the last working day, and some systems date them the next morning.
_DAYS_EARLY, _DAYS_LATE = 4, 1
_HOLIDAYS = 7
_RECENT_DAYS = 3 * 365
_FEWEST_DAYS, _STRAYS, _LONG_SILENCE = 8, 3, 5 * 365
_EVENTS = ("accident", "report", "close", "reopen")


def choose_year_end(tables: Sequence[ClaimTable], others: Sequence[Reading]) -> str:
    """The setting; else the other tables'; else December, unless the valuations avoid it."""
    given = (DECEMBER if each.is_statement else each.year_end for each in others)
    if chosen := year_end_setting(tables[0].options) or next(filter(None, given), None):
        return chosen
    days = sorted(
        {day for table in tables if table.kind == SNAPSHOTS for day in _valuations(table)}
    )
    if len(days) < 2 and any(table.kind == TRANSACTIONS for table in tables):
        return DECEMBER
    counts = Counter(map(_month_day, reversed(days)))
    if not counts or counts[DECEMBER] >= max(1, max(counts.values()) - 1):
        return DECEMBER
    return counts.most_common(1)[0][0]


def year_of(day: float, year_end: str) -> int:
    when = as_date(day)
    return when.year + (when > day_of_year(when.year, year_end))


def date_snapshots(tables: Sequence[ClaimTable], year_end: str, report: Report) -> None:
    """Gives every row its valuation, moved to the year-end where it is within days of one."""
    undated = [
        table for table in tables if "valuation" not in table.rows and not _valuations(table)
    ]
    if len(undated) > 1:
        _date_by_named_years(undated, year_end, report)
    if undated := [table for table in undated if table.valued_on is None]:
        _date_by_latest_event(undated, [t for t in tables if t not in undated], year_end, report)
    for table in tables:
        if "valuation" not in table.rows:
            table.rows["valuation"] = np.float32(table.valued_on or np.nan)
    for segment_days, group in _by_valuations(tables).items():
        for day, end in _near_year_ends(segment_days, year_end).items():
            for table, segment in group:
                rows = table.rows
                is_near = (rows["valuation"] == day) & (rows["segment"] == segment)
                rows.loc[is_near, "valuation"] = end
            message = f"The claims valued at {as_date(day)} are taken as those of {as_date(end)}."
            report.note("info", "valuation_assumed", message)


def last_full_year(tables: Sequence[ClaimTable], year_end: str, report: Report) -> int:
    """Of transaction files that continue each other."""
    places = listed([table.where for table in tables], 3)
    days = np.unique(
        np.concatenate([table.rows["transaction"].dropna().unique() for table in tables])
    )
    stated = [table.valued_on for table in tables if table.valued_on is not None]
    if len(stated) < len(tables):
        _ask_if_stray(days, tables[0], year_end, report)
    runs_to = (
        max(stated) if len(stated) == len(tables) else _runs_to(days, year_end, places, report)
    )
    year = year_of(runs_to + _DAYS_EARLY + 1, year_end) - 1
    end = day_of_year(year, year_end)
    later = [
        table.rows.loc[table.rows["transaction"] > day_number(end), ["kind", "amount"]]
        for table in tables
    ]
    if count := sum(map(len, later)):
        if days[0] > day_number(end):
            message = f"No year is complete, as the data runs only to {as_date(runs_to)}."
            answers = year_end_answers(tables[0], runs_to, year_end)
            report.refuse(tables[0].where.problem(message, "Say what holds.", answers=answers))
        paid = sum(each["amount"][each["kind"] <= Kind.RECOVERY].sum() for each in later)
        message = (
            f"{places}: {counted(count, 'transaction')} after {end}, with {paid:,.2f} paid, "
            f"{agreeing(count, '<is|are>')} left out, as the data runs only to {as_date(runs_to)}. "
            "If it is complete to a later year-end, set valuation_date under [claims] in ulae.toml."
        )
        report.note("warning", "after_year_end", message)
    return year


def year_end_answers(table: ClaimTable, latest: float, year_end: str) -> list[Answer]:
    """For a table that reaches no year-end."""
    where, answers = table.where, []
    has_column = table.headers.keys() & {"valuation_date", "valuation_year"}
    if not has_column and not table.options.own.valuation_date:
        end = day_of_year(year_of(latest, year_end), year_end)
        answers.append(valuation_answer(where, "It is complete to a year-end.", end))
    day = _month_day(latest)
    if not year_end_setting(table.options) and (day_of_year(2001, day) + timedelta(1)).day == 1:
        answers.append(claims_answer(f"The years end on {day}.", f'year_end = "{day}"'))
    return answers


def _ask_if_stray(days: np.ndarray, table: ClaimTable, year_end: str, report: Report) -> None:
    """One mistyped year would otherwise become the valuation."""
    gaps = np.diff(days)
    if len(gaps) >= _FEWEST_DAYS and gaps[-_STRAYS:].max() > max(
        _LONG_SILENCE, gaps[:-_STRAYS].max()
    ):
        last = days[len(gaps) - _STRAYS + gaps[-_STRAYS:].argmax()]
        end = day_of_year(year_of(last, year_end), year_end)
        message = (
            f"Nothing says when it was valued, and its latest date, {as_date(days[-1])}, is years "
            "after the others."
        )
        answer = claims_answer(
            "The claim files have one valuation.",
            f"valuation_date = {end}",
            asks="the valuation date",
        )
        report.refuse(table.where.problem(message, "Give the date.", answers=[answer]))


def _runs_to(days: np.ndarray, year_end: str, places: str, report: Report) -> float:
    """The year-end after the latest date, if the silence until then is no longer than others."""
    end = day_of_year(year_of(days[-1], year_end), year_end)
    silence = day_number(end) - int(days[-1])
    gaps = np.diff(days)[days[1:] >= days[-1] - _RECENT_DAYS]
    if silence > max(_HOLIDAYS, gaps.max(initial=0)):
        return float(days[-1])
    message = (
        f"{places}: no valuation date is given and the latest date is {as_date(days[-1])}, so the "
        f"data is taken as complete to {end}. To confirm it, set valuation_date under [claims] in "
        "ulae.toml."
    )
    report.note("warning" if silence > _HOLIDAYS else "info", "valuation_assumed", message)
    return day_number(end)


def _valuations(table: ClaimTable) -> list[float]:
    if "valuation" in table.rows:
        return list(table.rows["valuation"].dropna().unique().tolist())
    return [] if table.valued_on is None else [table.valued_on]


def _month_day(day: float) -> str:
    nearby = (as_date(day) + timedelta(shift) for shift in range(-_DAYS_LATE, _DAYS_EARLY + 1))
    ends = (each for each in nearby if (each + timedelta(1)).day == 1)
    return f"{next(ends, as_date(day)):%m-%d}".replace("02-29", "02-28")


def _date_by_named_years(tables: Sequence[ClaimTable], year_end: str, report: Report) -> None:
    """Tables named by year are valuations if they share claims, and else parts of one listing."""
    claims = pd.concat(t.rows[["claim", "segment"]].drop_duplicates() for t in tables)
    years = [
        re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", table.where.sheet or table.where.file)
        for table in tables
    ]
    if not claims.duplicated().any() or any(len(set(found)) != 1 for found in years):
        return
    for table, found in zip(tables, years, strict=True):
        table.valued_on = day_number(day_of_year(int(found[0]), year_end))
    message = (
        f"{listed([table.where for table in tables], 4)} give no valuation date, and are taken as "
        f"valued on {year_end} of the years in their names. If they are not, set valuation_date "
        "for each under [files] in ulae.toml."
    )
    report.note("warning", "valuation_assumed", message)


def _date_by_latest_event(
    undated: Sequence[ClaimTable], dated: Sequence[ClaimTable], year_end: str, report: Report
) -> None:
    events = (table.rows[name] for table in undated for name in _EVENTS if name in table.rows)
    days = np.unique(np.concatenate([[], *(column.dropna().unique() for column in events)]))
    places = listed([table.where for table in undated], 3)
    _ask_if_stray(days, undated[0], year_end, report)
    valued_on = _runs_to(days, year_end, places, report) if len(days) else None
    covered = {segment for table in dated for segment in table.rows["segment"].unique()}
    for table in undated:
        table.valued_on = valued_on
        if valued_on is None or covered & set(table.rows["segment"].unique()):
            example = day_of_year(year_of(valued_on or 20000, year_end), year_end)
            answer = valuation_answer(table.where, "It has one valuation.", example)
            message, remedy = "Nothing says when it was valued.", "Add a valuation_date column."
            report.refuse(table.where.problem(message, remedy, answers=[answer]))


def _by_valuations(
    tables: Sequence[ClaimTable],
) -> dict[tuple[float, ...], list[tuple[ClaimTable, int]]]:
    """The tables of each segment, under the days on which that segment is valued."""
    days: dict[int, set[float]] = {}
    holders: dict[int, list[tuple[ClaimTable, int]]] = {}
    for table in tables:
        for segment, own in table.rows.groupby("segment")["valuation"].unique().items():
            days.setdefault(segment, set()).update(own[~np.isnan(own)].tolist())
            holders.setdefault(segment, []).append((table, segment))
    groups: dict[tuple[float, ...], list[tuple[ClaimTable, int]]] = {}
    for segment, own_days in days.items():
        groups.setdefault(tuple(sorted(own_days)), []).extend(holders[segment])
    return groups


def _near_year_ends(days: Sequence[float], year_end: str) -> dict[float, int]:
    nearest: dict[int, float] = {}
    for day in days:
        end = day_number(day_of_year(year_of(day - _DAYS_LATE, year_end), year_end))
        if end - day <= _DAYS_EARLY and abs(end - day) < abs(end - nearest.get(end, np.inf)):
            nearest[end] = day
    return {day: end for end, day in nearest.items() if day != end}

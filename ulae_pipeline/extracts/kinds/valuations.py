"""The accident year and valuation of each row of an experience table."""

import math
from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.years import MONTH_ENDS
from ulae_pipeline.extracts.kinds.columns import Columns, is_measure_label
from ulae_pipeline.extracts.kinds.periods import (
    ANNUAL_ONLY,
    NEW_YEAR,
    Years,
    holds_years,
    read_lags,
    read_periods,
    read_years,
)
from ulae_pipeline.extracts.labels.keys import AGES
from ulae_pipeline.extracts.labels.titles import valuation_in_titles
from ulae_pipeline.extracts.layout.block import Block, role_of
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import LAST_YEAR, PRIOR, Ints


class Valuations(NamedTuple):
    accident_years: Ints
    valuation_years: Ints
    month_day: str | None
    column: int | None  # that they were read from
    by_age: bool


def read_valuations(block: Block, columns: Columns, origin: int, report: Report) -> Valuations:
    origins = read_periods(block, origin, report, may_be_prior=True)
    roles = ("valuation_year", "calendar_year", "statement_year", "year", *AGES)
    role = next((role for role in roles if columns.keys.get(role, origin) != origin), None)
    index = columns.keys[role] if role else None
    by_age = False
    if role is None or index is None:
        years, month_day = _stated_valuation(block, origins, report)
    elif role in AGES and not holds_years(block, index):
        by_age = True
        lags, month_day = read_lags(block, index, role, report)
        years = np.where(origins.years > 0, origins.years + lags, 0)
        message = "An age gives no valuation for a Prior row that has no year."
        remedy = 'Label the row with its latest year, as in "2013 & Prior".'
        block.refuse_cells(report, origin, origins.is_prior & (years == 0), message, remedy)
        block.refuse_cells(report, index, years > LAST_YEAR, "The age is too great.", "Correct it.")
        month_day = month_day or origins.month_day
    else:
        years, month_day = _dated_valuations(block, index, origins, report)
    return Valuations(
        np.where(origins.is_prior, PRIOR, origins.years), years, month_day, index, by_age
    )


def titled_year_end(block: Block, latest_year: int, report: Report) -> str | None:
    """The day in a title's `as of`, if it is that of the table's latest figures."""
    moment = valuation_in_titles(block.titles + block.surroundings)
    if not moment or moment.year != latest_year:
        return None
    month_day = next((day for day in moment.month_days if day in MONTH_ENDS), None)
    if month_day and month_day != MONTH_ENDS[-1] and not block.options.study.year_end:
        message = (
            f"{block.where}: the title dates it {latest_year}-{month_day}, so every year is taken "
            "to end on that day. If only the latest year is cut short, it understates a full year."
        )
        report.note("warning", "year_end", message)
    return month_day


def _stated_valuation(block: Block, origins: Years, report: Report) -> tuple[Ints, str | None]:
    year = block.options.own.valuation_year
    if year is None:
        moment = valuation_in_titles(block.titles + block.surroundings)
        youngest = int(origins.years.max())
        if moment and moment.year:
            year, by = moment.year, "by its title"
        elif block.valued_beside == youngest:
            year, by = youngest, "like the triangle above it"
        else:
            raise _which_valuation(block, youngest)
        report.note("info", "valuation_from_title", f"{block.where}: valued at {year}, {by}.")
    return np.full(len(origins.years), year), None


def _which_valuation(block: Block, youngest: int) -> Unreadable:
    where, example = block.where, f"valuation_year = {youngest or 2024}"
    answers = [where.answer("It is all valued in one year.", example, asks="that year")]
    answers += [
        where.reading_as(f"{header!r} holds the valuation.", header, "valuation_year")
        for index, header in enumerate(block.headers)
        if not role_of(header, block.options)
        and not is_measure_label(header, block)
        and holds_years(block, index)
    ]
    return Unreadable(
        "The table is by accident year, but gives no valuation. "
        f"Its columns are {listed(block.headers, 12)}.",
        "Say when it is valued.",
        row=block.header_row,
        answers=answers[::-1],
    )


def _dated_valuations(
    block: Block, index: int, origins: Years, report: Report
) -> tuple[Ints, str | None]:
    years, _, month_day = read_years(block, index, report)
    seen = np.flatnonzero(np.bincount(years)[1:]) + 1
    if len(seen) > 2 and math.gcd(*np.diff(seen).tolist()) > 1:
        message = f"The valuations {listed(seen.tolist())} are not twelve months apart."
        raise Unreadable(message, ANNUAL_ONLY)
    if month_day == NEW_YEAR:
        # Nothing has happened by a year's first day, so figures for it make the date a mere label.
        if not (years == origins.years).any():
            raise Unreadable(
                "Valuations dated 1 January could close the year before, or stand for their own.",
                "Write them as years, or as the last day of the year.",
            )
        month_day = None
    if origins.month_day not in (None, month_day, MONTH_ENDS[0]) and month_day:
        message = (
            f"{block.where}: accident years end on {origins.month_day}, "
            f"but are valued on {month_day}."
        )
        report.note("warning", "year_end", message)
    return years, month_day

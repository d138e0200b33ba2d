"""Read columns of years, dates and ages, and insist that they are twelve months apart."""

import math
import re
from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.dates import parse_date
from ulae_pipeline.extracts.cells.text import Distinct, distinct, words
from ulae_pipeline.extracts.cells.years import (
    Moment,
    month_end,
    parse_age,
    parse_moment,
    parse_moments,
)
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import FIRST_YEAR, LAST_YEAR, Flags, Ints

NEW_YEAR = "01-01"
ANNUAL_ONLY = "Give annual figures: one valuation a year, on the same day each year."
_AGES_IN = re.compile(
    r"(?:dev\w*|ages?|lags?|maturity) (?:in )?(month|quarter)|(month|quarter)s of"
)


class Years(NamedTuple):
    years: Ints  # 0 where the cell is a bare Prior, or was refused
    is_prior: Flags
    month_day: str | None


class Lags(NamedTuple):
    lags: Ints  # years from the origin to the valuation
    month_day: str | None


def read_moments(
    block: Block, index: int, report: Report, *, may_be_prior: bool = False
) -> tuple[Distinct, list[Moment | None]]:
    """A column of years or dates, and what each of its texts says. None was refused."""
    column = distinct(block.columns[index])
    found = parse_moments(column.texts)
    moments = [each if each and (may_be_prior or not each.is_prior) else None for each in found]
    remedy = f"Write a whole year from {FIRST_YEAR} to {LAST_YEAR}"
    remedy += ", a date or Prior." if may_be_prior else " or a date."
    block.refuse_unread(report, index, moments, "This is not a year.", remedy)
    return column, moments


def read_years(block: Block, index: int, report: Report, *, may_be_prior: bool = False) -> Years:
    column, moments = read_moments(block, index, report, may_be_prior=may_be_prior)
    years = [moment.year or 0 if moment else 0 for moment in moments]
    dated = {
        t: m.month_days for t, m in zip(column.texts, moments, strict=True) if m and m.month_days
    }
    return Years(
        np.array(years, dtype=np.int64)[column.codes],
        column.where([bool(moment and moment.is_prior) for moment in moments]),
        _shared_month_day(block, block.headers[index], dated),
    )


def read_periods(block: Block, index: int, report: Report, *, may_be_prior: bool = False) -> Years:
    """Accident or calendar years. One written as its first day goes by the year of its last."""
    years, is_prior, month_day = read_years(block, index, report, may_be_prior=may_be_prior)
    if month_day is None or month_day == NEW_YEAR:
        return Years(years, is_prior, None)
    if not month_day.endswith("-01"):
        return Years(years, is_prior, month_day)
    message = (
        f"{block.where}: the years in {block.headers[index]!r} start on {month_day}, "
        "so each is named after the year in which it ends."
    )
    report.note("warning", "fiscal_years", message)
    return Years(years + (years > 0), is_prior, month_end(int(month_day[:2]) - 1))


def holds_years(block: Block, index: int) -> bool:
    texts = [text for text in distinct(block.columns[index]).texts if text]
    return 2 * sum(parse_moment(text) is not None for text in texts) > len(texts)


def read_lags(block: Block, index: int, role: str, report: Report) -> Lags:
    column = distinct(block.columns[index])
    ages = [parse_age(text) for text in column.texts]
    remedy = "Write a whole number of months (12, 24, ...) or of years (1, 2, ...)."
    block.refuse_unread(report, index, ages, "This is not an age.", remedy)
    lengths = sorted({age.length for age in ages if age}) or [1]
    stated = {age.unit for age in ages if age and age.unit} | {role.partition("_")[2]} - {""}
    for title in block.titles[:1]:
        if found := _AGES_IN.search(words(title)):
            stated.add(f"{found[1] or found[2]}s")
    step = math.gcd(*(length - lengths[0] for length in lengths))
    in_months = "months" in stated or (not stated and step != 1 and lengths[-1] > 2)
    year = 12 if in_months else 1
    # A year may be missing here and there, but not every other one.
    is_annual = step % year == 0 and (step <= year or len(lengths) < 3)
    if "quarters" in stated or not is_annual:
        raise Unreadable(f"The ages {listed(lengths)} are not twelve months apart.", ANNUAL_ONLY)
    if in_months and lengths[0] == 0:
        raise Unreadable(
            "The ages start at 0 months, so it is not clear when a year was first valued.",
            "Count ages from the start of the accident year: 12 at its end.",
        )
    first = 0 if lengths[0] == 0 else 1
    lags = np.array([(age.length - first) // year if age else 0 for age in ages], dtype=np.int64)
    odd_months = lengths[0] % year
    return Lags(lags[column.codes], month_end(odd_months) if odd_months else None)


def _shared_month_day(block: Block, header: str, dated: dict[str, tuple[str, ...]]) -> str | None:
    if not dated:
        return None
    shared = set.intersection(*(set(month_days) for month_days in dated.values()))
    if not shared:
        examples = list({month_days: text for text, month_days in dated.items()}.values())
        raise Unreadable(
            f"The dates in {header!r}, such as {listed(examples, 4)}, are not twelve months apart.",
            ANNUAL_ONLY,
        )
    order = block.options.own.date_order
    days = (parse_date(text).under(order) for text in dated if order)
    said = {block.options.study.year_end}, {f"{day:%m-%d}" for day in days if day}
    for likely in (shared, *(shared & each for each in said)):
        if len(likely) == 1:
            return likely.pop()
    raise Unreadable(
        f"In {header!r}, {next(iter(dated))} could have its day or its month first.",
        "Write dates as 2023-06-30, or say which comes first.",
        answers=[
            block.where.answer(f"The {first} comes first.", f'date_order = "{first}_first"')
            for first in ("month", "day")
        ],
    )

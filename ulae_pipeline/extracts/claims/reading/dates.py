"""Dates as claim systems write them. Day and month are never told apart by guessing."""

import calendar
import re
from collections.abc import Iterable, Mapping
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.dates import TIME, Parsed, parse_date
from ulae_pipeline.extracts.cells.numbers import NOT_APPLICABLE
from ulae_pipeline.extracts.cells.text import Distinct, distinct, folded
from ulae_pipeline.extracts.cells.years import parse_moment
from ulae_pipeline.extracts.claims.table import Days, day_number
from ulae_pipeline.extracts.kinds.periods import read_moments
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.settings.claims import DateOrder

DATE_LIKE = r"^\W*(\d+[-/. ]\w+[-/. ,]+\d|\d{4}|[A-Za-z]{3,9}\W+\d+\W+\d{4}|\d+[A-Za-z]{3}\d\d)"
_NO_DATE = re.compile(rf"{NOT_APPLICABLE.pattern}|[0\W]*|#na|nat|open|unknown|tbd|9{{8}}")
_REAL_YEARS = range(1902, 2099)
# Where a system's count of days starts. Such a date far from all the others is an empty field.
_ZERO_DAYS = (day_number(date(1960, 1, 1)), day_number(date(1970, 1, 1)))
_FAR_DAYS = 5 * 365


def period_end(text: str) -> date | None:
    """The last day of a month or quarter that is written without a day, as in 2019-12."""
    moment = parse_moment(text)
    if not moment or not moment.year or len(moment.month_days) != 1 or moment.is_prior:
        return None
    month = int(moment.month_days[0][:2])
    return date(moment.year, month, calendar.monthrange(moment.year, month)[1])


def read_dates(block: Block, columns: Mapping[str, int], report: Report) -> dict[str, Days]:
    """Each role's column. One order of day and month must serve them all."""
    settings = block.options.study.claims
    cells = {role: _distinct_days(block.columns[at]) for role, at in columns.items()}
    parsed = {
        role: [parse_date(text, settings.date_format) for text in column.texts]
        for role, column in cells.items()
    }
    order = block.options.date_order or _order_shown(parsed.values())
    days = {}
    for role, column in cells.items():
        readings = parsed[role]
        found = [
            each.under(order) if any(each) else period_end(text)
            for each, text in zip(readings, column.texts, strict=True)
        ]
        is_empty = [bool(_NO_DATE.fullmatch(folded(text))) for text in column.texts]
        faults = [
            _fault(each, day, order, block) if not empty else None
            for each, day, empty in zip(readings, found, is_empty, strict=True)
        ]
        for fault in dict.fromkeys(filter(None, faults)):
            is_bad = column.where([each == fault for each in faults])
            block.refuse_cells(report, columns[role], is_bad, *fault)
        numbers = _real_days(found, settings.placeholder_dates)
        is_placeholder = [bool(day) and np.isnan(n) for day, n in zip(found, numbers, strict=True)]
        if count := int(column.where(is_placeholder).sum()):
            message = (
                f"{block.where}: {count:,} cell(s) of {block.headers[columns[role]]} hold a "
                f"placeholder such as {found[is_placeholder.index(True)]}, taken as no date."
            )
            report.note("info", "placeholder_dates", message)
        days[role] = numbers[column.codes]
    return days


def read_years_as_days(block: Block, index: int, month_day: str, report: Report) -> Days:
    """A column of years, each as that day of it."""
    column, moments = read_moments(block, index, report)
    days = [day_number(day_of_year(m.year, month_day)) if m and m.year else None for m in moments]
    return np.array(days, dtype=np.float32)[column.codes]


def day_of_year(year: int, month_day: str) -> date:
    """A year that ends with February ends on the 29th when there is one."""
    if month_day in ("02-28", "02-29"):
        return date(year, 3, 1) - timedelta(1)
    return date.fromisoformat(f"{year}-{month_day}")


def _distinct_days(column: pa.ChunkedArray) -> Distinct:
    """Times of day are taken off first, or there would be millions of texts to read."""
    if pa.types.is_timestamp(column.type):
        return distinct(column.cast(pa.date32()))
    encoded = pc.dictionary_encode(column, null_encoding="encode").combine_chunks()
    texts = encoded.dictionary
    if pa.types.is_string(texts.type) or pa.types.is_large_string(texts.type):
        texts = pc.replace_substring_regex(texts, TIME, "")
    days = distinct(pa.chunked_array([texts]))
    return Distinct(days.codes[encoded.indices.to_numpy()], days.texts)


def _order_shown(columns: Iterable[list[Parsed]]) -> DateOrder | None:
    """The order that most of the telling dates have. Those with the other are then refused."""
    shown = [
        each.shows
        for column in columns
        for each in column
        if (day := each.under(None)) and day.year in _REAL_YEARS and each.shows
    ]
    return max(sorted(set(shown)), key=shown.count) if shown else None


def _fault(
    parsed: Parsed, day: date | None, order: DateOrder | None, block: Block
) -> tuple[str, str] | None:
    if (either := parsed.under(None)) and either.year not in _REAL_YEARS:
        return None
    if day is None and either:
        return (
            f"The table's dates are read {str(order).replace('_', ' ')}, and this one cannot be.",
            f"Write every date one way, or correct {block.where.setting('date_order')}.",
        )
    if day is None:
        return (
            "This is not a date.",
            'Write it as 2019-12-31, or set a date_format such as "%m%d%Y" under [claims] in '
            "ulae.toml.",
        )
    if order is None and parsed.day_first != parsed.month_first:
        return (
            "No date in the table shows whether the day or the month comes first.",
            'Set date_order = "day_first" or "month_first" under [claims] in ulae.toml.',
        )
    return None


def _real_days(found: list[date | None], placeholders: list[date]) -> Days:
    numbers = np.array(
        [
            day_number(day) if day and day.year in _REAL_YEARS and day not in placeholders else None
            for day in found
        ],
        dtype=np.float32,
    )
    for zero in _ZERO_DAYS:
        if not ((numbers != zero) & (np.abs(numbers - zero) < _FAR_DAYS)).any():
            numbers[numbers == zero] = np.nan
    return numbers

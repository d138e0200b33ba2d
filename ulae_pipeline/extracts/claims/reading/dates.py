"""Dates as claim systems write them. Day and month are never told apart by guessing."""

import calendar
import re
from collections import Counter
from collections.abc import Mapping
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.dates import TIME, Parsed, parse_date
from ulae_pipeline.extracts.cells.numbers import NOT_APPLICABLE, is_number
from ulae_pipeline.extracts.cells.text import Distinct, distinct, folded
from ulae_pipeline.extracts.cells.years import parse_moment, parse_moments
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.headers import mentions_date
from ulae_pipeline.extracts.claims.table import Days, day_number
from ulae_pipeline.extracts.claims.wording import counted, date_order_answers
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.model.settings.claims import DateOrder

DATE_LIKE = r"^\W*(\d+[-/. ]\w+[-/. ,]+\d|\d{4}|[A-Za-z]{3,9}\W+\d+\W+\d{4}|\d+[A-Za-z]{3}\d\d)"
_NO_DATE = re.compile(rf"{NOT_APPLICABLE.pattern}|[0\W]*|#na|nat|open|unknown|tbd|9{{8}}")
_REAL_YEARS = range(1902, 2099)
# Where a system's count of days starts. Such a date far from all the others is an empty field.
_ZERO_DAYS = (day_number(date(1960, 1, 1)), day_number(date(1970, 1, 1)))
_FAR_DAYS = 5 * 365
_ORDERS: tuple[DateOrder, ...] = ("day_first", "month_first")
_SLIPS = 20
_SAMPLE_ROWS = 1000


def period_end(text: str) -> date | None:
    """The last day of a month or quarter that is written without a day, as in 2019-12."""
    moment = parse_moment(text)
    if not moment or not moment.year or len(moment.month_days) != 1 or moment.is_prior:
        return None
    month = int(moment.month_days[0][:2])
    return date(moment.year, month, calendar.monthrange(moment.year, month)[1])


class DateColumn(NamedTuple):
    days: Days
    is_unread: Flags  # it holds something, which is no date


def read_dates(
    block: ClaimBlock, columns: Mapping[str, int], report: Report
) -> dict[str, DateColumn]:
    """Each role's column. One order of day and month must serve them all."""
    settings = block.options.study.claims
    cells = {role: _distinct_days(block.columns[at]) for role, at in columns.items()}
    parsed = {
        role: [parse_date(text, settings.date_format) for text in column.texts]
        for role, column in cells.items()
    }
    shown = Counter(_order_shown(each) for column in parsed.values() for each in column)
    order = block.options.date_order or max(_ORDERS, key=shown.__getitem__)
    is_known = block.options.date_order or shown[order]
    (other,) = set(_ORDERS) - {order}
    # One date in the other order is a slip. More, and those that fit both are in doubt.
    is_mixed = shown[other] * _SLIPS > shown[order]
    days, is_asked = {}, False
    for role, column in cells.items():
        readings = parsed[role]
        doubts = [_order_shown(x) == other if is_known else _fits_both(x) for x in readings]
        if (is_mixed or not is_known) and not is_asked and column.where(doubts).any():
            _ask_order(block, columns[role], column.where(doubts), is_known and order, report)
            is_asked = True
        found = [
            (each.under(None if is_mixed and doubt else order)) if any(each) else period_end(text)
            for each, text, doubt in zip(readings, column.texts, doubts, strict=True)
        ]
        numbers = _real_days(found, settings.placeholder_dates)
        is_placeholder = [bool(day) and np.isnan(n) for day, n in zip(found, numbers, strict=True)]
        if count := int(column.where(is_placeholder).sum()):
            message = (
                f"{block.where}: {block.headers[columns[role]]} has a placeholder such as "
                f"{found[is_placeholder.index(True)]} in {counted(count, 'cell')}, "
                "taken as no date."
            )
            report.note("info", "placeholder_dates", message)
        is_unread = [
            not day and not _is_filler(each) and not _NO_DATE.fullmatch(folded(text))
            for day, each, text in zip(found, readings, column.texts, strict=True)
        ]
        days[role] = DateColumn(numbers[column.codes], column.where(is_unread))
    return days


def read_years_as_days(block: ClaimBlock, index: int, month_day: str) -> DateColumn:
    """A column of years, each as that day of it."""
    column = distinct(block.columns[index])
    years = [m.year if m and not m.is_prior else None for m in parse_moments(column.texts)]
    days = [day_number(day_of_year(year, month_day)) if year else None for year in years]
    numbers = np.array(days, dtype=np.float32)[column.codes]
    return DateColumn(numbers, np.isnan(numbers) & ~column.blank())


def holds_dates(block: ClaimBlock, index: int) -> bool:
    texts = [text for text in distinct(block.columns[index][:_SAMPLE_ROWS]).texts if text]
    # A bare number may be an amount or a code, unless the header says that it is a date.
    is_named = mentions_date(block.headers[index])
    dates = [text for text in texts if any(parse_date(text)) and (is_named or not is_number(text))]
    return 2 * len(dates) > len(texts)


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


def _is_filler(parsed: Parsed) -> bool:
    day = parsed.under(None)
    return day is not None and day.year not in _REAL_YEARS


def _order_shown(parsed: Parsed) -> DateOrder | None:
    return None if _is_filler(parsed) else parsed.shows


def _fits_both(parsed: Parsed) -> bool:
    return all(parsed) and parsed.day_first != parsed.month_first and not _is_filler(parsed)


def _ask_order(
    block: ClaimBlock, index: int, flagged: Flags, order: object, report: Report
) -> None:
    message = "No date in the table shows whether the day or the month comes first."
    answers, remedy = date_order_answers(block.where), "Say which it is."
    if order:
        message = (
            f"The table's dates are read {str(order).replace('_', ' ')}, and this one cannot be."
        )
        remedy = "Write every date one way, or correct date_order if it is set."
        # A file may overrule the order of the study.
        is_inherited = block.options.date_order and not block.options.own.date_order
        answers = [each for each in answers if is_inherited and str(order) not in each.lines]
    block.ask(report, message, answers, [index], flagged, remedy=remedy, at_cell=True)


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

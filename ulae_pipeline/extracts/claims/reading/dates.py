"""Dates as claim systems write them. Day and month are never told apart by guessing."""

import calendar
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.text import Distinct, distinct, folded
from ulae_pipeline.extracts.cells.years import parse_moment, parse_moments
from ulae_pipeline.extracts.claims.table import Days, day_number
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.settings.claims import DateOrder

DATE_LIKE = r"^\W*(\d+[-/. ]\w+[-/. ,]+\d|\d{4}|[A-Za-z]{3,9}\W+\d+\W+\d{4}|\d+[A-Za-z]{3}\d\d)"
_TIME = r"(?i)[ t:]\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s?([ap]m)?\s?(z|utc|[-+]\d\d(:?\d\d)?)?\s*$"
_NO_DATE = re.compile(r"[0\W]*|#?n/?a|nat|nan|null|none|<na>|\\n|open|unknown|tbd|9{8}")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = re.compile(rf"({'|'.join(_MONTHS)})[a-z]*")
_REAL_YEARS = range(1902, 2099)
_EXCEL_EPOCH = date(1899, 12, 30)
# Where a system's count of days starts. Such a date far from all the others is an empty field.
_ZERO_DAYS = (day_number(date(1960, 1, 1)), day_number(date(1970, 1, 1)))
_FAR_DAYS = 5 * 365


class Parsed(NamedTuple):
    """A text's date under each order; None where it cannot be read that way."""

    day_first: date | None
    month_first: date | None

    def under(self, order: DateOrder | None) -> date | None:
        if order is None:
            return self.day_first or self.month_first
        return self.day_first if order == "day_first" else self.month_first

    @property
    def shows(self) -> DateOrder | None:
        if bool(self.day_first) == bool(self.month_first):
            return None
        return "day_first" if self.day_first else "month_first"


@lru_cache(maxsize=65536)
def parse_date(text: str, pattern: str | None = None) -> Parsed:
    if pattern:
        with suppress(ValueError, re.error):
            return _either_way(datetime.strptime(text, pattern).date())
    text = re.sub(_TIME, "", folded(text))
    if either := re.fullmatch(r"(\d\d?)[-/. ]+(\d\d?)[-/. ]+(\d\d|\d{4})", text):
        return _both_orders(*either.groups())
    if iso := re.fullmatch(r"(\d{4})[-/. ]+(\d\d?)[-/. ]+(\d\d?)\.?", text):
        return _either_way(_date(*iso.groups()))
    if packed := re.fullmatch(r"(\d{7,8})(\.0)?", text):
        digits = packed[1].zfill(8)
        if digits[:2] in ("00", "18", "19", "20", "29", "99") and (
            day := _date(digits[:4], digits[4:6], digits[6:])
        ):
            return _either_way(day)
        if digits[4:6] in ("19", "20"):
            return _both_orders(digits[:2], digits[2:4], digits[4:])
    if serial := re.fullmatch(r"([2-7]\d{4}|[12]|2958465)([.,]\d*)?", text):
        return _either_way(_EXCEL_EPOCH + timedelta(int(serial[1])))
    if name := _MONTH_NAME.search(text):
        month = str(_MONTHS.index(name[1]) + 1)
        rest = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text.replace(name[0], " ", 1))
        if named := re.fullmatch(r"\W*(\d\d?)(?:st|nd|rd|th)?\W+(\d\d|\d{4})", rest):
            return _either_way(_date(named[2], month, named[1]))
        if named := re.fullmatch(r"(\d{4})\W+(\d\d?)", rest):
            return _either_way(_date(named[1], month, named[2]))
    return Parsed(None, None)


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


def read_years(block: Block, index: int, month_day: str, report: Report) -> Days:
    """A column of years, each as that day of it."""
    column = distinct(block.columns[index])
    moments = parse_moments(column.texts)
    years = [each.year if each and not each.is_prior else None for each in moments]
    is_bad = column.where([year is None for year in years])
    block.refuse_cells(report, index, is_bad, "This is not a year.", "Write it as 2019.")
    days = [day_number(day_of_year(year, month_day)) if year else np.nan for year in years]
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
        texts = pc.replace_substring_regex(texts, _TIME, "")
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


def _either_way(day: date | None) -> Parsed:
    return Parsed(day, day)


def _both_orders(first: str, second: str, year: str) -> Parsed:
    return Parsed(_date(year, second, first), _date(year, first, second))


def _date(year: str, month: str, day: str) -> date | None:
    try:
        full = int(year) if len(year) == 4 else datetime.strptime(year, "%y").year
        return date(full, int(month), int(day))
    except ValueError:
        return None

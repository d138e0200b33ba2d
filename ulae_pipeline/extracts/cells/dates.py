"""Dates, in the forms in which people and claim systems write them."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import folded
from ulae_pipeline.model.settings.claims import DateOrder

TIME = r"(?i)[ t:]\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s?([ap]m)?\s?(z|utc|[-+]\d\d(:?\d\d)?)?\s*$"
MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH_NAME = re.compile(rf"({'|'.join(MONTHS)})[a-z]*")
_EXCEL_EPOCH = date(1899, 12, 30)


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
    text = re.sub(TIME, "", folded(text))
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
    if name := MONTH_NAME.search(text):
        month = str(MONTHS.index(name[1]) + 1)
        rest = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*", "", text.replace(name[0], " ", 1))
        if named := re.fullmatch(r"\W*(\d\d?)(?:st|nd|rd|th)?\W+(\d\d|\d{4})", rest):
            return _either_way(_date(named[2], month, named[1]))
        if named := re.fullmatch(r"(\d{4})\W+(\d\d?)", rest):
            return _either_way(_date(named[1], month, named[2]))
    return Parsed(None, None)


def full_year(digits: str) -> int:
    return int(digits) if len(digits) == 4 else datetime.strptime(digits, "%y").year


def _either_way(day: date | None) -> Parsed:
    return Parsed(day, day)


def _both_orders(first: str, second: str, year: str) -> Parsed:
    return Parsed(_date(year, second, first), _date(year, first, second))


def _date(year: str, month: str, day: str) -> date | None:
    try:
        return date(full_year(year), int(month), int(day))
    except ValueError:
        return None

"""Years, dates and development ages, in the forms in which people write them."""

import calendar
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from ulae_pipeline.extracts.cells.dates import MONTH_NAME, MONTHS, TIME, full_year, parse_date
from ulae_pipeline.extracts.cells.numbers import is_number
from ulae_pipeline.extracts.cells.text import folded, words
from ulae_pipeline.model.keys import FIRST_YEAR, LAST_YEAR

_FOOTNOTE = re.compile(r"\s*(\*+|[(\[][a-z1-9][)\]]|\(?unaudited\)?)$")
_SAVED_BY_R = re.compile(r"^x(?=\d)")  # which puts an X before a header that starts with a digit
_PREFIX = re.compile(r"^(fye|[acfr]y|ye|(accident |calendar |report )?year|as (of|at)|at|@)[ _:]*")
_PRIOR = re.compile(
    r"(all )?(prior|earlier|older)( years?| ays?)?|(?:ay )?(?P<through>\d{4}) ?(and |or )?(all )?"
    r"(prior|earlier|before|older)( years?)?|(prior( to)?|before|pre) ?(?P<before>\d{4})"
)
_SHORT_SPAN = re.compile(r"(\d{4}) ?[-/\u2013] ?(\d\d)")
_BOUNDARIES = ("03-31", "06-30", "09-30", "12-31", "01-01")
_AGE = re.compile(
    r"(?:(?P<before>age|lag|dev|development|dy|months?|m|years?|yr) ?)*(?P<count>\d{1,3})"
    r" ?(?P<after>months?|mths?|mos?|m|years?|yrs?)?"
)

FAR_FUTURE = 2099

AgeUnit = Literal["months", "years"]


class Moment(NamedTuple):
    """A year, with the month and day where it was written as a date."""

    year: int | None  # None for a bare Prior
    month_days: tuple[str, ...] = ()  # two where day and month could be either way round
    is_prior: bool = False


class Age(NamedTuple):
    length: int
    unit: AgeUnit | None


@lru_cache(maxsize=65536)
def parse_moment(text: str) -> Moment | None:
    text = _SAVED_BY_R.sub("", _FOOTNOTE.sub("", folded(text)))
    if prior := _PRIOR.fullmatch(words(text)):
        year = int(prior["before"]) - 1 if prior["before"] else int(prior["through"] or 0)
        return Moment(year or None, is_prior=True)
    if bound := re.fullmatch(r"(<=|≤|<) ?(\d{4})", text):
        return Moment(int(bound[2]) - (bound[1] == "<"), is_prior=True)
    if short := re.fullmatch(r"(?:fye|[acf]y) ?['\u2019]?(\d\d)", text):
        return Moment(full_year(short[1]))
    text = re.sub(TIME, "", _PREFIX.sub("", text))
    try:
        moment = _plain_year(text) or _period_end(text) or _full_date(text) or _named_month(text)
    except ValueError:
        return None
    return moment if moment and FIRST_YEAR <= (moment.year or 0) <= LAST_YEAR else None


def parse_moments(texts: Sequence[str]) -> list[Moment | None]:
    """A column's distinct texts. Together they show whether 2011/12 is a fiscal year or a month."""
    spans = {
        text: (int(span[1]) + 1, span[2])
        for text in texts
        if (span := _SHORT_SPAN.fullmatch(_PREFIX.sub("", _FOOTNOTE.sub("", folded(text)))))
    }
    if len(spans) < 2 or not all(str(ends).endswith(short) for ends, short in spans.values()):
        spans = {}
    moments = (Moment(spans[text][0]) if text in spans else parse_moment(text) for text in texts)
    return [m if m and FIRST_YEAR <= (m.year or FIRST_YEAR) <= LAST_YEAR else None for m in moments]


def parse_age(text: str) -> Age | None:
    """`24`, `24 months` or `Lag 2`."""
    plain = re.sub(r"[.,]0+$", "", _SAVED_BY_R.sub("", folded(text)))
    found = None if re.search(r"^[-(]|[%$]", plain) else _AGE.fullmatch(words(plain))
    if not found:
        return None
    units: dict[str, AgeUnit] = {"m": "months", "y": "years"}
    return Age(int(found["count"]), units.get((found["after"] or found["before"] or " ")[0]))


@lru_cache(maxsize=65536)
def is_end_of_time(text: str) -> bool:
    """An age or a date that systems use for ultimate, such as 9999 or 2261-12-31."""
    plain = _SAVED_BY_R.sub("", folded(text))
    if re.fullmatch(r"\d{1,5}(\.0)?", plain):
        return re.fullmatch(r"9{3,5}(\.0)?", plain) is not None
    if month := re.fullmatch(r"(\d{4})(-\d\d|-?q4)", plain):
        return int(month[1]) >= FAR_FUTURE
    day = None if is_number(plain) and len(plain) != 8 else parse_date(plain).under(None)
    return day is not None and day.year >= FAR_FUTURE


def month_end(month: int) -> str:
    return f"{month:02}-{calendar.monthrange(2001, month)[1]}"


MONTH_ENDS = [month_end(month) for month in range(1, 13)]


def _plain_year(text: str) -> Moment | None:
    if whole := re.fullmatch(r"(\d),?(\d{3})(?:[.,]0*)?", text):
        return Moment(int(whole[1] + whole[2]))
    # A fiscal year goes by the year in which it ends. Alone, 2011-12 means December.
    if span := re.fullmatch(r"(\d{4}) ?([-/\u2013]) ?(\d\d|\d{4})", text):
        ends = int(span[1]) + 1
        if str(ends).endswith(span[3]) and not 1 <= int(span[3]) <= 12:
            return Moment(ends)
    return None


def _period_end(text: str) -> Moment | None:
    for pattern, months in (
        (r"(?P<year>\d{4})[-/m]?(?P<n>\d\d)", 1),
        (r"(?P<n>\d\d?)[-/](?P<year>\d{4})", 1),
        (r"(?P<year>\d{4})[- ]?q(?P<n>[1-4])", 3),
        (r"q?(?P<n>[1-4])(?:q[- ]?|[- ])(?P<year>\d{4})", 3),
        (r"(?P<year>\d{4})[- ]?h(?P<n>[12])", 6),
    ):
        if found := re.fullmatch(pattern, text):
            return Moment(int(found["year"]), (month_end(int(found["n"]) * months),))
    return None


def _full_date(text: str) -> Moment | None:
    days = [day for day in parse_date(text) if day]
    if re.fullmatch(r"\d+([.,]\d*)?", text):
        # Only a quarter's last day, or New Year's Day, tells a serial number or 12312023 from an
        # amount or a mistyped year.
        days = [
            day
            for day in days
            if text == f"{day:%Y%m%d}" or (f"{day:%m-%d}" in _BOUNDARIES and day.year > 1900)
        ]
    month_days = {f"{day:%m-%d}".replace("02-29", "02-28") for day in days}
    return Moment(days[0].year, tuple(sorted(month_days))) if days else None


def _named_month(text: str) -> Moment | None:
    found = re.fullmatch(rf"\W*{MONTH_NAME.pattern}\W*(\d\d|\d{{4}})", text)
    # "Dec 31" is a day without a year.
    if not found or found[2] in ("30", "31"):
        return None
    return Moment(full_year(found[2]), (month_end(MONTHS.index(found[1]) + 1),))

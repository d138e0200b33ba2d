"""What titles and footnotes say about a table: its units, its date, its company and its line."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.cells.years import MONTH_ENDS, Moment, parse_moment
from ulae_pipeline.extracts.labels.keys import key_role

_CURRENCY = r"(?:us ?\$|[$€£]|usd|eur|gbp|cad)"
# "$250,000 limit" and "excess of $1 million" are not units.
_NO_FIGURE_BEFORE = r"(?<![\d,.])(?<!\d )"
_UNITS = [
    (re.compile(pattern, re.IGNORECASE), factor)
    for pattern, factor in (
        (
            rf"{_NO_FIGURE_BEFORE}(?:millions|000,000s?)(?![a-z\d])|(?:\bin|{_CURRENCY}) ?million\b"
            rf"|{_CURRENCY} ?(?:mm|mn|mil)\b|\(mm\)",
            1e6,
        ),
        (
            rf"{_NO_FIGURE_BEFORE}(?:thousands|000['\u2019]?s?)(?![a-z\d])(?: omitted)?"
            rf"|(?:\bin|{_CURRENCY}) ?thousand\b|(?:\bin |\(|\bx ?)\$?1,?000s?(?![\d,])"
            rf"|\$1,?000'?s|{_CURRENCY} ?k\b|\bk{_CURRENCY}|\(k\)",
            1e3,
        ),
        # M is a thousand to some insurers and a million to others.
        (rf"{_CURRENCY} ?m\b|\(m\)", math.nan),
        (
            rf"(?:\bin |\bwhole |\bactual |\(|\bunits: ?)(?:us )?dollars\b|\((?:in )?{_CURRENCY}\)",
            1.0,
        ),
    )
]
_UNIT_WORDS = re.compile(rf"\b(?:(?:of )?dollars|usd|eur|gbp|cad)\b|{_CURRENCY}", re.IGNORECASE)
_ABOUT_ONE_COLUMN = re.compile(r"(notes? )?(\d )?(earned )?(exposure|payroll|premium|count)")
_AS_OF = re.compile(
    r"\b(?:as (?:of|at)(?: date)?|(?:valuation|evaluation|eval|val)"
    r"(?: date| year)?|(?:valued|evaluated)(?: at| on| through)?|at)\b[:| ]+(?=(?P<rest>.+))",
    re.IGNORECASE,
)


class Announced(NamedTuple):
    """Words that may be a date, after such words as `valued at`."""

    text: str
    before: str  # the title up to those words: `Printed `, in `Printed as of`
    how: str  # the words themselves, with any colon


def declared_units(text: str) -> float | None:
    """1000 for `($000)`; NaN where the text is ambiguous; None where it says nothing."""
    return next((factor for pattern, factor in _UNITS if pattern.search(text)), None)


def units_in_titles(titles: Iterable[str]) -> float | None:
    general = (title for title in titles if not _ABOUT_ONE_COLUMN.match(words(title)))
    return next((units for units in map(declared_units, general) if units is not None), None)


def without_units(text: str) -> str:
    for pattern, _ in _UNITS:
        text = re.sub(rf"(?:\bin )?(?:{pattern.pattern})", " ", text, flags=re.IGNORECASE)
    return _UNIT_WORDS.sub(" ", text)


def announced_dates(titles: Iterable[str]) -> Iterator[Announced]:
    for title in titles:
        for found in _AS_OF.finditer(title):
            following = found["rest"].split()
            for length in (3, 2, 1):
                text = " ".join(following[:length]).strip("().,;")
                yield Announced(text, title[: found.start()], found[0].lower().strip(" |"))


def valuation_in_titles(titles: Iterable[str]) -> Moment | None:
    """The date in `as of December 31, 2023`."""
    for each in announced_dates(titles):
        moment = parse_moment(each.text)
        if moment and _is_valuation(moment, is_announced=each.how != "at"):
            return moment
    return None


def _is_valuation(moment: Moment, *, is_announced: bool) -> bool:
    """Not `at 2020 prices`, nor the day on which a report was run."""
    if moment.month_days:
        return any(day in MONTH_ENDS for day in moment.month_days)
    return is_announced and not moment.is_prior


def name_in_titles(titles: Iterable[str], roles: tuple[str, ...]) -> str | None:
    """The name in a title such as `Line of business: Auto`."""
    for title in titles:
        for part in re.split(r" \| |; | [-\u2013\u2014] ", title):
            label, _, name = part.partition(":")
            if name.strip() and key_role(label) in roles:
                return name.strip()
    return None

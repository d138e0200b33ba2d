"""A table of figures and words, and how its figures print."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import floor, isclose, isnan, log10
from typing import Any, NamedTuple

from ulae_pipeline.exhibits.plain_text import printable

MISSING = "n/a"
EXPENSE_TITLES = {"ulae": "ULAE", "dcc": "DCC"}

_FORMATS = {
    "ratio": ",.4f",
    "count": ",.0f",
    "number": ",.2f",
    "flag": ".0f",
    "year": ".0f",
    "percent": ",.1%",
    "change": "+,.1%",
}


class Column(NamedTuple):
    heading: str
    style: str = "amount"  # or `text`, or a key of the formats
    span: int = 1  # how many of a sheet's columns its text needs


@dataclass(frozen=True)
class Listing:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]
    notes: Sequence[str] = ()
    ends_in_total: bool = False


def decimals_for(amounts: Iterable[float]) -> int:
    """Whole units for most books; more places for one kept in thousands or millions."""
    known = [abs(amount) for amount in amounts if not isnan(amount)]
    largest = max(known, default=0.0)
    if largest == 0 or largest >= 1000:
        return 0
    if largest >= 100 or all(isclose(amount, round(amount, 2)) for amount in known):
        return 2
    return min(max(3, 3 - floor(log10(largest))), 8)


def show(value: Any, style: str, decimals: int = 0) -> str:
    if isinstance(value, str):
        return one_line(value)
    if isnan(value):
        return MISSING
    text = format(value, f"z,.{decimals}f" if style == "amount" else _FORMATS[style])
    return text.replace("-", "−")


def one_line(text: str) -> str:
    return printable(" ".join(text.split()))


def plural(count: int, noun: str, many: str = "") -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def in_words(name: str) -> str:
    """`paid_ulae` as `Paid ULAE`."""
    words = [w.upper() if w in ("ulae", "dcc", "ibnr") else w for w in name.split("_")]
    text = " ".join(words)
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    text = text.strip()
    return text if not text or text[-1] in ".!?" else f"{text}."


def relative(change: float, base: float) -> float:
    return change / abs(base) if base else float("nan")

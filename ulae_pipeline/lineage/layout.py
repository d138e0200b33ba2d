"""Figures, tables and indents, as the commands of this layer print them."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Member = TypeVar("Member")
Group = TypeVar("Group", bound=Hashable)

_DIGITS = 6


def shown(value: float) -> str:
    """With enough digits to check the arithmetic."""
    if math.isnan(value):
        return "missing"
    if abs(value) >= 10 ** (_DIGITS - 1):
        return f"{value:,.0f}"
    if abs(value) < 1e-9:
        return "0"
    decimals = max(_DIGITS - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def grouped(members: Iterable[Member], key: Callable[[Member], Group]) -> dict[Group, list[Member]]:
    groups = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return dict(groups)


def indented(lines: list[str]) -> list[str]:
    return [f"  {line}" if line else line for line in lines]


def aligned(table: list[list[str]], words: int = 1) -> list[str]:
    """Rows as columns: the first `words` of them to the left, and figures to the right."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            text.ljust(width) if position < words else text.rjust(width)
            for position, (text, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in table
    ]

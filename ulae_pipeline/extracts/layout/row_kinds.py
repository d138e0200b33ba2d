"""Whether a row of a sheet is blank, text, a line of column numbers or data."""

import re
from enum import Enum, auto
from functools import lru_cache

from ulae_pipeline.extracts.cells.numbers import is_number
from ulae_pipeline.extracts.cells.years import parse_moment

_COLUMN_NUMBER = re.compile(r"[(\[](\d\d?|[A-Za-z])[)\]]( ?=.*)?|-\d\d?")
_REMARK = re.compile(r"(notes?|sources?) ?:|[*#] ?[a-z]|.*:$", re.IGNORECASE)
_MARKER = re.compile(r"\(\d\d?\)|\d\d?[.)]")
_UNITS = re.compile(r"\(?[$€£] ?000\)?|\(000\)|-+")


class RowKind(Enum):
    BLANK = auto()
    TEXT = auto()
    NUMBERING = auto()
    DATA = auto()


@lru_cache(maxsize=65536)
def is_figure(cell: str) -> bool:
    """A number, a year or a date."""
    return not _UNITS.fullmatch(cell) and (is_number(cell) or parse_moment(cell) is not None)


def row_kind(cells: list[str]) -> RowKind:
    filled = [cell for cell in cells if cell]
    if not filled:
        return RowKind.BLANK
    if _is_numbering(filled):
        return RowKind.NUMBERING
    figures = sum(map(is_figure, filled))
    is_footnote = _REMARK.match(filled[0]) or (len(filled) > 1 and _MARKER.fullmatch(filled[0]))
    return RowKind.DATA if figures > bool(is_footnote) else RowKind.TEXT


def _is_numbering(filled: list[str]) -> bool:
    """(1) (2) (3), which Excel also stores as -1 -2 -3."""
    if len(filled) < 2 or not all(_COLUMN_NUMBER.match(cell) for cell in filled):
        return False
    leading = [re.search(r"\w+", cell) for cell in filled[:2]]
    return [found[0].upper() for found in leading if found] in (["1", "2"], ["2", "3"], ["A", "B"])

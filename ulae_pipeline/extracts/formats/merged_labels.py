"""A label that is merged down several rows of figures belongs to each of them."""

from collections.abc import Iterable
from typing import NamedTuple

from ulae_pipeline.extracts.cells.numbers import is_number
from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.formats.worksheet import Rows
from ulae_pipeline.model.keys import FIRST_YEAR, LAST_YEAR


class MergedDown(NamedTuple):
    column: int
    top: int
    bottom: int


def repeat_merged_labels(rows: Rows, merges: Iterable[MergedDown]) -> None:
    """Only names, years and dates at a row's start. An amount would be counted twice."""
    for column, top, bottom in merges:
        start, rest = rows[top][: column + 1], rows[top][column + 1 :]
        if any(map(_is_amount, start)) or not _has_number(rest):
            continue
        for row in rows[top + 1 : bottom + 1]:
            if _has_number(row[column + 1 :]) and row[column] == "":
                row[column] = start[-1]


def _has_number(cells: list[object]) -> bool:
    return any(is_number(cell_text(cell)) for cell in cells)


def _is_amount(cell: object) -> bool:
    text = cell_text(cell)
    is_year = len(text) == 4 and text.isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR
    return is_number(text) and not is_year

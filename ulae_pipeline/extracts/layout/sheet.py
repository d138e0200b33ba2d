"""A grid of text cells, whether it came from a text file or from a workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal, NamedTuple

import numpy as np
import pyarrow as pa

from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.report import Where
from ulae_pipeline.model.keys import Ints

# What the format says about the decimal mark: a comma-separated file can only use a point.
Convention = Literal["point", "workbook", "semicolons", "either"]


class Span(NamedTuple):
    """A rectangle of cells, counted from 0. The last two lie just beyond it."""

    top: int
    left: int
    bottom: int
    right: int

    def __str__(self) -> str:
        start, end = column_letters(self.left), column_letters(self.right - 1)
        return f"{start}{self.top + 1}:{end}{self.bottom}"

    def overlaps(self, other: "Span") -> bool:
        shares_rows = self.top < other.bottom and other.top < self.bottom
        return shares_rows and self.left < other.right and other.left < self.right


@dataclass(frozen=True)
class CellSheet:
    where: Where
    columns: list[pa.ChunkedArray]  # text, with null for an empty cell
    convention: Convention
    field_counts: Ints | None = None  # of each row of a text file

    @property
    def height(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows_at(self, positions: Ints) -> dict[int, list[str]]:
        cells = (take(column, positions).to_pylist() for column in self.columns)
        rows = zip(positions.tolist(), zip(*cells, strict=True), strict=True)
        return {at: [cell_text(cell) if cell else "" for cell in row] for at, row in rows}


def text_columns(rows: Sequence[Sequence[str]], width: int = 0) -> list[pa.ChunkedArray]:
    """Rows of any length as columns, of which there are at least `width`."""
    columns = [[cell or None for cell in column] for column in zip_longest(*rows)]
    columns += [[None] * len(rows)] * (width - len(columns))
    return [pa.chunked_array([column], pa.string()) for column in columns]


def take(column: pa.ChunkedArray, positions: Ints) -> pa.ChunkedArray:
    """The cells at ascending positions. One run of rows, the usual case, is not copied."""
    if not len(positions):
        return column.slice(0, 0)
    spanned = column.slice(positions[0], positions[-1] - positions[0] + 1)
    if len(spanned) == len(positions):
        return spanned
    wanted = np.zeros(len(spanned), dtype=bool)
    wanted[positions - positions[0]] = True
    return spanned.filter(pa.array(wanted))


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)

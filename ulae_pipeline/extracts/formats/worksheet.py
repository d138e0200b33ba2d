"""One sheet of a workbook, whichever format it came in."""

from typing import NamedTuple

from ulae_pipeline.extracts import limits

NEVER_CALCULATED = "#formula without a saved value"
LAST_ROW = 2**20  # of a sheet in Excel

Rows = list[list[object]]
Cells = dict[tuple[int, int], object]  # by row and column, counted from 0


class Worksheet(NamedTuple):
    name: str
    rows: Rows
    is_hidden: bool


def require_room(height: int, width: int, sheet: str) -> None:
    limits.require_cells(height * width, limits.SHEET_CELLS, f"Sheet {sheet}")


def put(rows: Rows, row: int, column: int, value: object) -> None:
    """Set a cell, with blanks to fill the way to it."""
    if row >= len(rows):
        rows += [[] for _ in range(row + 1 - len(rows))]
    cells = rows[row]
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value

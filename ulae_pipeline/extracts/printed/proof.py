"""Evidence that a table of Schedule P was read as it is printed."""

import math
import re

import numpy as np

from ulae_pipeline.extracts.printed.blocks import PrintedRows
from ulae_pipeline.extracts.printed.page import Refusals, UncertainTable
from ulae_pipeline.extracts.printed.tables import PrintedCell, PrintedTable
from ulae_pipeline.model.keys import PRIOR, TOTALS, year_label
from ulae_pipeline.model.schedule_p import (
    PARTS,
    POOLING_COLUMN,
    PRIOR_SLOT,
    SLOTS,
    TOTALLED,
    TOTALS_SLOT,
    YEARS_SHOWN,
    own_footings,
)

PERCENT_COLUMNS = (29, 30, 31, POOLING_COLUMN)
# How far a column's figures may be out of line, in heights: enough for a hanging parenthesis.
ALIGNMENT = 0.75

Fault = tuple[PrintedCell, str]


def prove(table: PrintedTable, refusals: Refusals) -> None:
    """Refuse the table at its first fault.

    Where every cell of a sheet is directly under its column number, a broken sum is the
    filer's and not the reader's, so it is left to be reported as a finding.
    """
    in_doubt = any(block.in_doubt for block in table.blocks)
    faults = _misplaced(table, in_doubt) if table.part != "1" else []
    faults += _broken_sums(table) if in_doubt else []
    if faults:
        cell, message = faults[0]
        more = f" ({len(faults) - 1} more like it)" if len(faults) > 1 else ""
        where = (cell.source_row, cell.source_column) if cell.page.is_sheet else (None, None)
        with refusals.reading(cell.page, table.name):
            raise UncertainTable(f"{message}{more}.", *where)
    for block in table.blocks:
        with refusals.reading(block.page, table.name):
            _check_decimals(block)
            if table.part not in TOTALLED and not block.page.is_sheet:
                _check_alignment(block)


def _broken_sums(table: PrintedTable) -> list[Fault]:
    ends = {PRIOR: PRIOR_SLOT, TOTALS: TOTALS_SLOT}
    slots = {label: ends.get(label, label - table.year + YEARS_SHOWN) for label in table.labels}
    grid = np.full((1, SLOTS, PARTS[table.part]), np.nan)
    for (label, column), cell in table.cells.items():
        grid[0, slots[label], column - 1] = cell.value
    return [
        (
            table.cells[label, footing.column],
            f"it does not add up. {year_label(label)}, column {footing.column} reads "
            f"{footing.printed[0, slot]:,.0f}, against {footing.computed[0, slot]:,.0f} from "
            f"{footing.rule}",
        )
        for footing in own_footings(table.part, grid)
        for label, slot in slots.items()
        if abs(footing.printed[0, slot] - footing.computed[0, slot]) > footing.tolerance
    ]


def _misplaced(table: PrintedTable, in_doubt: bool) -> list[Fault]:
    """A triangle's XXX fills exactly the year-ends before each accident year began.

    That staircase fixes every row against the column numbers, in the parts that have no sums.
    """
    faults = []
    for (label, column), cell in table.cells.items():
        if label in (PRIOR, TOTALS) or column > YEARS_SHOWN:
            continue
        is_xxx = math.isnan(cell.value)
        is_before_start = table.year - YEARS_SHOWN + column < label
        if is_before_start and not is_xxx and (in_doubt or cell.value):
            faults.append((cell, f"{label}, column {column} should read XXX and does not"))
        elif is_xxx and not is_before_start and (in_doubt or table.cells[label, 1].is_blank):
            faults.append((cell, f"{label}, column {column} reads XXX where a figure belongs"))
    return faults


def _check_decimals(block: PrintedRows) -> None:
    decimals = [
        cell.word.text
        for row in block.rows
        for column, cell in row.cells.items()
        if column not in PERCENT_COLUMNS and re.search(r"\d\.\d", cell.word.text)
    ]
    if decimals and not block.page.is_sheet:
        raise UncertainTable(f"{decimals[0]!r} has a decimal point, but filed amounts are whole.")
    if decimals and all(re.fullmatch(r"\D*[1-9]\d{0,2}\.\d{3}\D*", text) for text in decimals):
        raise UncertainTable(f"the point in {decimals[0]!r} may separate thousands or decimals.")


def _check_alignment(block: PrintedRows) -> None:
    for column in block.columns.numbers:
        # Zeros are left out: Part 3 centres its opening 000 among figures set to the right.
        words = [
            cell.word
            for row in block.rows
            if (cell := row.cells.get(column)) and cell.value and not math.isnan(cell.value)
        ]
        if words:
            spread = min(np.ptp([w.right for w in words]), np.ptp([w.centre for w in words]))
            if spread > ALIGNMENT * words[0].height:
                raise UncertainTable(f"the figures under column {column} do not line up.")

"""`ulae explain --cells`: every cell that moves a reserve, as a table."""

import math

import pandas as pd

from ulae_pipeline.lineage.citations import described, in_reading_order
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.layout import shown
from ulae_pipeline.lineage.origin import Origin, Proof
from ulae_pipeline.lineage.source_cells import Cell
from ulae_pipeline.model.errors import InputError, Problem

COLUMNS = ("file", "sheet", "row", "column", "value", "meaning", "role", "effect")
REWORKED = "reworked"  # the role of every cell, where this release gives another figure


def cell_list(trace: CompanyTrace, origins: list[Origin]) -> pd.DataFrame:
    """Several figures are added up."""
    moving: dict[Cell, float] = {}
    deciding: set[Cell] = set()
    for origin in origins:
        if origin.effects is None:
            message = f"The stored inputs do not give the stored figure, {shown(origin.value)}."
            remedy = "Run the year-end again, or leave out --cells to see where the two part."
            raise InputError([Problem(message=message, remedy=remedy)])
        for cell, effect in origin.cells.items():
            moving[cell] = moving.get(cell, 0.0) + effect
        deciding |= {trace.cells[cell] for cell in trace.deciding_cells(origin.effects)}
    is_reworked = any(origin.proof is Proof.REWORKED for origin in origins)

    def role_and_effect(cell: Cell) -> tuple[str, float]:
        if is_reworked:
            return REWORKED, math.nan
        return ("moves", moving[cell]) if cell in moving else ("decides", math.nan)

    rows = [
        (*_place(cell), cell.value, described(cell), *role_and_effect(cell))
        for cell in in_reading_order(deciding | moving.keys())
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def _place(cell: Cell) -> tuple[str, str, str, str]:
    if cell.place.startswith("page"):
        return cell.file, cell.place, cell.printed_row, str(cell.printed_column)
    row = "" if cell.row is None else str(cell.row)
    return cell.file, cell.place.removeprefix("sheet "), row, cell.column

"""The cells behind one stored figure, and how closely they are tied to it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from ulae_pipeline.lineage.company_trace import CompanyTrace, Effects
from ulae_pipeline.lineage.source_cells import Cell


class Proof(IntEnum):
    """Closest first."""

    SUM = 0  # a signed sum of exactly these cells
    COMPUTED = 1  # worked out from exactly these cells, by more than adding
    REWORKED = 2  # an earlier release stored it, and this one makes another figure of these cells
    UNTRACED = 3  # the stored inputs do not give it


@dataclass(frozen=True, eq=False)
class Origin:
    value: float  # as it is stored
    proof: Proof
    figure: int | None = None  # its number in the trace, even where that has another value
    cells: Mapping[Cell, float] = field(default_factory=dict)  # how far it moves with each
    effects: Effects | None = None


def origin_of(trace: CompanyTrace, figure: int | None, stored: float, is_older: bool) -> Origin:
    """`is_older` says that an earlier release stored it, which may have worked another way."""
    holds = figure is not None and agree(trace.values[figure], stored)
    if figure is None or not (holds or is_older):
        return Origin(stored, Proof.UNTRACED, figure)
    effects = trace.effects(figure)
    cells = {trace.cells[cell]: effect for cell, effect in effects.cells.items()}
    added = math.fsum(cell.value * effect for cell, effect in cells.items())
    proof = Proof.SUM if effects.is_sum and agree(added, stored) else Proof.COMPUTED
    return Origin(stored, proof if holds else Proof.REWORKED, figure, cells, effects)


def agree(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-6)

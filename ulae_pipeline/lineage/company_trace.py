"""One company's figures as a graph, from the reserves down to the cells."""

import heapq
import math
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.lineage.recording import NUDGE
from ulae_pipeline.lineage.source_cells import Cell
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.table import Table
from ulae_pipeline.model.trace_tables import TraceCells, TraceFigures, TraceLinks
from ulae_pipeline.tracing.arithmetic import PRODUCT, QUOTIENT, SUM
from ulae_pipeline.tracing.tape import SAME

# What is left when effects cancel, as a share of their size.
_ROUNDING = 1e-9


class Effects(NamedTuple):
    """What a figure rests on. Figures and cells are given by their numbers."""

    cells: dict[int, float]  # how far it moves for one more in each
    margins: dict[int, float]  # figures near zero, and how far it jumps if their sign turns
    steps: set[str]  # the assets that it came through
    is_sum: bool  # its cells are only scaled, added and taken away


class CompanyTrace:
    def __init__(self, tables: Mapping[type[Table], pd.DataFrame]) -> None:
        figures, links, cells = tables[TraceFigures], tables[TraceLinks], tables[TraceCells]
        self.values: list[float] = figures["value"].tolist()
        self.operations, self.steps, self.lines, self.names, self.notes = (
            figures[name].tolist() for name in ("operation", "step", "line", "name", "note")
        )
        self._jumps: list[float] = figures.jump.tolist()
        starts = np.searchsorted(links.figure, np.arange(len(figures) + 1))
        self._starts: list[int] = starts.tolist()
        self._links = list(zip(links.operand.tolist(), links.slope.tolist(), strict=True))
        places = cells.drop(columns=["company", "figure"]).itertuples(index=False)
        self.cells = [
            Cell(file, place, None if row < 0 else row, column, value, *more)
            for (file, place, row, column, *more), value in zip(places, self.values, strict=False)
        ]

    @cached_property
    def _by_name(self) -> dict[tuple[str, str, str], int]:
        keys = zip(self.steps, self.lines, self.names, strict=True)
        return {key: figure for figure, key in enumerate(keys) if key[0]}

    @cached_property
    def _stored_as(self) -> dict[int, int]:
        """For a figure within a calculation, the first copy of it that a table holds."""
        copies = filter(self._is_derived, reversed(self._by_name.values()))
        return {self.operands(copy)[0][0]: copy for copy in copies}

    @cached_property
    def has_lines(self) -> bool:
        return len(set(self.lines) - {""}) > 1

    def find(self, asset: str, line: str, name: str) -> int | None:
        return self._by_name.get((asset, line, name))

    def operands(self, figure: int) -> list[tuple[int, float]]:
        """With the slope to each. Margins are left out."""
        return [link for link in self._all_links(figure) if not math.isnan(link[1])]

    def as_made(self, figure: int) -> int:
        """The figure that it is a copy of, or a copy of a copy; else itself."""
        return self._copy_chain(figure)[-1]

    def stored_name(self, figure: int) -> int | None:
        """The nearest copy of it that a derived table holds."""
        chain = self._copy_chain(figure)
        own = (each for each in chain if self._is_derived(each))
        alike = (self._stored_as[each] for each in chain if each in self._stored_as)
        return next(own, next(alike, None))

    def is_constant(self, figure: int) -> bool:
        return (made := self.as_made(figure)) >= len(self.cells) and not self._all_links(made)

    def nearest_stored(self, figure: int) -> list[int]:
        """The figures of derived tables that it is made from directly."""
        found: list[int] = []
        seen, pending = set(), [figure]
        while pending:
            for operand, slope in self.operands(pending.pop()):
                if slope and operand not in seen and not self.is_constant(operand):
                    seen.add(operand)
                    (found if self._is_derived(operand) else pending).append(operand)
        return found

    def columns_behind(self, figure: int) -> list[str]:
        return sorted({self.names[each].partition(",")[0] for each in self.nearest_stored(figure)})

    def effects(self, figure: int) -> Effects:
        """Follows the slopes down. A figure that is added and taken away again gives nothing."""
        found = Effects({}, {}, set(), is_sum=True)
        effect, size, pending = {figure: 1.0}, {figure: 1.0}, [-figure]
        while pending:
            # Results come before their operands, so this figure's effect is complete.
            figure = -heapq.heappop(pending)
            if abs(own := effect[figure]) <= _ROUNDING * size[figure]:
                continue
            if figure < len(self.cells):
                found.cells[figure] = own
            found.steps.add(self.steps[figure])
            if found.is_sum and not self._only_scales(figure):
                found = found._replace(is_sum=False)
            jump = math.inf if math.isnan(self.values[figure]) else self._jumps[figure]
            for operand, slope in self._all_links(figure):
                if math.isnan(slope):
                    found.margins[operand] = found.margins.get(operand, 0) + abs(own) * jump
                elif operand in effect:
                    effect[operand] += own * slope
                    size[operand] += abs(own * slope)
                else:
                    effect[operand], size[operand] = own * slope, abs(own * slope)
                    heapq.heappush(pending, -operand)
        return found

    def deciding_cells(self, effects: Effects) -> set[int]:
        """Those that a nudge could take across a limit, so that the figure is made another way."""
        deciding: set[int] = set()
        seen, pending = set(effects.margins), list(effects.margins)
        while pending:
            of_margin = self.effects(margin := pending.pop())
            distance = abs(self.values[margin])
            for cell, effect in of_margin.cells.items():
                if abs(effect) * max(1.0, NUDGE * abs(self.values[cell])) >= distance:
                    deciding.add(cell)
            further = {each for each, jump in of_margin.margins.items() if not jump < distance}
            pending += further - seen
            seen |= further
        return deciding

    def _copy_chain(self, figure: int) -> list[int]:
        """The figure, what it is a copy of, and so on down to the one that was made."""
        chain = [figure]
        while self.operations[chain[-1]] == SAME and (operands := self.operands(chain[-1])):
            chain.append(operands[0][0])
        return chain

    def _is_derived(self, figure: int) -> bool:
        return bool(self.steps[figure]) and self.steps[figure] not in METHODS

    def _all_links(self, figure: int) -> list[tuple[int, float]]:
        return self._links[self._starts[figure] : self._starts[figure + 1]]

    def _only_scales(self, figure: int) -> bool:
        if (operation := self.operations[figure]) in ("", SAME, SUM):
            return True
        is_fixed = [self.is_constant(operand) for operand, _ in self.operands(figure)]
        return any(is_fixed) if operation == PRODUCT else operation == QUOTIENT and is_fixed[-1]

"""Selections that several exhibits share: a line's own, and those that a method inherits."""

import re
from math import isnan
from typing import Any, NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from ulae_pipeline.exhibits.content.company import Company, Line
from ulae_pipeline.exhibits.content.working import Figures, Key, ShownItem
from ulae_pipeline.exhibits.workbook.page import Page
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.settings.scope import Scope

# Inputs that take a line's setting unless their method has its own.
_DEFAULTS = {"opening": "opening_share"}


class Placed(NamedTuple):
    """A figure, and its cells as other sheets refer to them."""

    figure: ShownItem
    cells: list[str]
    where: str


class Selections:
    def __init__(self) -> None:
        self.exhibits: dict[tuple[str, Line], dict[Key, Placed]] = {}
        self._shared: dict[tuple[str, Line], Placed] = {}
        self._followers: dict[str, dict[str, None]] = {}

    def write_shared(
        self, page: Page, company: Company, working: dict[str, dict[int, Figures]]
    ) -> None:
        """An input for each setting of a line that its methods read."""
        found: dict[str, dict[Line, ShownItem]] = {}
        for line in company.lines:
            for by_segment in working.values():
                for figure in by_segment.get(line.segment, {}).values():
                    is_single = figure.kind == "input" and figure.section == SUMMARY
                    if is_single and figure.definition in Scope.model_fields:
                        found.setdefault(figure.definition, {}).setdefault(line, figure)
        for setting, by_line in found.items():
            label = next(iter(by_line.values())).label
            page.heading(label)
            first = page.frame("Line", [line.title for line in by_line], ["Selected"])
            for row, (line, figure) in enumerate(by_line.items(), start=first):
                page.put(row, 1, figure.values[0], figure.style, "input")
                page.accept(xl_rowcol_to_cell(row, 1), *bounds(figure))
                page.text(row, 2, 6, line.scope.reason, "aside")
                where = f"the {page.name} sheet"
                self._shared[setting, line] = Placed(figure, [page.address(row, 1)], where)
            page.row += 1

    def explain_shared(self, page: Page, company: Company) -> None:
        """Once the exhibits are written: which of them follow the shared selections."""
        for setting, methods in self._followers.items():
            numbers = ", ".join(str(company.exhibit_numbers[name]) for name in methods)
            page.paragraph(
                f"Exhibits that follow {setting}: {numbers}. The others keep the run's figures, "
                "though a run with another value may move some, such as a fit that starts from it "
                "or a base by expense category."
            )
            page.row += 1

    def followed_by(self, method: Method[Any], line: Line, figure: ShownItem) -> Placed | None:
        """The selection that this input takes its value from, if it has none of its own."""
        placed = self._source(method, line, figure)
        setting = _DEFAULTS.get(figure.item, figure.definition)
        shared = self._shared.get((setting, line))
        if placed and shared and _same(shared.figure, figure):
            self._followers.setdefault(setting, {})[method.name] = None
        return placed

    def _source(self, method: Method[Any], line: Line, figure: ShownItem) -> Placed | None:
        own = re.sub(r"methods\.\w+\.", "", figure.definition).split(", ")
        holder: Method[Any] | None = method
        while holder is not None:
            # Where the parent does not apply, or names the figure otherwise, look further up.
            placed = self.exhibits.get((holder.name, line), {}).get(figure.key)
            is_shared = figure.definition in Scope.model_fields
            if holder is not method and not is_shared and placed and _same(placed.figure, figure):
                return placed
            if line.scope.methods.get(holder.name, {}).keys() & own:
                return None
            holder = holder.inherits
        placed = self._shared.get((_DEFAULTS.get(figure.item, figure.definition), line))
        return placed if placed and _same(placed.figure, figure) else None


def bounds(figure: ShownItem) -> tuple[float, ...]:
    is_share = figure.style == "flag" or figure.definition == "opening_share"
    return (0.0, 1.0) if is_share else ()


def _same(one: ShownItem, other: ShownItem) -> bool:
    return (
        one.kind == other.kind
        and one.rows == other.rows
        and all(
            a == b or (isnan(a) and isnan(b)) for a, b in zip(one.values, other.values, strict=True)
        )
    )

"""A method's working for one line, less the figures that cannot bear on it."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from math import isnan

from ulae_pipeline.exhibits.content.company import Company
from ulae_pipeline.model.formula import SUMMARY, parse
from ulae_pipeline.model.result_tables import Working, WorkingItems

Key = tuple[str, str]  # section and item

# Stands in a formula for a part that is missing whatever is selected.
ABSENT = ast.Constant(None)


@dataclass(frozen=True, eq=False)
class ShownItem:
    section: str
    row_kind: str
    item: str
    label: str
    style: str
    kind: str
    definition: str
    rows: list[str]
    values: list[float]
    formula: ast.expr | None  # with every name written as section.item
    uses: frozenset[Key]

    @property
    def key(self) -> Key:
        return self.section, self.item


Figures = dict[Key, ShownItem]


def workings(company: Company) -> dict[str, dict[int, Figures]]:
    """By method, then by segment."""
    found: dict[str, dict[int, Figures]] = {}
    segments = [line.segment for line in company.lines]
    for method in company.exhibit_numbers:
        tables = company.results.outputs[method].tables
        frame = tables[Working][tables[Working].segment.isin(segments)]
        cells: dict[int, dict[Key, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
        columns = (frame[name].tolist() for name in ("segment", "section", "item", "row", "value"))
        for segment, section, item, row, value in zip(*columns, strict=True):
            cells[segment][section, item][row] = value
        names = ("section", "row_kind", "item", "label", "style", "kind", "definition")
        items = list(zip(*(tables[WorkingItems][name].tolist() for name in names), strict=True))
        found[method] = {segment: _figures(items, own) for segment, own in cells.items()}
    return found


def blocks(figures: Figures) -> list[list[ShownItem]]:
    """Tables and runs of single figures, in reading order: a table where its arithmetic starts."""
    starts: dict[str, ShownItem] = {}
    for figure in figures.values():
        start = starts.setdefault(figure.section, figure)
        if figure.formula and not start.formula:
            starts[figure.section] = figure
    leading = [f for f in figures.values() if f.section == SUMMARY or starts[f.section] is f]
    return [
        list(run) if section == SUMMARY else [f for f in figures.values() if f.section == section]
        for section, run in groupby(leading, lambda figure: figure.section)
    ]


def keys_in(formula: ast.AST) -> Iterator[Key]:
    for node in ast.walk(formula):
        if isinstance(node, ast.Attribute):
            yield key_of(node)


def key_of(node: ast.expr) -> Key:
    match node:
        case ast.Attribute(value=ast.Name(id=section), attr=item):
            return section, item
    raise ValueError(f"not a figure's name: {ast.unparse(node)}")


def _figures(items: list[tuple[str, ...]], cells: dict[Key, dict[str, float]]) -> Figures:
    kept: Figures = {}
    declared: set[Key] = set()
    for section, row_kind, item, label, style, kind, definition in items:
        by_row, formula = cells.get((section, item), {}), None
        is_shown = bool(by_row)
        if kind == "formula":
            formula = _Names(section, item, declared, kept).resolve(parse(definition))
            is_shown &= formula is not ABSENT
        elif kind == "data":
            is_shown = not all(map(isnan, by_row.values()))
        declared.add((section, item))
        if is_shown:
            described = (section, row_kind, item, label, _legible(style, by_row), kind, definition)
            uses = frozenset(keys_in(formula) if formula else ())
            kept[section, item] = ShownItem(
                *described, [*by_row], [*by_row.values()], formula, uses
            )
    # A selection that no formula reads would invite a change that does nothing.
    used = {key for figure in kept.values() for key in figure.uses}
    return {key: f for key, f in kept.items() if f.kind != "input" or key in used}


def _legible(style: str, by_row: dict[str, float]) -> str:
    """The declared style, unless it would print a year as 2,016 or a small figure as 0.00."""
    if style == "count" and all(row == f"{value:.0f}" for row, value in by_row.items()):
        return "year"
    is_small = style == "number" and all(0 < abs(value) < 0.1 for value in by_row.values())
    return "small" if is_small else style


@dataclass(frozen=True)
class _Names:
    """What a formula's names meant when it was evaluated."""

    section: str
    item: str
    declared: set[Key]
    kept: Figures

    def resolve(self, node: ast.expr) -> ast.expr:
        match node:
            case ast.Constant():
                return node
            case ast.Name(id=item):
                is_own = (self.section, item) in self.declared
                return self._figure(self.section if is_own else SUMMARY, item)
            case ast.Attribute():
                return self._figure(*key_of(node))
            case ast.UnaryOp(op=sign, operand=operand):
                operand = self.resolve(operand)
                return _unless_absent(ast.UnaryOp(sign, operand), operand)
            case ast.BinOp(left=left, op=op, right=right):
                left, right = self.resolve(left), self.resolve(right)
                return _unless_absent(ast.BinOp(left, op, right), left, right)
            case ast.Compare(left=left, ops=comparisons, comparators=[right]):
                left, right = self.resolve(left), self.resolve(right)
                return _unless_absent(ast.Compare(left, comparisons, [right]), left, right)
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                test, body, otherwise = map(self.resolve, (test, body, otherwise))
                if body is ABSENT and otherwise is ABSENT:
                    return ABSENT
                return _unless_absent(ast.IfExp(test, body, otherwise), test)
            case ast.Call(func=ast.Name(id="first"), args=choices):
                choices = [c for c in map(self.resolve, choices) if c is not ABSENT]
                return ast.Call(node.func, choices, []) if choices[1:] else (*choices, ABSENT)[0]
            case ast.Call(func=ast.Name(id="following"), args=[ast.Name(id=item), default]):
                column = self._figure(self.section, item, item == self.item)
                return ast.Call(node.func, [column, self.resolve(default)], [])
            case ast.Call(func=function, args=arguments):
                arguments = [self.resolve(argument) for argument in arguments]
                return _unless_absent(ast.Call(function, arguments, []), *arguments)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _figure(self, section: str, item: str, is_itself: bool = False) -> ast.expr:
        is_shown = is_itself or (section, item) in self.kept
        return ast.Attribute(ast.Name(section), item) if is_shown else ABSENT


def _unless_absent(node: ast.expr, *needed: ast.expr) -> ast.expr:
    return ABSENT if any(part is ABSENT for part in needed) else node

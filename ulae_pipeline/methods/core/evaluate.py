"""Evaluates the formulas of `model.formula` for every segment at once."""

import ast
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, only, pick, row_total
from ulae_pipeline.model.formula import SUMMARY, parse, references
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.tracing import missing

_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: divide,
    ast.Pow: operator.pow,
    ast.Eq: operator.eq,
    ast.Gt: operator.gt,
    ast.Lt: operator.lt,
}


@dataclass
class Figures:
    """One section's values, each an array of segment by row. The summary has one row."""

    keys: Ints
    present: Flags
    values: dict[str, Floats] = field(default_factory=dict)


def evaluate(sections: Mapping[str, Figures], section: str, item: str, formula: str) -> Floats:
    figures = sections[section]
    if (None, item) not in set(references(formula)) or "following(" not in formula:
        result = _Evaluation(sections, section).of(parse(formula))
        return np.broadcast_to(result, figures.present.shape).astype(np.float64)
    # A figure that follows itself is worked out from the last row back.
    cells = figures.values[item] = missing(figures.present.shape)
    for row in reversed(range(len(figures.keys))):
        cells[:, row : row + 1] = _Evaluation(sections, section, row).of(parse(formula))
    return cells


@dataclass(frozen=True)
class _Evaluation:
    sections: Mapping[str, Figures]
    section: str
    row: int | None = None

    def of(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant(value=int() | float() as number):
                return np.float64(number)
            case ast.Name(id=item):
                own = self.sections[self.section].values
                return self._rows(own[item]) if item in own else self.sections[SUMMARY].values[item]
            case ast.Attribute(value=ast.Name(id=section), attr=item):
                return self.sections[section].values[item]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return -self.of(operand)
            case ast.BinOp(left=left, op=op, right=right):
                return _OPERATORS[type(op)](self.of(left), self.of(right))
            case ast.Compare(left=left, ops=[comparison], comparators=[right]):
                a, b = self.of(left), self.of(right)
                return only(known(a) & known(b), _OPERATORS[type(comparison)](a, b))
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                holds = self.of(test)
                return only(known(holds), np.where(holds == 1, self.of(body), self.of(otherwise)))
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _rows(self, cells: Any) -> Any:
        return cells if self.row is None else cells[:, self.row : self.row + 1]

    def _call(self, name: str, arguments: list[ast.expr]) -> Any:
        match name, arguments:
            case "first", _:
                return first(*(self.of(argument) for argument in arguments))
            case "total" | "mean", [ast.Attribute(value=ast.Name(id=section)) as column, *flags]:
                counted = self.sections[section].present
                for flag in flags:
                    counted = counted & (self.of(flag) == 1)
                total = row_total(self.of(column), counted)[:, None]
                return total if name == "total" else divide(total, counted.sum(axis=1)[:, None])
            case "at", [ast.Attribute(value=ast.Name(id=section)) as column, key]:
                figures = self.sections[section]
                position = first(self.of(key) - figures.keys[0], -1.0)
                return pick(only(figures.present, self.of(column)), position)
            case "following", [ast.Name(id=item), default]:
                figures = self.sections[self.section]
                start = 1 if self.row is None else self.row + 1
                rows = np.arange(start, start + (len(figures.keys) if self.row is None else 1))
                inside = np.minimum(rows, len(figures.keys) - 1)
                has_next = figures.present[:, inside] & (rows < len(figures.keys))
                return np.where(has_next, figures.values[item][:, inside], self.of(default))
        raise ValueError(f"not in the formula language: {name}")

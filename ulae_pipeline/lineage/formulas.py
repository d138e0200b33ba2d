"""A formula with its numbers put in, along the branches that were taken."""

import ast
import math
import operator
from collections.abc import Callable
from dataclasses import dataclass, replace

from ulae_pipeline.lineage.layout import shown
from ulae_pipeline.lineage.working import Figure, MethodWorking, row_key
from ulae_pipeline.model.formula import SUMMARY, parse

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)


def _power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (ValueError, OverflowError):
        return math.nan


_OPERATORS: dict[type, tuple[str, int, Callable[[float, float], float]]] = {
    ast.Add: ("+", _SUM, operator.add),
    ast.Sub: ("−", _SUM, operator.sub),
    ast.Mult: ("×", _PRODUCT, operator.mul),
    ast.Div: ("/", _PRODUCT, lambda a, b: a / b if b else math.nan),
    ast.Pow: ("^", _POWER, _power),
    ast.Eq: ("=", _COMPARISON, operator.eq),
    ast.Gt: (">", _COMPARISON, operator.gt),
    ast.Lt: ("<", _COMPARISON, operator.lt),
}


@dataclass(frozen=True)
class Worked:
    value: float  # worked out again from the stored figures that it uses
    names: str
    numbers: str
    uses: tuple[Figure, ...] = ()
    remarks: tuple[str, ...] = ()  # why this branch, and not another
    binding: int = _ATOM


def work_out(working: MethodWorking, figure: Figure) -> Worked:
    return _Formula(working, figure).of(parse(figure.item.definition))


@dataclass(frozen=True)
class _Formula:
    working: MethodWorking
    figure: Figure

    def of(self, node: ast.expr) -> Worked:
        items, section = self.working.items, self.figure.item.section
        match node:
            case ast.Constant(value=int() | float() as number):
                return Worked(number, shown(number), shown(number))
            case ast.Name(id=item) if (section, item) in items and not self._is_later(item):
                return self._stored(Figure(items[section, item], self.figure.row), item)
            case ast.Name(id=item) | ast.Attribute(value=ast.Name(id="summary"), attr=item):
                return self._stored(Figure(items[SUMMARY, item], ""), ast.unparse(node))
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                inner = _bracketed(self.of(operand), _ATOM)
                names, numbers = f"−{inner.names}", f"−{inner.numbers}"
                return replace(
                    inner, value=-inner.value, names=names, numbers=numbers, binding=_SUM
                )
            case ast.BinOp(left=left, op=op, right=right):
                return _combine(self.of(left), type(op), self.of(right))
            case ast.Compare(left=left, ops=[comparison], comparators=[right]):
                return _combine(self.of(left), type(comparison), self.of(right))
            case ast.IfExp():
                return self._branch(node)
            case ast.Call(func=ast.Name(id=name), args=arguments):
                return self._call(name, arguments)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _is_later(self, item: str) -> bool:
        """A section's figure hides its namesake in the summary only once it has been made."""
        order, own = list(self.working.items), self.figure.item
        return order.index((own.section, item)) >= order.index((own.section, own.item))

    def _stored(self, figure: Figure, name: str) -> Worked:
        value = self.working[figure]
        return Worked(value, name, f"({shown(value)})" if value < 0 else shown(value), (figure,))

    def _branch(self, node: ast.IfExp) -> Worked:
        test = self.of(node.test)
        if math.isnan(test.value):
            return test
        taken = self.of(node.body if test.value == 1 else node.orelse)
        # A data figure that only chooses the branch does not give the result.
        deciding = tuple(used for used in test.uses if used.item.kind == "input")
        remarks = taken.remarks
        if taken.names == "0" and test.binding == _COMPARISON:
            remarks += (f"0 where {test.names} {'holds' if test.value == 1 else 'fails'}",)
        return replace(taken, uses=taken.uses + deciding, remarks=remarks)

    def _call(self, name: str, arguments: list[ast.expr]) -> Worked:
        items, rows, own = self.working.items, self.working.rows, self.figure
        match name, arguments:
            case "first", _:
                return _first([self.of(argument) for argument in arguments])
            case "total" | "mean", [ast.Attribute(value=ast.Name(id=section), attr=item), *flags]:
                return self._over_rows(name, section, item, flags)
            case "at", [ast.Attribute(value=ast.Name(id=section), attr=item), key]:
                wanted, column = self.of(key), items[section, item]
                names = f"{column.name} at {wanted.names}"
                for row in rows[section]:
                    if row_key(column.row_kind, row) == wanted.value:
                        return self._stored(Figure(column, row), names)
                return Worked(math.nan, names, shown(math.nan))
            case "following", [ast.Name(id=item), default]:
                section = own.item.section
                for row in rows[section][rows[section].index(own.row) + 1 :]:
                    return self._stored(Figure(items[section, item], row), f"next {item}")
                return self.of(default)
        raise ValueError(f"not in the formula language: {name}")

    def _over_rows(self, name: str, section: str, item: str, flags: list[ast.expr]) -> Worked:
        working = self.working
        flagged_by = [working.items[section, ast.unparse(f).rpartition(".")[2]] for f in flags]
        rows = [
            row
            for row in working.rows[section]
            if all(working[Figure(flag, row)] == 1 for flag in flagged_by)
        ]
        figures = [Figure(working.items[section, item], row) for row in rows]
        value = math.fsum(working[figure] for figure in figures) if rows else math.nan
        value /= len(rows) if name == "mean" and rows else 1
        figures += [
            Figure(flag, row) for flag in flagged_by if flag.kind == "input" for row in rows
        ]
        return Worked(value, f"{name}({section}.{item})", shown(value), tuple(figures))


def _first(choices: list[Worked]) -> Worked:
    position = next((at for at, each in enumerate(choices) if not math.isnan(each.value)), -1)
    taken, passed = choices[position], choices[:position]
    unset = [used for each in passed for used in each.uses if used.item.kind == "input"]
    remarks = tuple(f"no {each.names}" for each in passed)
    return replace(taken, uses=(*taken.uses, *unset), remarks=taken.remarks + remarks)


def _combine(left: Worked, kind: type, right: Worked) -> Worked:
    sign, binding, apply = _OPERATORS[kind]
    left = _bracketed(left, binding + (kind is ast.Pow))
    right = _bracketed(right, binding + (kind not in (ast.Add, ast.Mult)))
    is_missing = math.isnan(left.value) or math.isnan(right.value)
    return Worked(
        math.nan if is_missing else float(apply(left.value, right.value)),
        f"{left.names} {sign} {right.names}",
        f"{left.numbers} {sign} {right.numbers}",
        left.uses + right.uses,
        left.remarks + right.remarks,
        binding,
    )


def _bracketed(worked: Worked, binding: int) -> Worked:
    if worked.binding >= binding:
        return worked
    return replace(worked, names=f"({worked.names})", numbers=f"({worked.numbers})", binding=_ATOM)

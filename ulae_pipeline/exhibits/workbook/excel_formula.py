"""Translates the language of `model.formula` into Excel's.

Excel computes with an empty cell as zero. So a formula first tests that the cells it needs hold
numbers, and otherwise gives the text `n/a`, which fails the same test further on.
"""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ulae_pipeline.exhibits.content.listing import MISSING
from ulae_pipeline.exhibits.content.working import ABSENT, Key, key_of
from ulae_pipeline.model.formula import SUMMARY

NO_VALUE = f'"{MISSING}"'
# Within a formula, text would compare as greater than any number; an error cannot be mistaken.
_FAILS = "NA()"

# How tightly an expression holds together.
PHRASE, ATOM = 0, 5
OPERATORS: dict[type, tuple[str, int]] = {
    ast.Eq: ("=", 1),
    ast.Gt: (">", 1),
    ast.Lt: ("<", 1),
    ast.Add: ("+", 2),
    ast.Sub: ("-", 2),
    ast.Mult: ("*", 3),
    ast.Div: ("/", 3),
    ast.Pow: ("^", 4),
}


class Place(NamedTuple):
    """Where a figure is. Rows count from 1, and their labels are in column A."""

    column: str
    first_row: int
    last_row: int
    labels_per_key: int = 1  # ages are looked up in years and labelled in months

    def cells(self, column: str = "") -> str:
        column = column or self.column
        return f"${column}${self.first_row}:${column}${self.last_row}"


@dataclass(frozen=True)
class _Term:
    text: str
    binding: int = ATOM
    cells: tuple[str, ...] = ()  # must hold numbers
    tests: tuple[str, ...] = ()  # must be true
    can_fail: bool = False

    def within(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"

    def otherwise(self, fallback: str) -> str:
        """The term where it has a value, else the fallback."""
        cells, tests = dict.fromkeys(self.cells), list(dict.fromkeys(self.tests))
        if cells:
            listed = ",".join(cells)
            tests.insert(
                0, f"COUNT({listed})={len(cells)}" if "," in listed else f"ISNUMBER({listed})"
            )
        text, is_caught = self.text, self.can_fail and fallback != _FAILS
        if tests:
            condition = f"AND({','.join(tests)})" if len(tests) > 1 else tests[0]
            text = f"IF({condition},{text},{_FAILS if is_caught else fallback})"
        return f"IFERROR({text},{fallback})" if is_caught else text


def excel_formula(formula: ast.expr, places: Mapping[Key, Place], has_next_row: bool) -> str:
    """A template in which `{row}` and `{next}` stand for the cell's row and the one below."""
    return _Translation(places, has_next_row).value(formula, NO_VALUE)


def guarded(text: str, *cells: str, can_fail: bool = False) -> str:
    """A formula written directly in Excel's language, missing when one of the cells is."""
    return _Term(text, cells=cells, can_fail=can_fail).otherwise(NO_VALUE)


def total_of(cells: str, count: int) -> str:
    return f"IF(COUNT({cells})={count},SUM({cells}),{NO_VALUE})"


@dataclass(frozen=True)
class _Translation:
    places: Mapping[Key, Place]
    has_next_row: bool

    def value(self, node: ast.expr, fallback: str) -> str:
        match node:
            case _ if node is ABSENT:
                return fallback
            case ast.Call(func=ast.Name(id="first"), args=choices):
                for choice in reversed(choices):
                    fallback = self.value(choice, fallback)
                return fallback
            case ast.IfExp(test=test, body=body, orelse=otherwise):
                is_flag = not isinstance(test, ast.Compare)
                holds = self._operation(test, ast.Eq(), ast.Constant(1)) if is_flag else None
                holds = holds or self._comparison(test)
                branches = f"{self.value(body, fallback)},{self.value(otherwise, fallback)}"
                return replace(holds, text=f"IF({holds.text},{branches})").otherwise(fallback)
        return self._term(node).otherwise(fallback)

    def _term(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=int() | float() as number):
                return _Term(repr(number).upper())
            case ast.Attribute():
                section, _ = key = key_of(node)
                column, row, *_ = self.places[key]
                return _cell(f"${column}${row}" if section == SUMMARY else f"{column}{{row}}")
            case ast.UnaryOp(operand=operand):
                # Excel's minus binds tighter than its power, unlike Python's.
                inner = self._term(operand)
                return replace(inner, text=f"(-{inner.within(ATOM)})", binding=ATOM)
            case ast.BinOp(left=left, op=op, right=right):
                return self._operation(left, op, right)
            case ast.Compare():
                holds = self._comparison(node)
                return replace(holds, text=f"IF({holds.text},1,0)", binding=ATOM)
            case ast.Call(func=ast.Name(id="total" | "mean" as name), args=[column, *flags]):
                return self._over_rows("SUM" if name == "total" else "AVERAGE", column, flags)
            case ast.Call(func=ast.Name(id="at"), args=[column, wanted]):
                place, label = self.places[key_of(column)], self._term(wanted)
                scale = f"*{place.labels_per_key}" * (place.labels_per_key != 1)
                found = f"MATCH({label.within(3)}{scale},{place.cells('A')},0)"
                text = f"INDEX({place.cells()},{found})"
                return _Term(text, ATOM, label.cells, (*label.tests, f"ISNUMBER({text})"))
            case ast.Call(func=ast.Name(id="following"), args=[column, default]):
                if self.has_next_row and column is not ABSENT:
                    return _cell(f"{self.places[key_of(column)].column}{{next}}")
                return self._term(column if self.has_next_row else default)
            case ast.Constant(value=None) | ast.IfExp() | ast.Call(func=ast.Name(id="first")):
                return _Term(self.value(node, _FAILS), can_fail=True)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _comparison(self, node: ast.expr) -> _Term:
        match node:
            case ast.Compare(left=left, ops=[op], comparators=[right]):
                return self._operation(left, op, right)
        raise ValueError(f"not in the formula language: {ast.unparse(node)}")

    def _operation(self, left: ast.expr, op: ast.AST, right: ast.expr) -> _Term:
        sign, binding = OPERATORS[type(op)]
        a, b = self._term(left), self._term(right)
        divides = sign in "/^" and not (isinstance(right, ast.Constant) and right.value)
        return _Term(
            f"{a.within(binding)}{sign}{b.within(binding + 1)}",
            binding,
            a.cells + b.cells,
            a.tests + b.tests,
            a.can_fail or b.can_fail or divides,
        )

    def _over_rows(self, function: str, column: ast.expr, flags: list[ast.expr]) -> _Term:
        place = self.places[key_of(column)]
        cells, flagged = place.cells(), [self.places[key_of(flag)].cells() for flag in flags]
        if not flagged:
            count = place.last_row - place.first_row + 1
            return _Term(f"{function}({cells})", tests=(f"COUNT({cells})={count}",))
        criteria = ",".join(f"{flag},1" for flag in flagged)
        with_numbers = "*".join([*(f"({flag}=1)" for flag in flagged), f"ISNUMBER({cells})"])
        is_whole = f"SUMPRODUCT({with_numbers})=MAX(1,COUNTIFS({criteria}))"
        return _Term(f"{function}IFS({cells},{criteria})", tests=(is_whole,))


def _cell(address: str) -> _Term:
    return _Term(address, cells=(address,))

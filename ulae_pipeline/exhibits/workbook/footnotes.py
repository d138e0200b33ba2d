"""A formula as an exhibit's footnote has it: `(2) / (3)`."""

import ast
from collections.abc import Mapping

from ulae_pipeline.exhibits.content.listing import MISSING
from ulae_pipeline.exhibits.content.working import Key, key_of
from ulae_pipeline.exhibits.workbook.excel_formula import ATOM, OPERATORS, PHRASE

_SIGNS = {"-": "−", "*": "×"}


def footnote(formula: ast.expr, numbers: Mapping[Key, int]) -> str:
    return _words(formula, numbers)[0]


def _words(node: ast.expr, numbers: Mapping[Key, int]) -> tuple[str, int]:
    """The words, and how tightly they hold together."""

    def part(inner: ast.expr, least: int = PHRASE + 1) -> str:
        text, binding = _words(inner, numbers)
        # Round brackets are taken: they hold the column numbers.
        return text if binding >= least else f"[{text}]"

    match node:
        case ast.Constant(value=int() | float() as number):
            return f"{number:g}", ATOM
        case ast.Constant():
            return MISSING, ATOM
        case ast.Attribute():
            return f"({numbers[key_of(node)]})", ATOM
        case ast.UnaryOp(operand=operand):
            return f"−{part(operand, ATOM)}", ATOM
        case ast.BinOp(left=a, op=op, right=b) | ast.Compare(left=a, ops=[op], comparators=[b]):
            sign, binding = OPERATORS[type(op)]
            left, right = part(a, binding + (sign == "^")), part(b, binding + 1)
            return f"{left} {_SIGNS.get(sign, sign)} {right}", binding
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            condition = part(test) + ("" if isinstance(test, ast.Compare) else " = 1")
            return f"{part(body)} if {condition}, else {part(otherwise)}", PHRASE
        case ast.Call(func=ast.Name(id="first"), args=choices):
            return " if there is one, else ".join(map(part, choices)), PHRASE
        case ast.Call(func=ast.Name(id="total" | "mean" as name), args=[column, *flags]):
            where = " and ".join(f"{part(flag)} = 1" for flag in flags)
            text = f"{'sum' if name == 'total' else name} of {part(column)}"
            return (f"[{text} where {where}]" if flags else text), ATOM
        case ast.Call(func=ast.Name(id="at"), args=[column, key]):
            return f"{part(column)} at {part(key, ATOM)}", ATOM
        case ast.Call(func=ast.Name(id="following"), args=[column, default]):
            return f"[the next row's {part(column)}, or {part(default)} after the last]", ATOM
    raise ValueError(f"not in the formula language: {ast.unparse(node)}")

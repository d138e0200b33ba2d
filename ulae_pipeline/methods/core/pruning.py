"""A formula without the terms that a study has no figures of, such as reopened claims."""

import ast
from functools import cache

from ulae_pipeline.model.formula import parse, references


@cache
def without(formula: str, absent: frozenset[tuple[str | None, str]]) -> str:
    """`a + absent` and `first(absent, a)` become `a`. Empty if the formula cannot do without."""

    def text(node: ast.expr) -> str:
        return formula[node.col_offset : node.end_col_offset]

    def is_absent(node: ast.expr) -> bool:
        return not absent.isdisjoint(references(text(node)))

    if absent.isdisjoint(references(formula)):
        return formula
    for node in reversed(list(ast.walk(parse(formula)))):  # innermost first
        match node:
            case ast.BinOp(rest, ast.Add() | ast.Sub(), term) if is_absent(term):
                pass
            case ast.Call(ast.Name("first"), [one, other]) if is_absent(one) or is_absent(other):
                rest = other if is_absent(one) else one
            case _:
                continue
        before, after = formula[: node.col_offset], formula[node.end_col_offset :]
        bare, bracketed = before + text(rest) + after, f"{before}({text(rest)}){after}"
        is_same = ast.dump(parse(bare)) == ast.dump(parse(bracketed))
        return without(bare if is_same else bracketed, absent)
    return ""

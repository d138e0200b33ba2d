"""A formula without the terms that a study has no figures of, such as reopened claims."""

import ast
from functools import cache

from ulae_pipeline.model.formula import parse, references


@cache
def without(formula: str, absent: frozenset[tuple[str | None, str]]) -> str:
    """`a + absent` and `first(absent, a)` become `a`. Empty if the formula cannot do without."""

    def text(node: ast.expr) -> str:
        return formula[node.col_offset : node.end_col_offset]

    def has_absent(node: ast.expr) -> bool:
        return not absent.isdisjoint(references(text(node)))

    if absent.isdisjoint(references(formula)):
        return formula
    for node in reversed(list(ast.walk(parse(formula)))):  # innermost first
        match node:
            case ast.BinOp(one, ast.Add() | ast.Sub(), other) if has_absent(one) != has_absent(
                other
            ):
                sign = "-" * isinstance(node.op, ast.Sub)
                rest = f"{sign}({text(other)})" if has_absent(one) else text(one)
            case ast.Call(ast.Name("first"), choices) if len(set(map(has_absent, choices))) > 1:
                kept = [text(choice) for choice in choices if not has_absent(choice)]
                rest = f"first({', '.join(kept)})" if kept[1:] else kept[0]
            case _:
                continue
        before, after = formula[: node.col_offset], formula[node.end_col_offset :]
        bare, bracketed = before + rest + after, f"{before}({rest}){after}"
        is_same = ast.dump(parse(bare)) == ast.dump(parse(bracketed))
        return without(bare if is_same else bracketed, absent)
    return ""

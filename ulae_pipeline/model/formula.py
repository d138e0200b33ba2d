"""The small language that a method's working is written in.

One text serves three ends: it is evaluated for the reserve, translated into the workbook's live
formulas, and followed by `ulae explain`. It is a subset of Python's expressions:

    paid_ulae / paid            a name is a figure of the same section, else of the summary
    summary.reserve             a summary figure that the section has a namesake of
    + - * / **                  missing stays missing, and so is a quotient by zero
    a if x > 0 else b           comparisons are == > <; a flag alone is true when it is 1
    first(a, b, ...)            the first that is not missing
    total(years.paid)           the sum of a section's rows; missing if one of them is
    total(years.paid, years.used), mean(years.ratio, years.used)    over the flagged rows
    at(ages.factor, age)        the row of a section that has the given key
    following(factor, tail)     the next row's value, or the default after the last row
"""

import ast
from collections.abc import Iterator
from functools import cache

SUMMARY = "summary"


@cache
def parse(formula: str) -> ast.expr:
    return ast.parse(formula, mode="eval").body


@cache
def references(formula: str) -> tuple[tuple[str | None, str], ...]:
    """The figures that a formula uses, as (section, item). A bare name has no section."""
    return tuple(_references(parse(formula)))


def _references(node: ast.AST) -> Iterator[tuple[str | None, str]]:
    match node:
        case ast.Attribute(value=ast.Name(id=section), attr=item):
            yield section, item
        case ast.Name(id=item):
            yield None, item
        case ast.Call(args=arguments):
            for argument in arguments:
                yield from _references(argument)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from _references(child)

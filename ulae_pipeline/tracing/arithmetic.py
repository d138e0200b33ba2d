"""How each piece of arithmetic, and each comparison, is traced."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ulae_pipeline.tracing.array import (
    RULES,
    Traced,
    margins_of,
    may_vary,
    plain,
    traced,
    with_margins,
)
from ulae_pipeline.tracing.tape import DECIDES, MISSING, ONE, ZERO, tape_in_use

SUM, PRODUCT, QUOTIENT, POWER = "+", "×", "/", "^"

# Each operation's name, and its slope to each operand given the result and the operands.
_SLOPES: dict[Any, tuple[str, Callable[..., tuple[Any, ...]]]] = {
    np.add: (SUM, lambda _, a, b: (1, 1)),
    np.subtract: (SUM, lambda _, a, b: (1, -1)),
    np.negative: (SUM, lambda _, a: (-1,)),
    np.multiply: (PRODUCT, lambda _, a, b: (b, a)),
    np.divide: (QUOTIENT, lambda y, a, b: (1 / b, -y / b)),
    np.power: (POWER, lambda y, a, b: (b * a ** (b - 1), np.where(a > 0, y * np.log(a), 0))),
    np.absolute: ("abs", lambda _, a: (np.copysign(1, a),)),
    np.sqrt: ("sqrt", lambda y, a: (0.5 / y,)),
    np.exp: ("exp", lambda y, a: (y,)),
    np.expm1: ("expm1", lambda y, a: (y + 1,)),
    np.log: ("log", lambda _, a: (1 / a,)),
    np.log1p: ("log1p", lambda _, a: (1 / (1 + a),)),
    np.hypot: ("hypot", lambda y, a, b: (a / y, b / y)),
    np.floor: ("floor", lambda _, a: (1,)),  # rounding is taken to follow what is rounded
}
# The operand that changes nothing, and so is left out, in the first place and in the second.
_NEUTRAL = {SUM: (ZERO, ZERO), PRODUCT: (ONE, ONE), QUOTIENT: (-1, ONE)}


def _elementwise(ufunc: Any, *operands: Any) -> Any:
    numbers = [plain(operand) for operand in operands]
    if np.asarray(result := ufunc(*numbers)).dtype != np.float64:
        return result
    (name, slopes_of), tape = _SLOPES[ufunc], tape_in_use()
    if not any(map(may_vary, operands)):
        return traced(result)
    with np.errstate(all="ignore"):
        slopes = slopes_of(result, *(np.asarray(each, dtype=np.float64) for each in numbers))

    def side_by_side(arrays: Any) -> Any:
        return np.stack([np.broadcast_to(each, result.shape).ravel() for each in arrays], axis=1)

    ids = side_by_side(traced(operand).ids for operand in operands)
    counts = ids != _NEUTRAL.get(name, (-1, -1))[: len(operands)]
    slopes = np.nan_to_num(side_by_side(slopes)[counts], posinf=np.inf, neginf=-np.inf)
    return Traced(tape, tape.record(name, result, np.nonzero(counts)[0], ids[counts], slopes))


def summed(totals: Any, groups: Any, terms: Any) -> Traced:
    """`totals` are the sums of the terms. `groups` has each term's place among them, flattened."""
    tape, (ids, groups) = tape_in_use(), np.broadcast_arrays(traced(terms).ids, groups)
    if not tape.varies(ids).any():
        return traced(totals)
    counts = ids != ZERO
    return Traced(tape, tape.record(SUM, totals, groups[counts], ids[counts], 1.0))


def _compare(ufunc: Any, left: Any, right: Any) -> Any:
    flags = ufunc(plain(left), plain(right))
    if not may_vary(left) and not may_vary(right):
        return flags
    tape, (a, b) = tape_in_use(), np.broadcast_arrays(traced(left).ids, traced(right).ids)
    with np.errstate(all="ignore"):
        gap, sway = np.abs(tape.values(a) - tape.values(b)), tape.sway(a) + tape.sway(b)
    # Figures that are apart do not come out exactly equal, other than by a rare chance.
    is_close = (gap == 0) if ufunc in (np.equal, np.not_equal) else (gap <= sway)
    is_close &= (tape.varies(a) | tape.varies(b)) & (a != b)
    if not np.ndim(flags) or not is_close.any():
        return flags
    margins = np.full(flags.shape, MISSING, np.int32)
    margins[is_close] = (Traced(tape, a[is_close]) - Traced(tape, b[is_close])).ids
    return with_margins(flags, margins)


def _is_missing(figures: Any) -> Any:
    flags = np.isnan(plain(figures))
    return with_margins(flags, np.where(flags, traced(figures).ids, MISSING))


def _invert(flags: Any) -> Any:
    return with_margins(~plain(flags), margins_of(flags))


def _join(settled_by: bool, flags: Any, margins: Any, axis: int, keepdims: bool = False) -> Any:
    """`any` if one flag that is true settles it, and `all` if one that is false does."""
    settles = (flags == settled_by).any(axis=axis, keepdims=True)
    is_firm = ((flags == settled_by) & (margins == MISSING)).any(axis=axis, keepdims=True)
    # One nudge has to turn every flag that settles it; or any one, where none does.
    counts = (margins != MISSING) & ~is_firm & (~settles | (flags == settled_by))
    groups = np.broadcast_to(np.arange(settles.size).reshape(settles.shape), flags.shape)
    unknown = np.full(settles.shape, np.nan)
    joined = tape_in_use().record("any", unknown, groups[counts], margins[counts], DECIDES)
    results = (settles == settled_by, joined)
    return with_margins(*(each if keepdims else each.squeeze(axis) for each in results))


def _both(settled_by: bool, left: Any, right: Any) -> Any:
    flags, margins = (
        np.stack(np.broadcast_arrays(of(left), of(right))) for of in (plain, margins_of)
    )
    return _join(settled_by, flags, margins, axis=0)


def _along(settled_by: bool, flags: Any, axis: Any = 0, keepdims: bool = False, **_: Any) -> Any:
    if not isinstance(axis, int):
        return (np.any if settled_by else np.all)(plain(flags), axis=axis, keepdims=keepdims)
    return _join(settled_by, plain(flags), margins_of(flags), axis, keepdims)


for _ufunc in _SLOPES:
    RULES[_ufunc, "__call__"] = partial(_elementwise, _ufunc)
for _ufunc in (np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal):
    RULES[_ufunc, "__call__"] = partial(_compare, _ufunc)
RULES[np.square, "__call__"] = lambda figures: figures**2
RULES[np.isnan, "__call__"] = _is_missing
RULES[np.isinf, "__call__"] = lambda figures: np.isinf(plain(figures))
RULES[np.invert, "__call__"] = RULES[np.logical_not, "__call__"] = _invert
RULES[np.bitwise_or, "__call__"] = partial(_both, True)
RULES[np.bitwise_and, "__call__"] = partial(_both, False)
RULES[np.logical_or, "reduce"] = partial(_along, True)
RULES[np.logical_and, "reduce"] = partial(_along, False)

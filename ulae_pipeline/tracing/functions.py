"""How NumPy's functions are traced: those that move, choose, add up or fit figures."""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ulae_pipeline.tracing.arithmetic import summed
from ulae_pipeline.tracing.array import RULES, Traced, decided_by, margins_of, plain, traced
from ulae_pipeline.tracing.tape import TAPE, Numbers, recording_on, tape_in_use

_STEP = 1e-6  # of an input, in measuring a fit's slope to it


def as_one_operation(fit: Callable[..., Sequence[Numbers]], *inputs: Numbers) -> Sequence[Any]:
    """Runs a fit, and notes only how its results move with its inputs.

    Every array has a row for each segment. The fit is first given which segment each row is, and
    must treat each row apart.
    """
    segments = np.arange(len(inputs[0]))
    if (tape := TAPE.get()) is None:
        return fit(segments, *inputs)
    ids = np.hstack([traced(each).ids.reshape(len(each), -1) for each in inputs])
    values = tape.values(ids)
    segment, moved = np.nonzero(tape.varies(ids) & ~np.isnan(values))
    # Beneath the rows as they are stands a copy for each input, with that one input moved.
    step = _STEP * np.maximum(np.abs(values[segment, moved]), _STEP)
    rows = np.vstack([values, values[segment]])
    rows[len(values) + np.arange(len(step)), moved] += step
    parts = np.split(rows, np.cumsum([each[0].size for each in inputs])[:-1], axis=1)
    shaped = (part.reshape(-1, *each.shape[1:]) for part, each in zip(parts, inputs, strict=True))
    with recording_on(None):
        results = fit(np.concatenate([segments, segment]), *shaped)

    def noted(result: Numbers) -> Traced:
        own, nudged = np.split(result.reshape(len(result), -1), [len(values)])
        slopes = np.nan_to_num((nudged - own[segment]) / step[:, None])
        source, column = np.nonzero(slopes)
        places, operands = segment[source] * own.shape[1] + column, ids[segment, moved][source]
        made = tape.record("fit", own, places, operands, slopes[source, column])
        return Traced(tape, made.reshape(-1, *result.shape[1:]))

    return [noted(result) for result in results]


def decided_also_by(flags: Any, figures: Numbers) -> Any:
    """The figures as they are. A table keeps only plain flags, so these note the close calls."""
    return figures if TAPE.get() is None else decided_by(traced(figures), margins_of(flags), 0.0)


def _move(function: Any, figures: Any, *arguments: Any, **options: Any) -> Any:
    tape = tape_in_use()
    is_several = isinstance(figures, list | tuple)
    ids = [traced(each).ids for each in figures] if is_several else traced(figures).ids
    return Traced(tape, function(ids, *map(plain, arguments), **options))


def _look(function: Any, *arguments: Any, **options: Any) -> Any:
    return function(*map(plain, arguments), **options)


def _where(condition: Any, chosen: Any, other: Any) -> Any:
    holds, a, b = plain((condition, chosen, other))
    if (result := np.where(holds, a, b)).dtype != np.float64:
        return result
    taken = Traced(tape_in_use(), np.where(holds, traced(chosen).ids, traced(other).ids))
    if not (margins := margins_of(condition)).any():
        return taken
    a, b = (np.where(np.isfinite(each), each, 0.0) for each in (a, b))
    return decided_by(taken, margins, np.abs(a - b))


def _select(conditions: Any, choices: Any, default: Any = 0) -> Any:
    if (result := np.select(*plain((conditions, choices, default)))).dtype != np.float64:
        return result
    for condition, choice in zip(conditions[::-1], choices[::-1], strict=True):
        default = _where(condition, traced(choice), default)
    return default


def _extreme(beats: Any, skips_missing: bool, a: Any, b: Any) -> Any:
    if np.result_type(plain(a), plain(b)) != np.float64:
        return np.where(beats(plain(a), plain(b)), plain(a), plain(b))
    a, b = traced(a), traced(b)
    return _where(beats(a, b) | np.isnan(plain(b if skips_missing else a)), a, b)


def _sum(figures: Any, axis: Any = None, keepdims: bool = False, where: Any = True) -> Traced:
    totals = np.sum(plain(figures), axis=axis, keepdims=True, where=plain(where))
    groups = np.arange(totals.size).reshape(totals.shape)
    total = summed(totals, groups, figures if where is True else _where(where, figures, 0.0))
    return total if keepdims else Traced(total.tape, total.ids.squeeze(axis))


def _add_at(totals: Traced, places: Any, terms: Any) -> None:
    sums, own = plain(totals), np.arange(totals.size)
    np.add.at(sums, places, plain(terms))
    groups, ids = np.broadcast_arrays(own.reshape(totals.shape)[places], traced(terms).ids)
    every_term = Traced(totals.tape, np.append(totals.ids, ids))
    totals[...] = summed(sums, np.append(own, groups), every_term)


def _add_between(terms: Any, starts: Any, axis: int = 0) -> Traced:
    totals = np.add.reduceat(plain(terms), starts, axis=axis)
    stretch = np.searchsorted(starts, np.arange(terms.shape[axis]), side="right") - 1
    return summed(totals, np.arange(totals.size).reshape(totals.shape).take(stretch, axis), terms)


def _slices(figures: Any, axis: int) -> list[Traced]:
    return list(Traced(figures.tape, np.moveaxis(figures.ids, axis, 0)))


def _running(ufunc: Any, figures: Traced, axis: int = 0) -> Any:
    return np.stack(list(accumulate(_slices(figures, axis), ufunc)), axis=axis)


def _overall(ufunc: Any, figures: Traced, axis: int = 0, initial: Any = None) -> Any:
    return reduce(ufunc, [initial] * (initial is not None) + _slices(figures, axis))


def _extreme_at(ufunc: Any, extremes: Traced, places: Any, figures: Any) -> None:
    values = plain(extremes)
    ufunc.at(values, places, plain(figures))
    wins = values[places] == plain(figures)
    extremes[places[wins]] = traced(figures)[wins]


def _sort(figures: Traced, axis: int) -> Any:
    """Each figure gives way to a neighbour that a nudge would take past it."""
    own = _slices(np.take_along_axis(figures, np.argsort(plain(figures), axis), axis), axis)
    neighbours = zip(own, [own[0], *own], [*own[1:], own[-1]], strict=False)
    settled = [np.maximum(np.fmin(each, above), below) for each, below, above in neighbours]
    return np.stack(settled, axis=axis)


def _difference(figures: Traced, axis: int = -1) -> Any:
    own = _slices(figures, axis)
    return np.stack([after - before for before, after in pairwise(own)], axis)


def _known_or_zero(figures: Any) -> Any:
    return _where(np.isnan(figures), 0.0, figures)


for _function in (
    *(np.concatenate, np.stack, np.hstack, np.dstack, np.column_stack, np.tile, np.roll),
    *(np.take, np.take_along_axis, np.broadcast_to, np.reshape, np.diagonal, np.atleast_1d),
):
    RULES[_function] = partial(_move, _function)
for _looking in (np.argmax, np.argsort, np.searchsorted, np.isin, np.any, np.ndim, np.shape):
    RULES[_looking] = partial(_look, _looking)
for _ufunc, _beats, _skips_missing in (
    (np.maximum, np.greater_equal, False),
    (np.minimum, np.less_equal, False),
    (np.fmax, np.greater_equal, True),
    (np.fmin, np.less_equal, True),
):
    RULES[_ufunc, "__call__"] = partial(_extreme, _beats, _skips_missing)
    RULES[_ufunc, "accumulate"] = partial(_running, _ufunc)
    RULES[_ufunc, "reduce"] = partial(_overall, _ufunc)
    RULES[_ufunc, "at"] = partial(_extreme_at, _ufunc)
RULES |= {
    np.where: _where,
    np.select: _select,
    np.choose: lambda which, choices: _select([which == n for n in range(len(choices))], choices),
    np.clip: lambda figures, least, most: np.minimum(np.maximum(figures, least), most),
    np.nan_to_num: _known_or_zero,
    np.sort: _sort,
    np.diff: _difference,
    np.max: partial(_overall, np.maximum),
    np.min: partial(_overall, np.minimum),
    np.nanmax: partial(_overall, np.fmax),
    np.nanmin: partial(_overall, np.fmin),
    np.sum: _sum,
    np.nansum: lambda figures, axis: _sum(_known_or_zero(figures), axis),
    np.mean: lambda figures, axis: _sum(figures, axis) / figures.shape[axis],
    np.nanmean: lambda figures, axis: np.nansum(figures, axis) / (~figures.isna()).sum(axis),
    np.cumsum: partial(_running, np.add),
    np.cumprod: partial(_running, np.multiply),
    (np.add, "at"): _add_at,
    (np.add, "reduceat"): _add_between,
}

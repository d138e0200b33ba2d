"""Array arithmetic in which NaN means missing, and stays missing."""

from collections.abc import Iterable
from typing import Any, cast

import numpy as np

from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.tracing import floats, zeros
from ulae_pipeline.tracing.array import CloseCalls


def known(values: Any) -> Flags:
    is_known: Flags = ~np.isnan(values)
    return is_known


def any_in_row(flags: Flags) -> Flags:
    return cast(Flags, flags.any(axis=1))


def through_last(flags: Flags) -> Flags:
    """Every cell of a row up to and including its last flagged one."""
    return np.logical_or.accumulate(flags[..., ::-1], axis=-1)[..., ::-1]


def first(*choices: Any) -> Floats:
    """Element by element, the first value that is not missing."""
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return floats(result)


def only(condition: Any, values: Any) -> Floats:
    """The values where the condition holds; missing elsewhere."""
    return floats(np.where(condition, values, np.nan))


def divide(numerator: Any, denominator: Any) -> Floats:
    """The quotient; missing where the denominator is zero."""
    is_zero = np.equal(denominator, 0)
    return floats(numerator / (only(~is_zero, denominator) if is_zero.any() else denominator))


def row_total(values: Any, counted: Flags) -> Floats:
    """Each row's sum of its counted cells; missing if one of them is, or if none is counted."""
    return only(counted.any(axis=1), np.where(counted, values, 0.0).sum(axis=1))


def log(values: Floats) -> Floats:
    """Missing where a value is not positive."""
    return floats(np.log(only(values > 0, values)))


def median(cells: Floats) -> Floats:
    """Each row's median of its known cells."""
    count, ordered = known(cells).sum(axis=1, keepdims=True), np.sort(cells, axis=1)
    middle = np.hstack([np.maximum(count - 1, 0) // 2, count // 2])
    return floats(np.take_along_axis(ordered, middle, axis=1).mean(axis=1))


def group_total(groups: Ints, values: Any, size: int) -> Floats:
    """Each group's sum; missing if one of its values is, or if it has none."""
    return only(any_in_group(groups, size), group_sums(groups, values, size))


def group_sums(groups: Ints, values: Any, size: int) -> Floats:
    """Each group's sum, or zero if it has no values. `np.bincount` would copy a frame's column."""
    sums = zeros(size)
    with np.errstate(invalid="ignore"):
        np.add.at(sums, groups, floats(values))
    return sums


def any_in_group(groups: Ints, size: int, flagged: Flags | None = None) -> Flags:
    """Which of the groups occur; or, if there are flags, which occur with a flag."""
    if isinstance(flagged, CloseCalls):  # choosing by them would lose how close they were
        return group_sums(groups, flagged, size) > 0
    found = np.zeros(size, dtype=bool)
    found[groups if flagged is None else groups[flagged]] = True
    return found


def earlier(values: Floats, fill: float = np.nan) -> Floats:
    """Each cell's left-hand neighbour."""
    return np.concatenate([np.full((len(values), 1), fill), values[:, :-1]], axis=1)


def later(values: Floats, fill: float = np.nan) -> Floats:
    """Each cell's right-hand neighbour."""
    return earlier(values[:, ::-1], fill)[:, ::-1]


def fill_forward(values: Floats) -> Floats:
    """Each missing cell takes the nearest value to its left."""
    positions = np.where(known(values), np.arange(values.shape[1]), 0)
    return np.take_along_axis(values, np.maximum.accumulate(positions, axis=1), axis=1)


def fill_backward(values: Floats) -> Floats:
    return fill_forward(values[:, ::-1])[:, ::-1]


def latest(usable: Flags, count: Any) -> Flags:
    """The last `count` usable cells of each row."""
    rank = np.cumsum(usable[:, ::-1], axis=1)[:, ::-1]
    return usable & (rank <= np.reshape(count, (-1, 1)))


def pick(values: Floats, columns: Any) -> Floats:
    """Cells of each row by column number; missing where the number is off the row."""
    wanted = np.broadcast_to(columns, (len(values), np.atleast_1d(columns).shape[-1]))
    inside = (wanted >= 0) & (wanted < values.shape[1])
    positions = np.where(inside, wanted, 0).astype(np.int64)
    return only(inside, np.take_along_axis(values, positions, axis=1))


def positions_in(keys: Ints, wanted: Ints) -> Ints:
    """Where each wanted year or age stands among the ascending keys."""
    if not len(wanted):
        return np.zeros(0, dtype=np.int64)
    least = wanted.min()
    # Searching once for each possible value is far quicker than once for each row.
    return np.asarray(np.searchsorted(keys, np.arange(least, wanted.max() + 1))[wanted - least])


def distinct_rows(cells: Any) -> tuple[Any, Ints]:
    """The different rows, and which of them each row is. `np.unique` is slow along an axis."""
    rows = np.ascontiguousarray(cells)
    whole = rows.view(f"V{rows.shape[1] * rows.itemsize}").ravel()
    _, firsts, which = np.unique(whole, return_index=True, return_inverse=True)
    return rows[firsts], which


def differ(left: Any, right: Any, tolerance: Any = 0.0) -> Flags:
    """Where both are known and further apart than the tolerance and floating-point noise."""
    apart = np.abs(left - right)
    if not np.any(beyond := apart > tolerance):
        return np.asarray(beyond)
    noise = 1e-9 * np.maximum(np.abs(left), np.abs(right)) + 1e-9
    return cast(Flags, apart > tolerance + noise)


def amount(value: float) -> str:
    """A figure for a message."""
    return f"{value:,.0f}" if abs(value) >= 1000 or value == round(value) else f"{value:,.2f}"


def listing(items: Iterable[object], most: int = 6) -> str:
    """The first few items for a message, and how many more there are."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest

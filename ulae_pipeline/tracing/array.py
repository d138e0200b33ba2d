"""Arrays that stand in for NumPy's, and for a pandas column, while a tape is recording."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.mixins import NDArrayOperatorsMixin
from pandas.api.extensions import ExtensionArray, ExtensionDtype, take

from ulae_pipeline.tracing.tape import DECIDES, MISSING, SAME, Ids, Tape, tape_in_use

# How to trace each NumPy function, and each method of a ufunc as (ufunc, "reduce").
RULES: dict[Any, Callable[..., Any]] = {}


class TracedDtype(ExtensionDtype):  # type: ignore[misc]
    name, type, na_value, _is_numeric = "traced", float, np.nan, True

    @classmethod
    def construct_array_type(cls) -> Any:
        return Traced

    def _get_common_dtype(self, dtypes: Any) -> "TracedDtype":
        return self


def _as_method(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda self, *arguments, **options: function(self, *arguments, **options)


def _moving(name: str) -> Callable[..., Any]:
    return lambda self, *arguments: Traced(self.tape, getattr(self.ids, name)(*arguments))


class Traced(NDArrayOperatorsMixin, ExtensionArray):  # type: ignore[misc]
    """It holds its figures' numbers on the tape. Slicing or stacking it only moves those about."""

    dtype = TracedDtype()

    def __init__(self, tape: Tape, ids: Any) -> None:
        self.tape = tape
        self.ids: Ids = np.asarray(ids)

    def __array__(self, dtype: Any = None, copy: Any = None) -> Any:
        raise TypeError(
            "a plain array would lose where these figures come from: make it with floats, zeros "
            "or missing, and join arrays with np.stack"
        )

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.pop("out", None)
        result = _rule((ufunc, method))(*inputs, **options)
        if out is None:
            return result
        out[0][...] = result
        return out[0]

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return _rule(function)(*arguments, **options)

    def __getitem__(self, key: Any) -> "Traced":
        return Traced(self.tape, self.ids[key])

    def __setitem__(self, key: Any, figures: Any) -> None:
        self.ids[key] = traced(figures, self.tape).ids

    def __len__(self) -> int:
        return len(self.ids)

    def __iter__(self) -> Iterator["Traced"]:
        return (self[position] for position in range(len(self)))

    def __repr__(self) -> str:
        return f"Traced({plain(self)!r})"

    shape = property(lambda self: self.ids.shape)
    ndim = property(lambda self: self.ids.ndim)
    size = property(lambda self: self.ids.size)
    nbytes = property(lambda self: self.ids.nbytes)
    T = property(_moving("transpose"))
    flat = property(_moving("ravel"))
    reshape, ravel, copy = _moving("reshape"), _moving("ravel"), _moving("copy")
    sum, mean, cumsum = _as_method(np.sum), _as_method(np.mean), _as_method(np.cumsum)
    min, max, argmax = _as_method(np.min), _as_method(np.max), _as_method(np.argmax)
    any = _as_method(np.any)

    # What follows gives plain numbers, for messages and for choosing.
    def __float__(self) -> float:
        return float(plain(self))

    def __bool__(self) -> bool:
        return bool(plain(self))

    def __format__(self, form: str) -> str:
        return format(plain(self), form)

    def __round__(self) -> int:
        return round(float(self))

    def tolist(self) -> Any:
        return plain(self).tolist()

    def round(self, decimals: int) -> Any:
        return plain(self).round(decimals)

    def astype(self, dtype: Any, copy: bool = True) -> Any:
        if isinstance(dtype, TracedDtype) or np.dtype(dtype) == np.float64:
            return self.copy()
        return plain(self).astype(dtype)

    # What follows is for pandas.
    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> "Traced":
        return traced(scalars)

    @classmethod
    def _concat_same_type(cls, columns: Sequence["Traced"]) -> "Traced":
        return cls(columns[0].tape, np.concatenate([column.ids for column in columns]))

    def take(self, indices: Any, *, allow_fill: bool = False, **_: Any) -> "Traced":
        return Traced(self.tape, take(self.ids, indices, allow_fill=allow_fill, fill_value=MISSING))

    def isna(self) -> Any:
        return np.isnan(plain(self))

    def to_numpy(self, *_: Any, **__: Any) -> "Traced":
        return self

    def factorize(self, use_na_sentinel: bool = True) -> Any:
        return pd.factorize(plain(self), use_na_sentinel=use_na_sentinel)

    def _values_for_argsort(self) -> Any:
        return plain(self)


class CloseCalls(np.ndarray[Any, Any]):
    """Flags, some of which a nudge to one cell might turn. Anywhere else they are plain flags."""

    # For each flag, the figure whose crossing zero would turn it; MISSING where it is firm.
    margins: Any = MISSING

    def __getitem__(self, key: Any) -> Any:
        return with_margins(plain(self)[key], margins_of(self)[key])

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        out = options.pop("out", None)
        # Of the operations along an axis, only `any` and `all` keep track of close calls.
        keeps_track = method == "__call__" or ufunc in (np.logical_or, np.logical_and)
        if not keeps_track or (ufunc, method) not in RULES:
            result = getattr(ufunc, method)(*map(plain, inputs), **options)
        else:
            result = RULES[ufunc, method](*inputs, **options)
        if out is None:
            return result
        out[0][...] = result
        return with_margins(plain(out[0]), margins_of(result)) if out[0].dtype == bool else out[0]

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        if function in (np.where, np.select) or Traced in types:
            return _rule(function)(*arguments, **options)
        return function(*map(plain, arguments), **{k: plain(v) for k, v in options.items()})


def with_margins(flags: Any, margins: Any) -> Any:
    if not np.ndim(flags) or not np.any(margins):
        return flags
    close = flags.view(CloseCalls)
    close.margins = margins
    return close


def margins_of(flags: Any) -> Any:
    margins = flags.margins if isinstance(flags, CloseCalls) else MISSING
    return np.broadcast_to(np.asarray(margins, np.int32), np.shape(plain(flags)))


def may_vary(values: Any) -> bool:
    """False where no cell is behind any of them, so that there is nothing to note."""
    if isinstance(values, Traced):
        return bool(values.tape.varies(values.ids).any())
    return isinstance(values, CloseCalls | pd.Series)


def plain(values: Any) -> Any:
    """The numbers or flags alone."""
    if isinstance(values, pd.Series):
        values = values.to_numpy()
    if isinstance(values, Traced):
        return values.tape.values(values.ids)
    if isinstance(values, list | tuple):
        return type(values)(map(plain, values))
    return values.view(np.ndarray) if isinstance(values, CloseCalls) else values


def traced(values: Any, tape: Tape | None = None) -> Traced:
    """Plain numbers become constants."""
    values = values.to_numpy() if isinstance(values, pd.Series) else values
    if isinstance(values, Traced):
        return values
    tape = tape or tape_in_use()
    if isinstance(values, list | tuple) and any(isinstance(each, Traced) for each in values):
        return Traced(tape, np.stack([traced(each, tape).ids for each in values]))
    constants = Traced(tape, tape.constants(np.asarray(plain(values), dtype=np.float64)))
    return decided_by(constants, margins_of(values), jump=1.0)


def decided_by(taken: Traced, margins: Any, jump: Any) -> Traced:
    """The figures that were taken, with the close calls that took them."""
    if not np.any(margins):
        return taken
    ids, is_close = taken.ids.copy(), np.broadcast_to(margins != MISSING, taken.shape)
    own, margins, jump = (np.broadcast_to(x, ids.shape)[is_close] for x in (ids, margins, jump))
    slopes = np.concatenate([np.where(own == MISSING, DECIDES, 1.0), np.full(len(own), DECIDES)])
    ids[is_close] = taken.tape.record(
        SAME,
        taken.tape.values(own),
        np.tile(np.arange(len(own)), 2),
        np.concatenate([own, margins]),
        slopes,
        jump,
    )
    return Traced(taken.tape, ids)


def _rule(operation: Any) -> Callable[..., Any]:
    if operation not in RULES:
        raise TypeError(f"{operation} has no rule in ulae_pipeline.tracing, so it cannot be traced")
    return RULES[operation]

"""Lets the ordinary NumPy code of a step record where each of its figures comes from.

While a `Tape` is in use, arrays of figures are `Traced`, and every operation on them is noted.
Otherwise they are plain arrays, and nothing here costs anything.

Code stays traceable by making its arrays of figures with `floats`, `zeros` and `missing`, in place
of `np.asarray`, `np.zeros` and `np.full`. Anything that would lose the record raises a `TypeError`.
"""

from typing import Any, cast

import numpy as np

from ulae_pipeline.tracing import arithmetic, functions  # noqa: F401  They register their rules.
from ulae_pipeline.tracing.array import traced
from ulae_pipeline.tracing.tape import TAPE, Numbers


def floats(values: Any) -> Numbers:
    """The values as an array of figures."""
    if TAPE.get() is None:
        return np.asarray(values, dtype=np.float64)
    return cast(Numbers, traced(values))


def zeros(shape: int | tuple[int, ...]) -> Numbers:
    return floats(np.zeros(shape))


def missing(shape: int | tuple[int, ...]) -> Numbers:
    return floats(np.full(shape, np.nan))

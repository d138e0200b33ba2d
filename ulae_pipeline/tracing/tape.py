"""The record of a calculation: every figure, its operands, and how it moves with each."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import numpy.typing as npt

Numbers = npt.NDArray[np.float64]
Ids = npt.NDArray[np.int32]  # figures, by their numbers on the tape

MISSING, ZERO, ONE = range(3)  # the first three figures of every tape
# The slope to an operand that is no part of a figure, but decides which figure is taken.
DECIDES = np.nan
SAME = "="  # the operation of a figure that is its first operand under another name

_FIGURE = np.dtype(
    [
        ("value", np.float64),
        ("varies", np.bool_),  # some cell is behind it
        ("sway", np.float64),  # the most that a nudge to one cell could move it
        ("jump", np.float64),  # how far it would move if its close call went the other way
        ("operation", np.int8),
    ]
)


class Tape:
    """Figures are numbered as they are made, so an operand's number is below its result's."""

    def __init__(self) -> None:
        self.figures = np.zeros(1 << 16, _FIGURE)
        self.size = 0
        self.operations = [""]
        self.links: list[tuple[Ids, Ids, Numbers]] = []  # figure, operand and slope, by figure
        self._append(np.array([np.nan, 0.0, 1.0]))

    def values(self, ids: Any) -> Any:
        return self.figures["value"][ids]

    def varies(self, ids: Any) -> Any:
        return self.figures["varies"][ids]

    def sway(self, ids: Any) -> Any:
        return self.figures["sway"][ids]

    def constants(self, values: Numbers) -> Ids:
        ids = np.array((values == 0) * ZERO + (values == 1) * ONE, dtype=np.int32)
        is_new = (ids == MISSING) & ~np.isnan(values)
        ids[is_new] = self._append(values[is_new])
        return ids

    def inputs(self, values: Numbers, nudges: Numbers) -> Ids:
        """Figures that are read from cells."""
        ids, is_known = np.full(len(values), MISSING, np.int32), ~np.isnan(values)
        ids[is_known] = self._append(values[is_known], True, nudges[is_known])
        return ids

    def copies(self, ids: Ids) -> Ids:
        """The same figures under new numbers, by which a table can claim them."""
        copies, is_kept = ids.copy(), ids != MISSING
        old = self.figures[ids[is_kept]]
        copies[is_kept] = self._append(old["value"], old["varies"], old["sway"], SAME)
        self.links.append((copies[is_kept], ids[is_kept], np.ones(len(old))))
        return copies

    def record(
        self, operation: str, values: Any, results: Any, operands: Ids, slopes: Any, jump: Any = 0.0
    ) -> Ids:
        """Notes an operation, and gives the figures that it makes.

        Each operand goes with one of the `results`, which count through the flattened `values`.
        """
        shape, values = np.shape(values), np.ravel(values).astype(np.float64)

        def by_result(amounts: Any) -> Any:
            return np.bincount(results, amounts, len(values))

        # A figure that is missing keeps only the close calls that could still make it known.
        is_missing, lacks = np.isnan(values), np.isnan(self.values(operands))
        is_hopeless = by_result((operands == MISSING) & ~np.isnan(slopes)) > 0
        slopes = np.where(np.isinf(slopes) | lacks, DECIDES, slopes)
        decides, varies = np.isnan(slopes), self.varies(operands)
        is_kept = np.where(is_missing[results], varies & decides & ~is_hopeless[results], True)
        is_kept &= varies | ~decides
        results, operands, slopes = results[is_kept], operands[is_kept], slopes[is_kept]

        is_new = by_result(varies[is_kept] & (slopes != 0)) > 0
        ids = np.empty(len(values), np.int32)
        ids[~is_new] = self.constants(values[~is_new])
        is_same = (by_result(None) == 1)[results] & (slopes == 1) & is_new[results]
        is_same &= values[results] == self.values(operands)
        ids[results[is_same]], is_new[results[is_same]] = operands[is_same], False

        with np.errstate(all="ignore"):
            sway = by_result(np.nan_to_num(np.abs(slopes) * self.sway(operands))) + jump
        ids[is_new] = self._append(values[is_new], True, sway[is_new], operation)
        self.figures["jump"][ids[is_new]] = np.broadcast_to(jump, len(ids))[is_new]
        linked = np.flatnonzero(is_new[results])
        linked = linked[np.argsort(results[linked], kind="stable")]
        self.links.append((ids[results[linked]], operands[linked], slopes[linked]))
        return ids.reshape(shape)

    def _append(
        self, values: Numbers, varies: Any = False, sway: Any = 0.0, operation: str = ""
    ) -> Ids:
        start, self.size = self.size, self.size + len(values)
        if self.size > len(self.figures):
            self.figures = np.concatenate([self.figures, np.zeros(self.size, _FIGURE)])
        if operation not in self.operations:
            self.operations.append(operation)
        new = self.figures[start : self.size]
        new["value"], new["varies"], new["sway"] = values, varies, sway
        new["operation"] = self.operations.index(operation)
        return np.arange(start, self.size, dtype=np.int32)


TAPE: ContextVar[Tape | None] = ContextVar("tape", default=None)


@contextmanager
def recording_on(tape: Tape | None) -> Iterator[None]:
    token = TAPE.set(tape)
    try:
        yield
    finally:
        TAPE.reset(token)


def tape_in_use() -> Tape:
    if (tape := TAPE.get()) is None:
        raise TypeError("traced figures can be worked on only while their tape is recording")
    return tape

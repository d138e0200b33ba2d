"""What to say about a pattern's tail: that it lacks one, or what became of the curve asked for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, any_in_row, first, known, pick
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book, Grid
from ulae_pipeline.derive.development import Pattern
from ulae_pipeline.model.findings import Severity
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.tracing import zeros

NO_TAIL = "no_tail"
# A last factor further than this from 1 shows that development has not ended.
_MATERIAL_DEVELOPMENT = 0.01
# So does more than this share of the reserves, at the oldest age or in Prior.
_MATERIAL_SHARE = 0.05
_LARGE_TAIL = 3.0


class Remark(NamedTuple):
    """The arguments of `Book.report` and `Sheet.flag`."""

    where: Flags
    severity: Severity
    check: str
    message: Callable[[int], str]

    def within(self, segments: Flags) -> "Remark":
        return self._replace(where=self.where & segments)


def reserves_held(diagonal: Grid, *kinds: str) -> Floats:
    """Segment by accident year: case and IBNR, of the first kind that a segment has any for."""
    held = zeros(diagonal.present.shape)
    for kind in reversed(kinds):
        case, ibnr = diagonal[f"case_{kind}"], diagonal[f"ibnr_{kind}"]
        has_any = any_in_row(known(case) | known(ibnr))
        held = np.where(has_any[:, None], first(case, 0.0) + first(ibnr, 0.0), held)
    return held


def missing_tail(book: Book, pattern: Pattern, held: Floats, table: str, effect: str) -> Remark:
    """A book that is still developing where its triangle ends, and whose user has set no tail.

    `held` is the reserves of the thing developed, by accident year. `table` is where the
    pattern's settings stand, and `effect` ends the sentence "With no tail, ...".
    """
    oldest = pattern.oldest_age[:, None]
    last = pick(pattern.factor, oldest - 2)[:, 0]
    still_moves = np.abs(last - 1) > _MATERIAL_DEVELOPMENT + 1e-12
    is_at_the_end = book.origin_ages >= oldest
    is_at_the_end[:, PRIOR_COLUMN] = True
    left = np.nansum(held * is_at_the_end, axis=1)
    still_owes = left > _MATERIAL_SHARE * np.abs(np.nansum(held, axis=1))
    remedy = (
        f"With no tail, {effect}. Under [{table}], set tail to a factor, to "
        '"exponential" or "inverse_power" for a fitted curve, or to 1.0 to confirm none.'
    )

    def say(s: int) -> str:
        signs = []
        if still_moves[s]:
            signs.append(f"the last factor is {last[s]:.3f}")
        if still_owes[s]:
            signs.append(f"{amount(left[s])} is still reserved at that age or older")
        return (
            f"Development stops at {12 * oldest[s, 0]} months, but {' and '.join(signs)}. {remedy}"
        )

    is_young = (still_moves | still_owes) & any_in_row(pattern.present & known(pattern.cumulative))
    return Remark(is_young & ~pattern.has_chosen_tail, "warning", NO_TAIL, say)


def once_weighted(findings: pd.DataFrame) -> pd.DataFrame:
    """A method's missing tail is only information until the selection gives the method weight."""
    return findings.assign(severity=findings.severity.mask(findings.check == NO_TAIL, "warning"))


def curve_remarks(pattern: Pattern, table: str, what: str) -> list[Remark]:
    """`what` names the amounts, since one table's settings may serve several triangles."""

    def gives(s: int) -> str:
        return (
            f"The {pattern.curve[s]} curve under [{table}] gives {what} a tail of "
            f"{pattern.fitted[s]:.4f}."
        )

    def fails(s: int) -> str:
        return (
            f"The {pattern.curve[s]} curve under [{table}] cannot be fitted to {what}, so no tail "
            "is applied. It needs two or more factors above 1 that fall fast enough to die away. "
            "Set tail to a factor there, or select smoother factors."
        )

    def is_large(s: int) -> str:
        return f"{gives(s)} Most of the cost then rests on the curve, so check it or set a factor."

    has_failed = (pattern.curve != "") & ~known(pattern.fitted) & (pattern.oldest_age > 0)
    return [
        Remark(has_failed, "warning", "tail_not_fitted", fails),
        Remark(pattern.fitted > _LARGE_TAIL, "warning", "tail_fitted", is_large),
        Remark(pattern.fitted <= _LARGE_TAIL, "info", "tail_fitted", gives),
    ]

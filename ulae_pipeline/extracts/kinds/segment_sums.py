"""Whether one company's or line's figures are the sum of others in its table."""

from collections.abc import Iterator

import numpy as np

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.model.keys import Ints

# A large table is judged by its latest year, and by so many of each segment's rows.
_ROWS_COMPARED_WHOLE = 20_000
_CELLS = 200
_MOST_IN_ANY_ORDER = 10
_ROUNDING = 0.005


class SegmentSums:
    def __init__(self, reading: Reading, key: str) -> None:
        frame = reading.frame
        others = [name for name in KEYS[reading.schema] if name != key]
        if len(frame) > _ROWS_COMPARED_WHOLE:
            years = [frame[name].to_numpy() for name in others if name.endswith("_year")]
            frame = frame[np.all([each == each.max() for each in years], axis=0)]
        cells = frame.groupby(others, sort=False, dropna=False).ngroup().to_numpy()
        frame, cells = frame[cells < _CELLS], cells[cells < _CELLS]
        segments, names = frame[key].factorize()
        figures = np.full((len(names), cells.max(initial=0) + 1, len(reading.measures)), np.nan)
        figures[segments, cells] = frame[reading.measures].to_numpy()
        self.names: list[str] = list(names)  # in the table's order
        self._figures = figures.reshape(len(names), figures.shape[1] * figures.shape[2])
        self._given = ~np.isnan(self._figures)
        self._sizes = np.nansum(np.abs(self._figures), axis=1)

    @property
    def largest(self) -> str | None:
        return self.names[int(self._sizes.argmax())] if self.names else None

    def parts_of(self, name: str, *, fewest_parts: int, fewest_figures: int) -> list[str]:
        if name not in self.names:
            return []
        whole = self.names.index(name)
        shared = self._given[whole] & (self._given.sum(axis=0) > 1)
        figures = np.nan_to_num(self._figures[:, shared])
        total, size = figures[whole], np.abs(figures[whole])
        if np.count_nonzero(total) < fewest_figures:
            return []
        others = np.flatnonzero(figures.any(axis=1) & (np.arange(len(figures)) != whole))
        for parts in _groups(others, whole, figures.sum(axis=1), _ROUNDING * size.sum()):
            slack = np.minimum(len(parts) / 2 + 0.5, _ROUNDING * size) + 1e-9 * size + 1e-9
            is_sum = (np.abs(figures[parts].sum(axis=0) - total) <= slack).all()
            if is_sum and len(parts) >= fewest_parts:
                return [self.names[at] for at in parts]
        return []


def _groups(others: Ints, whole: int, sums: np.ndarray, slack: float) -> Iterator[Ints]:
    """Those that come to about the whole's sum: any of a few, or of many those next to it."""
    if len(others) <= _MOST_IN_ANY_ORDER:
        chosen = (np.arange(1, 2 ** len(others))[:, None] >> np.arange(len(others))) & 1
        for row in chosen[np.abs(chosen @ sums[others] - sums[whole]) <= slack]:
            yield others[row == 1]
        return
    yield others
    for run in (others[others < whole][::-1], others[others > whole]):
        for last in np.flatnonzero(np.abs(np.cumsum(sums[run]) - sums[whole]) <= slack):
            yield np.sort(run[: last + 1])

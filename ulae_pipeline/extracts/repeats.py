"""Find rows that share a key, quickly enough for tens of millions of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.model.extract_tables import (
    CalendarRows,
    ExhibitLines,
    ExperienceRows,
    StatementCells,
)
from ulae_pipeline.model.keys import Flags, Floats, Ints, year_label
from ulae_pipeline.model.table import Table

KEYS: dict[type[Table], list[str]] = {
    StatementCells: ["company", "statement_year", "part", "line", "row", "column"],
    ExhibitLines: ["company", "statement_year", "exhibit", "line", "column"],
    ExperienceRows: ["company", "line", "origin", "accident_year", "valuation_year"],
    CalendarRows: ["company", "line", "calendar_year", "category"],
}


class Pairs(NamedTuple):
    """Positions of rows that repeat a key, each with the first row that has it."""

    first: Ints
    later: Ints


class Repeats:
    """The rows of a frame whose key occurs more than once."""

    def __init__(self, frame: pd.DataFrame, keys: Sequence[str]) -> None:
        codes = _key_codes(frame, keys)
        ordered = codes if (codes[1:] >= codes[:-1]).all() else np.sort(codes)
        repeated = ordered[1:][ordered[1:] == ordered[:-1]]
        rows = np.flatnonzero(np.isin(codes, repeated)) if len(repeated) else repeated
        self._rows = rows[np.argsort(codes[rows], kind="stable")]
        self._codes = codes[self._rows]

    def pairs(self, values: Floats | None = None) -> Pairs:
        """Among all rows, or those that have a value."""
        rows, codes = self._rows, self._codes
        if values is not None:
            has_value = ~np.isnan(values[rows])
            rows, codes = rows[has_value], codes[has_value]
        starts = np.diff(codes, prepend=-1) != 0
        return Pairs(rows[starts][np.cumsum(starts) - 1][~starts], rows[~starts])


def same(these: Floats, those: Floats) -> Flags:
    """Equal but for the last digits, which a spreadsheet or a change of units disturbs."""
    return np.isclose(these, those, rtol=1e-12, atol=1e-9, equal_nan=True)


def key_text(frame: pd.DataFrame, keys: Sequence[str], position: int) -> str:
    parts = []
    for name in keys:
        value = frame[name].iloc[position]
        if name != "origin" and value not in ("", "all"):
            shown = year_label(value) if name in ("accident_year", "row") else value
            parts.append(f"{name.replace('_', ' ')} {shown}")
    return ", ".join(parts)


def _key_codes(frame: pd.DataFrame, keys: Sequence[str]) -> Ints:
    codes = np.zeros(len(frame), dtype=np.int64)
    span = 1
    for name in keys:
        column = frame[name]
        is_text = isinstance(column.dtype, pd.CategoricalDtype)
        part = (column.cat.codes if is_text else column).to_numpy()
        size = int(part.max(initial=0)) + 1
        if span * size >= 2**62:
            codes, seen = pd.factorize(codes)
            span = len(seen)
        codes *= size
        codes += part
        span *= size
    return codes

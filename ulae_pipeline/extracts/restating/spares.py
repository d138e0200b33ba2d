"""Figures that were worked out, and give way to the same ones where a table states them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Flags, Floats, Ints

_ROUNDING = 0.005


def rows_giving(other: Reading, name: str, reading: Reading, keys: Sequence[str]) -> Ints:
    """For each of the reading's rows: the other's last with its key and that column, or -1."""
    rows = np.flatnonzero(other.frame[name].notna())
    given = other.frame.iloc[rows][list(keys)].assign(row=rows).drop_duplicates(keys, keep="last")
    found = reading.frame[list(keys)].merge(given, how="left", on=list(keys))["row"]
    return np.asarray(found.fillna(-1), dtype=np.int64)


def given_elsewhere(name: str, reading: Reading, others: Sequence[Reading]) -> Floats:
    """That measure under each of the reading's keys, from the first of the others that has it."""
    found = np.full(len(reading.frame), np.nan)
    for other in others:
        is_alike = other.schema is reading.schema and name in other.frame
        if is_alike and set(other.names("line")) & set(reading.names("line")):
            rows = rows_giving(other, name, reading, KEYS[reading.schema])
            is_new = (rows >= 0) & np.isnan(found)
            found[is_new] = other.frame[name].to_numpy()[rows[is_new]]
    return found


def agrees(these: Floats | pd.Series, those: Floats, leeway: Floats | float = 0.0) -> Flags:
    return np.asarray(np.abs(these - those) <= _ROUNDING * np.abs(those) + leeway)


def drop_spares(readings: list[Reading], report: Report) -> None:
    for reading in readings:
        for name, each in list(reading.unsettled.items()):
            del reading.unsettled[name]
            others = [r for r in readings if r is not reading and name not in r.unsettled]
            stated = given_elsewhere(name, reading, others)
            figures = reading.frame[name].to_numpy()
            note_differences(reading, each.text, name, figures, stated, report)
            reading.frame[name] = np.where(np.isnan(stated), figures, np.nan)


def note_differences(
    reading: Reading, source: str, name: str, figures: Floats, stated: Floats, report: Report
) -> None:
    is_off = ~np.isnan(figures - stated) & ~agrees(figures, stated, 2 * reading.units)
    if is_off.any():
        at = int(is_off.argmax())
        message = (
            f"{reading.where}: {name} from {source!r} is {figures[at]:,.10g} in row "
            f"{reading.frame['source_row'].iloc[at]}, but is also given as {stated[at]:,.10g}, "
            "which is used."
        )
        report.note("warning", "column_not_used", message)

"""Movements in a reserve or in reported loss, added up to the figure at each year-end."""

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.extracts.restating.spares import given_elsewhere, note_differences
from ulae_pipeline.extracts.terms import column_terms
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.reading import MOVEMENTS

_KEYS = KEYS[ExperienceRows]


def accumulate_movements(readings: list[Reading], report: Report) -> None:
    for column in MOVEMENTS:
        name = column.removesuffix("_in_year")
        moving = [each for each in readings if column in each.measures]
        if not moving:
            continue
        stating = [each for each in readings if name in each.measures]
        for reading, totals in zip(moving, running_totals(moving, column), strict=True):
            _restate(reading, column, totals, stating, report)


def running_totals(moving: list[Reading], column: str) -> list[Floats]:
    """On the rows of each, since each year's movements may come in a file of their own."""
    rows = pd.concat([each.frame[[*_KEYS, column]] for each in moving], ignore_index=True)
    return np.split(_to_date(rows, column), np.cumsum([each.size for each in moving])[:-1])


def _to_date(rows: pd.DataFrame, column: str) -> Floats:
    """Missing unless every movement since the accident year is known."""
    given = rows.dropna(subset=column)
    distinct = given.drop_duplicates(_KEYS).sort_values("valuation_year")
    by_year = distinct.groupby(_KEYS[:-1])[column]
    is_unbroken = by_year.cumcount() == distinct["valuation_year"] - distinct["accident_year"]
    before = distinct[_KEYS].assign(before=(by_year.cumsum() - distinct[column]).where(is_unbroken))
    opening = rows[_KEYS].merge(before, how="left", on=_KEYS)["before"]
    return np.asarray((opening + rows[column]).round(9))


def _restate(
    reading: Reading, column: str, totals: Floats, stating: list[Reading], report: Report
) -> None:
    name, text = column.removesuffix("_in_year"), reading.headers[column]
    stated = given_elsewhere(name, reading, stating)
    note_differences(reading, text, name, totals, stated, report)
    is_wanted = reading.frame[column].notna().to_numpy() & np.isnan(stated)
    if (is_lost := is_wanted & np.isnan(totals)).any():
        message = (
            f"{reading.where}: {text!r} gives no {name} in {int(is_lost.sum()):,} of its cells, "
            "because the movements of their earlier years are not there."
        )
        report.note("warning", "column_not_used", message)
    if name in reading.frame or not (is_wanted & ~is_lost).any():
        reading.drop_column(column)
        return
    reading.work_out(name, np.where(is_wanted, totals, np.nan), instead_of=column)
    reading.terms += [
        column_terms(name, {column: 1.0}),
        column_terms(name, {name: 1.0}, years_back=1),
    ]
    message = f"{reading.where}: {text!r} holds each year's movement, which was added up to {name}."
    report.note("info", "read_as", message)

"""Exports that have no row for an accident year in a year when nothing moved."""

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.reading import Reading, measure_of
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.extracts.terms import OMITTED_ROW
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.keys import PRIOR

_KEYS = KEYS[ExperienceRows]
_YEAR = _KEYS[:-1]


def fill_omitted_cells(reading: Reading, report: Report) -> None:
    """Unasked, only a list of movements that never shows a row of zeros is taken to omit them."""
    said, frame = reading.options.own.omitted, reading.frame
    moves = [name for name in reading.measures if measure_of(name).endswith("_in_year")]
    if said == "unknown" or not (said or moves):
        return
    shows_zeros = bool(moves) and not frame[moves].fillna(0).to_numpy().any(axis=1).all()
    if not said and (shows_zeros or "source_column" in frame):
        return
    frame = frame[frame["accident_year"] != PRIOR]
    if not len(frame) or not len(gaps := _gaps(frame, moves, is_said=bool(said))):
        return
    whole = pd.concat([reading.frame, gaps.assign(source_row=OMITTED_ROW)], ignore_index=True)
    if balances := [name for name in reading.measures if name not in moves]:
        _carry_forward(whole, balances)
    reading.replace_frame(whole)
    first = gaps.iloc[0]
    message = (
        f"{reading.where} has no figures for {len(gaps):,} of its cells, such as "
        f"{first['accident_year']} at {first['valuation_year']}, and nothing is taken to have "
        "moved in them."
    )
    if not said:
        unknown = reading.where.setting('omitted = "unknown"')
        message += f" It lists no zeros. If those figures are not known, set {unknown}."
    report.note("info" if said else "warning", "omitted_cells", message)


def _gaps(frame: pd.DataFrame, moves: list[str], *, is_said: bool) -> pd.DataFrame:
    """The cells that the table lacks, with a zero for each movement that their segment has."""
    valuations = pd.DataFrame({"valuation_year": np.unique(frame["valuation_year"])})
    if is_said:
        span = frame["valuation_year"].agg(["min", "max"])
        valuations = pd.DataFrame({"valuation_year": np.arange(span["min"], span["max"] + 1)})
    cells = frame[_YEAR].drop_duplicates().merge(valuations, how="cross")
    ages = cells["valuation_year"] - cells["accident_year"]
    given = frame["valuation_year"] - frame["accident_year"]
    is_wanted = ages >= given.min()
    # Where several years stop at one age, the table may simply show no later ones.
    if not is_said and frame.loc[given == given.max(), "accident_year"].nunique() > 1:
        is_wanted &= ages <= given.max()
    cells = cells[is_wanted].merge(frame[_KEYS].drop_duplicates(), how="left", indicator=True)
    gaps = cells[cells["_merge"] == "left_only"].drop(columns="_merge")
    zeros = frame.groupby(["company", "line"])[moves].first() * 0.0 + 0.0
    return gaps.join(zeros, on=["company", "line"])


def _carry_forward(frame: pd.DataFrame, balances: list[str]) -> None:
    """Only from a year that has the figure, so that a blank stays missing."""
    in_order = frame.sort_values(_KEYS)
    is_omitted = in_order["source_row"] == OMITTED_ROW
    by_cell = in_order.groupby(_KEYS)[balances].transform("first").fillna(np.inf)
    carried = by_cell.mask(is_omitted, axis=0).groupby([in_order[key] for key in _YEAR]).ffill()
    frame.loc[is_omitted[is_omitted].index, balances] = carried[is_omitted].replace(np.inf, np.nan)

"""Checks on the shape of figures by accident year: padding, projections and quarters."""

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.meanings import TO_DATE
from ulae_pipeline.extracts.kinds.measure_columns import Measured
from ulae_pipeline.extracts.kinds.periods import ANNUAL_ONLY
from ulae_pipeline.extracts.labels.titles import valuation_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.sheet import take
from ulae_pipeline.extracts.reading import measure_of
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import PRIOR, Flags


def future_cells(
    block: Block, frame: pd.DataFrame, is_zero: Flags, report: Report, *, by_age: bool
) -> tuple[Flags, int | None]:
    """A wide triangle's cells past its latest diagonal, and that diagonal if figures follow it."""
    origins, valuations = frame["accident_year"].to_numpy(), frame["valuation_year"].to_numpy()
    titled = valuation_in_titles(block.titles + block.surroundings)
    stated = block.options.own.valuation_year or (titled.year if titled else None)
    youngest = int(origins.max())
    ages = (valuations - origins)[origins != PRIOR]
    is_square = (
        by_age and origins.min() < youngest and valuations.max() - youngest == ages.max() > 0
    )
    written = int(valuations[~is_zero].max(initial=youngest))
    if stated and stated >= youngest:
        latest = stated
    elif is_square or set(map(measure_of, frame)) & set(TO_DATE):
        latest = written
    else:
        # Balances and increments can really come to zero in every accident year at once.
        latest = int(valuations.max())
        if latest > written:
            message = (
                f"{block.where}: every figure after {written} is zero, and is taken as real. "
                f"If they are filler, set {block.where.setting(f'valuation_year = {written}')}."
            )
            report.note("warning", "future_cells", message)
    is_future = valuations > latest
    if is_future.any():
        what = "hold only zeros or dashes" if is_zero[is_future].all() else "must be projections"
        message = f"{block.where}: cells valued after {latest} {what}, and were left out."
        report.note("info" if is_zero[is_future].all() else "warning", "future_cells", message)
    elif is_square and not stated:
        message = (
            f"{block.where}: every accident year is filled to the last age. Figures after "
            f"{youngest} are taken as run-off; if they are projections, set "
            f"{block.where.setting('valuation_year')} to the latest actual valuation."
        )
        report.note("warning", "future_cells", message)
        return is_future, youngest
    return is_future, None


def note_dashes(measured: Measured, is_kept: Flags, report: Report) -> None:
    """A dash is an accountant's zero, but some triangles use it for a valuation that is lost."""
    block = measured.block
    for name in (name for name in measured.values if measure_of(name) in TO_DATE):
        zeros = np.flatnonzero(is_kept & (measured.values[name] == 0))
        cells = distinct(take(block.columns[measured.columns[name]], zeros))
        is_dash = cells.where([not any(map(str.isdigit, text)) for text in cells.texts])
        if len(rows := np.unique(block.rows[zeros[is_dash]])):
            message = (
                f"{block.where}: dashes in rows {listed(rows.tolist())} are read as no {name} to "
                "date. Leave a cell blank if its figure is not known."
            )
            report.note("warning", "dashes", message)


def require_annual_lags(frame: pd.DataFrame) -> None:
    """Lags of 1, 2, 3 may be quarters: then each older year runs several lags further."""
    dated = frame[frame["accident_year"] != PRIOR]
    steps = np.diff(dated.groupby("accident_year")["valuation_year"].max().to_numpy())
    if len(steps) and (steps == steps[0]).all() and steps[0] in (-1, -3, -11):
        message = f"Each accident year has {1 - steps[0]} more ages than the next, so they are "
        raise Unreadable(message + "not twelve months apart.", ANNUAL_ONLY)

"""Stack the tables of one kind, counting repeated figures once and refusing conflicts."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ulae_pipeline.extracts.labels.measure_names import REPORTED_TOGETHER
from ulae_pipeline.extracts.reading import Reading, segment_place
from ulae_pipeline.extracts.repeats import KEYS, Pairs, Repeats, key_text, same
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.extracts.terms import column_terms
from ulae_pipeline.model.errors import Problem
from ulae_pipeline.model.extract_tables import ExhibitLines, ExperienceRows, StatementCells
from ulae_pipeline.model.settings.reading import MEASURES
from ulae_pipeline.model.table import Table, values


def stack(schema: type[Table], readings: list[Reading], report: Report) -> pd.DataFrame:
    """`source` is a reading's position in the list."""
    frames = [
        reading.frame.assign(source=source)
        for source, reading in enumerate(readings)
        if reading.schema is schema
    ]
    if not frames:
        return schema.conform()
    frame = _concatenated(frames)
    repeats = Repeats(frame, KEYS[schema])
    is_printed = schema in (StatementCells, ExhibitLines)
    copies: set[tuple[int, int]] = set()
    for name in (
        ["value"] if is_printed else [n for n in frame if n in (*MEASURES, REPORTED_TOGETHER)]
    ):
        figures = values(frame, name)
        pairs = repeats.pairs(None if is_printed else figures)
        first, later = figures[pairs.first], figures[pairs.later]
        # One copy of a statement may leave blank what another fills with XXX.
        agrees = same(np.nan_to_num(first), np.nan_to_num(later))
        _refuse(frame, schema, name, Pairs(*(side[~agrees] for side in pairs)), readings, report)
        sources = frame["source"].to_numpy()
        twins = pd.unique(
            sources[pairs.first[agrees]] * len(readings) + sources[pairs.later[agrees]]
        )
        copies |= {divmod(twin, len(readings)) for twin in twins.tolist()}
        if is_printed and len(pairs.later):
            frame = frame.drop(index=pairs.later)
    _note_copies(copies, readings, report)
    if schema is ExperienceRows and REPORTED_TOGETHER in frame:
        frame = _with_case_from_reported(frame, readings, report)
    empty = [name for name in frame if name in MEASURES and frame[name].isna().all()]
    return schema.conform(frame.drop(columns=empty))


def _concatenated(frames: list[pd.DataFrame]) -> pd.DataFrame:
    if len(frames) == 1:
        return frames[0].reset_index(drop=True)
    texts = list(frames[0].select_dtypes("category"))
    stacked = pd.concat([frame.drop(columns=texts) for frame in frames], ignore_index=True)
    return stacked.assign(**{name: union_categoricals([f[name] for f in frames]) for name in texts})


def _refuse(
    frame: pd.DataFrame,
    schema: type[Table],
    name: str,
    conflicts: Pairs,
    readings: list[Reading],
    report: Report,
) -> None:
    def cell(position: int) -> tuple[Reading, int, str | None, str]:
        reading = readings[frame["source"].iloc[position]]
        own = frame["source_column"].iloc[position] if "source_column" in frame else None
        figure = frame[name].iloc[position]
        return (
            reading,
            int(frame["source_row"].iloc[position]),
            own if isinstance(own, str) else reading.headers.get(name),
            "XXX" if np.isnan(figure) else f"{figure:.15g}",
        )

    def problems() -> Iterator[Problem]:
        for first, later in zip(*conflicts, strict=True):
            other, other_row, other_column, other_figure = cell(first)
            reading, row, column, figure = cell(later)
            place = f"{other.where}, row {other_row}"
            place += f", column {other_column}" if other_column else ""
            remedy = "Correct or remove one of them."
            if other is not reading:
                remedy += (
                    f" If they are of different lines or companies, set line or company under "
                    f"{segment_place(reading, readings).section} in ulae.toml; to leave all of "
                    "that out, ignore = true."
                )
            scaled = " (after units)" if {reading.units, other.units} != {1.0} else ""
            yield reading.where.problem(
                f"For {key_text(frame, KEYS[schema], later)}, {name} conflicts with "
                f"{other_figure} in {place}{scaled}.",
                remedy,
                row=row,
                column=column,
                value=figure,
            )

    report.refuse_many(f"conflicting {name}", problems(), len(conflicts.later))


def _note_copies(copies: set[tuple[int, int]], readings: list[Reading], report: Report) -> None:
    files = {(readings[first].where.file, readings[later].where.file) for first, later in copies}
    for first, later in sorted(files):
        twice = f"{later} repeats figures " + ("of its own" if first == later else f"of {first}")
        report.note("info", "counted_once", f"{twice}; they are counted once.")


def _with_case_from_reported(
    frame: pd.DataFrame, readings: list[Reading], report: Report
) -> pd.DataFrame:
    """Reported loss and DCC together is kept as the case reserve that it implies."""
    case, paid = "case_loss_and_dcc", "paid_loss_and_dcc"
    known = frame[KEYS[ExperienceRows]].assign(
        **{name: values(frame, name) for name in (case, paid, "paid_loss", "paid_dcc")}
    )
    by_key = known.groupby(KEYS[ExperienceRows]).transform("first")
    payments = by_key[paid].fillna(by_key["paid_loss"] + by_key["paid_dcc"])
    implied = frame[REPORTED_TOGETHER] - payments
    is_lost = frame[REPORTED_TOGETHER].notna() & payments.isna() & by_key[case].isna()
    is_off = (implied - by_key[case]).abs() > 1e-3 * frame[REPORTED_TOGETHER].abs()
    for flagged, why in (
        (is_lost, "there is no paid loss and DCC to take from it"),
        (is_off, "it is not paid plus the case reserves given, which are used"),
    ):
        if places := [readings[source].where for source in frame.loc[flagged, "source"].unique()]:
            message = f"Reported loss and DCC in {listed(places, 4)} was not used where {why}."
            report.note("warning", "column_not_used", message)
    frame[case] = known[case].fillna(implied.where(by_key[case].isna()))
    is_implied = implied.notna() & by_key[case].isna()
    for taken, parts in (
        (by_key[paid].notna(), [paid]),
        (by_key[paid].isna(), ["paid_loss", "paid_dcc"]),
    ):
        factors = {REPORTED_TOGETHER: 1.0} | dict.fromkeys(parts, -1.0)
        _record_terms(frame, is_implied & taken, case, factors, readings)
    return frame.drop(columns=REPORTED_TOGETHER)


def _record_terms(
    frame: pd.DataFrame,
    holds: pd.Series,
    column: str,
    factors: dict[str, float],
    readings: list[Reading],
) -> None:
    """Once for each table in which the rule holds for the whole column, and otherwise by row."""
    mixed = set(frame["source"][frame[column].notna() & ~holds].unique())
    for source in frame["source"][holds].unique():
        rows = frame[holds & (frame["source"] == source)] if source in mixed else None
        readings[source].terms.append(column_terms(column, factors, rows))

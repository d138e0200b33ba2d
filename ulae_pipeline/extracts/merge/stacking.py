"""Stack the tables of one kind, counting repeated figures once and refusing conflicts."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ulae_pipeline.extracts.look_ahead import DISAGREEMENT
from ulae_pipeline.extracts.merge.segment_answers import naming
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS, Pairs, Repeats, key_text, same
from ulae_pipeline.extracts.report import Report, leave_out
from ulae_pipeline.extracts.restating.reserves import with_implied_reserves
from ulae_pipeline.model.errors import Problem
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.settings.reading import MEASURES, READABLE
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
    for name in ["value"] if is_printed else [n for n in frame if n in READABLE]:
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
    if not is_printed:
        frame = with_implied_reserves(frame, schema, readings, report)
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
            answers = []
            if other is not reading and not reading.is_statement:
                answers = naming("line", reading, readings, apart_from=other)
            if other is not reading and len(answers) < 2:
                meaning = f"Leave out {other.where}."
                answers.append(replace(leave_out(other.where), meaning=meaning))
            scaled = " (after units)" if {reading.units, other.units} != {1.0} else ""
            yield reading.where.problem(
                f"For {key_text(frame, KEYS[schema], later)}, {name} conflicts with "
                f"{other_figure} in {place}{scaled}.",
                "Correct or remove one of them, unless they are of different lines or companies.",
                row=row,
                column=column,
                value=figure,
                answers=answers,
            )

    report.refuse_many(f"{DISAGREEMENT} {name}", problems(), len(conflicts.later))


def _note_copies(copies: set[tuple[int, int]], readings: list[Reading], report: Report) -> None:
    files = {(readings[first].where.file, readings[later].where.file) for first, later in copies}
    for first, later in sorted(files):
        twice = f"{later} repeats figures " + ("of its own" if first == later else f"of {first}")
        report.note("info", "counted_once", f"{twice}; they are counted once.")

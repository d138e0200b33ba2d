"""Read a study's clean CSV and Parquet tables into the canonical tables."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.study_folder import study_files
from ulae_pipeline.model import extract_tables as tables
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.keys import ALL, PRIOR, TOTALS
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.settings.reading import MEASURES, ReadingSettings
from ulae_pipeline.model.table import Table

_KINDS: dict[str, type[Table]] = {
    "part": tables.StatementCells,
    "exhibit": tables.ExhibitLines,
    "accident_year": tables.ExperienceRows,
    "calendar_year": tables.CalendarRows,
}


def read_extracts(
    study: Path,
    settings: ReadingSettings,
    *,
    ignore: Sequence[Path] = (),
    progress: Callable[[str], None] | None = None,
) -> tables.Extracts:
    """Everything in the study's files."""
    frames: dict[type[Table], list[pd.DataFrame]] = {kind: [] for kind in _KINDS.values()}
    sources: list[tuple[object, ...]] = []
    years: list[int] = []
    for path in study_files(study, ignore):
        if path.suffix not in (".csv", ".parquet"):
            continue
        if progress:
            progress(f"Reading {path.name}")
        if path.suffix == ".csv":
            frame = pd.read_csv(path, dtype=str, keep_default_na=False)
        else:
            frame = pd.read_parquet(path).astype(str).fillna("")
        kind = next((kind for name, kind in _KINDS.items() if name in frame), None)
        if kind is None:
            continue
        units = 1.0 if "value" in frame else settings.units or 1.0
        frame = _typed(frame, kind, units).assign(source=len(sources))
        frames[kind].append(frame)
        years.append(int(frame.filter(regex="(statement|valuation|calendar)_year").max().max()))
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        sources.append((len(sources), path.name, "", kind.table_name(), len(frame), units, digest))
    if not sources:
        raise InputError([Problem(message="No table was found.", remedy="See docs/inputs.md.")])
    return tables.Extracts(
        **{k.table_name(): k.validate(k.stack(parts)) for k, parts in frames.items()},
        sources=pd.DataFrame(sources, columns=list(tables.Sources.dtypes_by_column())),
        latest_year=max(years),
    )


def _typed(frame: pd.DataFrame, kind: type[Table], units: float) -> pd.DataFrame:
    frame = frame.rename(columns={"naic_code": "company"}).assign(source_row=frame.index + 2)
    for name, default in dict(company=ALL, line=ALL, origin="accident", category="").items():
        if name not in frame:
            frame[name] = default
    for name in {"row", "accident_year"} & set(frame):
        frame[name] = frame[name].replace({"Prior": str(PRIOR), "Totals": str(TOTALS)})
    if "value" in frame:
        frame["is_blank"] = frame["value"] == ""
        text = frame["value"].str.replace("[,)]", "", regex=True).str.replace("(", "-")
        frame["value"] = text.replace({"": "0", "XXX": np.nan}).astype(float)
    for name in set(MEASURES) & set(frame):
        frame[name] = frame[name].replace("", np.nan).astype(float) * (
            units if is_money(name) else 1
        )
    return kind.conform(frame[[name for name in frame if name in kind.dtypes_by_column()]])

"""Runs the small worked examples at the head of each method's file."""

from collections.abc import Mapping
from io import StringIO
from typing import Any

import pandas as pd

from ulae_pipeline.api.study import study_from_frames
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.result_tables import Reserves


def example(method: str, settings: Mapping[str, Any] | None = None, **tables: str) -> float:
    """One method's reserve, to the cent, on tables typed as aligned text. A dash is a blank."""
    frames = {
        name: pd.read_csv(StringIO(text.strip()), sep=r"\s+", na_values="-")
        for name, text in tables.items()
    }
    study = study_from_frames(settings, **frames)
    (row,) = study.outputs(study.valuation_year())[method].tables[Reserves].itertuples()
    if row.status != "ok":
        raise InputError([Problem(message=f"{method} does not apply.", remedy=row.reason)])
    return round(float(row.reserve), 2)

"""A study: a folder of extracts with its settings, read and ready to run."""

import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from ulae_pipeline.api.pipeline import ALWAYS_RUN, STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.api.settings import check_settings, settings_tables, unmatched_settings
from ulae_pipeline.api.versions import Versioning
from ulae_pipeline.derive.book import distinct_pairs
from ulae_pipeline.derive.valuation import INPUTS, known_at, run_steps
from ulae_pipeline.extracts import read_extracts
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.extract_tables import Extracts, file_hashes
from ulae_pipeline.model.keys import ALL
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.schedule_p import SUMMARY, YEARS_SHOWN
from ulae_pipeline.model.settings.reading import ReadingSettings
from ulae_pipeline.model.settings.resolve import overlay
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output
from ulae_pipeline.version import __version__


def demo_path() -> Path:
    """The bundled synthetic insurer: inside an installed package, or in a checkout's data."""
    package = Path(__file__).resolve().parent.parent
    bundled = package / "demo_study"
    return bundled if bundled.is_dir() else package.parent / "data" / "demo"


@dataclass(frozen=True, repr=False)
class Study:
    """Made by `load_study` or `study_from_frames`."""

    path: Path | None
    extracts: Extracts
    settings_tables: Mapping[str, Any]

    def __repr__(self) -> str:
        return f"<Study of {len(self.segments)} segment(s), to {self.extracts.latest_year}>"

    @cached_property
    def settings(self) -> Settings:
        settings = check_settings(self.settings_tables)
        categories = set(self.extracts.calendar_rows.category.unique()) - {""}
        if problems := list(unmatched_settings(settings, self.segments, categories)):
            raise InputError(problems)
        return settings

    @cached_property
    def segments(self) -> set[tuple[str, str]]:
        """Every (company, line) in the files, without the totals of a company's lines."""
        extracts = self.extracts
        tables = (extracts.statement_cells, extracts.experience_rows, extracts.calendar_rows)
        cells, experience, calendar = (set(distinct_pairs(table)[1]) for table in tables)
        lines = {pair for pair in cells | calendar if pair[1] not in (SUMMARY, ALL)} | experience
        with_lines = {company for company, _ in lines}
        return lines | {pair for pair in cells | calendar if pair[0] not in with_lines}

    @cached_property
    def year_ends(self) -> list[int]:
        """The years that have a statement, a valuation or a calendar row."""
        extracts = self.extracts
        columns = (
            extracts.statement_cells.statement_year,
            extracts.experience_rows.valuation_year,
            extracts.calendar_rows.calendar_year,
        )
        return sorted({int(year) for column in columns for year in column.unique()})

    def with_settings(self, overrides: Mapping[str, Any]) -> "Study":
        """The same data under other selections, without reading the files again."""
        if reading := sorted(overrides.keys() & ReadingSettings.model_fields.keys()):
            message = f"{', '.join(reading)} decides how files are read, and they have been."
            raise InputError([Problem(message=message, remedy="Pass it to load_study.")])
        changed = replace(self, settings_tables=overlay(self.settings_tables, overrides))
        _ = changed.settings
        return changed

    def valuation_year(self, as_of: int | None = None) -> int:
        """The year asked for, if the data reaches it; by default, the latest."""
        if as_of is None:
            return self.extracts.latest_year
        cells = self.extracts.statement_cells
        filed = cells.statement_year[cells.part != "1"].unique()
        if as_of in self.year_ends or any(0 < year - as_of < YEARS_SHOWN for year in filed):
            return as_of
        span = dict.fromkeys(map(str, (self.year_ends[0], self.year_ends[-1])))
        message = f"The study has no figures valued at {as_of}."
        remedy = f"Choose a year that it has ({' to '.join(span)}), or add that year's data."
        raise InputError([Problem(message=message, remedy=remedy)])

    def inputs(self, as_of: int) -> dict[str, Output]:
        """The canonical tables as they stood at a year-end."""
        whole = {
            name: Output({table: getattr(self.extracts, table.table_name()) for table in tables})
            for name, tables in INPUTS.items()
        }
        whole["sources"] = replace(whole["sources"], findings=self.extracts.findings)
        return known_at(whole, as_of)

    def record(self, as_of: int) -> RunRecord:
        """What a run of that year-end rests on."""
        # TOML has dates, and JSON has not.
        settings = json.dumps(self.settings_tables, sort_keys=True, default=date.isoformat)
        # In their order, since the later of two patterns wins.
        by_file = repr(self.settings_tables.get("files"))
        basis = json.dumps(
            [__version__, as_of, file_hashes(self.extracts.sources), settings, by_file]
        )
        return RunRecord(
            as_of=as_of,
            year_end=self.extracts.year_end,
            version=__version__,
            study=self.path.resolve().name if self.path else "",
            settings=settings,
            fingerprint=hashlib.sha256(basis.encode()).hexdigest(),
        )

    def versions(self, as_of: int) -> Versioning:
        """What each asset of that year-end rests on."""
        return Versioning(as_of, file_hashes(self.extracts.sources), self.settings)

    def outputs(self, as_of: int) -> Mapping[str, Output]:
        """Every input and step of a year-end. Each is worked out when it is first asked for."""
        return run_steps(STEPS, self.inputs(as_of), as_of, self.settings, self.extracts.year_end)

    def run(self, as_of: int | None = None) -> Results:
        """Every method and the reconciliation, in memory. Nothing is written."""
        year = self.valuation_year(as_of)
        outputs = self.outputs(year)
        for name in ALWAYS_RUN:
            _ = outputs[name]
        return Results(self.record(year), outputs)


def load_study(
    path: str | PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    *,
    progress: Callable[[str], None] | None = None,
) -> Study:
    """Reads a folder or a file; by default, the demo. `settings` is laid over its `ulae.toml`.

    Raises `InputError` with every problem in the files and the settings.
    """
    study = demo_path() if path is None else Path(path)
    tables: dict[str, Any] = {}
    problems: list[Problem] = []
    try:
        tables = settings_tables(study, settings)
        check_settings(tables)
    except InputError as error:
        problems += error.problems
        if not tables:
            raise
    # A slip in a selection should not hide the slips in the files.
    reading = {key: tables[key] for key in tables.keys() & ReadingSettings.model_fields.keys()}
    try:
        extracts = read_extracts(study, check_settings(reading), progress=progress)
    except InputError as error:
        problems += [problem for problem in error.problems if problem not in problems]
    if problems:
        raise InputError(problems)
    loaded = Study(study, extracts, tables)
    _ = loaded.settings
    return loaded


def study_from_frames(settings: Mapping[str, Any] | None = None, **tables: pd.DataFrame) -> Study:
    """A study of DataFrames in any of the input shapes, each named as its file would be."""
    with TemporaryDirectory() as folder:
        # Through files, so that frames get every check that files get.
        for name, frame in tables.items():
            mixed = [column for column in frame.columns if frame[column].dtype == object]
            frame.astype(dict.fromkeys(mixed, "str")).to_parquet(
                Path(folder, f"{name}.parquet"), index=False
            )
        return replace(load_study(folder, settings), path=None)

"""Read a whole study into the canonical tables."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ulae_pipeline.extracts.claims.rolling.details import borrow_details
from ulae_pipeline.extracts.claims.rolling.roll_up import roll_up
from ulae_pipeline.extracts.identities.contradictions import refuse_contradictions
from ulae_pipeline.extracts.identities.open_readings import settle_open_readings
from ulae_pipeline.extracts.kinds.cas_database import CAS_DATABASE
from ulae_pipeline.extracts.look_ahead import ask_what_follows
from ulae_pipeline.extracts.merge.companies import reconcile_companies
from ulae_pipeline.extracts.merge.consistency import (
    note_bulk_beside_pure,
    note_mixed_bases,
    refuse_claims_as_both,
    shared_year_end,
)
from ulae_pipeline.extracts.merge.lines import reconcile_lines
from ulae_pipeline.extracts.merge.scale import check_scales
from ulae_pipeline.extracts.merge.spellings import unify_spellings
from ulae_pipeline.extracts.merge.stacking import stack
from ulae_pipeline.extracts.merge.units import apply_units
from ulae_pipeline.extracts.options import OptionFinder
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report, Where
from ulae_pipeline.extracts.restating.movements import accumulate_movements
from ulae_pipeline.extracts.restating.parts import add_parts
from ulae_pipeline.extracts.restating.premium_ratios import multiply_out, without_needless_ratios
from ulae_pipeline.extracts.restating.spares import drop_spares
from ulae_pipeline.extracts.source_tables import source_tables
from ulae_pipeline.extracts.study_file import FileReader
from ulae_pipeline.extracts.study_folder import study_files
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.extract_tables import CalendarRows, Extracts
from ulae_pipeline.model.file_names import SETTINGS_FILE
from ulae_pipeline.model.findings import Findings, findings_table
from ulae_pipeline.model.settings.reading import ReadingSettings

# A larger study is not read again for the sake of its later questions.
_BYTES_READ_AGAIN = 30_000_000


def read_extracts(
    study: Path,
    settings: ReadingSettings,
    *,
    progress: Callable[[str], None] | None = None,
) -> Extracts:
    """Everything in a folder of files, or in one file.

    Raises one InputError with every problem found. `progress` is told of each step as it starts.
    """
    report = Report()
    if extracts := _read(study, settings, report, progress or _say_nothing):
        return extracts
    sizes = map(_size, study_files(study))
    if sum(sizes) <= _BYTES_READ_AGAIN:
        ask_what_follows(report, settings, partial(_read, study))
    raise InputError(report.as_shown())


def _say_nothing(_: str) -> None:
    pass


def _read(
    study: Path,
    settings: ReadingSettings,
    report: Report,
    announce: Callable[[str], None] = _say_nothing,
) -> Extracts | None:
    """None if there are problems, which are then in the report."""
    finder = OptionFinder(settings)
    paths = {_name(path, study): path for path in study_files(study)}
    _note_misnamed_settings(study, report)
    readings: list[Reading] = []
    for file, path in paths.items():
        announce(f"Reading {file}")
        readings += FileReader(path, file, finder, report).read()
    finder.refuse_unused(list(paths), report, whole_study=study.is_dir())
    if not (readings := without_needless_ratios(readings, report)):
        _refuse_empty(study, report)
        return None

    announce("Checking the tables against each other")
    borrow_details(readings, report)
    reconcile_companies(readings, report)
    readings = reconcile_lines(readings, report)
    claims = roll_up(readings, settings.claims, report)
    readings += claims.readings
    unify_spellings(readings, "category", report)
    year_end = shared_year_end(readings, settings.year_end, report)
    note_mixed_bases(readings, report)
    note_bulk_beside_pure(readings, report)
    apply_units(readings, settings.units, report)
    multiply_out(readings, report)
    add_parts(readings, report)
    settle_open_readings(readings, report)
    refuse_claims_as_both(readings, report)
    accumulate_movements(readings, report)
    drop_spares(readings, report)
    problems = report.problem_count
    # The cost of reopened claims is no guide to the size of a book.
    check_scales([each for each in readings if each not in claims.readings[1:]], report)
    if report.problem_count == problems:
        refuse_contradictions(readings, report)
    claims.yield_to(readings, report)
    tables = {schema: stack(schema, readings, report) for schema in KEYS}
    if not any(each.is_statement or each.measures for each in readings) and not claims.readings:
        _refuse_empty(study, report)
    if report.problem_count:
        return None

    tables |= claims.tables()
    tables |= source_tables(readings)
    tables[Findings] = findings_table(dict.fromkeys(report.findings))
    for schema, frame in tables.items():
        schema.validate(frame, inplace=True)
    # Later valuations in the CAS database are only run-off, whatever a ledger beside it covers.
    has_runoff = any(reading.kind == CAS_DATABASE for reading in readings)
    dating = [each for each in readings if not has_runoff or each.schema is not CalendarRows]
    if claims.readings:
        # A ledger often runs on past the last year-end of the claims.
        dating = [r for r in dating if r.schema is not CalendarRows or "case_loss" in r.measures]
    return Extracts(
        **{schema.table_name(): frame for schema, frame in tables.items()},
        latest_year=max(reading.latest_year for reading in dating),
        year_end=year_end,
    )


def _name(path: Path, study: Path) -> str:
    name = path.name if path == study else path.relative_to(study).as_posix()
    # A name that is not valid in the system's encoding could not be stored or printed.
    return name.encode(errors="surrogateescape").decode(errors="replace")


def _note_misnamed_settings(study: Path, report: Report) -> None:
    if (study / SETTINGS_FILE).exists():
        return
    for path in sorted(study.glob("*")):
        if path.name.casefold().startswith(SETTINGS_FILE):
            message = f"{_name(path, study)} was not used: settings must be named {SETTINGS_FILE}."
            report.note("warning", "file_not_used", message)


def _refuse_empty(study: Path, report: Report) -> None:
    where = Where(str(study))
    if not study.exists():
        report.refuse(where.problem("There is no such file or folder.", "Check the path."))
    elif not report.problem_count:
        reasons = [finding.message for finding in report.findings][:10]
        remedy = "Give statement cells, experience, calendar or claim tables: see docs/inputs.md."
        message = " ".join(["No usable table was found.", *reasons])
        seen = [each for each in report.sightings.values() if each.headers]
        ranges = [a for each in seen[:3] for a in each.last_resorts if ".ranges." in a.lines]
        problem = where.problem(message, remedy, answers=ranges)
        report.refuse(replace(problem, cells=seen[0].cells(None)) if seen else problem)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:
        return 0

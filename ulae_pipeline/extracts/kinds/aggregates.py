"""Experience and calendar tables, long or wide."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds import beside, triangles
from ulae_pipeline.extracts.kinds.blank_labels import filled_down
from ulae_pipeline.extracts.kinds.columns import (
    Columns,
    columns_of,
    note_unused_columns,
    unused_columns,
)
from ulae_pipeline.extracts.kinds.data_rows import without_short_rows, without_year_totals
from ulae_pipeline.extracts.kinds.measure_columns import Measured, read_measure_columns
from ulae_pipeline.extracts.kinds.omitted_cells import fill_omitted_cells
from ulae_pipeline.extracts.kinds.periods import read_periods
from ulae_pipeline.extracts.kinds.repeated_rows import settle_repeats
from ulae_pipeline.extracts.kinds.segment_totals import drop_segment_totals, note_unlabelled_totals
from ulae_pipeline.extracts.kinds.segments import company_codes, read_company, read_line
from ulae_pipeline.extracts.kinds.segments_across import with_segments_down
from ulae_pipeline.extracts.kinds.valuations import read_valuations, titled_year_end
from ulae_pipeline.extracts.kinds.wide import made_long
from ulae_pipeline.extracts.kinds.year_column import (
    note_plain_years,
    refuse_policy_years,
    year_column,
)
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, is_total
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Reading, categorical, constant
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows

_NOT_ACTUAL = re.compile("budget|forecast|project(ed|ion)", re.IGNORECASE)
_VALUATIONS = ("valuation_year", *AGES)


def read_wide(block: Block, columns: Columns, report: Report) -> list[Reading]:
    refuse_policy_years(block, columns)
    block = made_long(block, report)
    return _read(block, columns_of(block), report)


def read_segments_across(block: Block, columns: Columns, report: Report) -> list[Reading]:
    block = with_segments_down(block, columns, report)
    return _read(block, columns_of(block), report)


def read_long(block: Block, columns: Columns, report: Report) -> list[Reading]:
    refuse_policy_years(block, columns)
    block = without_short_rows(block, report)
    year, kind = year_column(block, columns)
    years = [year, *(columns.keys[role] for role in _VALUATIONS if role in columns.keys)]
    figures = columns.measures or [columns.keys["value"]]
    if len(years) > 1:
        # With a valuation on each row, a blank accident year is the one above, not a total's.
        block = without_year_totals(block, years[1:2], figures, report)
        block = filled_down(block, [year], report)
    block = without_year_totals(block, [year], figures, report)
    if kind in ORIGINS and not columns.has(kind) and len(years) == 1:
        note_plain_years(block, columns, report)
    by_calendar = columns.measures if kind == "calendar_year" else []
    block = filled_down(
        block, [columns.company, columns.line], report, calendar_figures=by_calendar
    )
    return _read(block, columns, report)


def _read(block: Block, columns: Columns, report: Report) -> list[Reading]:
    """The table, and whatever stands with it at its latest valuation."""
    block, at_the_end = beside.split_end_of_time(block, columns)
    readings = _read_table(block, columns, report)
    if not readings or readings[0].schema is CalendarRows:
        return readings
    latest = readings[0].latest_year
    if block.cell_headers is not None and (
        measures := beside.measures_beside(block, columns, readings[0])
    ):
        beside.settle_by_ibnr_beside(block, measures, readings[0], report)
        readings += _read_table(*beside.block_beside(block, columns, measures, latest), report)
    if at_the_end:
        for each in _read_table(*beside.without_valuations(at_the_end, columns, latest), report):
            beside.as_ultimates(each, report)
            readings += [each] if each.measures else []
    fill_omitted_cells(readings[0], report)
    return readings


def _read_table(block: Block, columns: Columns, report: Report) -> list[Reading]:
    if not len(block.rows):
        return []
    problems = report.problem_count
    year, role = year_column(block, columns)
    measured = read_measure_columns(block, columns, report, by_origin=role in ORIGINS)
    block = measured.block
    if not measured.values:
        if measured.used and report.problem_count == problems and columns.measures:
            note_unused_columns(block, unused_columns(block, measured.used), report)
        return []
    frame = {
        "company": read_company(block, columns, report),
        "line": read_line(block, columns, report),
        "source_row": block.rows,
        **({} if block.cell_headers is None else {"source_column": block.cell_headers}),
        **measured.values,
    }
    used = {"company": columns.company, "line": columns.line}
    if role in ORIGINS:
        reading = _experience(measured, columns, frame, used, (year, role), report)
    else:
        reading = _calendar(measured, columns, frame, used, year, report)
    unused = unused_columns(block, [*used.values(), *measured.used])
    if report.problem_count > problems or not len(reading.frame):
        return []
    drop_segment_totals(reading, report)
    note_unlabelled_totals(reading, report)
    _describe(reading, measured, columns, used, report)
    settle_repeats(reading, block, unused, report)
    if block.cell_headers is not None:
        unused = [at for at in unused if at not in beside.measures_beside(block, columns, reading)]
    note_unused_columns(block, unused, report)
    return [reading] if len(reading.frame) and report.problem_count == problems else []


def _experience(
    measured: Measured,
    columns: Columns,
    data: dict[str, Any],
    used: dict[str, int | None],
    origin: tuple[int, str],
    report: Report,
) -> Reading:
    block, problems = measured.block, report.problem_count
    valued = read_valuations(block, columns, origin[0], report)
    used |= {"accident_year": origin[0], "valuation_year": valued.column}
    data |= {
        "origin": constant(origin[1].removesuffix("_year"), len(block.rows)),
        "accident_year": valued.accident_years,
        "valuation_year": valued.valuation_years,
    }
    frame = pd.DataFrame(data, copy=False)
    is_wide = block.cell_headers is not None
    has_value = np.any([~np.isnan(values) for values in measured.values.values()], axis=0)
    is_early = (valued.valuation_years > 0) & (valued.valuation_years < valued.accident_years)
    is_kept, diagonal = ~is_early, None
    if is_wide and report.problem_count == problems and has_value.any():
        is_zero = ~np.any([np.abs(values) > 0 for values in measured.values.values()], axis=0)
        is_future, diagonal = triangles.future_cells(
            block, frame[has_value], is_zero[has_value], report, by_age=valued.by_age
        )
        is_kept &= has_value
        is_kept[has_value] &= ~is_future
        is_early &= ~is_zero
    block.refuse_cells(
        report,
        origin[0] if valued.column is None else valued.column,
        is_early & has_value,
        "The valuation is before the accident year.",
        "Correct the year; the two columns may be the wrong way round.",
    )
    latest = int(valued.valuation_years[is_kept & has_value].max(initial=0))
    is_kept &= valued.valuation_years <= latest
    if not is_kept.all():
        frame = frame[is_kept].reset_index(drop=True)
    triangles.note_dashes(measured, is_kept, report)
    if valued.by_age and report.problem_count == problems:
        triangles.require_annual_lags(frame)
    return Reading(
        where=block.where,
        options=block.options,
        kind="triangle" if is_wide else "experience",
        schema=ExperienceRows,
        frame=frame,
        latest_year=diagonal or latest,
        year_end=valued.month_day or titled_year_end(block, latest, report),
    )


def _calendar(
    measured: Measured,
    columns: Columns,
    data: dict[str, Any],
    used: dict[str, int | None],
    year: int,
    report: Report,
) -> Reading:
    block = measured.block
    years, _, month_day = read_periods(block, year, report)
    used["calendar_year"] = year
    data |= {"calendar_year": years, "category": constant("", len(years))}
    category = columns.first("category")
    if category is not None and category not in measured.used and "paid_ulae" in data:
        used["category"] = category
        data["category"] = categorical(*distinct(block.columns[category]))
    frame = pd.DataFrame(data, copy=False)
    has_value = frame[list(measured.values)].notna().any(axis=1).to_numpy()
    latest = int(years[has_value].max(initial=0))
    frame = frame[years <= latest].reset_index(drop=True)
    if "category" in used:
        frame = _with_categories_apart(frame, [n for n in measured.values if n != "paid_ulae"])
    return Reading(
        where=block.where,
        options=block.options,
        kind="calendar",
        schema=CalendarRows,
        frame=frame,
        latest_year=latest,
        year_end=month_day or titled_year_end(block, latest, report),
    )


def _with_categories_apart(frame: pd.DataFrame, others: list[str]) -> pd.DataFrame:
    """Only ULAE has categories. Other figures on their rows are the year's, however often given."""
    is_mixed = (frame["category"] != "") & frame[others].notna().any(axis=1)
    if not is_mixed.any():
        return frame
    moved = frame[is_mixed].assign(category="", paid_ulae=np.nan)
    moved = moved.drop_duplicates(["company", "line", "calendar_year", *others])
    frame = frame.assign(**{name: frame[name].mask(is_mixed) for name in others})
    return pd.concat([frame, moved], ignore_index=True).astype({"category": "category"})


def _describe(
    reading: Reading,
    measured: Measured,
    columns: Columns,
    used: dict[str, int | None],
    report: Report,
) -> None:
    block, meanings = measured.block, measured.meanings
    reading.headers = {name: block.headers[at] for name, at in used.items() if at is not None}
    reading.headers |= {each.name: each.text for each in meanings}
    reading.liabilities = block.liabilities
    reading.titled = {each.text for each in meanings if each.is_title}
    reading.said_cumulative = {each.name for each in meanings if each.is_said_cumulative}
    for each in meanings:
        reading.expect(each.read_as)
    if block.cell_headers is None and not columns.measures:
        reading.figures_under = block.headers[columns.keys["value"]]
    reading.declared_units = {each.name: each.units for each in meanings if each.units is not None}
    reading.bases = {m.name: m.basis for m in meanings if m.basis and m.name in reading.amounts}
    reading.company_codes = company_codes(block, columns)
    reading.titled_line = line_in_titles((*block.titles[:1], *block.names, *block.context))
    reading.is_total |= any(is_total(name) for name in block.names)
    if planned := next(filter(_NOT_ACTUAL.search, block.titles + block.names), None):
        message = f"{block.where} is labelled {planned!r}, but its figures are used as actual."
        report.note("warning", "read_as", message)
    clear = (each for each in meanings if each.text != each.name and "unclear" not in each.name)
    if renamed := [f"{each.text!r} as {each.name}" for each in clear]:
        report.note("info", "read_as", f"{block.where}: read {listed(renamed, 30)}.")

"""Figures in proportion to earned premium, multiplied out."""

from dataclasses import replace

import numpy as np

from ulae_pipeline.extracts.reading import Reading, Unsettled, measure_of
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.extracts.restating.spares import agrees, given_elsewhere, rows_giving
from ulae_pipeline.model.extract_tables import ExperienceRows, StatementCells
from ulae_pipeline.model.keys import ALL

PREMIUM = "earned_premium"
_YEAR = KEYS[ExperienceRows][:-1]
_HALF_A_POINT = 0.005


def without_needless_ratios(readings: list[Reading], report: Report) -> list[Reading]:
    """Beside the amounts that they were made from, or with no premium, they are only working."""
    has_premium = any(PREMIUM in each.measures for each in readings)
    for reading in readings:
        for column, each in _ratios(reading).items():
            stated = next((r for r in readings if _has_amounts(r, each, reading)), None)
            if not each.is_spare or (has_premium and not stated):
                continue
            reading.drop_column(column)
            why = "the study has no earned premium by accident year to multiply them by"
            if stated:
                why = f"{stated.where} has the amounts"
            message = f"{reading.where}: {each.text!r} holds ratios to premium, and was not used: "
            report.note("info" if stated else "warning", "table_not_used", f"{message}{why}.")
    emptied = {each.where for each in readings if each.kind == "triangle" and not each.measures}
    return [
        each
        for each in readings
        if each.where not in emptied and (each.measures or each.kind != "experience")
    ]


def multiply_out(readings: list[Reading], report: Report) -> None:
    done: list[Reading] = []
    for reading in readings:
        if ratios := _ratios(reading):
            # Its own premium first, then its sheet's.
            sources = sorted(
                (r for r in readings if r.schema is ExperienceRows and PREMIUM in r.measures),
                key=lambda r: (r.where != reading.where, r.where.sheet != reading.where.sheet),
            )
            for column, each in ratios.items():
                _multiply(reading, column, each, sources, done, report)
            done.append(reading)


def _ratios(reading: Reading) -> dict[str, Unsettled]:
    return {column: each for column, each in reading.unsettled.items() if each.divisor}


def _has_amounts(other: Reading, ratios: Unsettled, reading: Reading) -> bool:
    if other.schema is StatementCells:
        return True
    if other.schema is not ExperienceRows or other.size < reading.size / 2:
        return False
    names = {*ratios.names, *(f"{name}_in_year" for name in ratios.names)}
    names |= {name.removesuffix("_in_year") for name in ratios.names}
    if ratios.names[0].startswith("reported_"):
        names.add(ratios.names[0].replace("reported_", "case_"))
    lines, own = (
        {*each.names("line"), each.titled_line} - {ALL, None} for each in (other, reading)
    )
    is_same_book = not own or not lines or bool(own & lines)
    parts = (
        other.unsettled[c].part if c in other.unsettled else ""
        for c in other.amounts
        if measure_of(c) in names
    )
    return is_same_book and any(not ratios.part or part in ("", ratios.part) for part in parts)


def _multiply(
    reading: Reading,
    column: str,
    ratios: Unsettled,
    sources: list[Reading],
    done: list[Reading],
    report: Report,
) -> None:
    amounts = replace(ratios, divisor=0, is_spare=False)
    shares = reading.frame[column].to_numpy() / ratios.divisor
    premium = np.full(len(shares), np.nan)
    for source in sources:
        if not (np.isnan(premium) & ~np.isnan(shares)).any():
            break
        cells = rows_giving(source, PREMIUM, reading, _YEAR)
        rows = np.flatnonzero((cells >= 0) & np.isnan(premium) & ~np.isnan(shares))
        premium[rows] = source.frame[PREMIUM].to_numpy()[cells[rows]]
        if len(rows):
            reading.cite(amounts.column, rows, source, PREMIUM, cells[rows], shares[rows])
            reading.cite(
                amounts.column, rows, reading, column, rows, premium[rows] / ratios.divisor
            )
            reading.left_in = source.left_in
    if (is_lost := np.isnan(premium) & ~np.isnan(shares)).any():
        row = reading.frame[is_lost].iloc[0]
        message = (
            f"{ratios.text!r} is in proportion to premium, but there is no earned premium for "
            f"{row['accident_year'] or 'Prior'}."
        )
        if ratios.is_spare:
            report.note("warning", "rows_not_used", f"{reading.where}: {message} It is missing.")
        else:
            remedy = "Give it in a column headed Earned Premium."
            report.refuse(reading.where.problem(message, remedy, row=int(row["source_row"])))
    figures = shares * premium
    # A summary repeats its triangles' last diagonal, but may round it otherwise.
    beside = [each for each in done if each.where.sheet == reading.where.sheet]
    earlier = given_elsewhere(amounts.column, reading, beside)
    figures[agrees(figures, earlier, _HALF_A_POINT * np.abs(premium))] = np.nan
    reading.work_out(amounts.column, figures, instead_of=column)
    reading.expect(amounts)
    what = "percentages of" if ratios.divisor == 100 else "ratios to"
    message = f"{reading.where}: {ratios.text!r} holds {what} premium, which were multiplied out."
    report.note("info", "read_as", message)

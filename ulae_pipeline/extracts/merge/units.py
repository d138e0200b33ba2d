"""Bring the amounts of experience and calendar tables into the study's units.

Tables stay in their own units as long as nothing says that those differ. A statement (always in
dollars), a `units` setting, or two titles that disagree put the study into dollars.
"""

import math

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Where, listed
from ulae_pipeline.model.measures import is_money

_NAMES = {1.0: "dollars", 1e3: "thousands", 1e6: "millions"}


def apply_units(readings: list[Reading], study_units: float | None, report: Report) -> None:
    tables = [reading for reading in readings if reading.amounts]
    declared = {units for reading in tables for units in _declared(reading).values()}
    is_set = study_units is not None or any(
        each.options.own.units or each.options.own.column_units for each in tables
    )
    has_statement = any(reading.is_statement for reading in readings)
    if is_set or has_statement or len(declared) > 1 or any(map(math.isnan, declared)):
        for reading in tables:
            _scale(reading, study_units, _place_of_units(reading, tables), report)
    elif declared - {1.0}:
        (units,) = declared
        for reading in tables:
            reading.left_in = units
        titled = listed([reading.where for reading in tables if _declared(reading)], 4)
        message = (
            f"Amounts are in {_NAMES[units]} in {titled}. Nothing was scaled, so results are in "
            f"{_NAMES[units]} too; for dollars, set units = {units:.0f} in ulae.toml."
        )
        if silent := [reading.where for reading in tables if not _declared(reading)]:
            message += f" The same units are assumed in {listed(silent, 4)}."
        report.note("warning" if silent else "info", "units", message)


def _declared(reading: Reading) -> dict[str, float]:
    return {
        name: units for name, units in reading.declared_units.items() if name in reading.amounts
    }


def _place_of_units(reading: Reading, tables: list[Reading]) -> Where:
    """Its whole file, unless a table there says something other than M."""
    beside = (each for each in tables if each.where.file == reading.where.file)
    said = (units for each in beside for units in _declared(each).values())
    return Where(reading.where.file) if all(map(math.isnan, said)) else reading.where


def _scale(reading: Reading, study_units: float | None, place: Where, report: Report) -> None:
    own, declared = reading.options.own.units, _declared(reading)
    labels = {name: reading.headers.get(name, name) for name in reading.amounts}
    by_column = {name: reading.options.units_of(label) for name, label in labels.items()}
    factors = {
        name: units or own or declared.get(name) or study_units or 1.0
        for name, units in by_column.items()
    }
    if any(map(math.isnan, factors.values())):
        message = "The units are given as M, which some use for thousands and some for millions."
        answers = [
            place.answer(f"They are {word}.", f'units = "{word}"')
            for word in ("millions", "thousands")
        ]
        report.refuse(reading.where.problem(message, "Say which.", answers=answers))
        return
    for name, factor in factors.items():
        if factor != 1:
            reading.frame[name] = reading.frame[name] * factor
    used = list(factors.values())
    reading.units = max(used, key=used.count)
    # A column that is only a term of another has no units of its own.
    terms = {name for each in reading.terms for name in each["term"].unique() if is_money(name)}
    terms -= {name for name, each in reading.unsettled.items() if each.divisor}
    reading.column_units = dict.fromkeys(terms, reading.units) | factors
    if own and (overruled := {units for units in declared.values() if units in _NAMES} - {own}):
        said = _NAMES[overruled.pop()]
        message = f"{reading.where} says {said}, but its units setting, {own:,.10g}, was applied."
        report.note("warning", "units", message)
    elif set(used) != {study_units or 1.0} or declared:
        by = f"{reading.units:,.10g}"
        if len(set(used)) > 1:
            by = listed([f"{factor:,.10g} ({name})" for name, factor in factors.items()], 30)
        why = "its setting" if own or any(by_column.values()) else "its title or headers"
        is_overruled = (
            why != "its setting" and study_units is not None and set(used) != {study_units}
        )
        message = f"{reading.where}: amounts were multiplied by {by}, following {why}"
        message += f" and not units = {study_units:,.10g}." if is_overruled else "."
        report.note("warning" if is_overruled else "info", "units", message)

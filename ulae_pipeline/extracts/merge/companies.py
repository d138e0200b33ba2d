"""Make the tables of a study agree on who the companies are."""

import pandas as pd

from ulae_pipeline.extracts.merge.spellings import loose, rename_everywhere, unify_spellings
from ulae_pipeline.extracts.reading import Reading, all_names
from ulae_pipeline.extracts.report import Report, listed, quoted
from ulae_pipeline.model.extract_tables import CalendarRows, StatementCells
from ulae_pipeline.model.keys import ALL

_CELL = ["statement_year", "part", "line", "row", "column"]
# Two insurers never share most of their figures; a copy with a few corrections does.
_SHARE_ALIKE = 0.8
_FEWEST_ALIKE = 10


def reconcile_companies(readings: list[Reading], report: Report) -> None:
    unify_spellings(readings, "company", report)
    rename_everywhere(readings, "company", _by_stated_codes(readings), "name and code", report)
    rename_everywhere(readings, "company", _by_figures(readings), "its Schedule P figures", report)
    unnamed = [reading for reading in readings if ALL in reading.names("company")]
    named = [name for name in all_names(readings, "company") if name != ALL]
    if len(named) == 1 and unnamed:
        for reading in unnamed:
            reading.rename("company", {ALL: named[0]})
        places = listed([reading.where for reading in unnamed], 4)
        message = f"No company is named in {places}, so it is taken to be {named[0]}."
        report.note("info", "company_assumed", message)
    elif named:
        for reading in unnamed:
            message = f"The table names no company, and the study has several: {listed(named)}."
            remedy = "Add a company column, or name its company."
            answer = reading.where.answer(
                "It is of one company.", f"company = {quoted(named[0])}", asks="the company"
            )
            report.refuse(reading.where.problem(message, remedy, answers=[answer]))
        _note_strangers(readings, report)


def _by_stated_codes(readings: list[Reading]) -> dict[str, str]:
    """Names that some table gives beside a code, and that others use in its place."""
    present = {loose(name): name for name in all_names(readings, "company")}
    codes: dict[str, set[str]] = {}
    for reading in readings:
        for name, code in reading.company_codes.items():
            if loose(name) != loose(code) and loose(code) in present:
                codes.setdefault(loose(name), set()).add(present[loose(code)])
    single = {name: found.pop() for name, found in codes.items() if len(found) == 1}
    return {
        present[name]: code
        for name, code in single.items()
        if name in present and loose(code) not in single
    }


def _by_figures(readings: list[Reading]) -> dict[str, str]:
    """A printed statement whose figures another file gives under another company key."""
    tables = [reading for reading in readings if reading.schema is StatementCells]
    printed = all_names([reading for reading in tables if reading.is_printed], "company")
    if not printed or len(all_names(tables, "company")) < 2:
        return {}
    cells = pd.concat(
        reading.frame.loc[reading.frame["value"].abs() > 0, ["company", *_CELL, "value"]]
        for reading in tables
    )
    matched: dict[str, str] = {}
    for name in sorted(printed, key=str.isdigit):
        is_own = cells["company"] == name
        both = cells[~is_own].merge(cells[is_own], on=_CELL, suffixes=("", "_own"))
        alike = (both["value"] == both["value_own"]).groupby(both["company"]).agg(["sum", "mean"])
        twins = alike.index[(alike["sum"] >= _FEWEST_ALIKE) & (alike["mean"] >= _SHARE_ALIKE)]
        # Members of a pool can file the same figures, so two codes stay two companies.
        if len(twins) == 1 and twins[0] not in matched and not name.isdigit():
            is_also_printed = twins[0] in printed and not twins[0].isdigit()
            if not is_also_printed:
                matched[name] = twins[0]
    return matched


def _note_strangers(readings: list[Reading], report: Report) -> None:
    """Companies that may be one and the same under two keys."""
    with_losses = all_names(
        [each for each in readings if each.schema is not CalendarRows], "company"
    )
    known = set(with_losses)
    for reading in readings:
        strangers = [name for name in reading.names("company") if name not in known and name != ALL]
        if known and strangers:
            message = (
                f"{reading.where}: company {listed(strangers)} is in no statement or experience "
                f"table, which have {listed(with_losses)}. If it is one of them, rename it or "
                f"set {reading.where.setting('company')}."
            )
            report.note("warning", "company_unmatched", message)
    coded = [name for name in with_losses if name.isdigit()]
    for file, name in {
        r.where.file: r.names("company")[0] for r in readings if r.is_printed
    }.items():
        if coded and not name.isdigit():
            message = (
                f"{file} names {name!r} without a code, so it counts as a company apart from "
                f"{listed(coded)}. If it is one of them, set company for the file in ulae.toml."
            )
            report.note("warning", "company_unmatched", message)

"""Make the tables of a study agree on what the lines of business are."""

from collections import defaultdict

from ulae_pipeline.extracts.kinds.cas_database import CAS_DATABASE
from ulae_pipeline.extracts.labels.lines import line_by_name, line_code, sections_named
from ulae_pipeline.extracts.merge.segment_answers import naming
from ulae_pipeline.extracts.merge.spellings import loose, rename_everywhere, unify_spellings
from ulae_pipeline.extracts.reading import Reading, all_names, segment_place
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.extract_tables import CalendarRows, StatementCells
from ulae_pipeline.model.keys import ALL
from ulae_pipeline.model.schedule_p import SUMMARY


def reconcile_lines(readings: list[Reading], report: Report) -> list[Reading]:
    """Returns the readings less any that total the others."""
    _name_by_titles(readings, report)
    unify_spellings(readings, "line", report)
    rename_everywhere(readings, "line", _by_schedule_p(readings), "Schedule P's lines", report)
    named = [name for name in all_names(readings, "line") if name not in (ALL, SUMMARY)]
    has_statement = any(reading.schema is StatementCells for reading in readings)
    kept = []
    asked: set[str] = set()
    for reading in readings:
        is_unnamed = reading.names("line") == [ALL] and reading.options.own.line != ALL
        if not named or not is_unnamed or reading.is_statement:
            kept.append(reading)
        elif len(named) == 1 and not has_statement:
            reading.rename("line", {ALL: named[0]})
            message = f"{reading.where} names no line, so it is taken to be {named[0]}."
            report.note("info", "line_assumed", message)
            kept.append(reading)
        elif reading.schema is CalendarRows:
            kept.append(reading)
        elif reading.is_total:
            message = f"{reading.where} was left out as the total of {listed(named)}."
            report.note("info", "total_rows", message)
        else:
            message = f"The table names no line, and the study has {listed(named)}."
            remedy = "Add a line column, or name its line. Leave it out if it is their total."
            answers = naming("line", reading, readings)
            report.refuse(reading.where.problem(message, remedy, answers=answers))
            asked |= {reading.where.file} if len(answers) > 1 else set()
    # Until its sheets are told apart, a workbook could only raise the same question again.
    kept = [each for each in kept if each.where.file not in asked]
    _note_strangers(kept, report)
    _note_partly_titled(kept, report)
    return kept


def _name_by_titles(readings: list[Reading], report: Report) -> None:
    """A title's `Workers Comp` is a line where other tables are of other lines."""
    titled = [
        (reading, reading.titled_line)
        for reading in readings
        if reading.titled_line and reading.names("line") == [ALL] and not reading.options.own.line
    ]

    def identity(name: str) -> str:
        return line_code(name) or (sections_named(name) or [loose(name)])[0]

    others = {identity(name) for name in all_names(readings, "line") if name not in (ALL, SUMMARY)}
    mentioned = {identity(name) for each, name in titled if each.schema is not CalendarRows}
    # A lone ledger is usually company-wide, and its "GL" is the general ledger.
    ledgers = {identity(name) for reading, name in titled if reading.schema is CalendarRows}
    for reading, name in titled:
        if reading.schema is CalendarRows and len(ledgers) < 2:
            if len(others | mentioned) > 1:
                message = (
                    f"{reading.where} mentions {name}, but names no line and is taken as "
                    f"company-wide. If it is for one line, set {reading.where.setting('line')}."
                )
                report.note("warning", "line_assumed", message)
        elif reading.schema is CalendarRows or len(mentioned) > 1 or identity(name) in others:
            reading.rename("line", {ALL: name})
            message = f"{reading.where} is taken to be of the line {name}, by its title or name."
            report.note("info", "line_assumed", message)


def _by_schedule_p(readings: list[Reading]) -> dict[str, str]:
    """Names and codes that stand for one Schedule P line, as the study's main table has it."""
    filed = [each for each in readings if each.is_statement or each.kind == CAS_DATABASE]
    filed_codes = {line_code(name) for name in all_names(filed, "line")}
    ranked = sorted(
        readings, key=lambda r: (not r.is_statement, r not in filed, r.schema is CalendarRows)
    )
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name in all_names(ranked, "line"):
        # Without a filing, a line called A is not known to be homeowners.
        code = line_code(name) if filed else line_by_name(name)
        sections = [section for section in sections_named(name) if section in filed_codes]
        if len(sections) == 1:
            code = sections[0]
        elif not code and len(name) > 1:
            code = "/".join(sections_named(name))
        if code and code != SUMMARY:
            groups[code].append(name)
    renamed: dict[str, str] = {}
    for names in groups.values():
        # Two names in one table are two lines, whatever Schedule P would make of them.
        if not any(len(set(names) & set(reading.names("line"))) > 1 for reading in readings):
            renamed |= dict.fromkeys(names, names[0])
    return renamed


def _note_partly_titled(readings: list[Reading], report: Report) -> None:
    """Sheets named Auto and Marine are two lines, though we know only one of the names."""
    sheets: defaultdict[tuple[str, str], list[Reading]] = defaultdict(list)
    for reading in readings:
        if reading.where.sheet and reading.names("line") == [ALL] and not reading.options.own.line:
            sheets[reading.where.file, reading.kind].append(reading)
    for tables in sheets.values():
        titled = next((each for each in tables if each.titled_line), None)
        plain = next((each for each in tables if not each.titled_line), None)
        if titled and plain:
            message = (
                f"{titled.where} mentions {titled.titled_line} and {plain.where.place} does not, "
                "but they are read as one line. If not, set "
                f"{segment_place(plain, readings).setting('line')}."
            )
            report.note("warning", "line_assumed", message)


def _note_strangers(readings: list[Reading], report: Report) -> None:
    statements = [reading for reading in readings if reading.schema is StatementCells]
    filed = all_names(statements, "line")
    filers = {name for reading in statements for name in reading.names("company")}
    with_losses = all_names(
        [reading for reading in readings if reading.schema is not CalendarRows], "line"
    )
    for reading in readings:
        known = with_losses if reading.schema is CalendarRows else filed
        strangers = sorted(set(reading.names("line")) - {*known, ALL})
        is_related = reading.schema is CalendarRows or filers & set(reading.names("company"))
        if known and strangers and is_related:
            message = (
                f"{reading.where}: the line {listed(strangers)} is not among "
                f"{listed([name for name in known if name != SUMMARY], 25)}, so it counts as a "
                "line of its own. If it is one of them, rename it."
            )
            report.note("warning", "line_unmatched", message)

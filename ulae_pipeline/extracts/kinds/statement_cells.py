"""Schedule P and the statement's exhibits, given as one row for each printed cell."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import cell_text, distinct, squeezed
from ulae_pipeline.extracts.cells.years import parse_moment
from ulae_pipeline.extracts.kinds.columns import Columns, note_unused_columns, unused_columns
from ulae_pipeline.extracts.kinds.data_rows import without_short_rows
from ulae_pipeline.extracts.kinds.figures import read_figures
from ulae_pipeline.extracts.kinds.periods import read_years
from ulae_pipeline.extracts.kinds.segments import company_codes, read_company
from ulae_pipeline.extracts.labels.keys import is_total
from ulae_pipeline.extracts.labels.lines import line_code
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Reading, categorical, constant
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.keys import ALL, PRIOR, TOTALS, Ints
from ulae_pipeline.model.schedule_p import EXHIBITS, LINES, PARTS, SUMMARY, YEARS_SHOWN
from ulae_pipeline.model.table import Table

_EXHIBITS = {squeezed(name): name for name in EXHIBITS}
_LONG_EXHIBIT_NAME = re.compile("^(underwriting|u)and(investment|i)(exhibit)?")
_PARTS_NOT_USED = re.compile(
    r"(sch(edule)?\W*p)?\W*((part|pt)?\W*0?[67](?!\d)|interrog)", re.IGNORECASE
)


def read_statement_cells(block: Block, columns: Columns, report: Report) -> list[Reading]:
    problems = report.problem_count
    used = _required(block, columns, part=("part",), row=("row", "accident_year"))
    block = _whole_rows(block, used, report)
    block = _without(block, used["part"], lambda text: bool(_PARTS_NOT_USED.match(text)), report)
    if not len(block.rows):
        return []
    data = _shared_columns(block, columns, used, report)
    data["part"] = _labels(block, used["part"], _part, "a part of Schedule P", list(PARTS), report)
    if columns.line is None:
        data["line"] = constant(line_code(block.options.own.line or "") or ALL, len(block.rows))
    else:
        used["line"] = columns.line
        lines = [*LINES, SUMMARY]
        data["line"] = _labels(block, columns.line, line_code, "a Schedule P line", lines, report)
    data["row"] = _rows(block, used["row"], data["statement_year"], report)
    widths = np.array([PARTS.get(part, max(PARTS.values())) for part in data["part"].categories])
    block.refuse_cells(
        report,
        used["column"],
        data["column"] > widths[data["part"].codes],
        "This part has no such column.",
        "Use the printed column number: up to "
        + ", ".join(f"{width} in Part {part}" for part, width in PARTS.items())
        + ".",
    )
    if report.problem_count > problems:
        return []
    return [_reading(block, columns, used, data, StatementCells, report)]


def read_exhibit_lines(block: Block, columns: Columns, report: Report) -> list[Reading]:
    problems = report.problem_count
    used = _required(block, columns, exhibit=("exhibit",), line=("line", "row"))
    block = _whole_rows(block, used, report)
    block = _without(block, used["exhibit"], lambda text: bool(text) and not _exhibit(text), report)
    if not len(block.rows):
        return []
    data = _shared_columns(block, columns, used, report)
    del data["is_blank"]
    data["exhibit"] = _labels(block, used["exhibit"], _exhibit, "an exhibit", [*EXHIBITS], report)
    data["line"] = _labels(
        block, used["line"], _line_number, "a line number", ["17.1", "35"], report
    )
    if report.problem_count > problems:
        return []
    return [_reading(block, columns, used, data, ExhibitLines, report)]


def _required(block: Block, columns: Columns, **roles: tuple[str, ...]) -> dict[str, int]:
    roles |= {"column": ("column",), "value": ("value",)}
    found = {name: columns.first(*choices) for name, choices in roles.items()}
    if missing := [name for name, index in found.items() if index is None]:
        raise Unreadable(
            f"These look like statement cells, but no column is headed {' or '.join(missing)}.",
            f"Add it, or map one of {listed(block.headers, 12)} to it under [columns].",
            row=block.header_row,
        )
    return {name: index for name, index in found.items() if index is not None}


def _whole_rows(block: Block, used: dict[str, int], report: Report) -> Block:
    """A Totals row is a cell like any other, but a sum under the whole file is not."""
    block = without_short_rows(block, report)
    last = [cell_text(column[-1].as_py()) for column in block.columns if len(column)]
    if last and is_total(last[0]) and not last[used["row" if "row" in used else "exhibit"]]:
        message = f"{block.where}: the total in row {block.rows[-1]} was left out."
        report.note("info", "total_rows", message)
        return block.keeping(block.rows < block.rows[-1])
    return block


def _without(block: Block, index: int, is_other: Callable[[str], bool], report: Report) -> Block:
    """Without the parts or exhibits that no method reads."""
    column = distinct(block.columns[index])
    others = [text for text in column.texts if is_other(text)]
    if not others:
        return block
    message = f"{block.where}: rows whose {block.headers[index]} is {listed(others)} were not used."
    is_exhibit = not _PARTS_NOT_USED.match(others[0])
    if is_exhibit:
        message += f" The exhibits that are read: {', '.join(EXHIBITS)}."
    report.note("warning" if is_exhibit else "info", "rows_not_used", message)
    return block.keeping(column.where([text not in others for text in column.texts]))


def _shared_columns(
    block: Block, columns: Columns, used: dict[str, int], report: Report
) -> dict[str, Any]:
    year = columns.first("statement_year", "year", "valuation_year", "calendar_year")
    if year is not None:
        used["statement_year"] = year
        years = read_years(block, year, report).years
    elif block.options.statement_year:
        years = np.full(len(block.rows), block.options.statement_year)
    else:
        raise Unreadable(
            "Nothing gives the statement's year.",
            "Add a statement_year column, or say which it is.",
            row=block.header_row,
            answers=[block.where.answer("It is of one year.", "statement_year = 2024", asks="it")],
        )
    if columns.company is not None:
        used["company"] = columns.company
    figures = read_figures(block, [used["value"]], report, are_whole=True)[used["value"]]
    return {
        "company": read_company(block, columns, report),
        "source_row": block.rows,
        "statement_year": years,
        "column": _whole_numbers(block, used["column"], _column_number, "a column number", report),
        "value": np.where(figures.blank, 0.0, figures.values),
        "is_blank": figures.blank,
    }


def _labels(
    block: Block,
    index: int,
    parse: Callable[[str], str | None],
    what: str,
    choices: list[str],
    report: Report,
) -> pd.Categorical:
    column = distinct(block.columns[index])
    labels = [parse(text) for text in column.texts]
    remedy = f"Write it as in: {', '.join(choices)}."
    block.refuse_unread(report, index, labels, f"This is not {what}.", remedy)
    return categorical(column.codes, [label or "" for label in labels])


def _whole_numbers(
    block: Block, index: int, parse: Callable[[str], int | None], what: str, report: Report
) -> Ints:
    column = distinct(block.columns[index])
    numbers = [parse(text) for text in column.texts]
    block.refuse_unread(report, index, numbers, f"This is not {what}.", "Write it as printed.")
    return np.array([number or 0 for number in numbers], dtype=np.int64)[column.codes]


def _rows(block: Block, index: int, statement_years: Ints, report: Report) -> Ints:
    rows = _whole_numbers(block, index, _row, "an accident year, Prior or Totals", report)
    ages = statement_years - rows
    is_year = (rows != PRIOR) & (rows != TOTALS) & (statement_years > 0)
    block.refuse_cells(
        report,
        index,
        is_year & ((ages < 0) | (ages >= YEARS_SHOWN)),
        "The year is not one of the ten that end with the statement's year.",
        "Correct the row or the statement year; earlier years belong in Prior.",
    )
    return rows


def _reading(
    block: Block,
    columns: Columns,
    used: dict[str, int],
    data: dict[str, Any],
    schema: type[Table],
    report: Report,
) -> Reading:
    note_unused_columns(block, unused_columns(block, used.values()), report)
    return Reading(
        where=block.where,
        options=block.options,
        kind=schema.table_name().replace("_", " "),
        schema=schema,
        frame=pd.DataFrame(data, copy=False),
        latest_year=int(data["statement_year"].max()),
        headers={name: block.headers[index] for name, index in used.items()},
        company_codes=company_codes(block, columns),
    )


def _line_number(text: str) -> str | None:
    found = re.fullmatch(r"0*(\d+)(?:[.,]0*|[.,](\d+))?", text)
    return found and ".".join(filter(None, found.groups()))


def _part(text: str) -> str | None:
    plain = re.sub(r"\W*sec(tion)?\W*", ".", text.casefold().removeprefix("part").strip())
    part = _line_number(re.sub(r"(?<=\.\d)0+$", "", plain))
    return part if part in PARTS else None


def _exhibit(text: str) -> str | None:
    return _EXHIBITS.get(_LONG_EXHIBIT_NAME.sub("ui", squeezed(text)))


def _column_number(text: str) -> int | None:
    found = re.fullmatch(r"0*([1-9]\d?)(?:[.,]0*)?", text)
    return int(found[1]) if found else None


def _row(text: str) -> int | None:
    if moment := parse_moment(text):
        return PRIOR if moment.is_prior else moment.year
    return TOTALS if is_total(text) else None

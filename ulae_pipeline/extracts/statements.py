"""Printed statements, from a workbook or a PDF, as one table for each sheet or page."""

from pathlib import Path

import numpy as np

from ulae_pipeline.extracts.layout.sheet import CellSheet
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.printed import (
    PrintedStatement,
    is_printed_schedule_p,
    read_printed_sheets,
    read_statement_pdf,
)
from ulae_pipeline.extracts.printed.identity import HEADER_LINES
from ulae_pipeline.extracts.printed.sheets import UNTITLED_ROWS, has_page_header
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Where
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells


def read_pdf(path: Path, file: str, options: Options, report: Report) -> list[Reading]:
    statement = read_statement_pdf(
        path, file, company=options.company, statement_year=options.statement_year
    )
    readings = _by_place(statement, file, options, report)
    if not readings:
        message = f"{file} was not used: it has no Schedule P or exhibit page."
        report.note("info", "file_not_used", message)
    return readings


def printed_rows(sheet: CellSheet) -> list[list[object]]:
    """A text file's rows, if it opens with a page of Schedule P under the page header."""

    def rows(count: int) -> list[list[object]]:
        return [list(row) for row in sheet.rows_at(np.arange(min(count, sheet.height))).values()]

    # Without the header, a triangle of the user's own may bear a part's title.
    is_printed = has_page_header(rows(HEADER_LINES)) and is_printed_schedule_p(rows(UNTITLED_ROWS))
    return rows(sheet.height) if is_printed else []


def read_sheets(
    sheets: dict[str, list[list[object]]], file: str, options: Options, report: Report
) -> list[Reading]:
    statement = read_printed_sheets(
        file, sheets, company=options.company, statement_year=options.statement_year
    )
    return _by_place(statement, file, options, report)


def _by_place(
    statement: PrintedStatement, file: str, options: Options, report: Report
) -> list[Reading]:
    report.findings.extend(statement.findings)
    readings = []
    for schema, kind, frame in (
        (StatementCells, "printed Schedule P", statement.cells),
        (ExhibitLines, "printed exhibit", statement.exhibit_lines),
    ):
        for place, rows in frame.groupby("place", sort=False):
            texts = {"company", "line", "part", "exhibit"} & set(rows)
            names = filter(None, (statement.company_name, statement.company_code))
            reading = Reading(
                where=Where(file, place),
                options=options,
                kind=kind,
                schema=schema,
                frame=rows.drop(columns="place").astype(dict.fromkeys(texts, "category")),
                latest_year=int(rows["statement_year"].max()),
                company_codes=dict.fromkeys(names, rows["company"].iloc[0]),
                is_printed=True,
            )
            readings.append(reading)
    return readings

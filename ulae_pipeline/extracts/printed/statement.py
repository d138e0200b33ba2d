"""From pages to the statement's cells, exhibit lines and findings."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ulae_pipeline.extracts.printed.exhibits import (
    exhibit_on,
    exhibit_pages,
    line_number,
    read_exhibit,
)
from ulae_pipeline.extracts.printed.finder import Found
from ulae_pipeline.extracts.printed.identity import identify, page_headers
from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals, UncertainTable
from ulae_pipeline.extracts.printed.proof import prove
from ulae_pipeline.extracts.printed.tables import PrintedTable, assemble
from ulae_pipeline.extracts.printed.titles import table_name
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.findings import Finding, Severity
from ulae_pipeline.model.schedule_p import EXHIBITS
from ulae_pipeline.model.table import Table

Record = dict[str, Any]
Note = tuple[Severity, str, str, str]  # a finding before its company is known


@dataclass(frozen=True, kw_only=True)
class PrintedStatement:
    """`StatementCells` and `ExhibitLines`, with a page or sheet as `place` instead of `source`."""

    cells: pd.DataFrame
    exhibit_lines: pd.DataFrame
    company_name: str | None
    company_code: str | None
    findings: list[Finding]


def read_statement(
    pages: list[PrintedPage],
    found: Found,
    refusals: Refusals,
    notes: list[Note],
    *,
    company: str | None,
    statement_year: int | None,
) -> PrintedStatement:
    tables = _filed_tables(found, refusals)
    years = {table.year for table in tables}
    exhibits = exhibit_pages(pages)
    only_year = next(iter(years)) if len(years) == 1 else statement_year
    exhibit_lines = _exhibit_lines(exhibits, only_year, refusals)
    years |= {record["statement_year"] for record in exhibit_lines}

    key, name, code = company or "", None, None
    if years or (exhibits and refusals.problems):
        read = [page for page in pages if page.position in found.pages_read] + exhibits
        key, name, code = identify(read, pages, company, refusals)
    refusals.raise_any()

    notes = [*notes, *_notes(found, tables)]
    given = {record["exhibit"] for record in exhibit_lines}
    if given and (absent := [name for name in EXHIBITS if name not in given]):
        message = f"these exhibits were not found, or are filed as NONE: {', '.join(absent)}."
        notes.append(("info", "", "printed_exhibit_absent", message))
    if years and statement_year is not None and statement_year not in years:
        printed = " and ".join(map(str, sorted(years)))
        message = f"it is printed for {printed}, so statement_year = {statement_year} is not used."
        notes.append(("warning", "", "printed_statement_year", message))
    return PrintedStatement(
        cells=_frame(StatementCells, list(_cells(tables)), key),
        exhibit_lines=_frame(ExhibitLines, exhibit_lines, key),
        company_name=name,
        company_code=code,
        findings=[
            Finding(severity, key, line, check, f"{refusals.file}: {message}")
            for severity, line, check, message in notes
        ],
    )


def _filed_tables(found: Found, refusals: Refusals) -> list[PrintedTable]:
    """The proved tables, less the lines that have no figure anywhere."""
    tables = assemble(found.blocks, refusals)
    written = {(table.line, table.year) for table in tables if table.has_figures}
    filed = [table for table in tables if (table.line, table.year) in written]
    pages = {block.page.position: block.page for table in filed for block in table.blocks}
    header_years = {at: [each.year for each in page_headers(page)] for at, page in pages.items()}
    for table in filed:
        prove(table, refusals)
        for block in table.blocks:
            with refusals.reading(block.page, table.name):
                years = header_years[block.page.position]
                if years and table.year not in years:
                    raise UncertainTable(
                        f"its header says {years[0]}; its rows end with {table.year}."
                    )
    return filed


def _cells(tables: list[PrintedTable]) -> Iterator[Record]:
    for table in tables:
        for (row, column), cell in sorted(table.cells.items(), key=lambda item: item[0]):
            yield {
                "place": cell.page.place,
                "source_row": cell.source_row,
                "source_column": cell.source_column,
                "line": table.line,
                "statement_year": table.year,
                "part": table.part,
                "row": row,
                "column": column,
                "value": cell.value,
                "is_blank": cell.is_blank,
            }


def _exhibit_lines(pages: list[PrintedPage], year: int | None, refusals: Refusals) -> list[Record]:
    records: list[Record] = []
    seen: dict[tuple[str, int], tuple[PrintedPage, str]] = {}
    for page in pages:
        exhibit, headers = exhibit_on(page), page_headers(page)
        page_year = headers[0].year if headers else year
        if exhibit is None:
            continue
        if headers and headers[0].is_quarterly:
            refusals.add(page.place, "This is a quarterly statement.", "Give the annual one.")
            continue
        if page_year is None:
            refusals.ask(
                "No page header or table gives the year of its exhibits.",
                "The statement is for this year.",
                key="statement_year",
                example="2024",
                asks="the statement's year",
            )
            continue
        with refusals.reading(page, exhibit.name):
            cells = read_exhibit(page, exhibit)
            # Compared as text, so that XXX equals XXX.
            earlier, figures = seen.setdefault((exhibit.name, page_year), (page, repr(cells)))
            if figures != repr(cells):
                raise UncertainTable(f"it is also on {earlier.place}, with other figures.")
            records += [
                {
                    "place": page.place,
                    "source_row": int(line_number(cell.line)),
                    "source_column": str(cell.column),
                    "statement_year": page_year,
                    "exhibit": exhibit.name,
                    **cell._asdict(),
                }
                for cell in cells
                if earlier is page
            ]
    return records


def _notes(found: Found, tables: list[PrintedTable]) -> Iterator[Note]:
    read = {(table.part, table.line) for table in tables}
    lines = {line for _, line in read}
    for part, line in sorted(found.filed_as_none - read):
        if line in lines:
            message = f"{table_name(part, line)} is filed as NONE, so it is taken as not given."
            yield "info", line, "printed_table_none", message
    seen = found.filed_as_none | {(titled.part, titled.line) for titled in found.blocks}
    if tables and (bare := sorted(set(found.bare_titles) - seen)):
        listed = "; ".join(f"{table_name(*table)} ({found.bare_titles[table]})" for table in bare)
        message = f"these titles have neither a table nor NONE anywhere in the file: {listed}."
        yield "warning", "", "printed_table_absent", message
    if found.unplaced:
        message = (
            f"a table like Schedule P's was not read, on {', '.join(found.unplaced)}, because no "
            "title gives its part and line. If it is one of Parts 1 to 5, restore its title."
        )
        yield "warning", "", "printed_table_unplaced", message
    for table in tables:
        for place in dict.fromkeys(b.page.place for b in table.blocks if b.has_side_figures):
            message = f"figures to the right of {table.name} on {place or 'it'} were not read."
            yield "info", table.line, "printed_side_figures", message


def _frame(schema: type[Table], records: list[Record], company: str) -> pd.DataFrame:
    dtypes = {"place": "str", **schema.dtypes_by_column()}
    del dtypes["source"]
    return pd.DataFrame(records, columns=list(dtypes)).assign(company=company).astype(dtypes)

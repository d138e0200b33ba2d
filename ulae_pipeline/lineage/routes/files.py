"""Canonical rows as cells of the files that they were read from."""

import math
import re
from collections import defaultdict

from ulae_pipeline.lineage.origin import MISSING, Cell, Origin, Proof
from ulae_pipeline.lineage.routes.segment import Key, Row, TracedCompany, remembered
from ulae_pipeline.model.extract_tables import (
    CalendarRows,
    ExhibitLines,
    ExperienceRows,
    SourceColumns,
    Sources,
    StatementCells,
)
from ulae_pipeline.model.keys import year_label
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.table import Table

_KEYS: dict[type[Table], tuple[str, ...]] = {
    StatementCells: ("statement_year", "line", "part", "row", "column"),
    ExhibitLines: ("statement_year", "exhibit", "line", "column"),
    ExperienceRows: ("line", "origin", "accident_year", "valuation_year"),
    CalendarRows: ("line", "category", "calendar_year"),
}
# How the reader heads a case reserve that it worked out from a reported amount.
_LESS_PAID = ", less paid"


def statement_cell(
    company: TracedCompany, year: int, line: str, part: str, row: int, column: int
) -> Origin:
    """As it is printed, in thousands or in claims."""
    table = f"{year} Schedule P Part {part}, {line}"
    key = (year, line, part, row, column)
    return _printed(company, StatementCells, key, table, year_label(row), column)


def exhibit_cell(company: TracedCompany, year: int, exhibit: str, line: str, column: int) -> Origin:
    key = (year, exhibit, line, column)
    return _printed(company, ExhibitLines, key, f"{year} {exhibit}", line, column)


def calendar_cell(
    company: TracedCompany, line: str, name: str, year: int, category: str = ""
) -> Origin:
    meaning = ", ".join(filter(None, (name, category, str(year))))
    return _given(company, CalendarRows, (line, category, year), name, meaning)


def experience_cell(company: TracedCompany, key: Key, name: str) -> Origin:
    """`key` is the line, the kind of origin year, that year and the valuation."""
    meaning = f"{name}, {year_label(key[2])} at {key[3]}"
    given = _given(company, ExperienceRows, key, name, meaning)
    for row in canonical_rows(company, ExperienceRows).get(key, []):
        if not math.isnan(row.get(name, math.nan)):
            header = _headers(company).get((row["source"], name), "")
            return _less_paid(company, key, row) if header.endswith(_LESS_PAID) else given
    return given


@remembered
def claim_files(company: TracedCompany, line: str) -> list[Origin]:
    """For what is measured from claims: the files with the line's roll-up, else all of them."""
    sources = {n: row for n, row in _sources(company).items() if row["kind"].startswith("claim")}
    rows = company.frame(ExperienceRows)
    own = sources.keys() & set(rows.source[rows.line == line])
    files = sorted({sources[number]["file"] for number in own or sources})
    return [Origin(0.0, Proof.AMONG, cell=Cell(file, "", None, "", 0.0)) for file in files]


@remembered
def canonical_rows(company: TracedCompany, table: type[Table]) -> dict[Key, list[Row]]:
    rows = defaultdict(list)
    frame = company.frame(table)
    names = frame.columns.tolist()
    for record in zip(*(frame[name].tolist() for name in names), strict=True):
        row = dict(zip(names, record, strict=True))
        rows[tuple(row[name] for name in _KEYS[table])].append(row)
    return dict(rows)


def _printed(
    company: TracedCompany, table: type[Table], key: Key, title: str, row: str, column: int
) -> Origin:
    for found in canonical_rows(company, table).get(key, []):
        if not math.isnan(found["value"]):
            cell = _cell(company, found, "value", found["value"])
            cell = cell._replace(table=title, printed_row=row, printed_column=column)
            return Origin(cell.value, cell=cell)
    return MISSING


def _given(company: TracedCompany, table: type[Table], key: Key, name: str, meaning: str) -> Origin:
    for row in canonical_rows(company, table).get(key, []):
        if not math.isnan(row.get(name, math.nan)):
            return _in_units(company, row, name, meaning)
    return MISSING


def _in_units(company: TracedCompany, row: Row, name: str, meaning: str) -> Origin:
    units = _units(company, row["source"], name)
    cell = _cell(company, row, name, row[name] / units)._replace(meaning=meaning)
    return Origin(cell.value, cell=cell).scaled(units)


def _less_paid(company: TracedCompany, key: Key, row: Row) -> Origin:
    name = "case_loss_and_dcc"
    paid = experience_cell(company, key, "paid_loss_and_dcc") or (
        experience_cell(company, key, "paid_loss") + experience_cell(company, key, "paid_dcc")
    )
    meaning = f"reported loss and DCC, {year_label(key[2])} at {key[3]}"
    return _in_units(company, {**row, name: row[name] + paid.value}, name, meaning) - paid


def _cell(company: TracedCompany, row: Row, name: str, value: float) -> Cell:
    source = _sources(company)[row["source"]]
    if source["kind"].startswith("claim"):
        return Cell(source["file"], "", None, "", value)
    column = row.get("source_column")
    if not isinstance(column, str):
        column = _headers(company).get((row["source"], name), name).removesuffix(_LESS_PAID)
    is_added = any("were added to" in said for said in _said(company, row["source"]))
    remark = "with any later rows of the same key added" if is_added else ""
    return Cell(source["file"], source["place"], row["source_row"], column, value, remark=remark)


@remembered
def _units(company: TracedCompany, source: int, name: str) -> float:
    """A table whose columns differ in units has each one's only in the reader's finding."""
    for said in _said(company, source):
        if found := re.search(rf"multiplied by .*?([\d,.e+-]*\d) \({name}\)", said):
            return float(found[1].replace(",", ""))
    return float(_sources(company)[source]["units"]) if is_money(name) else 1.0


@remembered
def _said(company: TracedCompany, source: int) -> list[str]:
    """What the reader reported about one table."""
    found = _sources(company)[source]
    where = ", ".join(filter(None, (found["file"], found["place"])))
    messages = company.results.outputs["sources"].findings.message
    return [message for message in messages if message.startswith(f"{where}: ")]


@remembered
def _sources(company: TracedCompany) -> dict[int, Row]:
    return {row["source"]: row for row in company.results[Sources].to_dict("records")}


@remembered
def _headers(company: TracedCompany) -> dict[tuple[int, str], str]:
    columns = company.results[SourceColumns]
    return {(row.source, row.column): row.header for row in columns.itertuples()}

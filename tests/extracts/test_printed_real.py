"""A real filing, as a PDF and as a workbook, against its separately transcribed cells."""

import csv

import pytest
from python_calamine import CalamineWorkbook

from tests.extracts.printed_synthetic import as_printed
from ulae_pipeline.extracts.printed import (
    is_printed_schedule_p,
    read_printed_sheets,
    read_statement_pdf,
)


def transcribed(real, name):
    with (real / "statement-cells" / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def value(text):
    if text in ("", "XXX"):
        return text
    return float(text.replace(",", "").replace("(", "-").replace(")", ""))


@pytest.fixture(scope="module")
def expected(real):
    labels = {"Prior": 0, "Totals": 9999}
    return {
        (r["part"], r["line"], int(labels.get(r["row"], r["row"])), int(r["column"])): value(
            r["value"]
        )
        for r in transcribed(real, "schedule_p.csv")
    }


@pytest.fixture(scope="module")
def filing(real):
    path = real / "statement-pdf" / "annual-statement-2017.pdf"
    return read_statement_pdf(path, path.name, company=None, statement_year=None)


def test_pdf_gives_the_transcribed_cells(filing, expected):
    assert as_printed(filing) == expected
    assert set(filing.cells.statement_year) == {2017}
    assert set(filing.cells.company) == {"CAMICO Mutual Insurance Company"}
    assert filing.company_code is None
    assert filing.findings == []
    carried = filing.cells.query("part == '1' and line == 'H1' and row == 9999 and column == 21")
    assert carried[["place", "source_row", "source_column"]].values.tolist() == [
        ["page 16", 12, "21"]
    ]


def test_pdf_gives_the_transcribed_exhibit_lines(filing, real):
    assert filing.exhibit_lines[["exhibit", "line", "column", "value"]].values.tolist() == [
        [r["exhibit"], r["line"], int(r["column"]), float(r["value"] or 0)]
        for r in transcribed(real, "exhibits.csv")
    ]


def test_workbook_gives_the_transcribed_cells(real, expected):
    book = CalamineWorkbook.from_path(real / "statement-workbook" / "schedule-p-2017.xlsx")
    sheets = {
        name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for name in book.sheet_names
    }
    statement = read_printed_sheets("book.xlsx", sheets, company=None, statement_year=None)
    assert all(map(is_printed_schedule_p, sheets.values()))
    assert as_printed(statement) == expected
    assert set(statement.cells.company) == {"36340"}
    assert statement.company_name == "CAMICO Mutual Insurance Company"
    assert statement.findings == []

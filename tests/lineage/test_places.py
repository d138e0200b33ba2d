"""The places that a trace cites, opened without the product's readers."""

import csv
import gzip
from functools import cache

import openpyxl
import pypdfium2
import pytest

import ulae_pipeline
from tests.lineage.studies import calendar, number, origins, write_study
from ulae_pipeline.api.study import demo_path
from ulae_pipeline.lineage.explanation import explain
from ulae_pipeline.lineage.origin import Proof


@cache
def csv_rows(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt", encoding="utf-8") as file:
        return dict(enumerate(csv.DictReader(file), start=2))


@cache
def workbook(path):
    return openpyxl.load_workbook(path, data_only=True)


def in_csv(folder, cell):
    return number(csv_rows(folder / cell.file)[cell.row][cell.column])


def in_workbook(folder, cell):
    sheet = workbook(folder / cell.file)[cell.place.removeprefix("sheet ")]
    return number(sheet[f"{cell.column}{cell.row}"].value)


def check_sums(found, folder, read):
    """Each plain sum, added up again from the files."""
    sums = {key: o for key, o in found.items() if o.proof is Proof.SUM and o.cells}
    assert sums
    for key, origin in sums.items():
        again = sum(times * read(folder, cell) for cell, times in origin.cells.items())
        assert again == pytest.approx(origin.value), key


def test_the_demo_s_statements_and_ledger(demo):
    found = origins(demo, ["H1"])
    check_sums(found, demo_path(), in_csv)
    for cell in found["H1", "kittel", "accident_years.case:2024"].cells:
        row = csv_rows(demo_path() / cell.file)[cell.row]
        assert (row["part"], row["line"], row["row"]) == ("1", "H1", "2024")
        assert int(row["column"]) == cell.printed_column in (13, 17)


def test_a_filing_as_cells(real):
    folder = real / "statement-cells"
    found = origins(ulae_pipeline.load_study(folder).run())
    check_sums(found, folder, in_csv)
    assert Proof.UNTRACED not in {origin.proof for origin in found.values()}
    paid = found["H2", "kittel", "years.paid_ulae:2017"]
    assert paid.value == 5_603_735
    assert {cell.table for cell in paid.cells} == {
        "2017 UI Part 2",
        "2017 UI Part 3",
        "2017 Schedule P Part 3, H1",
        "2017 Schedule P Part 3, H2",
    }


def test_a_filing_as_a_workbook(real):
    folder = real / "statement-workbook"
    check_sums(origins(ulae_pipeline.load_study(folder).run()), folder, in_workbook)


def test_a_filing_as_a_pdf(real):
    folder = real / "statement-pdf"
    found = origins(ulae_pipeline.load_study(folder).run(), ["H2"])
    cells = {cell for key, o in found.items() if key[1] == "kittel" for cell in o.cells}
    document = pypdfium2.PdfDocument(next(folder.iterdir()))
    pages = {
        place: document[int(place.split()[1]) - 1].get_textpage().get_text_range()
        for place in {cell.place for cell in cells}
    }
    telling = [cell for cell in cells if cell.value >= 1000]
    assert len(telling) > 20
    assert [cell for cell in telling if f"{cell.value:,.0f}" not in pages[cell.place]] == []


def test_triangles_on_sheets_in_thousands(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    triangles = {
        "Paid loss": [[100, 170], [120]],
        "Case reserves": [[80, 30], [95]],
        "IBNR": [[40, 10], [55]],
        "Paid ULAE": [[12, 17], [15]],
    }
    for title, rows in triangles.items():
        sheet = book.create_sheet(title)
        for row in ([title], [], ["Accident year", 12, 24], [2023, *rows[0]], [2024, *rows[1]]):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    found = origins(ulae_pipeline.load_study(tmp_path, {"units": 1000}).run())

    def under_header(folder, cell):
        sheet = workbook(folder / cell.file)[cell.place.removeprefix("sheet ")]
        return sheet[cell.row][[str(top.value) for top in sheet[3]].index(cell.column)].value

    check_sums(found, tmp_path, under_header)
    paid = found["all", "paid_to_paid", "years.paid:2024"]
    assert {(c.place, c.row, c.column, times) for c, times in paid.cells.items()} == {
        ("sheet Paid loss", 4, "12", -1000),
        ("sheet Paid loss", 4, "24", 1000),
        ("sheet Paid loss", 5, "12", 1000),
    }


def test_columns_in_different_units(tmp_path):
    table = calendar(paid_ulae=600_000, paid_loss=5000, case_loss=9000, ibnr_loss=4000)
    table.columns = [f"{c} ($000)" if "loss" in c else c for c in table.columns]
    write_study(tmp_path, "units = 1", {"calendar": table})
    found = origins(ulae_pipeline.load_study(tmp_path).run())
    check_sums(found, tmp_path, in_csv)
    assert [*found["auto", "paid_to_paid", "years.paid:2024"].cells.values()] == [1000]
    assert [*found["auto", "paid_to_paid", "years.paid_ulae:2024"].cells.values()] == [1]


def test_case_reserves_taken_from_a_reported_amount(tmp_path):
    (tmp_path / "book.csv").write_text(
        "accident_year,valuation_year,Paid loss and DCC,Reported loss and DCC,ibnr_loss_and_dcc,"
        "paid_ulae\n2023,2023,100,180,40,9\n2023,2024,170,200,10,14\n2024,2024,120,215,55,11\n"
    )
    found = origins(ulae_pipeline.load_study(tmp_path).run())
    check_sums(found, tmp_path, in_csv)
    case = found["all", "paid_to_paid", "accident_years.case:2024"]
    assert {cell.value: times for cell, times in case.cells.items()} == {215: 1, 120: -1}


def test_rows_that_were_added_are_each_cited(tmp_path):
    table = calendar(paid_loss=5000, case_loss=9000, ibnr_loss=4000)
    ledger = calendar(years=[2023, 2024, 2024], paid_ulae=300)
    write_study(
        tmp_path, '[files."ledger.csv"]\nrepeated_rows = "add"', {"a": table, "ledger": ledger}
    )
    lines = explain(ulae_pipeline.load_study(tmp_path).run(), "kittel", figure="paid_ulae:2024")
    assert [line.split()[1:4] for line in lines[-2:]] == [
        [f"{ledger.paid_ulae[row - 2]:g}", "row", f"{row},"] for row in (3, 4)
    ]

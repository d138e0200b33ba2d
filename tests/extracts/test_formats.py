"""One ledger, saved in each way that people save it."""

import gzip
import io
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pytest

from ulae_pipeline.extracts import limits, read_extracts, study_files, write_input_template
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.settings.reading import ReadingSettings

LEDGER = "company,calendar_year,paid_ulae\nAcmé,2022,1200.5\nAcmé,2023,-30\n"
ROWS = [["company", "calendar_year", "paid_ulae"], ["Acmé", 2022, 1200.5], ["Acmé", 2023, -30]]
PAID = {("Acmé", 2022): 1200.5, ("Acmé", 2023): -30}


def ods(rows):
    def cell(value):
        kind = "string" if isinstance(value, str) else f'float" office:value="{value}'
        shown = f"<text:p>{value}</text:p>"
        return f'<table:table-cell office:value-type="{kind}">{shown}</table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="ledger">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


SAVED = {
    "bom.csv": LEDGER.encode("utf-8-sig"),
    "unicode.txt": LEDGER.replace(",", "\t").encode("utf-16"),
    "unmarked.csv": LEDGER.encode("utf-16-le"),
    "windows.csv": LEDGER.replace("\n", "\r\n").encode("cp1252"),
    "mac.csv": LEDGER.replace("\n", "\r"),
    "german.csv": "company;calendar_year;paid_ulae\nAcmé;2022;1.200,5\nAcmé;2023;-30\n",
    "titled.csv": "Ledger, final\nBy A, B\n\n" + LEDGER.replace(",", ";").replace(".", ","),
    "declared.csv": "sep=|\n" + LEDGER.replace(",", "|"),
    "packed.csv.gz": gzip.compress(LEDGER.encode()),
    "no_suffix": LEDGER,
    "book.xlsx": {"Sheet1": ROWS},
    "misnamed.csv": {"Sheet1": ROWS},
    "book.ods": ods(ROWS),
    "typed.parquet": pd.DataFrame(
        {
            "company": pd.Categorical(["Acmé", "Acmé"]),
            "calendar_year": pd.to_datetime(["2022-12-31", "2023-12-31"]),
            "paid_ulae": [Decimal("1200.5"), Decimal("-30.0")],
        }
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_format_gives_the_same_figures(read, name):
    study = read({name: SAVED[name]})
    assert study.calendar("paid_ulae", "company") == PAID
    assert study.warnings == []


def test_an_encoding_can_be_named(read):
    text = LEDGER.replace("Acmé", "Щит").encode("cp1251")
    study = read({"t.csv": text}, files={"t.csv": {"encoding": "cp1251"}})
    assert set(study.extracts.calendar_rows["company"]) == {"Щит"}


@pytest.mark.parametrize(
    "content",
    [
        {"t.csv": "year;paid_ulae\n2023;1.200\n"},
        {"t.xlsx": {"s": [["year", "paid_ulae"], [2023, "1.200"]]}},
    ],
)
def test_an_unclear_decimal_mark_is_asked_for(read, refused, content):
    assert "decimal =" in str(refused(content))
    assert read(content, decimal=",").calendar("paid_ulae") == {2023: 1200}
    assert read(content, decimal=".").calendar("paid_ulae") == {2023: 1.2}


def test_a_workbooks_own_numbers_ignore_the_decimal_setting(read):
    book = {"t.xlsx": {"s": [["year", "paid_ulae"], [2022, 1.234], [2023, "1.234"]]}}
    assert read(book, decimal=",").calendar("paid_ulae") == {2022: 1.234, 2023: 1234}


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("t.csv", "", "empty"),
        ("t.csv", LEDGER + "Acmé,2024", "fewer fields"),
        ("t.csv", LEDGER + "Acm", "fewer fields"),
        ("t.csv", LEDGER + "Acmé,2024,1,200\n", "4 fields"),
        ("t.csv", LEDGER + 'Acmé,2024,"1,2', "quotation mark"),
        ("t.csv", bytes(range(256)), "not what the name"),
        ("t.csv.gz", gzip.compress(LEDGER.encode())[:-9], "cut short"),
        ("t.parquet", b"PAR1" + b"\1" * 40, "cut short"),
        ("t.xlsx", b"PK\x03\x04" + b"\1" * 40, "cut short"),
        ("t.xls", b"\xd0\xcf\x11\xe0" + b"\1" * 600, "cut short"),
    ],
)
def test_a_damaged_file_stops_a_study_that_is_otherwise_good(refused, name, content, cause):
    (problem,) = refused({"good.csv": LEDGER, name: content}).problems
    assert problem.file == name
    assert cause in problem.message


def test_a_spreadsheet_error_is_not_a_blank(refused):
    (problem,) = refused({"t.xlsx": {"s": [*ROWS, ["Acmé", 2024, ("=Z9", "#REF!")]]}}).problems
    assert (problem.place, problem.row, problem.value) == ("sheet s", 4, "#REF!")


def test_a_formula_that_was_never_calculated_is_not_a_blank(refused):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [*ROWS, ["Acmé", 2024, "=C2+C3"]]:
        book.active.append(row)
    book.save(file)
    assert "recalculate" in str(refused({"t.xlsx": file.getvalue()}))


def test_a_stray_far_cell_is_refused_before_the_sheet_is_laid_out(refused):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    book.save(file)
    assert "over the limit" in str(refused({"t.xlsx": file.getvalue()}))


@pytest.mark.parametrize(
    ("limit", "name"),
    [
        ("FILE_BYTES", "bom.csv"),
        ("EXPANDED_ARCHIVE_BYTES", "packed.csv.gz"),
        ("EXPANDED_WORKBOOK_BYTES", "book.xlsx"),
        ("TABLE_CELLS", "typed.parquet"),
    ],
)
def test_limits(refused, monkeypatch, limit, name):
    monkeypatch.setattr(limits, limit, 5)
    assert "over the limit" in str(refused({name: SAVED[name]}))


def test_a_large_file_keeps_its_row_numbers_past_titles_blanks_and_totals(read, refused):
    body = [f"C{n},2023,{n}" for n in range(9000)]
    lines = ["Ledger", "", "company,year,paid_ulae", *body[:8000], "", *body[8000:], ",Total,1"]
    rows = read("\n".join([*lines, "Note: unaudited"])).extracts.calendar_rows
    assert rows["paid_ulae"].sum() == 9000 * 8999 / 2
    assert rows["source_row"].iloc[[0, 7999, 8000]].tolist() == [4, 8003, 8005]
    lines[8500] += ",000"
    lines[8600] += "x"
    assert [problem.row for problem in refused("\n".join(lines)).problems] == [8501, 8601]


def test_other_files_are_reported_and_a_readmes_example_is_not_data(read):
    example = "Like so:\n\ncalendar_year,paid_ulae\n1999,5\n"
    claims = "loss_date,paid_loss,case_loss\n2020-01-03,5,0\n"
    picture = b"\x89PNG\r\n\x1a\n" + bytes(range(30))
    study = read(
        {
            "t.csv": LEDGER,
            "README.md": example,
            "a.png": picture,
            "c.csv": claims,
            "n.txt": 'A 5" note, "and',
        }
    )
    assert study.calendar("paid_ulae", "company") == PAID
    assert "README.md" in study.said("file_not_used", "info")
    assert study.warnings == [
        "c.csv was not used: it looks like a list of claims, which needs a claim_id with a date, "
        "or an accident_date with a report_date; map its headers under [columns] in ulae.toml."
    ]


def test_a_study_with_nothing_usable_is_refused(refused, tmp_path):
    assert "No usable table" in str(refused({"README.md": "Soon."}))
    with pytest.raises(InputError, match="no such file"):
        read_extracts(tmp_path / "absent", ReadingSettings())


def test_study_files_leave_out_what_is_hidden_or_ours(tmp_path):
    names = ["a.csv", "sub/b.csv", ".git/x", "~$a.xlsx", "ulae.toml"]
    for name in [*names, "out/warehouse.duckdb", "out/2023/calendar.csv"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "out/2023/run.json").write_text('{"fingerprint": "0"}')
    found = study_files(tmp_path)
    assert found == [tmp_path / "a.csv", tmp_path / "sub/b.csv"]
    assert study_files(tmp_path / "a.csv") == [tmp_path / "a.csv"]


def test_the_input_workbook_reads_back_once_filled(tmp_path):
    path = tmp_path / "inputs.xlsx"
    write_input_template(path)
    book = openpyxl.load_workbook(path)
    sheet = book["calendar"]
    filled = {"company": "00123", "calendar_year": 2023, "paid_ulae": 70, "paid_loss": 900}
    sheet.append([filled.get(cell.value) for cell in sheet[1]])
    book.save(path)
    extracts = read_extracts(tmp_path, ReadingSettings())
    assert extracts.calendar_rows[list(filled)].to_dict("records") == [filled]
    assert set(extracts.findings["severity"]) == {"info"}

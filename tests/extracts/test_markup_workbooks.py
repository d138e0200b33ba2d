"""SpreadsheetML, HTML and MHTML under the name .xls, as reporting systems export them."""

import quopri
from datetime import date

import pytest

from benchmarks.fuzz import saving, tables
from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.formats.workbook import read_worksheets

SPACE = "urn:schemas-microsoft-com:office:spreadsheet"
LEDGER = "<table><tr><th>Company<th>Calendar Year<th>Paid ULAE<tr><td>{}<td>2023<td>1,200</table>"


def xml(*sheets, head='<?xml version="1.0"?>'):
    body = "".join(
        f'<Worksheet ss:Name="S{at}"><Table>{rows}</Table></Worksheet>'
        for at, rows in enumerate(sheets, 1)
    )
    return f'{head}<Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}">{body}</Workbook>'


def cell(value, kind="Number", attributes=""):
    return f'<Cell {attributes}><Data ss:Type="{kind}">{value}</Data></Cell>'


def cells(text):
    """The only sheet's cells, by the address that Excel gives them."""
    (sheet,) = read_worksheets(text.encode(), bool)
    return {
        f"{'ABCDEFGH'[column]}{number}": value
        for number, row in enumerate(sheet.rows, 1)
        for column, value in enumerate(row)
        if value != ""
    }


@pytest.mark.parametrize("save", [saving.as_spreadsheet_ml, saving.as_html])
def test_a_triangle_and_a_ledger_in_one_export(read, save):
    triangle = [["Cumulative Paid Loss"], ["Accident Year", 12, 24], [2023, 540, 1200]]
    ledger = [["Calendar Year", "Paid ULAE", "IBNR"], [2023, 55, "NA"], [2024, 125.5, 900]]
    study = read({"export.xls": save({"Paid": [*triangle, [2024, 600, "NA"]], "Ledger": ledger})})
    paid = {(2023, 2023): 540, (2023, 2024): 1200, (2024, 2024): 600}
    assert study.experience("paid_loss") == paid
    assert study.calendar("paid_ulae") == {2023: 55, 2024: 125.5}
    assert study.calendar("ibnr_loss") == {2024: 900}


@pytest.mark.parametrize("save", [saving.as_spreadsheet_ml, saving.as_html])
@pytest.mark.parametrize("kind", ["loss_runs", "printed_schedule_p"])
def test_claims_and_statements_read_as_they_do_from_xlsx(read, save, kind):
    sheets = {"s": tables.TABLES[kind]()}
    ours, theirs = (read({"t.xls": each(sheets)}).extracts for each in (save, saving.as_xlsx))
    name = "experience_rows" if kind == "loss_runs" else "statement_cells"
    assert len(getattr(theirs, name)) >= 20
    assert getattr(ours, name).equals(getattr(theirs, name))


def test_indexes_spans_and_merges_put_cells_where_excel_does():
    merged = cell(1, attributes='ss:MergeAcross="1" ss:MergeDown="1"')
    beside = cell(3, attributes='ss:Index="3"')
    rows = (
        f'<Row ss:Index="2">{merged}{cell(2)}</Row><Row>{beside}</Row><Row ss:Span="2"/>'
        f"<Row><Cell/>{cell(4)}" + cell(5, attributes='ss:Index="5"') + f"{cell(6)}</Row>"
    )
    assert cells(xml(rows)) == {"A2": 1, "C2": 2, "C3": 3, "B7": 4, "E7": 5, "F7": 6}


def test_types_comments_and_loose_text():
    row = (
        cell("2024-12-31T00:00:00.000", "DateTime")
        + cell("A&O&nbsp;&amp; <html:B>DCC</html:B> < 5", "String")
        + cell("<![CDATA[R&D <1>]]>", "String")
        + cell("#REF!", "Error")
        + '<Cell ss:Formula="=RC[-1]"/>'
        + '<Cell><Data ss:Type="Number">7</Data><Comment><ss:Data>9</ss:Data></Comment></Cell>'
        + cell("1_0")
    )
    assert cells("\r\n" + xml(f"<Row>{row}</Row>")) == {
        "A1": date(2024, 12, 31),
        "B1": "A&O\u00a0& DCC < 5",
        "C1": "R&D <1>",
        "D1": "#REF!",
        "E1": "#formula without a saved value",
        "F1": 7,
        "G1": "1_0",
    }


def test_a_hidden_sheet_is_known_and_two_of_one_name_are_both_kept():
    hidden = "</Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    text = xml("", "").replace("</Table>", hidden, 1).replace("S2", "S1")
    sheets = read_worksheets(text.encode(), bool)
    assert [(each.name, each.is_hidden) for each in sheets] == [("S1", True), ("S1 (2)", False)]


def test_headings_spans_and_unclosed_tags():
    page = """<html><head><title>Report</title><style>td {}</style></head><body>
        <h1>A&amp;O&nbsp; study</h1><br><TABLE><caption>Paid</caption>
        <tr><th rowspan=2>Year<th colspan="2">Age<th>Note
        <tr><th>12<th>24
        <tr><td>2023<td>&nbsp;<td><b>1,2</b>00<script>9</script><td/></table>
        <table><td>x</body>"""
    assert cells(page) == {
        **{"A1": "A&O study", "A3": "Paid", "A4": "Year", "B4": "Age", "D4": "Note"},
        **{"B5": "12", "C5": "24", "A6": "2023", "C6": "1,200", "A7": "x"},
    }


def test_a_merged_label_holds_for_each_of_its_rows_and_a_merged_amount_for_one(read):
    page = """<table><tr><th>Line<th>Accident Year<th>Valuation Year<th>Paid Loss<th>Paid DCC
        <tr><td rowspan=2>Auto<td rowspan=2>2023<td>2023<td rowspan=2>5<td>1<tr><td>2024<td>2
        <tr><td>Home<td>2024<td>2024<td>7<td>3</table>"""
    study = read({"t.xls": page})
    dcc = {("Auto", 2023, 2023): 1, ("Auto", 2023, 2024): 2, ("Home", 2024, 2024): 3}
    assert study.experience("paid_dcc", "line") == dcc
    assert study.experience("paid_loss") == {(2023, 2023): 5, (2024, 2024): 7}
    year = cell(2023, attributes='ss:MergeDown="1"')
    rows = f"<Row>{year}{cell(5)}</Row><Row>" + cell(8, attributes='ss:Index="2"') + "</Row>"
    assert cells(xml(rows)) == {"A1": 2023, "B1": 5, "A2": 2023, "B2": 8}


def test_markup_in_a_csv_files_notes_is_only_text(read):
    study = read("year,paid_ulae,note\n2023,5,<br><table><tr>\n")
    assert study.calendar("paid_ulae") == {2023: 5}


def test_tables_within_a_table_stand_side_by_side():
    inner = "<table><tr><td>{}<td>{}<tr><td>{}</table>"
    page = f"<table><tr><td>Left{inner.format(1, 2, 3)}<td>{inner.format(4, 5, 6)}<tr><td>End"
    assert cells(f"{page}</table>") == {
        **{"A1": "Left", "A2": "1", "B2": "2", "A3": "3"},
        **{"C1": "4", "D1": "5", "C2": "6", "A4": "End"},
    }


def test_a_line_break_in_a_header_keeps_it_whole_and_moves_the_rows_down():
    page = "<table><tr><td>Year<td>Paid<br>ULAE<tr><td>2023<td>5</table>"
    assert cells(page) == {"A2": "Year", "B2": "Paid\nULAE", "A3": "2023", "B3": "5"}
    assert cells(f"<style>br {{mso-data-placement:same-cell}}</style>{page}")["B2"] == "5"


def test_the_stored_number_is_read_in_place_of_the_rounded_one():
    row = '<td x:num="1234.567">1,235<td x:num="45657">31-Dec-24<td sdval="0.125">13%'
    row += '<td x:num>1.234<td x:err="#DIV/0!">####<td sdval="0">#REF!'
    found = list(cells(f"<table><tr>{row}</table>").values())
    assert found == [1234.567, date(2024, 12, 31), 0.125, 1.234, "#DIV/0!", "#REF!"]


@pytest.mark.parametrize("figure", ["1200<sup>1</sup>", "500<br>600", "<p>500</p><p>600</p>"])
def test_two_things_in_a_cell_do_not_become_one_figure(refused, figure):
    page = LEDGER.format("A").replace("1,200", figure)
    assert "not a number" in str(refused({"t.xls": page}))


@pytest.mark.parametrize(
    ("name", "head", "encoding"),
    [
        ("Acmé", "", "cp1252"),
        ("Acmé", "", "utf-16"),
        ("Acmé", "", "utf-8-sig"),
        ("Acmé", '<meta charset="utf-8">', "cp1252"),
        ("Acmé", '<meta charset="iso-8859-1">', "utf-8"),
        ("Щит", '<meta content="text/html; charset=windows-1251">', "cp1251"),
        ("Acmé", "Expense report<br>", "utf-8"),
    ],
)
def test_encodings_declared_or_not(read, name, head, encoding):
    study = read({"t.xls": (head + LEDGER.format(name)).encode(encoding)})
    assert study.calendar("paid_ulae", "company") == {(name, 2023): 1200}


@pytest.mark.parametrize("encoding", ["utf-16", "cp1251"])
def test_an_encoding_that_the_xml_declares(encoding):
    head = f'<?xml version="1.0" encoding="{encoding}"?>'
    text = xml(f"<Row>{cell('Щит', 'String')}</Row>", head=head)
    assert read_worksheets(text.encode(encoding), bool)[0].rows == [["Щит"]]


def archive(*pages):
    parts = (
        f"--b\nContent-Location: file:///C:/x/{file}\nContent-Transfer-Encoding: quoted-printable\n"
        f'Content-Type: text/html; charset="windows-1252"\n\n'
        f"{quopri.encodestring(page.encode('cp1252')).decode()}\n"
        for file, page in pages
    )
    head = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n'
    return f"{head}{''.join(parts)}--b--\n"


FRAME = "<html><!--[if gte mso 9]><xml>" + "".join(
    f'<x:ExcelWorksheet><x:Name>{name}</x:Name><x:WorksheetSource HRef="files/{name}.htm"/>'
    for name in ("One", "Two")
)
PAGES = [("x.htm", FRAME), ("One.htm", LEDGER.format("É")), ("Two.htm", LEDGER.format("B"))]


def test_a_web_archive_has_a_sheet_for_each_page(read):
    study = read({"t.xls": archive(*PAGES, ("tabstrip.htm", "<table><td>One</table>"))})
    assert study.calendar("paid_ulae", "company") == {("É", 2023): 1200, ("B", 2023): 1200}
    assert list(study.extracts.sources["place"]) == ["sheet One", "sheet Two"]


ENTITY = '<!DOCTYPE Workbook [<!ENTITY a SYSTEM "other.txt">]>'


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (LEDGER.format("A")[:-9], "cut short"),
        ("<!-- " + LEDGER.format("A"), "cut short"),
        ("<html><body>Please sign in.</body></html>", "no table"),
        ("<table><td>" * 60 + "</html>", "never close"),
        ("<html><![x y]><table></table>", "damaged"),
        (FRAME, "another folder"),
        (archive(*PAGES)[:-30], "cut short"),
        (archive(*PAGES[:2]), "lacks its sheet Two"),
        (xml(f"<Row>{cell(1)}</Row>")[:-15], "cut short"),
        (xml(f"<Row>{cell(1)}" + cell(2, attributes='ss:Index="1"') + "</Row>"), "damaged"),
        (xml('<Row ss:Index="99999">' + cell(1, attributes='ss:Index="999"') + "</Row>"), "limit"),
        (xml(f'<Row><Cell ss:MergeDown="1"/></Row><Row>{cell(1)}</Row>'), "damaged"),
        (xml(f"<Row>{cell('&a;')}</Row>", head=ENTITY), "entities"),
    ],
    ids=lambda each: each if len(each) < 25 else "",
)
def test_what_cannot_be_read_whole_stops_the_study(refused, content, cause):
    (problem,) = refused({"good.csv": "year,paid_ulae\n2023,1\n", "t.xls": content}).problems
    assert problem.file == "t.xls"
    assert cause in problem.message


@pytest.mark.parametrize("limit", ["SHEET_CELLS", "EXPANDED_WORKBOOK_BYTES"])
def test_a_web_page_has_a_workbooks_limits(refused, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    assert "over the limit" in str(refused({"t.xls": LEDGER.format("A")}))


def test_a_page_that_is_named_as_one_is_not_data(read):
    study = read({"t.xls": LEDGER.format("A"), "report.html": LEDGER.format("B")})
    assert study.calendar("paid_ulae", "company") == {("A", 2023): 1200}

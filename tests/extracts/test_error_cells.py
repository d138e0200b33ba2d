"""#REF! and its like are refused in every kind of workbook, and never taken for blanks."""

import io
import re
import struct
import zipfile
from pathlib import Path

import pytest

from benchmarks.fuzz.saving import as_xlsx
from tests.extracts.test_formats import ods

HEAD = ["Calendar Year", "Paid ULAE"]


def errors(refusal):
    return [(each.place, each.row, each.value) for each in refusal.problems]


def rezipped(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            is_sheet = name.endswith(("sheet1.xml", "content.xml"))
            new.writestr(name, change(old.read(name)) if is_sheet else old.read(name))
    return file.getvalue()


def test_xls(refused):
    """LibreOffice saved the file, with =1/0, =100+20, =#REF! and =1+"a" on its second sheet."""
    data = Path(__file__).with_name("synthetic_errors.xls").read_bytes()
    shown = [(2, "#DIV/0!"), (4, "#REF!"), (5, "#VALUE!")]
    assert errors(refused({"t.xls": data})) == [("sheet Ledger", *each) for each in shown]


def xlsb(rows):
    """The fewest records that make a workbook. Bytes are an error's code."""

    def record(kind, body=b""):
        return (
            bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7])
            + bytes([len(body)])
            + body
        )

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 1)) + record(145)
    for at, row in enumerate(rows):
        sheet += record(0, struct.pack("<I", at) + bytes(13))
        for column, value in enumerate(row):
            place = struct.pack("<II", column, 0)
            if isinstance(value, bytes):
                sheet += record(3 if len(value) == 1 else 11, place + value)
            elif isinstance(value, str):
                sheet += record(6, place + text(value))
            else:
                sheet += record(5, place + struct.pack("<d", value))
    listed = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Ledger"))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        book = record(131) + record(143) + listed + record(144) + record(157) + record(132)
        archive.writestr("xl/workbook.bin", book)
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/>'
            "</Relationships>",
        )
        archive.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return file.getvalue()


def test_xlsb(read, refused):
    assert read({"t.xlsb": xlsb([HEAD, [2022, 5.5]])}).calendar("paid_ulae") == {2022: 5.5}
    book = xlsb([HEAD, [2022, b"\x17"], [2023, 5], [2024, b"\x07" + bytes(10)]])
    shown = [("sheet Ledger", 2, "#REF!"), ("sheet Ledger", 4, "#DIV/0!")]
    assert errors(refused({"t.xlsb": book})) == shown


def test_ods(refused):
    formula = b'"string" office:string-value="" table:formula="of:=1/0"><text:p>#'
    book = ods([HEAD, [2022, 5], [2023, "#DIV/0!"]])
    book = rezipped(book, lambda xml: xml.replace(b'"string"><text:p>#', formula))
    assert errors(refused({"t.ods": book})) == [("sheet ledger", 3, "#DIV/0!")]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="[A-Z]*\d+"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+") (t="e")', rb"<c \2 \1", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["no addresses", "type first", "prefixes"],
)
def test_xlsx_as_other_programs_write_it(refused, change):
    book = rezipped(as_xlsx({"s": [HEAD, [2022, 5], [2023, float("nan")]]}), change)
    assert errors(refused({"t.xlsx": book})) == [("sheet s", 3, "#NUM!")]

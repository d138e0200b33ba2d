"""What the workbook reader cannot tell us about a sheet of an xlsx, xlsb or ods workbook.

It returns #REF! and formulas that were never calculated as blanks, which would pass for missing
figures. It also lays a sheet out in full, so one stray far cell must be caught beforehand.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from itertools import product
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.formats.worksheet import NEVER_CALCULATED, Cells, require_room
from ulae_pipeline.extracts.formats.xls_faults import error_text

_SIGNS_OF_FAULTS = [
    re.compile(
        rb'<c(?! r="[A-Z]+(?:10\d{5}|\d{1,6})")[\s>]'
    ),  # a cell that is not as Excel writes it
    re.compile(rb'="e"'),
    re.compile(rb"='e'"),
    re.compile(rb"</f>(?!\s*<v>[^<])"),  # a formula with no value
    re.compile(rb"<f[^<>]*/>(?!\s*<v>[^<])"),
]
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+(\d+)"[^>/]*>')
# Kinds of record in Microsoft's specification [MS-XLSB].
_ROW, _VALUES, _ERROR_VALUES, _SHEET = 0, range(2, 12), (3, 11), 156


def zipped_faults(data: bytes, is_wanted: Callable[[str], bool]) -> dict[str, Cells]:
    """For each sheet, the text of its faulty cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

        def read(part: str) -> bytes:
            return archive.read(members[part.lower()])

        if "content.xml" in members:
            return dict(_ods_faults(read("content.xml")))
        is_binary = "xl/workbook.bin" in members
        book = "workbook.bin" if is_binary else "workbook.xml"
        links = ElementTree.fromstring(read(f"xl/_rels/{book}.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        faults = {}
        for name, link in (_xlsb_sheets if is_binary else _xlsx_sheets)(read(f"xl/{book}")):
            if is_wanted(name) and (target := targets.get(link)):
                part = read("xl/" + target.removeprefix("/").removeprefix("xl/"))
                faults[name] = (_xlsb_faults if is_binary else _xlsx_faults)(name, part)
        return faults


def _attribute(element: Element, name: str, default: str = "") -> str:
    """Whatever its namespace. Of two that have the name, the later."""
    values = [value for key, value in element.items() if key.rpartition("}")[2] == name]
    return values[-1] if values else default


def _xlsx_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet"):
        yield sheet.get("name", ""), _attribute(sheet, "id")


def _xlsx_faults(name: str, xml: bytes) -> Cells:
    """Most sheets are plainly whole and have no fault, which a search shows sooner than parsing."""
    is_whole = xml[-200:].rstrip().endswith(b"</worksheet>")
    if not is_whole or any(sign.search(xml) for sign in _SIGNS_OF_FAULTS):
        return _xlsx_cell_by_cell(name, xml)
    width = max((_column_number(x.decode()) for x in set(_FILLED_COLUMN.findall(xml))), default=0)
    if width * 2**20 > limits.SHEET_CELLS:
        require_room(max(map(int, set(_FILLED_ROW.findall(xml))), default=0), width, name)
    return {}


def _xlsx_cell_by_cell(name: str, xml: bytes) -> Cells:
    faults: Cells = {}
    row = height = width = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 1)), 0
        for cell in element:
            column += 1
            if address := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "").upper()):
                column, row = _column_number(address[1]), int(address[2])
            parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
            if parts:
                height, width = max(height, row), max(width, column)
            if cell.get("t") == "e":
                faults[row - 1, column - 1] = parts.get("v") or error_text(-1)
            elif "f" in parts and not parts.get("v") and cell.get("t") not in ("str", "inlineStr"):
                faults[row - 1, column - 1] = NEVER_CALCULATED
        element.clear()
    require_room(height, width, name)
    return faults


def _column_number(letters: str) -> int:
    return sum((ord(x) - ord("A") + 1) * 26**place for place, x in enumerate(letters[::-1]))


def _xlsb_records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _seven_bits(data, at)
        size, at = _seven_bits(data, at)
        yield kind, data[at : at + size]
        at += size


def _seven_bits(data: bytes, at: int) -> tuple[int, int]:
    """A number that goes on while its bytes have their top bit set, and where it ends."""
    number = 0
    for place in range(4):
        number |= (data[at + place] & 0x7F) << 7 * place
        if data[at + place] < 0x80:
            break
    return number, at + place + 1


def _xlsb_sheets(book: bytes) -> Iterator[tuple[str, str]]:
    for kind, body in _xlsb_records(book):
        if kind == _SHEET and (length := struct.unpack_from("<i", body, 8)[0]) > 0:
            end = 12 + 2 * length
            (letters,) = struct.unpack_from("<I", body, end)
            name = body[end + 4 : end + 4 + 2 * letters]
            yield name.decode("utf-16-le"), body[12:end].decode("utf-16-le")


def _xlsb_faults(name: str, sheet: bytes) -> Cells:
    faults: Cells = {}
    row = height = width = 0
    for kind, body in _xlsb_records(sheet):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
        elif kind in _VALUES:
            (column,) = struct.unpack_from("<I", body)
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERROR_VALUES:
                faults[row, column] = error_text(body[8])
    require_room(height, width, name)
    return faults


def _ods_faults(xml: bytes) -> Iterator[tuple[str, Cells]]:
    """Every sheet, wanted or not, since the reader lays all of them out on opening the file."""
    faults: Cells = {}
    row = height = width = 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "table":
            require_room(height, width, name := _attribute(element, "name"))
            yield name, faults
            faults, row, height, width = {}, 0, 0, 0
        elif tag == "table-row":
            rows = range(row, row := row + int(_attribute(element, "number-rows-repeated", "1")))
            column = 0
            for cell in element:
                repeats = int(_attribute(cell, "number-columns-repeated", "1"))
                columns = range(column, column := column + repeats)
                kind, shown = _attribute(cell, "value-type"), "".join(cell.itertext()).strip()
                is_formula = bool(_attribute(cell, "formula"))
                if kind or is_formula:
                    height, width = row, max(width, column)
                    limits.require_cells(height * width, limits.SHEET_CELLS, "A sheet")
                if kind == "error" or (is_formula and re.match("#[A-Z]", shown)):
                    faults |= dict.fromkeys(product(rows, columns), shown or error_text(-1))
                elif is_formula and not kind and not len(cell):
                    faults |= dict.fromkeys(product(rows, columns), NEVER_CALCULATED)
            element.clear()

"""What the workbook reader cannot tell us about an xlsx sheet.

It returns #REF! and formulas that were never calculated as blanks, which would pass for missing
figures. It also lays a sheet out in full, so one stray far cell must be caught beforehand.
"""

import io
import re
import zipfile
from xml.etree import ElementTree

from ulae_pipeline.extracts import limits

NEVER_CALCULATED = "#formula without a saved value"
_CELL = rb'<c r="([A-Z]+)(\d+)"'
_FORMULA = rb"(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)"
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*>' + _FORMULA + rb"?<v>([^<]*)")
_UNCALCULATED = re.compile(
    _CELL + rb'(?![^>]* t="str")[^>]*>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>"
)
_FILLED_COLUMN = re.compile(rb'<c r="([A-Z]+)\d+"[^>/]*>')
_FILLED_ROW = re.compile(rb'<c r="[A-Z]+(\d+)"[^>/]*>')

Faults = dict[tuple[int, int], str]


def faulty_cells(data: bytes, sheets: list[str]) -> dict[str, Faults]:
    """For each sheet, the text of its faulty cells by row and column, counted from 0."""
    if not data.startswith(b"PK"):
        return {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = _sheet_parts(archive)
        return {name: _scan(name, archive.read(parts[name])) for name in sheets if name in parts}


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    members = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= members:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = targets.get(link, "")
        parts[sheet.get("name", "")] = target[1:] if target.startswith("/") else f"xl/{target}"
    return {name: part for name, part in parts.items() if part in members}


def _scan(name: str, xml: bytes) -> Faults:
    width = max(map(_column_number, set(_FILLED_COLUMN.findall(xml))), default=0)
    if width * 2**20 > limits.SHEET_CELLS:
        height = max(map(int, set(_FILLED_ROW.findall(xml))))
        limits.require_cells(width * height, limits.SHEET_CELLS, f"Sheet {name}")
    found = _ERROR.findall(xml) if b' t="e"' in xml else []
    if b"<f" in xml:
        found += [(*cell, NEVER_CALCULATED.encode()) for cell in _UNCALCULATED.findall(xml)]
    return {
        (int(row) - 1, _column_number(column) - 1): text.decode() for column, row, text in found
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(letters[::-1]))

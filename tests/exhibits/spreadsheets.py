"""Reads, edits and recalculates workbooks, finding cells by their labels as a reader would."""

import math
import os
import re
import shutil
import subprocess
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

from ulae_pipeline.exhibits.content.company import line_title

LEDGER = {
    "calendar_year": [2023, 2024, 2025],
    "paid_ulae": [10.0, 12.0, 14.0],
    "paid_loss": [100.0, 110.0, 150.0],
    "case_loss": [None, None, 300.0],
    "ibnr_loss": [None, None, 100.0],
    "carried_ulae": [None, None, 20.0],
}


def plain(label):
    """A label without its column or exhibit number."""
    if isinstance(label, float):
        return f"{label:g}"
    return re.sub(r"^(\(\d+\)|\d+\.?) ", "", str(label))


class Values:
    """What a workbook's cells hold, read without calculating."""

    def __init__(self, path):
        with CalamineWorkbook.from_path(path) as book:
            self.sheets = {
                name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in book.sheet_names
            }

    def find(self, sheet, *labels, column=None):
        """The sheet, row and column reached by following labels down column A."""
        (name,) = [name for name in self.sheets if plain(name) == sheet]
        rows, at = self.sheets[name], 2
        for label in labels:
            at = next(n for n in range(at + 1, len(rows)) if plain(rows[n][0]) == label)
        if column is None:
            return name, at, 1
        above = ([" ".join(str(cell).split()) for cell in row] for row in reversed(rows[:at]))
        headings = next(row for row in above if column in row)
        return name, at, headings.index(column)

    def get(self, sheet, *labels, column=None):
        name, row, at = self.find(sheet, *labels, column=column)
        return self.sheets[name][row][at]

    def reconciled(self, expense, line, label, column="Reserve"):
        heading = f"{expense.upper()}: {line_title(line)}"
        value = self.get("Reconciliation", heading, label, column=column)
        return math.nan if value == "n/a" else value

    def texts(self, sheet):
        (rows,) = [rows for name, rows in self.sheets.items() if plain(name) == sheet]
        return [cell for row in rows for cell in row if isinstance(cell, str) and cell]


def edited(path, copy, changes=()):
    """A copy with cells changed and every formula's value removed, so all must be calculated.

    It edits the XML because openpyxl takes seconds over the demo.
    """
    with CalamineWorkbook.from_path(path) as book:
        sheets = {f"xl/worksheets/sheet{n}.xml": s for n, s in enumerate(book.sheet_names, 1)}
    with ZipFile(path) as source, ZipFile(copy, "w") as target:
        for part in source.namelist():
            xml = re.sub(r"</f><v>[^<]*</v>", "</f>", source.read(part).decode())
            xml = xml.replace(' t="str"', "")
            for (sheet, row, column), value in changes:
                if sheet == sheets.get(part):
                    start = f'<c r="{xl_rowcol_to_cell(row, column)}"'
                    cell = f"{start}/>" if value is None else f"{start}><v>{value}</v></c>"
                    xml, found = re.subn(f"{start}[^>]*?(/>|>.*?</c>)", cell, xml, count=1)
                    assert found, (sheet, row, column)
            target.writestr(part, xml)
    return copy


def libreoffice():
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        if os.environ.get("CI"):
            pytest.fail("LibreOffice is not installed, and CI must not skip the recalculation")
        pytest.skip("LibreOffice (soffice) is not on PATH; it recalculates the workbook")
    return program


def recalculate(paths, folder):
    """Each workbook's values, by its name, after LibreOffice has calculated it."""
    # A profile of its own, shared by the tests of a run because making one is slow.
    profile = f"-env:UserInstallation={(folder.parent / 'libreoffice').as_uri()}"
    command = [libreoffice(), profile, "--headless", "--convert-to", "xlsx", "--outdir"]
    subprocess.run([*command, folder / "done", *paths], check=True, capture_output=True)
    return {path.stem: Values(folder / "done" / path.name) for path in paths}

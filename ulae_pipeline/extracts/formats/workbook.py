"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
from collections.abc import Callable
from typing import NamedTuple

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN
from ulae_pipeline.extracts.formats.xlsx_faults import faulty_cells
from ulae_pipeline.extracts.layout.sheet import CellSheet, text_columns
from ulae_pipeline.extracts.report import Unreadable, Where

_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")


class Worksheet(NamedTuple):
    name: str
    rows: list[list[object]]
    is_hidden: bool


def read_worksheets(data: bytes, is_wanted: Callable[[str], bool]) -> list[Worksheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        wanted = [
            sheet
            for sheet in book.sheets_metadata
            if is_wanted(sheet.name) and sheet.typ == SheetTypeEnum.WorkSheet
        ]
        faults = faulty_cells(data, [sheet.name for sheet in wanted])
        return [
            Worksheet(
                sheet.name,
                _rows(book, sheet.name, faults.get(sheet.name, {})),
                sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in wanted
        ]
    except PasswordError:
        raise Unreadable("The workbook has a password.", "Save a copy without one.") from None
    except (Unreadable, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # the Rust reader's panics are not Exceptions
        raise Unreadable("The workbook is damaged or cut short.", EXPORT_AGAIN) from None


def as_sheet(worksheet: Worksheet, file: str) -> CellSheet:
    rows = [[_text(cell) for cell in row] for row in worksheet.rows]
    where = Where(file, f"sheet {worksheet.name}", worksheet.name)
    return CellSheet(where, text_columns(rows), "workbook")


def _rows(
    book: CalamineWorkbook, name: str, faults: dict[tuple[int, int], str]
) -> list[list[object]]:
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    limits.require_cells((last_row + 1) * (last_column + 1), limits.SHEET_CELLS, f"Sheet {name}")
    rows: list[list[object]] = [list(row) for row in sheet.to_python(skip_empty_area=False)]
    for (row, column), fault in faults.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = fault
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    text = cell_text(cell)
    # A fourth decimal keeps the number 1.234 apart from text with a point between thousands.
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text

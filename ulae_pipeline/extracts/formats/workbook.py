"""The sheets of a workbook: xlsx, xlsb, xls or ods, or the XML and HTML that pass for xls."""

import io
import re
from collections.abc import Callable
from functools import cache
from pathlib import PurePosixPath

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.formats.encodings import as_utf8
from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN, Markup, markup_of
from ulae_pipeline.extracts.formats.spreadsheet_ml import read_spreadsheet_ml
from ulae_pipeline.extracts.formats.web_pages import read_web_archive, read_web_page
from ulae_pipeline.extracts.formats.worksheet import Cells, Rows, Worksheet, put, require_room
from ulae_pipeline.extracts.formats.xls_faults import xls_faults
from ulae_pipeline.extracts.formats.zipped_faults import zipped_faults
from ulae_pipeline.extracts.layout.sheet import CellSheet, text_columns
from ulae_pipeline.extracts.report import Unreadable, Where

__all__ = ["Worksheet", "as_sheet", "read_worksheets"]

_LIKE_THOUSANDS = re.compile(r"-?\d{1,3}\.\d{3}")
_DECLARED = re.compile(rb"""<(?:\?xml|meta)[^>]*(?:encoding|charset) ?= ?["']?([\w-]+)""", re.I)
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def read_worksheets(
    data: bytes, is_wanted: Callable[[str], bool], file: str = "", encoding: str | None = None
) -> list[Worksheet]:
    """`file` names the sheet of a web page, as in Excel. `encoding` is the user's setting."""
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return _read_binary(data, cache(is_wanted))
    sheets: dict[str, Worksheet] = {}
    for sheet in _read_markup(data, file, encoding):
        name = sheet.name if sheet.name not in sheets else f"{sheet.name} ({len(sheets) + 1})"
        sheets[name] = sheet._replace(name=name)
    return [sheet for name, sheet in sheets.items() if is_wanted(name)]


def as_sheet(worksheet: Worksheet, file: str) -> CellSheet:
    rows = [[_text(cell) for cell in row] for row in worksheet.rows]
    where = Where(file, f"sheet {worksheet.name}", worksheet.name)
    return CellSheet(where, text_columns(rows), "workbook")


def _read_markup(data: bytes, file: str, encoding: str | None) -> list[Worksheet]:
    def decode(content: bytes, claimed: str = "") -> str:
        own = _DECLARED.search(content[:4096])
        declared = own[1].decode() if own else claimed
        return as_utf8(content, encoding, Where(file), declared).utf8.decode()

    limits.require_bytes(len(data), limits.EXPANDED_WORKBOOK_BYTES, "The workbook")
    markup, name = markup_of(data), PurePosixPath(file).stem or "Sheet1"
    if markup is Markup.MHTML:
        return read_web_archive(data.lstrip(b"\xef\xbb\xbf \t\r\n"), name, decode)
    text = decode(data)
    return read_web_page(text, name) if markup is Markup.HTML else read_spreadsheet_ml(text)


def _read_binary(data: bytes, is_wanted: Callable[[str], bool]) -> list[Worksheet]:
    try:
        # Before the reader opens the file, since a size that it cannot allocate ends the process.
        by_name = zipped_faults(data, is_wanted) if data.startswith(_ZIP) else {}
        in_order = [] if data.startswith(_ZIP) else xls_faults(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        faults = by_name | dict(zip(book.sheet_names, in_order, strict=bool(in_order)))
        return [
            Worksheet(
                sheet.name,
                _rows(book, sheet.name, faults.get(sheet.name, {})),
                sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet in book.sheets_metadata
            if is_wanted(sheet.name) and sheet.typ == SheetTypeEnum.WorkSheet
        ]
    except PasswordError:
        raise Unreadable("The workbook has a password.", "Save a copy without one.") from None
    except (Unreadable, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # the Rust reader's panics are not Exceptions
        raise Unreadable("The workbook is damaged or cut short.", EXPORT_AGAIN) from None


def _rows(book: CalamineWorkbook, name: str, faults: Cells) -> Rows:
    sheet = book.get_sheet_by_name(name)
    last_row, last_column = sheet.end or (0, 0)
    require_room(last_row + 1, last_column + 1, name)
    # One stray cell at the foot of a sheet leaves a million blank rows above it.
    rows: Rows = [
        list(row) if row.count("") < len(row) else []
        for row in sheet.to_python(skip_empty_area=False)
    ]
    for (row, column), fault in faults.items():
        put(rows, row, column, fault)
    return rows


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    text = cell_text(cell)
    # A fourth decimal keeps the number 1.234 apart from text with a point between thousands.
    return f"{text}0" if _LIKE_THOUSANDS.fullmatch(text) else text

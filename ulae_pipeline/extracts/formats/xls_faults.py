"""The error cells of an xls workbook, which the workbook reader returns as blanks.

The layouts are those of Microsoft's specifications [MS-CFB] and [MS-XLS].
"""

import struct
from collections.abc import Iterator, Sequence

from ulae_pipeline.extracts.formats.worksheet import Cells, require_room

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_ERRORS |= {42: "#N/A"}
_FORMULA, _END, _PASSWORD, _SHEET, _BOOLEAN_OR_ERROR, _BEGIN = 6, 0xA, 0x2F, 0x85, 0x205, 0x809
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x204, 0x27E, 0xBD, 0xD6, 0xFD}
_LAST_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def error_text(code: int) -> str:
    return _ERRORS.get(code, "#ERROR!")


def xls_faults(data: bytes) -> list[Cells]:
    """For each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    starts = []
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            return []
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
    return [_sheet_faults(stream, start, at + 1) for at, start in enumerate(starts)]


def _sheet_faults(stream: bytes, start: int, number: int) -> Cells:
    faults: Cells = {}
    height = width = 0
    for kind, body in _records(stream, start):
        if kind in _CELLS:
            row, column = struct.unpack_from("<HH", body)
            height, width = max(height, row + 1), max(width, column + 1)
            if kind == _BOOLEAN_OR_ERROR and body[7]:
                faults[row, column] = error_text(body[6])
            elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
                faults[row, column] = error_text(body[8])
    require_room(height, width, str(number))
    return faults


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of one sheet, or of the workbook itself, without those of the charts within it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    """An xls file is a small file system, in which the workbook is one chain of sectors."""
    (shift,) = struct.unpack_from("<H", data, 30)
    if shift not in (9, 12):
        raise ValueError("sector size")
    size = 2**shift
    sectors = data[size:]
    tables, directory, _, _, small_table, _, extra, extras = struct.unpack_from("<8I", data, 44)
    if max(tables, extras) * size > len(data):
        raise ValueError("sector count")
    places = list(_numbers(data[76:512]))
    for _ in range(extras):
        *more, extra = _numbers(sectors[extra * size : (extra + 1) * size])
        places += more
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places[:tables]))
    listing = _chain(sectors, size, table, directory)
    entries = [listing[at : at + _ENTRY] for at in range(0, len(listing), _ENTRY)]
    names = [entry[:64].decode("utf-16-le", "replace").partition("\0")[0] for entry in entries]
    for wanted in ("Workbook", "Book", "WORKBOOK", "BOOK"):
        if wanted in names:
            start, length = struct.unpack_from("<II", entries[names.index(wanted)], 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, start)[:length]
            small = _chain(sectors, size, table, struct.unpack_from("<I", entries[0], 116)[0])
            links = _numbers(_chain(sectors, size, table, small_table))
            return _chain(small, _SMALL_SECTOR, links, start)[:length]
    # An xlsx file that has a password is kept in the same container.
    return bytes(4)


def _numbers(data: bytes) -> Sequence[int]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], at: int) -> bytes:
    pieces: dict[int, bytes] = {}
    while at < _LAST_SECTOR:
        if at in pieces:
            raise ValueError("endless chain")
        pieces[at] = sectors[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(pieces.values())

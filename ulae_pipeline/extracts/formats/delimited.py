"""CSV and its relatives, as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.labels.keys import key_role
from ulae_pipeline.extracts.layout.sheet import CellSheet, Convention, text_columns
from ulae_pipeline.extracts.report import Unreadable, Where
from ulae_pipeline.model.keys import Ints

_DELIMITERS = "\t;|,"
_CONVENTIONS: dict[str, Convention] = {",": "point", ";": "semicolons"}
_SAMPLE_BYTES = 2**16
_SAMPLE_ROWS = 200
_HEADER_ROWS = 20
_MOST_ODD_ROWS = 2000

Grid = tuple[list[pa.ChunkedArray], Ints]


def read_delimited(utf8: bytes, where: Where, delimiter: str | None) -> CellSheet:
    utf8 = utf8.removesuffix(b"\x1a")
    sample = utf8[:_SAMPLE_BYTES].decode(errors="ignore")
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', sample):
        delimiter = delimiter or declared[1]
        utf8 = utf8[len(declared[0].encode()) :]
    delimiter = delimiter or delimiter_of(sample)
    grid = None
    if len(utf8) > _SAMPLE_BYTES:
        grid = _read_regular(utf8, delimiter, _regularity(sample, delimiter)[1])
    columns, field_counts = grid or _read_any(utf8, delimiter)
    return CellSheet(where, columns, _CONVENTIONS.get(delimiter, "either"), field_counts)


def delimiter_of(sample: str) -> str:
    return max(_DELIMITERS, key=lambda each: _fit(sample, each))


def _records(text: str, delimiter: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ", strict=strict)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """The most key headers that the delimiter lays bare in one row, then the rows it splits."""
    rows = (row for row in islice(_records(sample, delimiter), _HEADER_ROWS) if len(row) > 1)
    keys = (sum(key_role(cell) is not None for cell in row if not cell.isdigit()) for row in rows)
    split = _regularity(sample, delimiter)[0]
    # A stray tab in the header lays keys bare too, but splits no row beneath it.
    return max(keys, default=0) if split > 1 else 0, split


def _regularity(sample: str, delimiter: str) -> tuple[int, int]:
    """How many of the first rows the delimiter splits, and into how many fields as a rule."""
    rows = [row for row in islice(_records(sample, delimiter), _SAMPLE_ROWS) if len(row) > 1]
    if delimiter == ",":
        # Commas inside the fields of a file that is separated by something else do not count.
        rows = [row for row in rows if sum(map(",".join(row).count, "\t;")) < 2 or row[0].isdigit()]
    widths = Counter(map(len, rows))
    return len(rows), widths.most_common(1)[0][0] if widths else 1


def _read_any(utf8: bytes, delimiter: str) -> Grid:
    # Spaces after a closing quote are harmless, and the strict reader would refuse them.
    text = re.sub(
        rf'(?<=[^"{re.escape(delimiter)}])" +(?=[{re.escape(delimiter)}\r\n])', '"', utf8.decode()
    )
    rows: list[list[str]] = []
    try:
        for row in _records(text, delimiter, strict=True):
            rows.append(row)  # one by one, to know the row of an error
    except csv.Error:
        raise Unreadable(
            "A quotation mark opens here and does not close where its field ends.",
            "Close or remove the quote; if the file was cut short, export it again.",
            row=len(rows) + 1,
        ) from None
    counts = np.array([len(row) for row in rows], dtype=np.int64)
    limits.require_cells(len(rows) * int(counts.max(initial=0)), limits.TABLE_CELLS, "The file")
    return text_columns(rows), counts


def _read_regular(utf8: bytes, delimiter: str, width: int) -> Grid | None:
    """The fast way, for a large file in which nearly every row has the same number of fields."""
    has_quotes = b'"' in utf8
    if has_quotes and (
        _count_quotes(utf8) % 2 or (b" " in utf8 and f'{delimiter} "'.encode() in utf8)
    ):
        return None
    odd_rows: dict[int, str] = {}

    def set_aside(row: arrow_csv.InvalidRow) -> str:
        odd_rows[row.number - 1] = row.text
        return "skip" if len(odd_rows) <= _MOST_ODD_ROWS else "error"

    names = [str(index) for index in range(width)]
    # Rows are only numbered on one thread, so the odd ones need a second reading.
    for handler in (None, set_aside):
        try:
            table = arrow_csv.read_csv(
                pa.BufferReader(utf8),
                arrow_csv.ReadOptions(
                    column_names=names, use_threads=not handler, block_size=2**22
                ),
                arrow_csv.ParseOptions(
                    delimiter=delimiter,
                    newlines_in_values=has_quotes,
                    ignore_empty_lines=False,
                    invalid_row_handler=handler,
                ),
                arrow_csv.ConvertOptions(
                    column_types=dict.fromkeys(names, pa.string()),
                    null_values=[""],
                    strings_can_be_null=True,
                    check_utf8=False,
                ),
            )
        except pa.ArrowInvalid:
            continue
        return _with_odd_rows(table, odd_rows, delimiter)
    return None


def _count_quotes(utf8: bytes) -> int:
    """Several times as fast as `bytes.count`, and outside Python's lock."""
    pieces = np.array_split(np.frombuffer(utf8, np.uint8), len(utf8) // 2**20 + 1)
    return sum(int(np.count_nonzero(piece == ord('"'))) for piece in pieces)


def _with_odd_rows(table: pa.Table, odd_rows: dict[int, str], delimiter: str) -> Grid:
    counts = np.full(len(table) + len(odd_rows), table.num_columns, dtype=np.int64)
    rows = [next(_records(text, delimiter), []) for text in odd_rows.values()]
    counts[list(odd_rows)] = [len(row) for row in rows]
    columns = []
    for index, odd in enumerate(text_columns(rows, table.num_columns)):
        is_extra = index >= table.num_columns
        regular = (
            pa.chunked_array([pa.nulls(len(table), pa.string())]) if is_extra else table[index]
        )
        chunks, done = [], 0
        for count, position in enumerate(odd_rows):
            chunks += (
                regular.slice(done, position - count - done).chunks + odd.slice(count, 1).chunks
            )
            done = position - count
        columns.append(pa.chunked_array(chunks + regular.slice(done).chunks, pa.string()))
    return columns, counts

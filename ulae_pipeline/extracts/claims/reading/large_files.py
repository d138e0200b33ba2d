"""A large CSV file of claims, read as a stream and only in the columns that are needed."""

import codecs
import gzip
import zlib
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from ulae_pipeline.extracts.claims.reading.headers import mentions_amount, mentions_date
from ulae_pipeline.extracts.claims.reading.layout import find_header
from ulae_pipeline.extracts.formats import signatures
from ulae_pipeline.extracts.formats.delimited import delimiter_of, read_delimited
from ulae_pipeline.extracts.layout.sheet import CellSheet
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Unreadable, Where

LARGE_BYTES = 2**23
_HEAD_BYTES = 2**16
_FEW_VALUES = pa.dictionary(pa.int32(), pa.string())


def read_large_claims(path: Path, where: Where, options: Options) -> CellSheet | None:
    """None where the file is small, irregular or something else: the general reader takes it."""
    try:
        if not path.is_file() or path.stat().st_size < LARGE_BYTES or options.own.encoding:
            return None
        return _read(path, where, options)
    except (OSError, EOFError, zlib.error, UnicodeError, Unreadable, pa.ArrowException):
        return None


def _read(path: Path, where: Where, options: Options) -> CellSheet | None:
    with path.open("rb") as file:
        is_compressed = file.read(2) == b"\x1f\x8b"
    with gzip.open(path) if is_compressed else path.open("rb") as stream:
        head = stream.read(_HEAD_BYTES).removeprefix(codecs.BOM_UTF8).rpartition(b"\n")[0]
    if signatures.format_of(head, where.file) is not signatures.Format.TEXT:
        return None
    delimiter = options.own.delimiter or delimiter_of(head.decode())
    # The sample may end within a quoted field.
    sample = read_delimited(head + b'"' * (head.count(b'"') % 2), where, delimiter)
    header = find_header(sample, options)
    if header is None or head.startswith(b"sep=") or f'{delimiter} "'.encode() in head:
        return None
    keys, names = header.meanings.keys, [str(at) for at in range(len(header.labels))]
    varied = {*header.meanings.amounts, *header.meanings.rivals.values()}
    varied |= {keys[role] for role in ("claim_id", "claim_part", "risk", "amount") if role in keys}
    varied |= {at for at, label in enumerate(header.labels) if mentions_amount(label)}
    few = {*keys.values()}
    if "accident_date" not in keys or not keys.keys() & {"report_date", "transaction_date"}:
        few |= {at for at, label in enumerate(header.labels) if mentions_date(label)}
    types = {str(at): _FEW_VALUES for at in few} | {str(at): pa.string() for at in varied}
    with pa.input_stream(path, compression="gzip" if is_compressed else None) as stream:
        table = arrow_csv.read_csv(
            stream,
            arrow_csv.ReadOptions(
                column_names=names, skip_rows=header.row, block_size=2**22, use_threads=False
            ),
            arrow_csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=types, include_columns=list(types)),
        )
    height = header.row + len(table)
    columns = []
    for at, top in enumerate(sample.columns):
        if names[at] not in types:
            blanks = pa.nulls(height - header.body, pa.string())
            columns.append(pa.chunked_array([*top[: header.body].chunks, blanks]))
            continue
        body, above = table[names[at]][header.body - header.row :], top[: header.body]
        if at in varied:
            body = pc.if_else(pc.equal(body, ""), pa.scalar(None, pa.string()), body)
        else:
            above = pc.dictionary_encode(above.fill_null(""))
        columns.append(pa.chunked_array([*above.chunks, *body.chunks]))
    return CellSheet(where, columns, sample.convention)

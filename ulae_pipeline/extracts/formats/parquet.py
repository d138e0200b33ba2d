"""A Parquet file as one table."""

from pathlib import PurePosixPath

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ulae_pipeline.extracts import limits
from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Unreadable, Where


def read_parquet(data: bytes, where: Where, options: Options) -> Block:
    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        cells = file.metadata.num_rows * file.metadata.num_columns
        limits.require_cells(cells, limits.TABLE_CELLS, "The file")
        table = file.read()
    except (pa.ArrowException, OSError, ValueError):
        raise Unreadable("The Parquet file is damaged or cut short.", EXPORT_AGAIN) from None
    named = [
        (cell_text(name), _plain(column))
        for name, column in zip(table.column_names, table.columns, strict=True)
        if not name.startswith("__index_level_")
    ]
    # A partitioned data set keeps some of its columns in folder names, as in line=Auto/.
    for folder in PurePosixPath(where.file).parent.parts:
        name, _, value = folder.partition("=")
        if value and name not in table.column_names:
            named.append((name, pa.chunked_array([pa.repeat(value, len(table))])))
    return Block(
        where=where,
        options=options,
        convention="point",
        headers=[name for name, _ in named],
        columns=[column for _, column in named],
        rows=np.arange(1, len(table) + 1),
        names=(PurePosixPath(where.file).stem,),
    )


def _plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The column in a type that the cell readers take."""
    if pa.types.is_dictionary(column.type):
        return _plain(column.cast(column.type.value_type))
    if pa.types.is_string_view(column.type):
        return column.cast(pa.string())
    if pa.types.is_timestamp(column.type):
        return column.cast(pa.timestamp("us", column.type.tz), safe=False)
    if pa.types.is_nested(column.type) or isinstance(column.type, pa.BaseExtensionType):
        return pa.chunked_array([[cell_text(cell) for cell in column.to_pylist()]], pa.string())
    return column

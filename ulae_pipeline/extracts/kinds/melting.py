"""Restate a wide table with one row for each figure."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, listed


def melted(
    block: Block,
    keys: dict[str, int],
    top: str,
    across: list[int],
    report: Report,
    mended: dict[int, str] | None = None,
) -> Block:
    """The other columns, then the headers of `across` in the role `top`, then their figures."""
    height = len(block.rows)
    is_filled = np.array([~distinct(block.columns[index]).blank() for index in across]).T
    if len(empty := block.rows[~is_filled.any(axis=1)]) and is_filled.any():
        message = (
            f"{block.where}: rows {listed(empty.tolist())} have no figures, and are taken as "
            "missing. Write 0 for a year without claims."
        )
        report.note("warning", "blank_rows", message)
    rows, places = np.nonzero(is_filled)
    texts = [block.columns[index].cast(pa.string()) for index in across]
    figures = pa.chunked_array([chunk for column in texts for chunk in column.chunks], pa.string())
    tops = np.array([block.headers[index] for index in across], dtype=object)[places]
    meant = np.array([(mended or {}).get(at, block.headers[at]) for at in across], dtype=object)
    others = [index for index in range(len(block.headers)) if index not in across]
    headers = [block.headers[index] for index in others]
    roles = {role: others.index(index) for role, index in keys.items()}
    return replace(
        block,
        headers=[*headers, "the top row", "figures"],
        columns=[
            *(block.columns[index].take(rows) for index in others),
            pa.chunked_array([pa.array(meant[places], pa.string())]),
            figures.take(places * height + rows),
        ],
        rows=block.rows[rows],
        cell_headers=tops,
        roles=roles | {top: len(others), "value": len(others) + 1},
        short_rows=(),
    )

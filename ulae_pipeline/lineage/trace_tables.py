"""Cuts a recording down to what some figures rest on, as tables that can be stored."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.lineage.recording import RecordedColumn, Recording
from ulae_pipeline.lineage.source_cells import Cell, SourceCells
from ulae_pipeline.lineage.working import figure_name
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.keys import year_label
from ulae_pipeline.model.result_tables import Reconciliation, Working
from ulae_pipeline.model.table import Table
from ulae_pipeline.model.trace_tables import TraceCells, TraceFigures, TraceLinks
from ulae_pipeline.tracing.arithmetic import SUM
from ulae_pipeline.tracing.links import Links

SELECTION = "reconciliation"  # the asset that holds the selected reserves
_ROW_NAMES = ("pattern", "category", "diagnostic", "expense", "method")
_ROW_YEARS = ("accident_year", "valuation_year", "calendar_year")


def trace_tables(
    results: Results, company: str, assets: Collection[str] = (*METHODS, SELECTION)
) -> dict[type[Table], pd.DataFrame]:
    """The trace of the assets' working, or for the reconciliation of its selected reserves."""
    recording = Recording(results, company)
    for asset in assets:
        _ = recording.outputs[asset]
    wanted = [
        column.ids
        for column in recording.columns
        if column.asset in assets
        and (column.table, column.name) in ((Working, "value"), (Reconciliation, "selected"))
    ]
    tape, links = recording.tape, Links.of(recording.tape)
    is_kept = links.behind(np.concatenate([np.zeros(0, np.int32), *wanted]))
    # A figure that a step both stores and goes on to use is known by the stored one's name.
    for column in recording.columns[len(recording.input_columns) :]:
        copies = column.ids[column.ids > 0]
        is_kept[copies] |= is_kept[links.first_operand(copies)] & tape.varies(copies)

    cells, read = _cells_read(recording, is_kept)
    # Cells come first, so that an operand's number is still below its result's.
    number = np.cumsum(is_kept) - 1 + len(cells)
    kept = tape.figures[: tape.size][is_kept]
    words = np.full((4, len(cells) + len(kept)), "", dtype=object)
    words[0, len(cells) :] = np.array(tape.operations, dtype=object)[kept["operation"]]
    words[0, number[read.figure]] = SUM
    figures = {"value": np.concatenate([[cell.value for cell in cells], kept["value"]])}
    figures["jump"] = np.concatenate([np.zeros(len(cells)), kept["jump"]])
    step = np.full(words.shape[1], "", dtype=object)
    for column in recording.columns[len(recording.input_columns) :]:
        for figure, row in _kept_rows(column, is_kept):
            step[number[figure]] = column.asset
            words[1:, number[figure]] = row.get("line", ""), _name(column, row), _note(column, row)
    figures |= dict(zip(("operation", "line", "name", "note"), words, strict=True))

    is_linked = is_kept[links.figure]
    linked = {
        "figure": number[np.concatenate([read.figure, links.figure[is_linked]])],
        "operand": np.concatenate([read.cell, number[links.operand[is_linked]]]),
        "slope": np.concatenate([read.slope, links.slope[is_linked]]),
    }
    places = pd.DataFrame(cells, columns=Cell._fields).drop(columns="value")
    frames = {
        TraceFigures: pd.DataFrame(figures).assign(figure=np.arange(len(step)), step=step),
        TraceLinks: pd.DataFrame(linked).sort_values("figure", kind="stable"),
        TraceCells: places.rename(columns={"table": "printed_table"}).assign(
            figure=np.arange(len(cells)), row=places["row"].astype(float).fillna(-1)
        ),
    }
    return {table: table.conform(rows.assign(company=company)) for table, rows in frames.items()}


def _cells_read(recording: Recording, is_kept: Any) -> tuple[list[Cell], pd.DataFrame]:
    """The cells behind the input figures that are kept, and each figure's links to them."""
    source_cells, links = SourceCells(recording.results), []
    numbers: dict[Cell, int] = {}
    for column in recording.input_columns:
        for figure, row in _kept_rows(column, is_kept):
            for cell, slope in source_cells.of(column.table, row, column.name):
                links.append((figure, numbers.setdefault(cell, len(numbers)), slope))
    read = pd.DataFrame(links, columns=["figure", "cell", "slope"])
    return list(numbers), read.astype({"figure": int, "cell": int, "slope": float})


def _kept_rows(column: RecordedColumn, is_kept: Any) -> Iterator[tuple[int, Mapping[str, Any]]]:
    rows = np.flatnonzero(is_kept[column.ids] & (column.ids > 0))
    fields = {name: column.rows[name].array[rows].tolist() for name in column.rows if len(rows)}
    for figure, *row in zip(column.ids[rows].tolist(), *fields.values(), strict=True):
        yield figure, dict(zip(fields, row, strict=True))


def _name(column: RecordedColumn, row: Mapping[str, Any]) -> str:
    if column.table is Working:
        return figure_name(row["section"], row["item"], row["row"])
    said = [f"{column.table.table_name()}.{column.name}", *(row.get(name) for name in _ROW_NAMES)]
    said.append(" at ".join(year_label(row[name]) for name in _ROW_YEARS if name in row))
    said.append("age" in row and f"at {12 * row['age']} months")
    return ", ".join(filter(None, said))


def _note(column: RecordedColumn, row: Mapping[str, Any]) -> str:
    return str(row.get(f"{column.name}_source") or row.get("source") or "")

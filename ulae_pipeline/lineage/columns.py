"""Which upstream columns each column of an asset's main table comes from.

The routes are not written by hand. They are read off the recordings of studies that between them
take every route, and kept in `column_routes.json`, so that a run pays nothing for them.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from ulae_pipeline.api.pipeline import INPUTS_OF, TABLES_OF
from ulae_pipeline.lineage.recording import Recording
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.tracing.links import Links

ROUTES_FILE = Path(__file__).with_name("column_routes.json")


def column_lineage(asset: str, output: Output | None = None) -> dict[str, list[tuple[str, str]]]:
    """For each column of the asset's first table, its (upstream asset, column) pairs.

    A column of an upstream asset's other tables is written `table.column`. Columns that come from
    files or settings alone have no pairs, and an unknown asset has no columns. `output` is not
    needed.
    """
    if not TABLES_OF.get(asset):
        return {}
    lineage = {}
    for column, kind in TABLES_OF[asset][0].dtypes_by_column().items():
        named = (name.partition(".") for name in _routes().get(f"{asset}.{column}", ()))
        figures = [(upstream, name) for upstream, _, name in named]
        lineage[column] = figures if kind == "float64" else _namesakes(asset, column)
    return lineage


def routes_taken(recordings: Iterable[Recording]) -> dict[str, list[str]]:
    """What `column_routes.json` holds: for each `asset.column`, those that it is made from.

    It covers the steps that each recording has run.
    """
    routes: dict[str, set[str]] = defaultdict(set)
    for recording in recordings:
        links = Links.of(recording.tape, with_margins=False)
        holder = np.zeros(recording.tape.size, dtype=np.int64)
        names = [""]
        for column in recording.columns:
            holder[column.ids[column.ids > 0]] = len(names)
            names.append(f"{column.asset}.{_within(column.asset, column.table, column.name)}")
        for number, column in enumerate(recording.columns, start=1):
            if column.table is TABLES_OF[column.asset][0]:
                reached = holder[links.behind(column.ids, stops=holder > 0)]
                routes[names[number]] |= {names[each] for each in set(reached) - {0, number}}
    return {name: sorted(routes[name]) for name in sorted(routes) if routes[name]}


@cache
def _routes() -> dict[str, list[str]]:
    return dict(json.loads(ROUTES_FILE.read_text(encoding="utf-8")))


def _namesakes(asset: str, column: str) -> list[tuple[str, str]]:
    """Names, years and flags are not worked out from figures, but passed on."""
    found = [
        (upstream, _within(upstream, table, column))
        for upstream in INPUTS_OF[asset]
        for table in TABLES_OF[upstream]
        if column in table.dtypes_by_column()
    ]
    return [("segments", column)] if ("segments", column) in found else found


def _within(asset: str, table: type[Table], column: str) -> str:
    return column if table is TABLES_OF[asset][0] else f"{table.table_name()}.{column}"

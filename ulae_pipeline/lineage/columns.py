"""Which upstream columns each column of an asset's main table comes from."""

import re
from collections.abc import Iterable

import pandas as pd

from ulae_pipeline.api.pipeline import INPUTS_OF, TABLES_OF
from ulae_pipeline.lineage.column_rules import RULES
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.formula import SUMMARY, references
from ulae_pipeline.model.result_tables import WorkingItems
from ulae_pipeline.model.step import Output

_TABLE_COLUMN = re.compile(r"\b([a-z_]+)\.([a-z_]+)\b")
_SEGMENT_KEYS = ("company", "line", "segment", "basis", "valuation_date")


def column_lineage(asset: str, output: Output | None = None) -> dict[str, list[tuple[str, str]]]:
    """For each column of the asset's first table, its (upstream asset, column) pairs.

    A column of an upstream asset's other tables is written `table.column`. A method's figures are
    followed through its working, so they need its `output`. Columns that come from files or
    settings alone have no pairs, and an unknown asset has no columns.
    """
    if not TABLES_OF.get(asset):
        return {}
    inputs = INPUTS_OF[asset]
    lineage = {}
    for column in TABLES_OF[asset][0].dtypes_by_column():
        named = _named_sources(asset, column, output)
        pairs = [pair for name in named for pair in _among(inputs, *name)]
        lineage[column] = list(dict.fromkeys(pairs))
    return lineage


def named_columns(definition: str) -> list[tuple[str, str]]:
    """The (table, column) pairs in a data item's definition."""
    return _TABLE_COLUMN.findall(definition)


def _named_sources(asset: str, column: str, output: Output | None) -> list[tuple[str, str]]:
    if column in _SEGMENT_KEYS and "segments" in INPUTS_OF[asset]:
        return [("segments", column)]
    if asset in METHODS:
        item = {"reserve": "reserve", "status": "reserve", "ratio": "ratio"}.get(column)
        if item is None or output is None or WorkingItems not in output.tables:
            return []
        return _data_behind(output.tables[WorkingItems], item)
    return named_columns(RULES[asset](column)) if asset in RULES else []


def _data_behind(items: pd.DataFrame, summary_item: str) -> list[tuple[str, str]]:
    """The columns named by the data items that a summary figure depends on."""
    keys = zip(items.section.tolist(), items["item"].tolist(), strict=True)
    defined = dict(zip(keys, zip(items.kind, items.definition, strict=True), strict=True))
    pending, reached = [(SUMMARY, summary_item)], set()
    while pending:
        if (key := pending.pop()) in reached or key not in defined:
            continue
        reached.add(key)
        kind, definition = defined[key]
        for section, item in references(definition) if kind == "formula" else ():
            pending.append((section or (key[0] if (key[0], item) in defined else SUMMARY), item))
    return [
        name
        for key, (kind, definition) in defined.items()
        if key in reached and kind == "data"
        for name in named_columns(definition)
    ]


def _among(inputs: Iterable[str], table: str, column: str) -> list[tuple[str, str]]:
    return [
        (asset, f"{table}.{column}" if position else column)
        for asset in inputs
        for position, made in enumerate(TABLES_OF[asset])
        if made.table_name() == table and column in made.dtypes_by_column()
    ]

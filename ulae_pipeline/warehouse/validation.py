"""Checks an asset's tables against their pandera schemas, and finds the rows that fail."""

from collections.abc import Mapping

import pandas as pd
from pandera.errors import SchemaErrors

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.table import Table, as_text
from ulae_pipeline.warehouse.store import Frames, frames_by_table


class SchemaFailure(InputError):
    """One of an asset's tables breaks its schema, so the asset is neither stored nor used."""

    def __init__(self, asset: str, table: str, broken: list[str], rows: pd.DataFrame) -> None:
        self.asset, self.table, self.broken, self.rows = asset, table, broken, rows
        where = ""
        if len(rows) and {"company", "line"} <= set(rows.columns):
            where = f" The first is for company {rows.company.iat[0]}, line {rows.line.iat[0]}."
        message = f"{asset} made {len(rows):,} row(s) of {table} that cannot be right.{where}"
        remedy = "Look for a setting or a figure of extreme size, and report this if there is none."
        super().__init__([Problem(message=" ".join([message, *broken]), remedy=remedy)])


def schema_failures(assets: Mapping[str, Frames]) -> dict[str, SchemaFailure]:
    """By asset. Most of pandera's cost is by the call, so each table is first checked whole."""
    failures: dict[str, SchemaFailure] = {}
    for table, frames in frames_by_table(assets).items():
        texts = {asset: as_text(frame) for asset, frame in frames.items()}
        if len(texts) == 1 or _failure("", table, pd.concat(texts.values(), ignore_index=True)):
            for asset, frame in texts.items():
                if failure := _failure(asset, table, frame):
                    failures.setdefault(asset, failure)
    return failures


def _failure(asset: str, table: type[Table], frame: pd.DataFrame) -> SchemaFailure | None:
    try:
        table.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        cases = errors.failure_cases
        rules = cases[["column", "check"]].drop_duplicates().itertuples(index=False)
        broken = [f"Column {column} fails the rule {check}." for column, check in rules]
        # A rule about a whole column names no row, and then every row is at fault.
        rows = frame[frame.index.isin(cases["index"]) | cases["index"].isna().all()]
        return SchemaFailure(asset, table.table_name(), broken, rows)
    return None

"""An asset's main table as its last materialization left it, for the assets that users add."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.versions import Version
from ulae_pipeline.model.file_names import WAREHOUSE_FILE
from ulae_pipeline.warehouse.connection import reading
from ulae_pipeline.warehouse.draft import read_versions
from ulae_pipeline.warehouse.migrations import present_tables
from ulae_pipeline.warehouse.publishing import standing
from ulae_pipeline.warehouse.schema import DRAFT, PUBLISHED, qualified
from ulae_pipeline.warehouse.store import read_contents, read_rows


class AssetRows(NamedTuple):
    rows: pd.DataFrame | None  # None where the study was too large to store them
    version: Version | None  # None where they are the published rows


def stored_years(out: Path) -> list[int]:
    """Those that are published, or have something in the draft."""
    if not (out / WAREHOUSE_FILE).is_file():
        return []
    with reading(out) as connection:
        listing = [s for s in (PUBLISHED, DRAFT) if "contents" in present_tables(connection, s)]
        queries = (f"SELECT DISTINCT as_of FROM {qualified('contents', s)}" for s in listing)
        return sorted({year for each in queries for (year,) in connection.execute(each).fetchall()})


def asset_rows(out: Path, as_of: int, asset: str) -> AssetRows | None:
    """None if the asset has not been materialized.

    A closed year-end gives the rows that were signed, whatever was drafted after they were
    published. So does one that a release without drafts stored.
    """
    if not (out / WAREHOUSE_FILE).is_file():
        return None
    table = TABLES_OF[asset][0]
    with reading(out) as connection:
        is_closed = standing(out, as_of, connection).is_closed
        uses_draft = not is_closed and "versions" in present_tables(connection, DRAFT)
        version = read_versions(connection, as_of).get(asset) if uses_draft else None
        schema = PUBLISHED if version is None else DRAFT
        present = present_tables(connection, schema)
        contents = read_contents(connection, as_of, schema) if "contents" in present else []
        if not (parts := {part.in_table: part for part in contents if part.asset == asset}):
            return None
        if (part := parts.get(table.table_name())) is None:
            return AssetRows(None, version)
        filled = [name for name in table.dtypes_by_column() if name in present[part.in_table]]
        rows = read_rows(connection, schema, as_of, part, filled).to_pandas()
        return AssetRows(rows, version)

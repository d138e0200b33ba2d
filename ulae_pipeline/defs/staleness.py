"""How Dagster learns that a file or a setting has changed since an asset was materialized."""

from collections.abc import Iterable

import dagster as dg

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.settings import check_settings, settings_tables
from ulae_pipeline.api.versions import digest, settings_digests
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.defs.year_end import YearEnd
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.version import __version__
from ulae_pipeline.warehouse.publishing import is_published

STALE_ONLY_TAG = {"ulae/stale_only": "true"}


def code_versions(workplace: Workplace) -> dict[str, str]:
    """By asset: the release, and a hash of the files and of the settings that bear on it.

    A code version is the one thing that Dagster compares without running anything.
    """
    try:
        tables = settings_tables(workplace.study)
        read = settings_digests(check_settings(tables))
    except InputError:  # a slip must not stop the UI from loading; sensors and runs report it
        return dict.fromkeys([*TABLES_OF, *FOLDER_ASSETS], __version__)
    # The folder records every setting.
    read |= dict.fromkeys(FOLDER_ASSETS, digest(tables, read["sources"]))
    files = digest(workplace.file_hashes())
    return {asset: f"{__version__}+{digest(files, own)[:10]}" for asset, own in read.items()}


def stale_among(
    assets: Iterable[str], context: dg.AssetExecutionContext, year_end: YearEnd
) -> set[str]:
    """Those that are out of date in the warehouse, or in Dagster's history of it."""
    stale = set(year_end.stale())
    if not is_published(year_end.out, year_end.record, year_end.draft.connection):
        stale.update(FOLDER_ASSETS)

    def is_recorded(asset: str) -> bool:
        key = dg.AssetKey(asset)
        wanted = dg.AssetRecordsFilter(key, asset_partitions=[context.partition_key])
        records = context.instance.fetch_materializations(wanted, limit=1).records
        made = records[0].asset_materialization if records else None
        tags = (made and made.tags) or {}
        stored = year_end.draft.versions.get(asset)
        return (tags.get("dagster/code_version"), tags.get("dagster/data_version")) == (
            context.assets_def.get_asset_spec(key).code_version,
            stored.data_version if stored else year_end.record.fingerprint,
        )

    return {asset for asset in assets if asset in stale or not is_recorded(asset)}

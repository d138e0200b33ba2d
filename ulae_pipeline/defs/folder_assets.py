"""The assets that are files in the year-end's folder."""

from typing import NamedTuple

from ulae_pipeline.exhibits.csv_files import write_result_files
from ulae_pipeline.warehouse.publishing import Writer


class FolderAsset(NamedTuple):
    name: str
    description: str
    suffix: str
    write: Writer


FOLDER_ASSETS = (
    FolderAsset(
        "result_files",
        "The year-end's CSV files and its rows in the warehouse, replaced as a whole.",
        ".csv",
        write_result_files,
    ),
)

"""The assets that are files in the year-end's folder."""

from typing import NamedTuple

from ulae_pipeline.exhibits.csv_files import write_result_files
from ulae_pipeline.exhibits.deliverables import write_reports, write_workbooks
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
    FolderAsset(
        "workbook",
        "The exhibits as an Excel workbook: one for each company, or a portfolio summary.",
        ".xlsx",
        write_workbooks,
    ),
    FolderAsset(
        "report",
        "The report as a web page: one for each company, or a portfolio summary.",
        ".html",
        write_reports,
    ),
)

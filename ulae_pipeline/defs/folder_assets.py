"""The assets that are files in the year-end's folder."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ulae_pipeline.exhibits.csv_files import write_result_files
from ulae_pipeline.exhibits.deliverables import write_reports, write_workbooks
from ulae_pipeline.warehouse.layout import year_folder
from ulae_pipeline.warehouse.publishing import Writer
from ulae_pipeline.warehouse.run_file import read_run_file


class FolderAsset(NamedTuple):
    description: str
    suffix: str
    write: Writer

    def files(self, out: Path, as_of: int) -> pd.DataFrame | None:
        """The asset's value: a row for each of its files. None until the year is published."""
        folder = year_folder(out, as_of).absolute()
        if (run := read_run_file(folder)) is None:
            return None
        own = [(name, str(folder / name)) for name in run.outputs if name.endswith(self.suffix)]
        return pd.DataFrame(own, columns=["file", "path"])


FOLDER_ASSETS = {
    "result_files": FolderAsset(
        "The year-end's CSV files and its published rows in the warehouse, replaced as a whole.",
        ".csv",
        write_result_files,
    ),
    "workbook": FolderAsset(
        "The exhibits as an Excel workbook: one for each company, or a portfolio summary.",
        ".xlsx",
        write_workbooks,
    ),
    "report": FolderAsset(
        "The report as a web page: one for each company, or a portfolio summary.",
        ".html",
        write_reports,
    ),
}

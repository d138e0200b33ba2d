"""Sizes past which a file is refused before it can exhaust memory."""

from ulae_pipeline.extracts.report import Unreadable

GIGABYTE = 2**30
FILE_BYTES = 4 * GIGABYTE
EXPANDED_ARCHIVE_BYTES = 4 * GIGABYTE
EXPANDED_WORKBOOK_BYTES = 1 * GIGABYTE
SHEET_CELLS = 50_000_000
TABLE_CELLS = 500_000_000
LARGEST_FIGURE = 1e20


def require_bytes(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise Unreadable(
            f"{what} is over the limit of {limit / GIGABYTE:g} GB.",
            "Split it into several files, or save it as Parquet.",
        )


def require_cells(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Unreadable(
            f"{what} spans {count:,} cells, over the limit of {limit:,}.",
            "Delete stray cells far from the tables, or split it into several files.",
        )

"""A sheet's print set-up: one page wide, with its title on each page and its tables unsplit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xlsxwriter.worksheet import Worksheet

from ulae_pipeline.model.run_record import RunRecord

_US_LETTER = 1
# Width and height within the margins, in points, with a little height to spare.
_PORTRAIT, _LANDSCAPE = (540.0, 670.0), (720.0, 495.0)
_POINTS_PER_CHARACTER = 5.6
_MOST_PORTRAIT_COLUMNS = 11
_MOST_BREAKS = 1023


class Extent(NamedTuple):
    columns: int
    characters: float  # the columns' widths together
    heights: Sequence[float]
    title_rows: int


def set_up_printing(
    sheet: Worksheet, record: RunRecord, extent: Extent, starts: Mapping[int, bool]
) -> list[int]:
    """Gives the rows that begin pages: of `starts`, those that must and those that would split."""
    width, height = _PORTRAIT
    if extent.columns > _MOST_PORTRAIT_COLUMNS:
        sheet.set_landscape()
        width, height = _LANDSCAPE
    sheet.set_paper(_US_LETTER)
    sheet.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.75)
    run = f"ulae-pipeline {record.version}, run {record.fingerprint[:12]}"
    sheet.set_footer(f"&L&8{run}&C&8&A&R&8Page &P of &N")
    sheet.repeat_rows(0, extent.title_rows - 1)
    sheet.fit_to_pages(1, 0)
    shrink = max(extent.characters * _POINTS_PER_CHARACTER / width, 1)
    return _breaks(extent, starts, height * shrink)[:_MOST_BREAKS]


def _breaks(extent: Extent, starts: Mapping[int, bool], height: float) -> list[int]:
    room = height - sum(extent.heights[: extent.title_rows])
    rows = sorted({extent.title_rows, *starts})
    breaks, used = [], 0.0
    for start, end in zip(rows, [*rows[1:], len(extent.heights)], strict=True):
        needed = sum(extent.heights[start:end])
        # A table taller than a page is split wherever it starts.
        if used and (starts[start] or (needed <= room < used + needed)):
            breaks.append(start)
            used = 0.0
        used = (used + needed) % room
    return breaks

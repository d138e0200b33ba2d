"""A few cells of each table to show with a refusal, and the answers that always exist."""

import numpy as np

from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.cells.years import parse_age
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.sheet import CellSheet, Span
from ulae_pipeline.extracts.report import ROWS_SHOWN, Report, Sighting, Where, leave_out, quoted
from ulae_pipeline.model.errors import Answer

_COLUMNS_SHOWN = 12


def sight_block(block: Block, report: Report) -> None:
    """Call it once the block has been read, so that the rows at fault are among those kept."""
    where = block.where
    place = (where.file, where.place or None)
    faulty = [each.row for _, each in report.problems if (each.file, each.place) == place]
    found = np.searchsorted(block.rows, [row for row in faulty if row]).tolist()
    rows = {
        int(block.rows[at]): tuple(
            cell_text(column[at].as_py()) for column in block.columns[:_COLUMNS_SHOWN]
        )
        for at in (*range(ROWS_SHOWN), *found)
        if at < len(block.rows)
    }
    answers = [leave_out(where)]
    if block.span and not where.range_name:
        answers.append(
            name_range(where, block.span, is_wide=all(map(parse_age, block.headers[1:])))
        )
    headers, is_by_year = tuple(block.headers[:_COLUMNS_SHOWN]), not isinstance(block, ClaimBlock)
    report.sightings[place] = Sighting(headers, rows, answers, is_by_year)


def sight_sheet(sheet: CellSheet, report: Report) -> None:
    """For a sheet on which no table was found."""
    top = sheet.rows_at(np.arange(min(sheet.height, 40)))
    rows = {at + 1: tuple(cells[:_COLUMNS_SHOWN]) for at, cells in top.items() if any(cells)}
    if rows and len(sheet.columns) > 1:
        first = next((at for at, cells in top.items() if sum(map(bool, cells)) > 1), 0)
        span = Span(first, 0, sheet.height, len(sheet.columns))
        answers = [name_range(sheet.where, span, is_wide=each) for each in (True, False)]
        headers = rows.pop(min(rows))
        place = (sheet.where.file, sheet.where.place or None)
        report.sightings[place] = Sighting(headers, rows, answers)


def name_range(where: Where, span: Span, *, is_wide: bool) -> Answer:
    lines = [f"sheet = {quoted(where.sheet)}"] if where.sheet else []
    meaning = "Read a range of cells, with the headers in its top row."
    if is_wide:
        meaning = "Read a range of cells, with accident years down its side and ages across."
        lines += ['down = "accident_year"', 'across = "age"']
    named = Where(where.file, range_name=where.place or "table")
    return named.answer(meaning, *lines, f'cells = "{span}"', asks="the table's cells")

"""The last resort: tables that the settings name by their cells."""

from dataclasses import replace
from functools import reduce
from pathlib import PurePosixPath

import numpy as np

from ulae_pipeline.extracts.cells.years import parse_moment
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.header_rows import is_period
from ulae_pipeline.extracts.layout.row_kinds import is_figure
from ulae_pipeline.extracts.layout.sheet import CellSheet, Span, column_letters, take
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Unreadable
from ulae_pipeline.model.settings.reading import CELL_RANGE


def span_of(cells: str) -> Span:
    def number(letters: str) -> int:
        return reduce(lambda total, letter: 26 * total + ord(letter) - ord("A") + 1, letters, 0)

    left, top, right, bottom = CELL_RANGE.findall(cells)[0]
    return Span(int(top) - 1, number(left) - 1, int(bottom), number(right))


def range_block(sheet: CellSheet, name: str, span: Span, options: Options) -> Block:
    """Its top row holds the headers, unless it starts with a year. Then columns go by letter."""
    place = ", ".join(filter(None, (sheet.where.place, f"cells {span}")))
    where = replace(sheet.where, place=place, range_name=name)
    columns = sheet.columns[span.left : span.right]
    if span.top >= sheet.height or len(columns) < 2:
        raise Unreadable(f"The cells {span} hold no table.", f"Correct {where.setting('cells')}.")
    top = sheet.rows_at(np.array([span.top]))[span.top][span.left : span.right]
    has_headers = parse_moment(top[0]) is None and not (is_figure(top[0]) and options.own.down)
    letters = [column_letters(span.left + at) for at in range(len(columns))]
    pairs = zip(top, letters, strict=True)
    headers = [text or letter for text, letter in pairs] if has_headers else letters
    rows = np.arange(span.top + has_headers, min(span.bottom, sheet.height))
    block = Block(
        where=where,
        options=options,
        convention=sheet.convention,
        headers=headers,
        columns=[take(column, rows) for column in columns],
        rows=rows + 1,
        header_row=span.top + 1,
        span=span,
        names=(where.sheet or PurePosixPath(where.file).name.partition(".")[0],),
    )
    if options.own.across == "age" and not any(map(is_period, headers)):
        # Headers such as "1st report" say only that each column is a year older than the last.
        ages = iter(range(1, len(headers)))
        named = [text if options.mapped(text) else str(next(ages)) for text in headers[1:]]
        block = replace(block, headers=[headers[0], *named])
    return block

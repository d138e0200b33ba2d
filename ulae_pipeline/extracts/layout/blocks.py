"""Cut a sheet into its tables, leaving out titles, blank rows and footnotes."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

import numpy as np
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.text import distinct, folded
from ulae_pipeline.extracts.labels.keys import YEAR_ROLES
from ulae_pipeline.extracts.layout.block import Block, role_of
from ulae_pipeline.extracts.layout.footnotes import without_footnotes
from ulae_pipeline.extracts.layout.header_rows import Header, HeaderFinder, is_period
from ulae_pipeline.extracts.layout.odd_rows import note_text_amid, refuse_uneven_rows, text_line
from ulae_pipeline.extracts.layout.row_kinds import RowKind, is_figure
from ulae_pipeline.extracts.layout.sheet import CellSheet, Span, column_letters, take
from ulae_pipeline.extracts.options import OptionFinder, Options
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.keys import Ints

# Below this many rows, only those without a year are looked at one by one.
_ROWS_INSPECTED = 400
_ROWS_SEARCHED_FOR_A_HEADER = 5000
UNNAMED = "(no header)"


def find_blocks(
    sheet: CellSheet, finder: OptionFinder, report: Report, taken: Sequence[Span] = ()
) -> list[Block]:
    """`taken`: the ranges that the settings name, each in place of any table that it touches."""
    options = finder.find(sheet.where.file, sheet.where.sheet)
    rows = _rows_to_inspect(sheet, options)
    layout = HeaderFinder(rows, options)
    headers = layout.headers()
    if not headers:
        return []
    if not taken:
        _note_rows_above(sheet, rows, headers[0], report)
    top: tuple[str, ...] | None = None
    blocks = []
    for at, header in enumerate(headers):
        labels, body = layout.labels(header)
        later = (other.row for other in headers[at + 1 :] if other.shares_columns(header))
        stop = next(later, sheet.height)
        floor = max((h.row + 1 for h in headers[:at] if h.shares_columns(header)), default=0)
        titles = _titles(layout, header, floor, is_first=not floor)
        if (banner := _banner(layout, header, labels)) is not None:
            titles = (*banner, *titles[1:])
        elif _is_wrapped(layout, header, labels):
            titles = titles[1:]
        where = sheet.where
        if len(headers) > 1:
            start = f"table at {column_letters(header.start)}{header.row + 1}"
            place = f"{where.place}, {start}" if where.place else start
            where = replace(where, place=place, title=titles[0] if titles else place)
        data, notes = _split_rows(sheet, layout, rows, header, range(body, stop))
        span = Span(header.row, header.start, int(data.max(initial=header.row)) + 1, header.stop)
        if any(map(span.overlaps, taken)):
            continue
        if stop < sheet.height:
            # What stands right above the next table is its title, not this one's footnote.
            next_titles = _titles(layout, header._replace(row=stop), body, is_first=False)
            notes = {row: text for row, text in notes.items() if text not in next_titles[:1]}
        note_text_amid(where, notes, data, report)
        stem = PurePosixPath(where.file).name.partition(".")[0]
        block = Block(
            where=where,
            options=finder.find(
                where.file, where.sheet, (*titles, where.place) if where.title else titles
            ),
            convention=sheet.convention,
            headers=labels,
            columns=[take(column, data) for column in sheet.columns[header.start : header.stop]],
            rows=data + 1,
            header_row=header.row + 1,
            span=span,
            titles=titles,
            names=(where.sheet or stem,),
            surroundings=(*notes.values(), *(top or ())),
        )
        top = titles if top is None else top
        if not block.options.own.ignore:
            block = _with_field_counts_checked(block, sheet, header, report)
        blocks.append(_without_empty_columns(block, header.start))
    return [_addressed(block, blocks) for block in blocks]


def _addressed(block: Block, blocks: list[Block]) -> Block:
    """Settings go by a table's place where its title would reach other tables as well."""
    words = f" {folded(block.where.title)} "
    others = (title for each in blocks if each is not block for title in each.titles)
    if any(words in f" {folded(title)} " for title in others):
        return replace(block, where=replace(block.where, title=block.where.place))
    return block


def _rows_to_inspect(sheet: CellSheet, options: Options) -> dict[int, list[str]]:
    rows = sheet.rows_at(np.arange(min(sheet.height, _ROWS_INSPECTED)))
    if sheet.height <= _ROWS_INSPECTED:
        return rows
    layout = HeaderFinder(rows, options)
    year_columns = (
        header.start + at
        for header in layout.headers()
        for at, label in enumerate(layout.labels(header)[0])
        if role_of(label, options) in YEAR_ROLES
    )
    anchor = next(year_columns, None)
    if anchor is None:
        return sheet.rows_at(np.arange(min(sheet.height, _ROWS_SEARCHED_FOR_A_HEADER)))
    years = distinct(sheet.columns[anchor])
    is_odd = years.where([not is_figure(text) for text in years.texts])
    if sheet.field_counts is not None:
        is_odd |= sheet.field_counts < 2
    # The rows after an odd one tell a header from a footnote.
    odd = np.flatnonzero(is_odd)
    odd = np.unique(np.concatenate([odd, odd + 1, odd + 2]))
    return rows | sheet.rows_at(odd[(odd >= _ROWS_INSPECTED) & (odd < sheet.height)])


def _banner(layout: HeaderFinder, header: Header, labels: list[str]) -> list[str] | None:
    """The text over the ages, where the rest of its row heads the columns at their left."""
    cells = layout.cells(header.row, header)
    first = next(at for at, cell in enumerate(cells) if cell)
    above = layout.cells(layout.row_above(header), header)
    if not is_period(cells[first]) or sum(map(bool, labels[:first])) < 2:
        return None
    return [text for text in [text_line(above[first:])] if text]


def _is_wrapped(layout: HeaderFinder, header: Header, labels: list[str]) -> bool:
    """Whether the row above is the top of several headers, and so not the table's title."""
    above = layout.cells(header.row - 1, header)
    tops = [cell for cell, label in zip(above, labels, strict=False) if cell and cell in label]
    is_text = layout.kind(header.row - 1, header) is RowKind.TEXT
    return is_text and len(tops) > 1 and len(tops) == sum(map(bool, above))


def _titles(layout: HeaderFinder, header: Header, floor: int, *, is_first: bool) -> tuple[str, ...]:
    lines: dict[int, str] = {}
    for row in range(header.row - 1, floor - 1, -1):
        kind, cells = layout.kind(row, header), layout.cells(row, header)
        if kind is RowKind.DATA and not is_first:
            return tuple(without_footnotes(lines, row))
        if kind is RowKind.DATA and sum(map(is_figure, cells)) != 1:
            break
        filled = [cell for cell in cells if cell]
        if kind is RowKind.DATA and len(filled) == 2:
            lines[row] = f"{filled[0].rstrip(':')}: {filled[1]}"
        elif kind in (RowKind.TEXT, RowKind.DATA):
            lines[row] = text_line(cells)
    return tuple(lines.values())


def _note_rows_above(
    sheet: CellSheet, rows: dict[int, list[str]], first: Header, report: Report
) -> None:
    above = [
        row + 1
        for row, cells in rows.items()
        if row < first.row - 1 and sum(map(is_figure, cells[first.start : first.stop])) > 1
    ]
    if above:
        message = (
            f"{sheet.where}: rows {listed(above)} hold figures under no known header, "
            "and were not used."
        )
        report.note("warning", "rows_not_used", message)


def _split_rows(
    sheet: CellSheet, layout: HeaderFinder, rows: dict[int, list[str]], header: Header, body: range
) -> tuple[Ints, dict[int, str]]:
    """The positions of a table's data rows, and its other text by row."""
    is_data = np.ones(len(body), dtype=bool)
    notes = {}
    for row in body if len(body) < len(rows) else [row for row in rows if row in body]:
        kind, cells = layout.kind(row, header), layout.cells(row, header)
        if kind is RowKind.TEXT and layout.kind(row - 1, header) is RowKind.DATA:
            # Text that lines up with the data is a damaged row, which must be refused.
            is_amid = row + 1 < body.stop and layout.kind(row + 1, header) is RowKind.DATA
            if (is_amid and sum(map(bool, cells)) > 2) or _is_cut_off(sheet, row):
                continue
        if kind is RowKind.TEXT and _heads_another_table(layout, header, row, body):
            continue
        if kind is not RowKind.DATA:
            is_data[row - body.start] = False
        if kind is RowKind.TEXT:
            notes[row] = text_line(cells)
    return np.flatnonzero(is_data) + body.start, notes


def _heads_another_table(layout: HeaderFinder, header: Header, row: int, body: range) -> bool:
    """Words after a gap, one over each figure below. Those rows must not pass for this table's."""
    if not body.start + 1 < row < body.stop - 1 or any(layout.cells(row - 1, header)):
        return False
    own, below = (list(map(bool, layout.cells(each, header))) for each in (row, row + 1))
    return (
        sum(own) > 1
        and own == below
        and all(map(is_figure, filter(None, layout.cells(row + 1, header))))
    )


def _is_cut_off(sheet: CellSheet, row: int) -> bool:
    """A text file's last line, which starts as the one before it does and then stops."""
    if sheet.field_counts is None or row != sheet.height - 1:
        return False
    before, last = (sheet.columns[0][at].as_py() or "" for at in (row - 1, row))
    is_short = sheet.field_counts[row] < sheet.field_counts[row - 1]
    return bool(is_short and last and before.startswith(last))


def _with_field_counts_checked(
    block: Block, sheet: CellSheet, header: Header, report: Report
) -> Block:
    if sheet.field_counts is None or not len(block.rows) or header.stop < len(sheet.columns):
        return block
    counts = sheet.field_counts[block.rows - 1]
    top = range(header.row, header.row + 1)
    is_long = refuse_uneven_rows(sheet, block.where, top, block.rows - 1, report)
    named = header.start + max(at for at, label in enumerate(block.headers) if label) + 1
    short_rows = tuple(block.rows[counts < named].tolist())
    return replace(block, short_rows=short_rows).keeping(~is_long)


def _without_empty_columns(block: Block, start: int) -> Block:
    headers, columns = [], []
    for at, (label, column) in enumerate(zip(block.headers, block.columns, strict=True)):
        if label or pc.any(pc.match_substring_regex(column, r"\S")).as_py():
            headers.append(label or f"{column_letters(start + at)} {UNNAMED}")
            columns.append(column)
    return replace(block, headers=headers, columns=columns)

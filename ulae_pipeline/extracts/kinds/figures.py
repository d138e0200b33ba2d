"""Read a table's columns of figures, under the one decimal mark that the table uses."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.numbers import (
    ParsedColumn,
    is_text,
    parse_column,
    shows_decimal_comma,
)
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.limits import LARGEST_FIGURE
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import Floats

_SAMPLE = 20_000
_ROWS_WORTH_THREADS = 20_000


def read_figures(
    block: Block, indices: Sequence[int], report: Report, *, are_whole: bool = False
) -> dict[int, ParsedColumn]:
    """`are_whole`: the amounts have no decimals, as in a statement, so 1,196 is not in doubt."""
    decimal = block.options.decimal or _decimal_mark(block, indices, are_whole, report)
    other = "," if decimal == "." else "."
    answers = [_marked_with(block, other)]
    remedy = "Correct it, or say that the table has another decimal mark."
    parse = partial(parse_column, decimal=decimal, typed_too=block.convention == "workbook")
    with ThreadPoolExecutor(2) as threads:  # Arrow parses outside Python's lock
        each = threads.map if len(block.rows) > _ROWS_WORTH_THREADS else map
        figures = dict(zip(indices, each(parse, [block.columns[i] for i in indices]), strict=True))
    if decimal == "." and not block.options.decimal and any(x.bad.any() for x in figures.values()):
        columns = [block.columns[index] for index in indices]
        if shows_decimal_comma(columns, typed_too=block.convention == "workbook"):
            message = (
                f"{block.where}: its figures are written with a decimal comma, as in 1.234,56."
            )
            report.note("info", "decimal_mark", message)
            figures = {index: parse(block.columns[index], decimal=",") for index in indices}
    for index in indices:
        column = block.columns[index]
        values = figures[index].values
        is_huge = (values >= LARGEST_FIGURE) | (values <= -LARGEST_FIGURE)
        block.refuse_cells(report, index, is_huge, "No amount is this large.", "Correct it.")
        if (bad := figures[index].bad).any():
            marked = np.zeros(len(bad), dtype=bool)
            if is_text(column):
                has_mark = pc.match_substring_regex(column, r"^\W*\d[^[:alpha:]]*[.,]\d+\W*$")
                marked = has_mark.fill_null(False).to_numpy()
            block.refuse_cells(
                report, index, bad & marked, "This is not a number.", remedy, answers
            )
            block.refuse_cells(
                report,
                index,
                bad & ~marked,
                "This is not a number.",
                "Write a finite number or leave the cell blank; recalculate and save any formula.",
            )
    return figures


def read_measures(block: Block, indices: Sequence[int], report: Report) -> dict[int, Floats]:
    """Figures for which a blank, or a mark such as n/a, is missing."""
    figures = read_figures(block, indices, report)
    marked = [np.isnan(each.values) & ~each.blank & ~each.bad for each in figures.values()]
    if marked and len(rows := np.unique(block.rows[np.any(marked, axis=0)])):
        message = (
            f"{block.where}: cells marked n/a, XXX or the like are taken as missing, not as zero "
            f"(rows {listed(rows.tolist())})."
        )
        report.note("info", "marked_missing", message)
    return {index: each.values for index, each in figures.items()}


def _decimal_mark(block: Block, indices: Sequence[int], are_whole: bool, report: Report) -> str:
    if block.convention == "point":
        return "."
    texts = [block.columns[index] for index in indices if is_text(block.columns[index])]
    marked = [
        column.filter(pc.or_(pc.match_substring(column, "."), pc.match_substring(column, ",")))
        for column in texts
    ]
    sample = pa.chunked_array([c for each in marked for c in each[:_SAMPLE].chunks], pa.string())
    votes = {mark: len(_matching(sample, _only_with(mark))) for mark in ".,"}
    if any(votes.values()):
        # A workbook's own numbers have a point, so a comma in its text must be declared.
        return "," if votes[","] > votes["."] and block.convention != "workbook" else "."
    marks = "." if are_whole or block.convention == "workbook" else ".,"
    if unclear := _matching(sample, rf"^\D*[1-9]\d{{0,2}}[{marks}]\d{{3}}\D*$"):
        example = unclear[0].strip()
        setting = block.where.setting('decimal = "." or decimal = ","')
        if block.convention != "either":
            message = f"The mark in {example} could set off decimals or thousands."
            raise Unreadable(message, "Say which.", answers=[_marked_with(block, m) for m in ".,"])
        message = (
            f"{block.where}: no figure shows the decimal mark, so {example} is read with "
            f"a point for decimals and a comma for thousands. To be sure, set {setting}."
        )
        report.note("warning", "decimal_mark", message)
    return "."


def _marked_with(block: Block, mark: str) -> Answer:
    return block.where.answer(f"One and a half is written 1{mark}5.", f'decimal = "{mark}"')


def _matching(texts: pa.ChunkedArray, pattern: str) -> list[str]:
    return list(texts.filter(pc.match_substring_regex(texts, pattern)).to_pylist())


def _only_with(mark: str) -> str:
    """Matches a figure that can only be read with this decimal mark."""
    group = "," if mark == "." else "."
    return (
        rf"\d[{mark}](\d\d?|\d{{4,}})([^\d.,]*$|[eE])|\d[{group} \x{{a0}}]\d{{3}}[{mark}]\d"
        rf"|[{group}]\d{{3}}[{group}]\d{{3}}|(^\D*0|\d{{4}})[{mark}]\d"
    )

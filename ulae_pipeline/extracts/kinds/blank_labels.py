"""What a blank company, line or year stands for. One that is left blank is refused later."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from ulae_pipeline.extracts.cells.text import Distinct, distinct
from ulae_pipeline.extracts.layout.block import Block, role_of
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.keys import ALL, Flags


def filled_down(
    block: Block,
    indices: Sequence[int | None],
    report: Report,
    *,
    calendar_figures: Sequence[int] = (),
) -> Block:
    """Labels that head a group of rows, as merged cells and pivot tables leave them.

    A blank line whose row holds only `calendar_figures` that no line has is company-wide instead.
    """
    columns = list(block.columns)
    # A table with no header row, such as Parquet, was not laid out for the eye.
    is_laid_out = block.header_row is not None
    for index in dict.fromkeys(index for index in indices if index is not None):
        column = distinct(columns[index])
        if "" not in column.texts or (is_blank := column.blank()).all():
            continue
        header, written = block.headers[index], column.codes[~is_blank]
        # A label that is written twice running shows that blanks mean something else.
        is_habit = is_laid_out and not is_blank[0] and not (written[1:] == written[:-1]).any()
        is_habit = is_habit and 2 * is_blank.sum() >= len(written)
        is_apart = False
        if role_of(header, block.options) in ("line", "segment"):
            is_apart = _have_figures_of_their_own(block, is_blank, calendar_figures)
            is_habit = is_habit and _heads_groups(column, is_blank, is_apart=is_apart)
        if is_habit:
            codes = written[np.cumsum(~is_blank) - 1]
            columns[index] = pa.chunked_array([pa.array(column.texts).take(codes)])
            message = f"{block.where}: blanks in {header!r} take the label above them."
            report.note("info", "labels_filled_down", message)
        elif is_apart:
            texts = pa.array([text or ALL for text in column.texts])
            columns[index] = pa.chunked_array([texts.take(column.codes)])
            message = (
                f"{block.where}: rows {listed(block.rows[is_blank].tolist())} name no line and "
                "hold figures that no line has, so they are taken as company-wide."
            )
            report.note("info", "line_assumed", message)
    return replace(block, columns=columns)


def _heads_groups(column: Distinct, is_blank: Flags, *, is_apart: bool) -> bool:
    """Blanks under the last line alone may as well be the company's own rows."""
    heads = column.codes[:-1][~is_blank[:-1] & is_blank[1:]]
    labels = int((~is_blank).sum())
    if labels == 1 or (is_blank[1] and not is_apart):
        return True
    return len(np.unique(heads)) > 1 and 2 * len(heads) >= labels


def _have_figures_of_their_own(block: Block, is_blank: Flags, figures: Sequence[int]) -> bool:
    filled = [~distinct(block.columns[index]).blank() for index in figures]
    theirs = [each for each in filled if each[is_blank].any()]
    return bool(theirs) and not any(each[~is_blank].any() for each in theirs)

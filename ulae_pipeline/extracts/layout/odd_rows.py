"""Rows that are not a table's data, whether it is one of years or of claims."""

from collections.abc import Iterable

import numpy as np

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.layout.sheet import CellSheet, take
from ulae_pipeline.extracts.report import Report, Where, listed
from ulae_pipeline.model.keys import Flags, Ints


def text_line(cells: Iterable[str]) -> str:
    """A title or a note that is spread over several cells."""
    return " | ".join(filter(None, cells)).replace(": | ", ": ")


def note_text_amid(where: Where, texts: Iterable[int], data: Ints, report: Report) -> list[int]:
    """Those of the rows of text that stand above some of the data. All count from 0."""
    if amid := [row for row in texts if len(data) and row < data[-1]]:
        message = (
            f"{where}: rows {listed([row + 1 for row in amid])} hold only text and were skipped. "
            "If they head sections for different lines or valuations, put those in a column "
            "instead."
        )
        report.note("warning", "rows_not_used", message)
    return amid


def refuse_uneven_rows(
    sheet: CellSheet, where: Where, header: range, data: Ints, report: Report, *, fewest: int = 0
) -> Flags:
    """The rows of `data` whose cells may have shifted, as an unquoted 1,234 shifts them."""
    if sheet.field_counts is None or not len(data):
        return np.zeros(len(data), dtype=bool)
    counts, expected = sheet.field_counts[data], int(sheet.field_counts[header].max())
    is_uneven: Flags = (counts > max(expected, counts.min())) | (counts < fewest)
    for column in sheet.columns[expected:]:
        is_uneven |= ~distinct(take(column, data)).blank()
    problems = (
        where.problem(
            f"The row has {counts[at]} fields and the header has {expected}.",
            "Put quotes round any value that holds the separator, or export the file again.",
            row=int(data[at]) + 1,
        )
        for at in np.flatnonzero(is_uneven)
    )
    report.refuse_many("uneven rows", problems, int(is_uneven.sum()))
    return is_uneven

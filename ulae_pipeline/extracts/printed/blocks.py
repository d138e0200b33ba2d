"""One printed block of Schedule P: column numbers above rows that start with Prior."""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

from ulae_pipeline.extracts.printed.columns import PlacedFigure, PrintedColumns
from ulae_pipeline.extracts.printed.figures import figure, whole_figures
from ulae_pipeline.extracts.printed.page import PrintedPage, TextLine, UncertainTable, Word, squeeze
from ulae_pipeline.model.keys import PRIOR, TOTALS
from ulae_pipeline.model.schedule_p import POOLING_COLUMN

_YEAR = r"(?:19|20|21)\d\d"
_PRIOR = rf"(?:{_YEAR}(?:AND)?)?PRIOR(?:YEARS|TO{_YEAR})?"
# Up to three digits of a page number in the margin may come before the line's own number.
_LABEL = re.compile(rf"\d{{0,5}}?(?:(?P<prior>{_PRIOR})|(?P<year>{_YEAR})|(?P<totals>TOTALS?))")
_STARTS_WITH_PRIOR = re.compile(rf"\d{{0,5}}{_PRIOR}(?![A-WYZ])")
_STARTS_WITH_YEAR = re.compile(rf"\d{{0,5}}?{_YEAR}")


class Row(NamedTuple):
    label: int | None  # the accident year, PRIOR or TOTALS; None where only numbered
    cells: dict[int, PlacedFigure]
    sheet_row: int | None


@dataclass
class PrintedRows:
    page: PrintedPage
    columns: PrintedColumns
    rows: list[Row]
    in_doubt: bool  # whether anything was inferred, so that the reading needs proof
    has_side_figures: bool

    @property
    def has_figures(self) -> bool:
        return any(
            cell.value and not math.isnan(cell.value) and column != POOLING_COLUMN
            for row in self.rows
            for column, cell in row.cells.items()
        )


def table_lines(lines: list[TextLine]) -> list[TextLine]:
    """The lines without stamps and typed rules."""
    return [line for line in lines if line.squeezed and not line.is_none_stamp]


def starts_with_prior(line: TextLine) -> bool:
    return bool(_STARTS_WITH_PRIOR.match(line.squeezed))


def block_starts(lines: list[TextLine]) -> list[int]:
    """Where each block's first row is. Later blocks of Part 1 may print line numbers alone."""
    numbers = [squeeze(line.words[0].text) for line in lines]
    return [
        index
        for index, line in enumerate(lines[:-1])
        if (starts_with_prior(line) and _STARTS_WITH_YEAR.match(lines[index + 1].squeezed))
        or numbers[index : index + 4] == ["1", "2", "3", "4"]
    ]


def read_block(page: PrintedPage, lines: list[TextLine], columns: PrintedColumns) -> PrintedRows:
    """The rows at the head of these lines, up to Totals or the first line that is not a row."""
    block = PrintedRows(page, columns, [], in_doubt=not page.is_sheet, has_side_figures=False)
    for number, line in enumerate(lines, start=1):
        label_words, words = _split_label(whole_figures(line.words), columns)
        text = squeeze("".join(word.text for word in label_words))
        if match := _LABEL.fullmatch(text):
            label = PRIOR if match["prior"] else TOTALS if match["totals"] else int(match["year"])
        elif text == str(number):
            label = None
        else:
            break
        if block.rows and label is None and block.rows[0].label is not None:
            break
        # Wide tables repeat the line number on the right, and people work beside a sheet's table.
        beside = [word for word in words if columns.is_beyond(word)]
        if page.is_sheet or [squeeze(word.text) for word in beside] == [str(number)]:
            words = words[: len(words) - len(beside)]
            if any(figure(w.text) is not None and squeeze(w.text) != str(number) for w in beside):
                block.in_doubt = block.has_side_figures = True
        cells = columns.cells(words, f"line {number}", line.sheet_row)
        if any(cell.word.left != columns.head(column).left for column, cell in cells.items()):
            block.in_doubt = True
        block.rows.append(Row(label, cells, line.sheet_row))
        if label == TOTALS:
            break
    if not block.rows:
        raise UncertainTable("its first row does not line up with its columns.", lines[0].sheet_row)
    return block


def _split_label(words: list[Word], columns: PrintedColumns) -> tuple[list[Word], list[Word]]:
    count = sum(columns.is_label(word) for word in words)
    for index, word in enumerate(words[:3]):
        if "TOTAL" in word.text.upper():  # Part 2 prints this label under column 10
            count = max(count, index + 1)
    return words[:count], words[count:]


def heading_years(heading: list[TextLine], columns: PrintedColumns) -> dict[int, int]:
    """The year-ends printed over a triangle, by column number."""
    for line in heading:
        years = [w for w in line.words if re.fullmatch(_YEAR, w.text) and not columns.is_label(w)]
        if len(years) > 2:
            cells = columns.cells(years, "the row of years", line.sheet_row)
            return {column: int(cell.value) for column, cell in cells.items()}
    return {}

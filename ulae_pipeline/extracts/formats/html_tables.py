"""An HTML table laid out in rows and columns, as Excel lays it out."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import accumulate

from ulae_pipeline.extracts.cells.numbers import is_number
from ulae_pipeline.extracts.formats.merged_labels import MergedDown, repeat_merged_labels
from ulae_pipeline.extracts.formats.worksheet import LAST_ROW, Rows, put, require_room

_WIDEST_SPAN = 1000  # as in a browser
_EXCEL_EPOCH = date(1899, 12, 30)
_DATE_SHOWN = re.compile(r"\d[-/]\w|\d\.\d+\.\d\d(\d\d)?$|[a-zA-Z]{3}\W+\d|\d [a-zA-Z]{3}")


@dataclass(slots=True)
class Flow:
    """A page or a cell: lines of text and whole tables, one beneath another."""

    attributes: dict[str, str | None] = field(default_factory=dict)
    rows: Rows = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    has_table: bool = False

    def end_line(self, *, even_if_blank: bool = False) -> None:
        text = " ".join("".join(self.words).split())
        self.words.clear()
        if text or even_if_blank:
            self.rows.append([text] if text else [])

    def content(self) -> Rows:
        """A cell's own tables, or else its one value."""
        if self.has_table:
            return self.rows
        lines = [str(row[0]) for row in self.rows if row]
        # Figures one above another must not pass for one figure with spaces in it.
        is_stack = len(lines) > 1 and all(map(is_number, lines))
        return [[_value(("; " if is_stack else "\n").join(lines), self.attributes)]]

    def span(self, name: str, most: int) -> int:
        digits = re.match(r"\s*(\d{1,9})", self.attributes.get(name) or "")
        if digits is None:
            return 1
        return min(int(digits[1]), most) or (most if name == "rowspan" else 1)


class HtmlTable:
    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._cells: list[tuple[int, int, int, Rows]] = []  # row, first and last column, content
        self._lines: list[int] = []  # of each row's longest text
        self._spanned_until: dict[int, int] = {}  # by column, the last row of a cell from above
        self._merges: list[MergedDown] = []
        self._column = 0
        self._is_in_row = False
        self.cell: Flow | None = None

    def begin_row(self) -> None:
        self.end_row()
        self._lines.append(1)
        self._column, self._is_in_row = 0, True

    def end_row(self) -> None:
        self.end_cell()
        self._is_in_row = False

    def end_section(self) -> None:
        self.end_row()
        self._spanned_until.clear()
        last = len(self._lines) - 1
        self._merges = [each._replace(bottom=min(each.bottom, last)) for each in self._merges]

    def begin_cell(self, attributes: dict[str, str | None]) -> None:
        self.end_cell()
        if not self._is_in_row:
            self.begin_row()
        self.cell = Flow(attributes)

    def end_cell(self) -> None:
        if (cell := self.cell) is None:
            return
        self.cell = None
        cell.end_line()
        row, first = len(self._lines) - 1, self._column
        while self._spanned_until.get(first, -1) >= row:
            first += 1
        self._column = first + cell.span("colspan", _WIDEST_SPAN)
        require_room(row + 1, self._column, self._sheet)
        if (down := cell.span("rowspan", LAST_ROW)) > 1:
            self._spanned_until |= dict.fromkeys(range(first, self._column), row + down - 1)
        elif not cell.has_table:
            self._lines[row] = max(self._lines[row], len(cell.rows))
        if (content := cell.content()) != [[""]]:
            self._cells.append((row, first, self._column - 1, content))
            if down > 1 and not cell.has_table:
                self._merges.append(MergedDown(first, row, row + down - 1))

    def laid_out(self, *, breaks_make_rows: bool) -> Rows:
        """A cell that spans others has its value at the top left, as in any workbook."""
        self.end_section()
        heights = [1] * len(self._lines)
        widths = [1] * (1 + max((last for _, _, last, _ in self._cells), default=0))
        for row, first, last, content in self._cells:
            heights[row] = max(heights[row], len(content))
            if (width := max(map(len, content), default=0)) > 1:
                widths[last] += max(0, width - sum(widths[first : last + 1]))
        above = 0
        if breaks_make_rows:
            # Excel gives each line of a cell a row. Here a cell stays whole, and blank rows keep
            # the count: above the table for its headers, which must stay together.
            figures = (row for row, _, _, content in self._cells if _has_figure(content))
            body = next(figures, len(heights))
            above = sum(self._lines[:body]) - body
            heights[body:] = map(max, heights[body:], self._lines[body:])
        tops, lefts = list(accumulate(heights, initial=above)), list(accumulate(widths, initial=0))
        require_room(tops[-1], lefts[-1], self._sheet)
        rows: Rows = [[] for _ in range(tops[-1])]
        for row, first, _, content in self._cells:
            for down, values in enumerate(content, tops[row]):
                for across, value in enumerate(values, lefts[first]):
                    put(rows, down, across, value)
        merges = (MergedDown(lefts[x.column], tops[x.top], tops[x.bottom]) for x in self._merges)
        repeat_merged_labels(rows, merges)
        return rows


def _has_figure(content: Rows) -> bool:
    return any(is_number(str(value)) for values in content for value in values)


def _value(shown: str, attributes: dict[str, str | None]) -> object:
    """Excel and LibreOffice keep the unrounded number beside the text that is shown."""
    if error := attributes.get("x:err"):
        return error
    stored = attributes.get("x:num") or attributes.get("sdval")
    if not stored and "x:num" in attributes and re.fullmatch(r"-?\d+(\.\d+)?", shown):
        stored = shown
    if stored and re.fullmatch(r"-?[\d.]+([eE][-+]?\d\d?)?", stored) and not _is_error(shown):
        with suppress(ValueError, OverflowError):
            number = float(stored)
            if _DATE_SHOWN.search(shown) and not is_number(shown.rstrip("%")):
                return _EXCEL_EPOCH + timedelta(int(number))
            return number
    return shown


def _is_error(shown: str) -> bool:
    return re.match(r"#[A-Z]|Err:", shown) is not None

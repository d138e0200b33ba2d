"""One worksheet, written from the top down."""

from collections.abc import Sequence
from io import BytesIO
from math import isnan
from textwrap import wrap
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name

from ulae_pipeline.exhibits.content.company import valuation_day
from ulae_pipeline.exhibits.content.listing import MISSING, Column, Listing, one_line, show
from ulae_pipeline.exhibits.workbook.printing import Extent, set_up_printing
from ulae_pipeline.exhibits.workbook.styles import FONT, Styles
from ulae_pipeline.model.run_record import RunRecord

COLUMNS = 8  # what paragraphs span; a table may be wider
_LABEL_WIDTH = 36
_NARROWEST = 11.5
_LINE_HEIGHT = 13.5
_TALLEST_ROW = 409.0
_LONGEST_TEXT = 32_000
_TITLE_ROWS = 3
_INTRODUCTION_ROWS = 5
_MOST_FOOTNOTES_IN_A_COLUMN = 5
_ANY_NUMBER = 10**15


class Binder:
    """A workbook in memory, and what all its pages share."""

    def __init__(
        self, record: RunRecord, owner: str, subtitle: str, decimals: int, largest: float
    ) -> None:
        self.record, self.owner, self.subtitle = record, owner, subtitle
        widest = show(-largest, "amount", decimals)
        self.width = max(_NARROWEST, sum(1 if c.isdigit() else 0.5 for c in widest) + 1.5)
        self._content = BytesIO()
        options = {"in_memory": True, "default_format_properties": FONT}
        self.workbook = Workbook(self._content, options)
        # The valuation date in place of the clock, so that the same run gives the same bytes.
        self.workbook.set_properties(
            {"title": "Loss adjustment expense reserves", "created": valuation_day(record)}
        )
        self.styles = Styles(self.workbook, decimals)
        self.pages: list[Page] = []

    def close(self) -> bytes:
        for page in self.pages:
            page.finish()
        self.workbook.close()
        return self._content.getvalue()


class Page:
    """Rows and columns count from 0; column 0 holds the labels."""

    def __init__(self, binder: Binder, name: str, title: str, about: str = "") -> None:
        self.binder, self.name, self.about = binder, name, about or title
        self.sheet = binder.workbook.add_worksheet(name)
        self.row = _TITLE_ROWS
        self._columns, self._repeated_rows = COLUMNS, _TITLE_ROWS
        self._heights = {0: 20.0}
        self._starts: dict[int, bool] = {}  # where a page may break, and whether it must
        self._held_until = 0
        self._bands: dict[int, str] = {}
        self._written: set[int] = set()
        self._inputs: dict[tuple[float, float], list[str]] = {}
        binder.pages.append(self)
        self.put(0, 0, title, "title")
        self.subtitle(binder.subtitle)

    def subtitle(self, words: str) -> None:
        self.put(1, 0, f"{self.binder.owner}. {words}", "subtitle")

    def address(self, row: int, column: int) -> str:
        """The cell, as another sheet refers to it."""
        return f"'{self.name}'!${xl_col_to_name(column)}${row + 1}"

    def put(
        self, row: int, column: int, value: Any, style: str, *roles: str, formula: str = ""
    ) -> None:
        """A formula's value is stored with it, for readers that do not calculate."""
        look = self.binder.styles.of(style, *roles)
        self._written.add(row)
        if not isinstance(value, str) and isnan(value):
            value = "" if "input" in roles or "follows" in roles else MISSING
        if formula:
            self.sheet.write_formula(row, column, formula, look, value)
        else:
            self._write(row, column, value, look)

    def _write(self, row: int, column: int, value: Any, look: Any) -> None:
        if not isinstance(value, str):
            self.sheet.write_number(row, column, value, look)
        elif value:
            self.sheet.write_string(row, column, _as_text(value), look)
        else:
            self.sheet.write_blank(row, column, None, look)

    def text(
        self, row: int, column: int, span: int, words: str, *roles: str, formula: str = ""
    ) -> None:
        """Words across some columns. Excel does not fit a row to merged cells, so this does."""
        if span > 1:
            look = self.binder.styles.of("text", *roles)
            self.sheet.merge_range(row, column, row, column + span - 1, "", look)
        self.put(row, column, words, "text", *roles, formula=formula)
        self._fit(row, column, span, words, roles)

    def accept(self, cells: str, least: float = -_ANY_NUMBER, most: float = _ANY_NUMBER) -> None:
        """Refuses text typed into inputs, which would count as no selection."""
        self._inputs.setdefault((least, most), []).append(cells)

    def paragraph(self, words: str, role: str = "plain", formula: str = "") -> None:
        self.text(self.row, 0, COLUMNS, words, role, formula=formula)
        self.row += 1

    def notes(self, notes: Sequence[str]) -> None:
        for note in notes:
            self.paragraph(note, "note")
        self.row += 1

    def footnotes(self, notes: Sequence[str]) -> None:
        """In two columns where there are many."""
        half = (len(notes) + 1) // 2 if len(notes) > _MOST_FOOTNOTES_IN_A_COLUMN else 0
        for offset, note in enumerate(notes if half else ()):
            column, span = (0, 3) if offset < half else (3, COLUMNS - 3)
            self.text(self.row + offset % half, column, span, note, "aside" if column else "note")
        self.row += half
        self.notes(() if half else notes)

    def heading(self, words: str, role: str = "caption", new_page: bool = False) -> None:
        if role == "section":
            self._starts[self.row] = new_page
            self._bands[self.row] = words
        self.keep_together()
        self._held_until = self.row + (_INTRODUCTION_ROWS if role == "section" else 1)
        self.paragraph(words, role)
        self._heights[self.row - 1] = self._heights.get(self.row - 1, _LINE_HEIGHT) + 3

    def keep_together(self) -> None:
        """What follows is not split across pages if it can be helped."""
        if self.row > self._held_until:
            self._starts.setdefault(self.row, False)

    def frame(
        self, corner: str, labels: Sequence[str], headings: Sequence[str], first_number: int = 0
    ) -> int:
        """A table's headings and row labels. Gives its first row, and moves on past its last."""
        if first_number:
            self.keep_together()
            for offset in range(len(headings)):
                self.put(self.row, offset + 1, f"({first_number + offset})", "year", "number")
            self.row += 1
            self._held_until = self.row
        self._headings([Column(corner, "text"), *map(Column, headings)])
        first = self.row
        for label in labels:
            # Years and ages are numbers, so that formulas can look them up.
            if label.isascii() and label.isdigit() and str(int(label)) == label[:9]:
                self.put(self.row, 0, int(label), "text")
            else:
                self.text(self.row, 0, 1, label)
            self.row += 1
        return first

    def listing(self, listing: Listing, titled: bool = True) -> int:
        """A table of the run's values. Gives its first row."""
        if titled and (listing.rows or listing.notes):
            self.heading(listing.title)
        if listing.rows:
            self._headings(listing.columns)
        first = self.row
        for count, cells in enumerate(listing.rows, start=1):
            role = "total" if listing.ends_in_total and count == len(listing.rows) else "plain"
            at = 0
            for (_, style, span), cell in zip(listing.columns, cells, strict=True):
                if style == "text":
                    self.text(self.row, at, span, cell, role, "indented" if at else "plain")
                else:
                    self.put(self.row, at, cell, style, role)
                at += span
            self.row += 1
        if listing.rows or listing.notes:
            self.notes(listing.notes)
        return first

    def long_list(self, columns: Sequence[Column], cells: Sequence[Sequence[Any]]) -> None:
        """Thousands of rows, given column by column, to be sorted and filtered."""
        self._headings(columns)
        first = self.row
        for at, (column, values) in enumerate(zip(columns, cells, strict=True)):
            roles = ["indented"] * (column.style == "text" and at > 0)
            look = self.binder.styles.of(column.style, *roles)
            for row, value in enumerate(values, start=first):
                self._write(row, at, MISSING if value != value else value, look)
        self._written.update(range(first, first + len(cells[0])))
        self.row += len(cells[0])
        self._repeated_rows = first
        self._starts.clear()
        self.sheet.autofilter(first - 1, 0, self.row - 1, len(columns) - 1)
        self.sheet.freeze_panes(first, 1)

    def finish(self) -> None:
        sheet = self.sheet
        sheet.hide_gridlines(2)
        sheet.set_default_row(_LINE_HEIGHT)
        for row in self._bands:
            for column in range(COLUMNS, self._columns):
                self.put(row, column, "", "text", "section")
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, self._columns - 1, self.binder.width)
        for row, height in self._heights.items():
            sheet.set_row(row, height)
        for (least, most), cells in self._inputs.items():
            bounds = f" from {least:g} to {most:g}" * (most < _ANY_NUMBER)
            rule = {"validate": "decimal", "criteria": "between", "minimum": least, "maximum": most}
            rule |= {"multi_range": " ".join(cells), "error_message": f"Enter a number{bounds}."}
            sheet.data_validation(cells[0], rule)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        heights = [self._heights.get(row, _LINE_HEIGHT) for row in range(self.row)]
        extent = Extent(self._columns, self._width(0, self._columns), heights, self._repeated_rows)
        breaks = set_up_printing(sheet, self.binder.record, extent, self._starts)
        sheet.set_h_pagebreaks([self._continue_at(row) for row in breaks])

    def _continue_at(self, row: int) -> int:
        """A page that starts within a line's section names the line, in the empty row above."""
        sections = [words for band, words in self._bands.items() if band < row]
        if row in self._bands or not sections or row - 1 in self._written:
            return row
        self.put(row - 1, 0, f"{sections[-1]} (continued)", "subtitle")
        return row - 1

    def _headings(self, columns: Sequence[Column]) -> None:
        self.keep_together()
        at = 0
        for heading, style, span in columns:
            if style == "text":
                self.text(self.row, at, span, heading, "heading", "indented" if at else "plain")
            else:
                # Broken here, or neighbouring headings would run together.
                room, words = int(self.binder.width - 1.5), one_line(heading).replace(" − ", "−")
                lines = wrap(words, room, break_long_words=False)
                look = self.binder.styles.of("year", "heading")
                self.sheet.write_string(self.row, at, "\n".join(lines), look)
                self._make_room(self.row, len(lines) * _LINE_HEIGHT + 1)
            at += span
        self._columns = max(self._columns, at)
        self.row += 1

    def _width(self, column: int, span: int) -> float:
        return span * self.binder.width + (column == 0) * (_LABEL_WIDTH - self.binder.width)

    def _fit(self, row: int, column: int, span: int, words: str, roles: Sequence[str]) -> None:
        is_small = "note" in roles or "aside" in roles
        room = int(
            self._width(column, span) * (1.22 if is_small else 0.9 if "heading" in roles else 1.1)
        )
        room -= "indented" in roles or "aside" in roles
        if len(words) > room:
            self._make_room(row, len(wrap(words, room)) * (_LINE_HEIGHT - is_small) + 1)

    def _make_room(self, row: int, height: float) -> None:
        self._heights[row] = max(self._heights.get(row, 0.0), min(height, _TALLEST_ROW))


def _as_text(words: str) -> str:
    words = one_line(words)[:_LONGEST_TEXT]
    # XlsxWriter takes text of this shape for its own rich-text markup.
    return f"{words} " if words.startswith("<r>") and words.endswith("</r>") else words

"""Finds Schedule P's blocks on a file's pages, and says which table each belongs to."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from ulae_pipeline.extracts.printed.blocks import (
    PrintedRows,
    block_starts,
    heading_years,
    read_block,
    table_lines,
)
from ulae_pipeline.extracts.printed.columns import PrintedColumns, find_columns
from ulae_pipeline.extracts.printed.figures import figure
from ulae_pipeline.extracts.printed.form import FEWEST_COLUMNS, NONE_LINES, resembles_form
from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals, TextLine, UncertainTable
from ulae_pipeline.extracts.printed.titles import (
    NAMES_NO_TABLE,
    Title,
    TitledLines,
    part_and_line,
    split_at_titles,
)

_UNTITLED = "it looks like Schedule P, but nothing says which part and line."
_OF_THE_FORM = re.compile(r"[12]?\d|3[0-6]|(?:19|20)\d\d|\D+")


@dataclass
class TitledBlock:
    part: str
    line: str
    block: PrintedRows
    year_ends: dict[int, int]


@dataclass
class Found:
    blocks: list[TitledBlock] = field(default_factory=list)
    filed_as_none: set[tuple[str, str]] = field(default_factory=set)  # part and line
    # Titles with nothing under them: an index, or a table that is not text.
    bare_titles: dict[tuple[str, str], str] = field(default_factory=dict)
    # Positions of the pages that hold tables or NONE for Parts 1 to 5, and for what follows them.
    pages_read: set[int] = field(default_factory=set)
    pages_skipped: set[int] = field(default_factory=set)
    # Pages away from Parts 1 to 5 with a table like theirs, under no title that says which.
    unplaced: list[str] = field(default_factory=list)


def find_blocks(pages: list[PrintedPage], refusals: Refusals) -> Found:
    finder = _Finder()
    for page in pages:
        finder.turn_to(page)
        for span in split_at_titles(page):
            with refusals.reading(page, _subject(span)):
                finder.read(span)
    found = finder.found
    # Supplements have such tables too, so only one that adjoins Parts 1 to 5 is taken for theirs.
    is_alone = not found.pages_read and not found.pages_skipped
    for span in finder.unnamed:
        at = span.page.position
        if is_alone or found.pages_read & {at - 1, at, at + 1}:
            with refusals.reading(span.page, _subject(span)):
                raise UncertainTable(NAMES_NO_TABLE if span.title else _UNTITLED)
        elif span.page.place not in found.unplaced:
            found.unplaced.append(span.page.place)
    return found


def _subject(span: TitledLines) -> str:
    return str(span.title or "A table with no title")


class _Finder:
    """Carries a title from one page to the next, and column numbers down a page."""

    def __init__(self) -> None:
        self.found = Found()
        self.unnamed: list[TitledLines] = []
        self.position = 0
        self.title: Title | None = None
        self.table: tuple[str, str] | None = None
        self.last_column = 0
        self.is_none = False
        self.headings: dict[str, tuple[PrintedColumns, dict[int, int]]] = {}

    def turn_to(self, page: PrintedPage) -> None:
        if page.position != self.position + 1:
            self.title = self.table = None
        self.position = page.position
        self.headings = {}

    def read(self, span: TitledLines) -> None:
        lines = table_lines(span.lines)
        starts = block_starts(lines)
        heading = lines[: starts[0]] if starts else lines[:2]
        for mention, below in span.mentions:
            with suppress(UncertainTable):
                self.found.bare_titles.setdefault(part_and_line(mention, below), span.page.place)
        if span.title:
            self.title, self.table, self.last_column = span.title, None, 0
        elif not starts or not self._is_continuation(heading):
            if resembles_form(lines, span.page.is_sheet):
                self.unnamed.append(span)
            return
        if self.title is None or not self.title.is_read:
            self.found.pages_skipped.add(self.position)
            return
        is_none = span.is_none or (span.title is None and self.is_none and self.title.part == "1")
        self.is_none = is_none
        if not starts:
            self._note_absent_table(span, self.title, lines)
            return
        if not self.title.names_table:
            self.unnamed.append(span)
            self.title = None
            return
        self.found.pages_read.add(self.position)
        if self.table is None or self.title.part == "5":
            self.table = part_and_line(self.title, heading)
        try:
            blocks = list(self._blocks(span, self.table, lines, starts))
        except UncertainTable:
            if not is_none or _has_amounts(lines):
                raise
            blocks = []  # a stamp may hide part of an empty form
        if not is_none:
            self.found.blocks += blocks
        elif any(titled.block.has_figures for titled in blocks):
            raise UncertainTable("it is marked NONE but holds figures.", lines[0].sheet_row)
        else:
            self.found.filed_as_none.add(self.table)

    def _blocks(
        self, span: TitledLines, table: tuple[str, str], lines: list[TextLine], starts: list[int]
    ) -> Iterator[TitledBlock]:
        end = 0
        for start, following in zip(starts, [*starts[1:], len(lines)], strict=True):
            columns, year_ends = self._columns(table[0][0], lines[end:start])
            self.last_column = columns.numbers[-1]
            block = read_block(span.page, lines[start:following], columns)
            block.in_doubt |= span.title is None
            yield TitledBlock(*table, block, year_ends)
            end = start + len(block.rows)

    def _is_continuation(self, heading: list[TextLine]) -> bool:
        """Whether an untitled table at the top of a page belongs to the title before it."""
        if self.title is None or not heading:
            return False
        is_section = heading[0].squeezed.startswith("SECTION")
        if not self.title.is_read:
            return is_section
        columns = find_columns(heading, 2 * FEWEST_COLUMNS)
        return columns is not None and (
            columns.first == self.last_column + 1 > 1 or (self.title.part == "5" and is_section)
        )

    def _columns(self, part: str, heading: list[TextLine]) -> tuple[PrintedColumns, dict[int, int]]:
        if columns := find_columns(heading, FEWEST_COLUMNS):
            self.headings[part] = columns, {} if part == "1" else heading_years(heading, columns)
        elif part == "1" or part not in self.headings:
            # Otherwise it is one of several tables under a page's single heading.
            raise UncertainTable("no row of column numbers stands above it.")
        return self.headings[part]

    def _note_absent_table(self, span: TitledLines, title: Title, lines: list[TextLine]) -> None:
        is_form = sum("XXX" in line.squeezed for line in lines) > 1
        if is_form and (not span.is_none or _has_amounts(lines)):
            raise UncertainTable("its rows, from Prior down, could not be found.")
        if span.is_none and (is_form or len(lines) <= NONE_LINES):
            self.found.pages_read.add(self.position)
        try:
            table = part_and_line(title, lines[:2])
        except UncertainTable:
            return  # prose that mentions a part, or Part 5's title above its sections
        if span.is_none:
            self.found.filed_as_none.add(table)
        else:
            self.found.bare_titles[table] = span.page.place


def _has_amounts(lines: list[TextLine]) -> bool:
    """Whether any number is more than the form's own: years, and line, column or page numbers."""
    return any(
        figure(word.text) and not _OF_THE_FORM.fullmatch(word.text)
        for line in lines
        for word in line.words[1:]
    )

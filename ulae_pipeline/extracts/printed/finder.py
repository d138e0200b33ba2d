"""Finds Schedule P's blocks on a file's pages, and says which table each belongs to."""

from dataclasses import dataclass, field

from ulae_pipeline.extracts.printed.blocks import (
    Block,
    block_starts,
    heading_years,
    read_block,
    table_lines,
)
from ulae_pipeline.extracts.printed.columns import Columns, find_columns
from ulae_pipeline.extracts.printed.page import Line, Page, Refusals, Unreadable
from ulae_pipeline.extracts.printed.titles import (
    SCHEDULE_P,
    Span,
    Title,
    part_and_line,
    split_at_titles,
)

# Fewer consecutive numbers than this are not a row of column numbers.
FEWEST_COLUMNS = 5


@dataclass
class TitledBlock:
    part: str
    line: str
    block: Block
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


def find_blocks(pages: list[Page], refusals: Refusals) -> Found:
    finder = _Finder()
    for page in pages:
        finder.turn_to(page)
        for span in split_at_titles(page):
            with refusals.reading(page, str(span.title or "A table with no title")):
                finder.read(span)
    return finder.found


class _Finder:
    """Carries a title from one page to the next, and column numbers down a page."""

    def __init__(self) -> None:
        self.found = Found()
        self.position = 0
        self.title: Title | None = None
        self.table: tuple[str, str] | None = None
        self.last_column = 0
        self.headings: dict[str, tuple[Columns, dict[int, int]]] = {}

    def turn_to(self, page: Page) -> None:
        if page.position != self.position + 1:
            self.title = self.table = None
        self.position = page.position
        self.headings = {}

    def read(self, span: Span) -> None:
        lines = table_lines(span.lines)
        starts = block_starts(lines)
        heading = lines[: starts[0]] if starts else lines[:2]
        if span.title:
            self.title, self.table, self.last_column = span.title, None, 0
        elif not starts or not self._is_continuation(span, heading):
            return
        if self.title is None or not self.title.is_read:
            self.found.pages_skipped.add(self.position)
            return
        if not starts:
            self._note_absent_table(span, self.title, heading)
            return
        self.found.pages_read.add(self.position)
        if self.table is None or self.title.part == "5":
            self.table = part_and_line(self.title, heading)
        if span.is_none:
            self.found.filed_as_none.add(self.table)
        end = 0
        for start, following in zip(starts, [*starts[1:], len(lines)], strict=True):
            columns, year_ends = self._columns(self.title.part, lines[end:start])
            block = read_block(span.page, lines[start:following], columns)
            block.in_doubt |= span.title is None
            if span.is_none and block.has_figures:
                raise Unreadable("it is marked NONE but holds figures.", lines[start].sheet_row)
            self.found.blocks.append(TitledBlock(*self.table, block, year_ends))
            end, self.last_column = start + len(block.rows), columns.numbers[-1]

    def _is_continuation(self, span: Span, heading: list[Line]) -> bool:
        """Whether an untitled table at the top of a page belongs to the title before it."""
        columns = find_columns(heading, 2 * FEWEST_COLUMNS)
        if columns is None:
            return False
        if self.title:
            follows_on = columns.first == self.last_column + 1 > 1
            is_section = self.title.part == "5" and heading[0].squeezed.startswith("SECTION")
            if follows_on or is_section or not self.title.is_read:
                return True
        is_named = any(SCHEDULE_P.search(line.text) for line in heading)
        has_prior = any("PRIOR" in line.squeezed and "XXX" in line.squeezed for line in span.lines)
        if span.page.is_sheet or is_named or (self.title and has_prior):
            raise Unreadable("it looks like Schedule P, but nothing says which part and line.")
        return False

    def _columns(self, part: str, heading: list[Line]) -> tuple[Columns, dict[int, int]]:
        if columns := find_columns(heading, FEWEST_COLUMNS):
            self.headings[part] = columns, {} if part == "1" else heading_years(heading, columns)
        elif part == "1" or part not in self.headings:
            # Otherwise it is one of several tables under a page's single heading.
            raise Unreadable("no row of column numbers stands above it.")
        return self.headings[part]

    def _note_absent_table(self, span: Span, title: Title, heading: list[Line]) -> None:
        if sum("XXX" in line.squeezed for line in span.lines) > 1:
            raise Unreadable("its rows, from Prior down, could not be found.")
        if span.is_none:
            self.found.pages_read.add(self.position)
        try:
            table = part_and_line(title, [line for line in heading if len(line.text) < 80])
        except Unreadable:
            return  # prose that mentions a part, or Part 5's title above its sections
        if span.is_none:
            self.found.filed_as_none.add(table)
        else:
            self.found.bare_titles[table] = span.page.place

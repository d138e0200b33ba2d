"""Schedule P in its printed layout on a workbook's sheets."""

import re
import unicodedata

from ulae_pipeline.extracts.cells.text import DASHES
from ulae_pipeline.extracts.printed.blocks import block_starts, table_lines
from ulae_pipeline.extracts.printed.columns import find_columns
from ulae_pipeline.extracts.printed.figures import figure
from ulae_pipeline.extracts.printed.finder import find_blocks
from ulae_pipeline.extracts.printed.form import FEWEST_COLUMNS, LATER_BLOCKS
from ulae_pipeline.extracts.printed.identity import HEADER_LINES, page_headers
from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals, TextLine, Word
from ulae_pipeline.extracts.printed.statement import Note, PrintedStatement, read_statement
from ulae_pipeline.extracts.printed.titles import TitledLines, split_at_titles

# Rows searched for a title, enough for a whole statement on one sheet, and for an untitled block.
TITLE_ROWS = 10_000
UNTITLED_ROWS = 60

_MENTION = re.compile(r"\bSCH(?:EDULE|ED)?\W*P\b", re.IGNORECASE)
_OTHER_TITLE = re.compile(
    r"SCH(?:EDULE|\.)? [A-OQ-Z][A-Z]?\b|NOTES TO FINANCIAL|FIVE.YEAR HISTORICAL|EXHIBIT OF"
    r"|UNDERWRITING AND INVESTMENT|INSURANCE EXPENSE EXHIBIT|LIABILITIES, SURPLUS|OVERFLOW PAGE"
    r"|STATEMENT OF INCOME|(?:ASSETS|CASH FLOW|(?:ALPHABETICAL )?INDEX|.* INTERROGATORIES)$",
    re.IGNORECASE,
)
_TRAILING_MINUS = re.compile(r"^(\d[\d,.]*)-$")
_LEADERS = re.compile(r"\.(?: ?\.)+|[…_]+")


def is_printed_schedule_p(rows: list[list[object]]) -> bool:
    """Whether these rows are a page of Schedule P, and not just a table that mentions it."""
    head = rows[:TITLE_ROWS]
    text = "\n".join(cell for row in head for cell in row if isinstance(cell, str))
    page = _page("", 1, head if _MENTION.search(text) else rows[:UNTITLED_ROWS])
    spans = split_at_titles(page)
    if any(span.title and not span.title.is_read for span in spans) and _is_only_words(page):
        return True
    return any(map(_is_printed, spans))


def is_other_statement_page(rows: list[list[object]]) -> bool:
    """Whether these rows have the statement's page header and the title of another of its pages."""
    lines = _page("", 1, rows[:HEADER_LINES]).lines
    return has_page_header(rows) and any(_OTHER_TITLE.match(line.text) for line in lines)


def has_page_header(rows: list[list[object]]) -> bool:
    return any(header.name for header in page_headers(_page("", 1, rows[:HEADER_LINES])))


def read_printed_sheets(
    file: str,
    sheets: dict[str, list[list[object]]],
    *,
    company: str | None,
    statement_year: int | None,
) -> PrintedStatement:
    """Schedule P's cells from sheets by name, in the workbook's order. A CSV's name is empty."""
    pages = [_page(name, at, rows) for at, (name, rows) in enumerate(sheets.items(), start=1)]
    refusals = Refusals(file)
    found = find_blocks(pages, refusals)
    notes: list[Note] = []
    if unused := [page.place for page in pages if page.position not in found.pages_read]:
        message = f"no table of Parts 1 to 5 is on {', '.join(unused) or 'it'}."
        notes.append(("info", "", "printed_sheets_unused", message))
    return read_statement(
        pages, found, refusals, notes, company=company, statement_year=statement_year
    )


def _is_only_words(page: PrintedPage) -> bool:
    """A title by itself, or the interrogatories, and so not a table that cites an unused part."""
    if any(line.squeezed.endswith("PINTERROGATORIES") for line in page.lines[:HEADER_LINES]):
        return True
    return not any(figure(word.text) for line in page.lines for word in line.words)


def _is_printed(span: TitledLines) -> bool:
    lines = table_lines(span.lines)
    if span.title and span.is_none and len(lines) < 3:
        return True
    # A section of Part 7 may have no years, and a later section of any part may have no title.
    sections = [at for at, line in enumerate(lines) if line.squeezed.startswith("SECTION")]
    is_section = sections[:1] == [0] and any("XXX" in line.squeezed for line in lines)
    if is_section or (sections and span.title and not span.title.is_read):
        return find_columns(lines, FEWEST_COLUMNS) is not None
    starts = block_starts(lines)
    columns = find_columns(lines[: starts[0]], FEWEST_COLUMNS) if starts else None
    if columns is None:
        return False
    return bool(span.title) or (columns.first in LATER_BLOCKS and columns.numbers[-1] in (25, 36))


def _page(name: str, position: int, rows: list[list[object]]) -> PrintedPage:
    lines = []
    for number, row in enumerate(rows, start=1):
        texts = ((at, _text(cell)) for at, cell in enumerate(row) if cell not in ("", None))
        # Each cell is a little narrower than its column, so that neighbours never touch.
        words = [Word(text, at, at + 0.9, 0.0) for at, text in texts if text]
        if len(words) == 1:  # a merged cell may hold several lines of titles
            pieces = filter(None, map(str.strip, words[0].text.splitlines()))
            lines += [TextLine([words[0]._replace(text=piece)], number) for piece in pieces]
        elif words:
            lines.append(TextLine(words, number))
    return PrintedPage(f"sheet {name}" if name else "", position, lines, is_sheet=True)


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(cell)
    text = unicodedata.normalize("NFKC", str(cell))
    text = _TRAILING_MINUS.sub(r"-\1", _LEADERS.sub(" ", text.translate(DASHES)).strip())
    # A CSV written by a program spells a year or a column number as 2008.0.
    return re.sub(r"^(\d+)\.0$", r"\1", text) if text != "." else ""

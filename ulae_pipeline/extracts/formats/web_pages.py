"""A web page (HTML) or a web archive (MHTML) that was saved under a workbook's name."""

import email
import html
import re
from collections.abc import Callable
from html.parser import HTMLParser

from ulae_pipeline.extracts.formats.html_tables import Flow, HtmlTable
from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN
from ulae_pipeline.extracts.formats.worksheet import Worksheet, require_room
from ulae_pipeline.extracts.report import Unreadable

_SAVE_AS_XLSX = "Export it again, or open it in Excel and save it as xlsx."
_DEEPEST = 50
_UNSEEN = {"script", "style", "title", "xml"}
_PARAGRAPHS = {"p", "div", "li", "caption", "center", "pre", "hr", *(f"h{n}" for n in range(1, 7))}
_SHEET = re.compile(
    r"<x:ExcelWorksheet>\s*<x:Name>([^<]+)</x:Name>\s*(?:<x:WorksheetSource\s+HRef=(?:3D)?"
    r"[\"']([^\"']*))?",
    re.IGNORECASE,
)


def read_web_page(text: str, name: str) -> list[Worksheet]:
    """One sheet, with the page's headings and tables one beneath another."""
    listed = _SHEET.findall(text)
    if any(source for _, source in listed):
        message = "This web page only points to its sheets, which Excel kept in another folder."
        raise Unreadable(message, "Open it in Excel, and save it as xlsx.")
    return _require_table([_sheet(text, html.unescape(listed[0][0]) if listed else name)])


def read_web_archive(
    data: bytes, name: str, decode: Callable[[bytes, str], str]
) -> list[Worksheet]:
    """A sheet for each page. `decode` takes a page and the encoding that it claims."""
    pages = []
    for part in email.message_from_bytes(data).walk():
        if part.defects and part.get_content_maintype() == "multipart":
            raise Unreadable("The web archive is damaged or cut short.", EXPORT_AGAIN)
        content = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(content, bytes):
            text = decode(content, part.get_content_charset(""))
            pages.append((_file_name(str(part.get("Content-Location", ""))), text))
    names = {
        _file_name(source) if source else file: html.unescape(sheet)
        for file, text in pages
        for sheet, source in _SHEET.findall(text)
    }
    if absent := [sheet for file, sheet in names.items() if file not in dict(pages)]:
        raise Unreadable(f"The web archive lacks its sheet {absent[0]}.", _SAVE_AS_XLSX)
    # Excel adds pages of its own, for the frame and the tabs.
    wanted = [(file, text) for file, text in pages if file in names or not names]
    return _require_table([_sheet(text, names.get(file, name)) for file, text in wanted])


def _file_name(location: str) -> str:
    return re.split(r"[/\\:]", location.strip())[-1]


def _require_table(sheets: list[Worksheet | None]) -> list[Worksheet]:
    if not any(sheets):
        raise Unreadable(
            "The content is a web page with no table, such as a sign-in or error page.",
            EXPORT_AGAIN,
        )
    return [sheet for sheet in sheets if sheet]


def _sheet(text: str, name: str) -> Worksheet | None:
    page = _Page(name, breaks_make_rows="same-cell" not in text)
    try:
        page.feed(text)
    except (AssertionError, ValueError):  # how the parser rejects a damaged declaration
        raise Unreadable("The web page is damaged.", _SAVE_AS_XLSX) from None
    # What the parser holds back is a tag, comment or script that never ends.
    if page.tables or page.unseen or re.search(r"<[a-zA-Z/!]", page.rawdata):
        raise Unreadable("The web page is cut short: a table or tag never ends.", _SAVE_AS_XLSX)
    page.close()
    page.body.end_line()
    rows = page.body.rows
    require_room(len(rows), max(map(len, rows), default=0), name)
    return Worksheet(name, rows, is_hidden=False) if page.body.has_table else None


class _Page(HTMLParser):
    """As in a browser, a new cell or row ends the last one, and the body's end closes tables."""

    def __init__(self, name: str, *, breaks_make_rows: bool) -> None:
        super().__init__()
        self._name = name
        self._breaks_make_rows = breaks_make_rows
        self._is_raised = False
        self.body = Flow()
        self.tables: list[HtmlTable] = []
        self.unseen = ""

    @property
    def _flow(self) -> Flow:
        """Text that is in a table and in none of its cells, such as a caption, goes above it."""
        return next((table.cell for table in reversed(self.tables) if table.cell), self.body)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if self.unseen:
            return
        if tag in ("td", "th", "tr") and not self.tables:
            self._begin_table()
        if tag in ("td", "th"):
            self.tables[-1].begin_cell(dict(attrs))
        elif tag == "tr":
            self.tables[-1].begin_row()
        elif tag == "table":
            if self.tables and not self.tables[-1].cell:
                self._end_table()
            self._begin_table()
        elif tag in ("thead", "tbody", "tfoot") and self.tables:
            self.tables[-1].end_section()
        elif tag in _UNSEEN:
            self.unseen = tag
        elif tag == "br" or tag in _PARAGRAPHS:
            self._flow.end_line(even_if_blank=tag == "br")
        self._is_raised = tag == "sup" or (self._is_raised and tag not in ("td", "th", "tr"))

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in _UNSEEN:
            self.handle_starttag(tag, attrs)

    def handle_endtag(self, tag: str) -> None:
        if self.unseen:
            self.unseen = "" if tag in (self.unseen, "head") else self.unseen
        elif tag in _PARAGRAPHS:
            self._flow.end_line()
        elif tag == "sup":
            self._is_raised = False
        elif not self.tables:
            return
        elif tag in ("td", "th"):
            self.tables[-1].end_cell()
        elif tag == "tr":
            self.tables[-1].end_row()
        elif tag == "table":
            self._end_table()
        elif tag in ("body", "html"):
            while self.tables:
                self._end_table()

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            # A footnote's raised number must not become a digit of the figure before it.
            is_mark = self._is_raised and data.strip()[:1].isdigit()
            self._flow.words.append(f" ({data.strip()})" if is_mark else data)

    def _begin_table(self) -> None:
        if len(self.tables) >= _DEEPEST:
            raise Unreadable("The web page's tables open and never close.", _SAVE_AS_XLSX)
        self._flow.end_line()
        self.tables.append(HtmlTable(self._name))

    def _end_table(self) -> None:
        rows = self.tables.pop().laid_out(breaks_make_rows=self._breaks_make_rows)
        flow = self._flow
        flow.end_line()
        flow.rows += rows
        flow.has_table = True

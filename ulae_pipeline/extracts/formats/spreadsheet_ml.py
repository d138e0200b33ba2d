"""A workbook saved as XML Spreadsheet 2003 (SpreadsheetML)."""

import html
import math
import re
from contextlib import suppress
from datetime import date
from functools import lru_cache
from xml.parsers import expat

from ulae_pipeline.extracts.formats.merged_labels import MergedDown, repeat_merged_labels
from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN
from ulae_pipeline.extracts.formats.worksheet import (
    LAST_ROW,
    NEVER_CALCULATED,
    Rows,
    Worksheet,
    put,
    require_room,
)
from ulae_pipeline.extracts.report import Unreadable

# Systems that write XML by hand leave A&O as it is, and use HTML's names for characters.
_LOOSE = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(?!(?:amp|lt|gt|quot|apos);)(?:#?\w{1,30};)?|<(?=[\s\d=$])"
    r"|[\0-\x08\x0b\x0c\x0e-\x1f]",
    re.DOTALL,
)
_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")


def read_spreadsheet_ml(text: str) -> list[Worksheet]:
    book = _Book()
    # Without namespaces, since those systems also use prefixes that they never declare.
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = book.start
    parser.EndElementHandler = book.end
    parser.CharacterDataHandler = book.text.append
    parser.EntityDeclHandler = _refuse_entities
    try:
        parser.Parse(_LOOSE.sub(_escaped, text).lstrip(), True)
    except (expat.ExpatError, ValueError):
        message = f"The workbook is damaged or cut short, at line {parser.CurrentLineNumber} of"
        raise Unreadable(f"{message} its XML.", EXPORT_AGAIN) from None
    return book.sheets


def _escaped(loose: re.Match[str]) -> str:
    if loose[0].startswith("<!["):
        return loose[0]
    return "".join(
        f"&#{ord(char)};" if char >= " " or char in "\t\n\r" else ""
        for char in html.unescape(loose[0])
    )


def _refuse_entities(*_: object) -> None:
    raise Unreadable("The workbook defines XML entities, which are not read.", "Save it as xlsx.")


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()


class _Book:
    """Follows the parser. A row or cell comes next after the last, unless it gives its index."""

    def __init__(self) -> None:
        self.sheets: list[Worksheet] = []
        self.text: list[str] = []
        self._open = ["", ""]
        self._kind = ""
        self._value: object = ""
        self._cell: dict[str, str] = {}
        self._begin_sheet("")

    def _begin_sheet(self, name: str) -> None:
        self._name = name
        self._rows: Rows = []
        self._is_hidden = False
        self._merges: list[MergedDown] = []
        self._row = self._next_row = self._next_column = self._width = 0
        self._merged_until: dict[int, int] = {}  # by column, the last row of a merge from above

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent, tag = self._open[-1], _local(tag)
        self._open.append(tag)
        given = {_local(name): value for name, value in attributes.items()}
        if (parent, tag) == ("cell", "data"):  # a cell's comment has a Data of its own
            self._kind = given.get("type", "").lower()
            self.text.clear()
        elif (parent, tag) == ("row", "cell"):
            self._cell, self._value = given, NEVER_CALCULATED if "formula" in given else ""
        elif (parent, tag) == ("table", "row"):
            self._row = _position(given, self._next_row)
            self._next_row, self._next_column = self._row + 1 + _count(given, "span"), 0
        elif tag == "worksheet":
            self._begin_sheet(given.get("name") or f"Sheet{len(self.sheets) + 1}")
        elif tag in ("row", "cell") and parent in ("worksheet", "table", "row", "cell"):
            raise ValueError(tag)
        elif tag == "visible":
            self.text.clear()
        elif tag == "br":
            self.text.append("\n")

    def end(self, _: str) -> None:
        tag = self._open.pop()
        parent = self._open[-1]
        if (parent, tag) == ("cell", "data"):
            text = "".join(self.text)
            if text.strip() or self._kind == "string":
                self._value = _typed(text, self._kind)
        elif (parent, tag) == ("row", "cell"):
            self._place()
        elif (parent, tag) == ("worksheetoptions", "visible"):
            self._is_hidden = "Hidden" in "".join(self.text)
        elif tag == "worksheet":
            repeat_merged_labels(self._rows, self._merges)
            self.sheets.append(Worksheet(self._name, self._rows, self._is_hidden))

    def _place(self) -> None:
        column = _position(self._cell, self._next_column)
        if self._value != "":
            if self._merged_until.get(column, -1) >= self._row:
                raise ValueError("under a merged cell")  # and perhaps meant for the next column
            self._width = max(self._width, column + 1)
            require_room(self._row + 1, self._width, self._name)
            put(self._rows, self._row, column, self._value)
        self._next_column = column + 1 + _count(self._cell, "mergeacross")
        if down := _count(self._cell, "mergedown"):
            self._merged_until |= dict.fromkeys(range(column, self._next_column), self._row + down)
            if self._value != "":
                self._merges.append(MergedDown(column, self._row, self._row + down))


def _count(attributes: dict[str, str], name: str) -> int:
    count = int(attributes.get(name) or 0)
    if not 0 <= count <= LAST_ROW:
        raise ValueError(name)
    return count


def _position(attributes: dict[str, str], following: int) -> int:
    position = _count(attributes, "index") - 1 if "index" in attributes else following
    if position < following:  # it would overwrite an earlier one
        raise ValueError(position)
    return position


def _typed(text: str, kind: str) -> object:
    """Text that is not of its stated type stays text, to be judged like any other."""
    if kind == "number" and _NUMBER.fullmatch(text) and math.isfinite(number := float(text)):
        return number
    if kind == "datetime":
        with suppress(ValueError):
            return date.fromisoformat(text.strip()[:10])
    if kind == "boolean" and text.strip() in ("0", "1"):
        return text.strip() == "1"
    return text

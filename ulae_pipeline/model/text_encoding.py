"""Which encoding a text file is in, for tables and for the settings alike."""

import codecs
import re
from typing import NamedTuple

WESTERN = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", WESTERN, "cp1253", "cp932", "gb18030", "cp949", "cp950"]


class CodePageText(NamedTuple):
    text: str
    code_page: str
    is_doubtful: bool


def marked_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, where a byte-order mark says so."""
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 3 else None


def from_code_page(data: bytes) -> CodePageText:
    """Text that is not UTF-8, or is so only in part, under its likeliest Windows code page."""
    escaped = data.decode(errors="surrogateescape")
    # Western text has accents here and there, and no-break spaces; other scripts come in runs.
    is_doubtful = re.search("[^\0-\x7f\udca0]{3}", escaped) is not None
    if is_doubtful:
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_CODE_PAGES).best():
            return CodePageText(str(best), best.encoding, is_doubtful)

    def western(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(WESTERN, errors="replace")

    return CodePageText(re.sub("[\udc80-\udcff]+", western, escaped), WESTERN, is_doubtful)

"""Text in any encoding, as UTF-8."""

import codecs
import re
from typing import NamedTuple

from ulae_pipeline.extracts.report import Unreadable, Where

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_CODE_PAGES = ["cp1250", "cp1251", _WESTERN, "cp1253", "cp932", "gb18030", "cp949", "cp950"]


class Decoded(NamedTuple):
    utf8: bytes
    guessed: str | None = None  # the code page, where nothing in the file gave it
    is_doubtful: bool = False


def as_utf8(data: bytes, encoding: str | None, where: Where) -> Decoded:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data):
        try:
            return Decoded(data.decode(known).removeprefix("\ufeff").encode())
        except UnicodeError:
            remedy = f"Export it again as UTF-8, or correct {where.setting('encoding')}."
            raise Unreadable(f"The file is not valid {known} text.", remedy) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    if data.isascii():
        return Decoded(data)
    try:
        data.decode()
    except UnicodeDecodeError:
        return _from_code_page(data)
    return Decoded(data)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 3 else None


def _from_code_page(data: bytes) -> Decoded:
    escaped = data.decode(errors="surrogateescape")
    # Western text has accents here and there; other scripts come in runs.
    is_doubtful = re.search("[^\0-\x7f]{3}", escaped) is not None
    if is_doubtful:
        from charset_normalizer import from_bytes

        if best := from_bytes(data, cp_isolation=_CODE_PAGES).best():
            return Decoded(str(best).encode(), best.encoding, is_doubtful)

    def western(stray: re.Match[str]) -> str:
        return stray[0].encode(errors="surrogateescape").decode(_WESTERN, errors="replace")

    return Decoded(re.sub("[\udc80-\udcff]+", western, escaped).encode(), _WESTERN, is_doubtful)

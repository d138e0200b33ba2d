"""Text in any encoding, as UTF-8."""

import codecs
from contextlib import suppress
from typing import NamedTuple

from ulae_pipeline.extracts.formats.signatures import EXPORT_AGAIN
from ulae_pipeline.extracts.report import Unreadable, Where, quoted
from ulae_pipeline.model.text_encoding import (
    WESTERN,
    from_code_page,
    marked_encoding,
    unmarked_utf16,
)


class Decoded(NamedTuple):
    utf8: bytes
    guessed: str | None = None  # the code page, where nothing in the file gave it
    is_doubtful: bool = False


def as_utf8(data: bytes, encoding: str | None, where: Where, declared: str = "") -> Decoded:
    """`encoding` is the user's setting. `declared` is the file's own word, which is often wrong."""
    marked = marked_encoding(data)
    if known := marked or encoding or unmarked_utf16(data):
        try:
            return Decoded(data.decode(known).removeprefix("\ufeff").encode())
        except UnicodeError:
            message = f"The file is not valid {known} text."
            if marked or not encoding:
                raise Unreadable(f"{message} It is damaged or cut short.", EXPORT_AGAIN) from None
            raise _wrong_setting(message, data, where) from None
    return _unmarked(data.removeprefix(codecs.BOM_UTF8), declared)


def _unmarked(data: bytes, declared: str) -> Decoded:
    with suppress(UnicodeError):
        if data.isascii() or data.decode():
            return Decoded(data)
    with suppress(LookupError, ValueError):
        name = codecs.lookup(declared).name
        if not name.startswith("utf"):
            # As in a browser, Latin-1 stands for the Windows code page that extends it.
            return Decoded(data.decode(WESTERN if name == "iso8859-1" else name).encode())
    text, code_page, is_doubtful = from_code_page(data)
    return Decoded(text.encode(), code_page, is_doubtful)


def _wrong_setting(message: str, data: bytes, where: Where) -> Unreadable:
    likely = unmarked_utf16(data) or _unmarked(data, "").guessed or "utf-8"
    return Unreadable(
        message,
        "Take the encoding that ulae.toml gives it out of that file, or put this in its place.",
        answers=[where.answer(f"The file is {likely} text.", f"encoding = {quoted(likely)}")],
    )

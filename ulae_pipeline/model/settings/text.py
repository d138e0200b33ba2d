"""The text of `ulae.toml`, however an editor saved it and wherever it was pasted from."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.text_encoding import from_code_page, marked_encoding, unmarked_utf16

# What TOML takes as written: a string of any of its four kinds, or a comment.
VERBATIM = (
    r'"""(?:[^\\]|\\[\s\S])*?"{3,5}|'
    r"'''[\s\S]*?'{3,5}|"
    r'"(?:[^"\\\n]|\\.)*"|'
    r"'[^'\n]*'|#.*"
)
_CLOSES = r"(?=[^\S\n]*(?:[\]}=,.#\n]|\Z))"
_PIECE = re.compile(
    rf"(?P<verbatim>{VERBATIM})"
    rf'|["\u201c\u201d\u201e](?P<double>[^"\n]*?)["\u201c\u201d]{_CLOSES}'
    rf"|['\u2018\u2019](?P<single>[^'\n]*?)['\u2018\u2019]{_CLOSES}"
    r"|(?P<space>[^\S\n\t ])|(?P<minus>[\u2212\u2013])|[\ufeff\u200b\u2060\x1a]"
)


class SettingsText(NamedTuple):
    text: str  # with \n between lines
    encoding: str = "utf-8"
    newline: str = "\n"

    def encoded(self, text: str) -> bytes:
        """New text as the file was saved, or as UTF-8 if its code page lacks a character."""
        saved = text.replace("\n", self.newline)
        try:
            return saved.encode(self.encoding)
        except UnicodeEncodeError:
            return saved.encode("utf-8-sig")


def read_settings_text(path: Path) -> SettingsText:
    """The file's text with plain spaces and quotes around its values. No file has no text."""
    if not path.is_file():
        if (as_text := path.with_name(f"{path.name}.txt")).is_file():
            message = "The editor added .txt to its name, so its settings would not be used."
            raise _refused(as_text, message, f"Rename it {path.name}, or move it out of the study.")
        return SettingsText("")
    try:
        text, encoding = _decoded(path.read_bytes())
    except OSError as error:
        message = f"It cannot be read: {error.strerror}."
        raise _refused(path, message, "Check its permissions.") from None
    except UnicodeError:
        message = "It is not plain text in one encoding."
        raise _refused(path, message, "Open it in a text editor, and save it as UTF-8.") from None
    ending = re.search(r"\r\n|\r|\n", text)
    lines = re.sub(r"\r*\n|\r", "\n", text)
    return SettingsText(_PIECE.sub(_plain, lines), encoding, ending[0] if ending else "\n")


def _decoded(data: bytes) -> tuple[str, str]:
    if wide := marked_encoding(data) or unmarked_utf16(data):
        return data.decode(wide), wide
    if b"\0" in data:  # as when PowerShell's >> adds UTF-16 to a file that is not
        raise UnicodeError
    try:
        return data.decode("utf-8-sig"), "utf-8-sig" if data[:3] == codecs.BOM_UTF8 else "utf-8"
    except UnicodeDecodeError:
        return from_code_page(data.removeprefix(codecs.BOM_UTF8))[:2]


def _plain(piece: re.Match[str]) -> str:
    forms = {
        "verbatim": piece[0],
        "double": f'"{piece["double"]}"',
        "single": f"'{piece['single']}'",
        "space": " ",
        "minus": "-",
    }
    return forms.get(piece.lastgroup or "", "")


def _refused(path: Path, message: str, remedy: str) -> InputError:
    return InputError([Problem(file=path.name, message=message, remedy=remedy)])

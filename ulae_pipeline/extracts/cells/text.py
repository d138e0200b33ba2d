"""Cells as text, and the looser forms in which two texts are compared."""

import re
import unicodedata
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.model.keys import Flags, Ints
from ulae_pipeline.model.remembering import Remembered

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff]")
DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2015\u2212", "-"))
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'(\d+)""")
_EXPONENT = re.compile(r"\d(\.\d+)?[Ee]\+0\d")  # a year or code under a scientific format
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")


def cell_text(value: object) -> str:
    """A typed cell as the text that a person would have typed."""
    if isinstance(value, str):
        text = " ".join(_INVISIBLE.sub("", unicodedata.normalize("NFC", value)).split())
        if _EXPONENT.fullmatch(text) and float(text) == round(float(text), 1):
            return cell_text(float(text))
        if text.isdecimal():
            return unicodedata.normalize("NFKC", text)
        protected = _KEPT_AS_TEXT.fullmatch(text)
        return (protected[1] or protected[2] or "") if protected else text
    if value is None or value != value:
        return ""
    if isinstance(value, float | Decimal):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e16 else repr(number)
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, bytes):
        return cell_text(value.decode(errors="replace"))
    return value.isoformat() if isinstance(value, date) else str(value)


@lru_cache(maxsize=65536)
def folded(text: str) -> str:
    """Without differences of case, character width or runs of spaces."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=65536)
def words(text: str) -> str:
    """`CumPaidLoss_A&O` as `cum paid loss a and o`."""
    spaced = folded(_WORD_BREAK.sub(" ", text))
    for sign, word in (("&", "and"), ("+", "and"), ("#", "number"), ("%", "percent")):
        spaced = spaced.replace(sign, f" {word} ")
    return " ".join(re.findall(r"[^\W_]+", spaced.replace("'", "").replace("\u2019", "")))


def squeezed(text: str) -> str:
    return words(text).replace(" ", "")


class Distinct(NamedTuple):
    """A column as its distinct texts, so that each is interpreted once however long it is."""

    codes: Ints
    texts: list[str]

    def where(self, flags: list[bool]) -> Flags:
        """The rows whose text is flagged."""
        return np.array(flags, dtype=bool)[self.codes]

    def blank(self) -> Flags:
        return self.where([not text for text in self.texts])


# Several rules look at the same column of years or names.
_DISTINCT = Remembered[Distinct]()


def distinct(column: pa.ChunkedArray) -> Distinct:
    return _DISTINCT.of(column, lambda: _distinct(column))


def _distinct(column: pa.ChunkedArray) -> Distinct:
    if pa.types.is_null(column.type) or not len(column):
        return Distinct(np.zeros(len(column), dtype=np.int64), [""] * min(len(column), 1))
    encoded = pc.dictionary_encode(column, null_encoding="encode").combine_chunks()
    texts = [cell_text(value) for value in encoded.dictionary.to_pylist()]
    return Distinct(encoded.indices.to_numpy(), texts)

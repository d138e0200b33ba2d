"""Figures as accountants and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.text import DASHES, cell_text
from ulae_pipeline.model.keys import Flags, Floats

_CURRENCY = re.compile(r"(?:us|ca?|au?|nz)?\$|[€£¥]|usd|eur|gbp|cad|aud|chf")
NOT_APPLICABLE = re.compile(r"x{3,}|x x x|#?n/a|n\.?a\.?|nan|null|none|<na>|\\n|\.")
_TYPED = r"-?\d+\.\d+(e[-+]?\d+)?"  # a workbook's own number, as text
_TEXTS_SAMPLED = 5000
_SIGNED = re.compile(r"\((?P<bracketed>.*)\)|-(?P<led>.*)|(?P<trailed>.*)-|\+?(?P<plain>.*)")
_UNSIGNED = {
    mark: re.compile(
        rf"(?:[1-9][0-9]{{0,2}}(?:[{group} '\u2019][0-9]{{3}})+|[0-9]*)(?:[{mark}][0-9]*)?"
        r"(?:e[-+]?[0-9]+)?"
    )
    for mark, group in ((".", ","), (",", "."))
}


def parse_number(text: str, decimal: str = ".") -> float:
    """The figure; NaN for a blank or a mark such as XXX. Anything else is a ValueError."""
    text = unicodedata.normalize("NFKC", text).casefold().translate(DASHES).strip()
    if not text or NOT_APPLICABLE.fullmatch(text):
        return math.nan
    bare = _CURRENCY.sub("", text).rstrip("*").strip()
    if bare in ("-", "--", "---", "-0-"):
        return 0.0
    signed = _SIGNED.fullmatch(bare)
    digits = signed[signed.lastgroup or 0].strip() if signed else ""
    if not signed or not _UNSIGNED[decimal].fullmatch(digits):
        raise ValueError(text)
    number = float(re.sub(rf"[^0-9e+\-{decimal}]", "", digits).replace(",", "."))
    if not math.isfinite(number):
        raise ValueError(text)
    return number if signed.lastgroup == "plain" else 0.0 - number


def is_number(text: str) -> bool:
    """Whether the text is a figure under either decimal mark."""
    return _is_figure(text, ".") or _is_figure(text, ",")


def _is_figure(text: str, decimal: str) -> bool:
    try:
        return not math.isnan(parse_number(text, decimal))
    except ValueError:
        return False


class ParsedColumn(NamedTuple):
    values: Floats  # NaN where blank, not applicable or bad
    blank: Flags
    bad: Flags


def parse_column(column: pa.ChunkedArray, decimal: str, *, typed_too: bool = False) -> ParsedColumn:
    """A whole column. `typed_too`: it mixes text with a workbook's numbers, which use a point."""
    if not is_text(column):
        if _is_numeric(column):
            values = _floats(column)
            return ParsedColumn(
                np.where(np.isinf(values), np.nan, values), np.isnan(values), np.isinf(values)
            )
        column = pa.chunked_array([[cell_text(cell) for cell in column.to_pylist()]], pa.string())
    if decimal == "." and (plain := _parse_plain(column)):
        return plain
    encoded = pc.dictionary_encode(column.fill_null("")).combine_chunks()
    values, blank, bad = _parse_distinct(encoded.dictionary, decimal, typed_too)
    codes = encoded.indices.to_numpy()
    return ParsedColumn(values[codes], blank[codes], bad[codes])


def shows_decimal_comma(columns: Sequence[pa.ChunkedArray], *, typed_too: bool) -> bool:
    """Whether figures in a format that suggests a point were plainly written with a comma.

    A lone 12,34 is as likely a slip for 12,345, and must not turn every 1,200 into 1.2.
    """
    texts = {
        cell_text(text)
        for column in filter(is_text, columns)
        for text in pc.unique(column.filter(pc.match_substring_regex(column, "[.,]")))[
            :_TEXTS_SAMPLED
        ].to_pylist()
    }
    commas, either = [], 0
    for text in texts:
        with_point, with_comma = (_is_figure(text, decimal) for decimal in ".,")
        if with_point and not with_comma and not (typed_too and re.fullmatch(_TYPED, text)):
            return False
        if with_comma and not with_point:
            commas.append(text)
        either += with_comma and with_point and "," in text
    is_grouped = any(re.search(r"\d[. '\u2019]\d{3}[.,]\d", text) for text in commas)
    return len(commas) > either and (is_grouped or len(commas) > 1)


def is_text(column: pa.ChunkedArray) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def _is_numeric(column: pa.ChunkedArray) -> bool:
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_null)
    return any(test(column.type) for test in tests)


def _floats(column: pa.ChunkedArray | pa.Array) -> Floats:
    floats = pc.cast(column, pa.float64(), safe=False)
    return np.asarray(floats.to_numpy(zero_copy_only=False), dtype=np.float64)


def _parse_plain(column: pa.ChunkedArray) -> ParsedColumn | None:
    try:
        # A failing cast is slow, so try the first rows before the rest.
        _floats(column.slice(0, 1000))
        values = _floats(column)
    except pa.ArrowInvalid:
        return None
    blank = ~np.isfinite(values)
    if blank.sum() != column.null_count:
        return None
    return ParsedColumn(values, blank, np.zeros(len(values), dtype=bool))


def _parse_distinct(texts: pa.Array, decimal: str, typed_too: bool) -> ParsedColumn:
    group = "," if decimal == "." else "."
    digits = rf"([1-9]\d{{0,2}}([{group}]\d{{3}}){{1,6}}|\d{{1,20}})([{decimal}]\d+)?"
    usual = pc.match_substring_regex(texts, rf"^ *\$? *(-?{digits}|\({digits}\)) *$")
    bare = texts.filter(usual)
    for old, new in ((group, ""), (" ", ""), ("$", ""), (")", ""), ("(", "-"), (",", ".")):
        bare = pc.replace_substring(bare, old, new)
    is_usual = usual.to_numpy(zero_copy_only=False)
    values = np.full(len(texts), np.nan)
    values[is_usual] = _floats(bare) + 0.0
    blank, bad = np.zeros((2, len(texts)), dtype=bool)
    others = np.flatnonzero(~is_usual)
    for index, raw in zip(others, texts.take(others).to_pylist(), strict=True):
        text = cell_text(raw)
        blank[index] = not text
        is_typed = typed_too and re.fullmatch(_TYPED, text)
        try:
            values[index] = parse_number(text, "." if is_typed else decimal)
        except ValueError:
            bad[index] = True
    return ParsedColumn(values, blank, bad)

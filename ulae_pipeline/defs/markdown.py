"""Markdown for the UI, in which users' text stays text."""

import math
import re
from collections.abc import Iterable, Sequence

from ulae_pipeline.exhibits.plain_text import printable

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# GitHub's Markdown links a bare address even when its punctuation is escaped.
_ADDRESS = re.compile(r"(?<=:)(?=//)|(?<=www)(?=\.)|(?<=@)", re.IGNORECASE)
_WORD_JOINER = "\u2060"


def escaped(text: str) -> str:
    return _PUNCTUATION.sub(r"\\\g<0>", _ADDRESS.sub(_WORD_JOINER, printable(text)))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [map(escaped, header), ["---"] * len(header), *(map(_cell, row) for row in rows)]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return escaped(str(value))
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"

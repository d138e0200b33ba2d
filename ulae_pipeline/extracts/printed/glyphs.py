"""A PDF page's glyphs, put into words and lines by position and not by order in the file."""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterator
from statistics import median
from typing import Any, NamedTuple

import pypdfium2.raw as pdfium

from ulae_pipeline.extracts.cells.text import DASHES
from ulae_pipeline.extracts.printed.page import TextLine, Word

# Distances, as shares of a glyph's height.
SAME_BASELINE = 0.08
SAME_LINE = 0.35
WORD_GAP = 0.12
OVERPRINT = 0.08
STAMP_HEIGHT = 1.4

# Leaders go before any geometry, because some vendors run them underneath the figures.
_INK = re.compile(r"\.(?: ?\.)+|[\s_…·]+|(.)", re.DOTALL)
# PDFium has marks of its own for a hyphen at the end of a line.
_DASHES = DASHES | str.maketrans(dict.fromkeys("\xad\x02\ufffe", "-"))


class Glyph(NamedTuple):
    baseline: float  # increasing down the page
    left: float
    right: float
    height: float
    char: str


def page_text(text_page: Any) -> str:
    """The page's text, with one character for each of PDFium's glyph indices."""
    count = text_page.count_chars()
    text: str = text_page.get_text_range(errors="replace")
    if len(text) != count:
        codes = (pdfium.FPDFText_GetUnicode(text_page.raw, index) for index in range(count))
        text = "".join(chr(code) if code < 0xD800 else "\ufffd" for code in codes)
    return text.translate(_DASHES)


def page_lines(text_page: Any, text: str) -> list[TextLine]:
    glyphs = _upright_glyphs(text_page.raw, text)
    if not glyphs:
        return []
    stamp_height = STAMP_HEIGHT * median(glyph.height for glyph in glyphs)
    stamps: list[tuple[float, list[Word]]] = []
    lines: list[tuple[float, list[Word]]] = []
    for run in _baselines(glyphs):
        baseline = run[0].baseline
        large = [glyph for glyph in run if glyph.height > stamp_height]
        if "".join(glyph.char for glyph in large).upper() == "NONE":
            stamps.append((baseline, _words(large)))
            run = [glyph for glyph in run if glyph.height <= stamp_height]
        if not (words := _words(run)):
            continue
        if lines and baseline - lines[-1][0] < SAME_LINE * min(word.height for word in words):
            lines[-1][1].extend(words)
        else:
            lines.append((baseline, words))
    ordered = sorted(lines + stamps, key=lambda line: line[0])
    return [TextLine(sorted(words, key=lambda word: word.left)) for _, words in ordered]


def _upright_glyphs(handle: Any, text: str) -> list[Glyph]:
    """Glyphs that run in the page's main direction, turned to read from left to right."""
    box, matrix = pdfium.FS_RECTF(), pdfium.FS_MATRIX()
    x, y = ctypes.c_double(), ctypes.c_double()
    found: list[tuple[int, Glyph]] = []
    for ink in _INK.finditer(text):
        if ink[1] is None:
            continue
        pdfium.FPDFText_GetMatrix(handle, ink.start(), matrix)
        pdfium.FPDFText_GetLooseCharBox(handle, ink.start(), box)
        pdfium.FPDFText_GetCharOrigin(handle, ink.start(), x, y)
        turns = math.atan2(matrix.b, matrix.a) / (math.pi / 2)
        if abs(turns - round(turns)) > 0.05:
            continue  # a diagonal watermark
        direction = round(turns) % 4
        wide, tall = box.right - box.left, box.top - box.bottom
        if direction == 0:
            place = (-y.value, box.left, box.right, tall)
        elif direction == 1:
            place = (x.value, box.bottom, box.top, wide)
        elif direction == 2:
            place = (y.value, -box.right, -box.left, tall)
        else:
            place = (-x.value, -box.top, -box.bottom, wide)
        found.append((direction, Glyph(*place, ink[1])))
    counts = Counter(direction for direction, _ in found)
    main = max(counts, key=counts.__getitem__, default=0)
    return [glyph for direction, glyph in found if direction == main]


def _baselines(glyphs: list[Glyph]) -> Iterator[list[Glyph]]:
    run: list[Glyph] = []
    for glyph in sorted(glyphs):
        if run and glyph.baseline - run[0].baseline > SAME_BASELINE * glyph.height:
            yield sorted(run, key=lambda member: member.left)
            run = []
        run.append(glyph)
    yield sorted(run, key=lambda member: member.left)


def _words(run: list[Glyph]) -> list[Word]:
    groups: list[list[Glyph]] = []
    for glyph in run:
        last = groups[-1][-1] if groups else None
        if last is None or glyph.left - last.right > WORD_GAP * min(glyph.height, last.height):
            groups.append([glyph])
        elif glyph.char != last.char or glyph.left - last.left > OVERPRINT * glyph.height:
            groups[-1].append(glyph)  # otherwise it is printed twice to look bold
    words = []
    for group in groups:
        # What is left of a leader in a full cell, or the stop after a line number.
        ink = [index for index, glyph in enumerate(group) if glyph.char != "."]
        if ink:
            kept = group[ink[0] : ink[-1] + 1]
            text = "".join(glyph.char for glyph in kept)
            words.append(Word(text, kept[0].left, kept[-1].right, kept[0].height))
    return words

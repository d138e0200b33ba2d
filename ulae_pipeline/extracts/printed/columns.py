"""A table's printed column numbers, and which of them each figure stands under."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ulae_pipeline.extracts.layout.sheet import column_letters
from ulae_pipeline.extracts.printed.figures import figure
from ulae_pipeline.extracts.printed.page import TextLine, UncertainTable, Word

# A number closer to a neighbour than this share of its height is in a formula: "Cols. 1 - 2".
PHRASE_GAP = 0.55

# A sheet's cell may hold the caption under the number.
_COLUMN_NUMBER = re.compile(r"(?:\((\d{1,2})\)|(\d{1,2})\.?)(?:\s+[A-Za-z].*|\s+\d{4})?", re.DOTALL)


class PlacedFigure(NamedTuple):
    value: float
    word: Word


@dataclass(frozen=True)
class PrintedColumns:
    first: int
    heads: list[Word]  # the printed numbers, from left to right

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self.heads))

    def head(self, number: int) -> Word:
        return self.heads[number - self.first]

    def is_label(self, word: Word) -> bool:
        return word.right <= self.heads[0].left

    def is_beyond(self, word: Word) -> bool:
        """Whether the word is to the right of the last column."""
        before, last = self.heads[-2:]
        return word.left > last.centre + 0.75 * (last.centre - before.centre)

    def cells(self, words: list[Word], row: str, sheet_row: int | None) -> dict[int, PlacedFigure]:
        """Figures by column number.

        Whether centred or set right, a figure ends after its own column's number begins and
        before the next one does. That holds for any column widths, with or without rules.
        """
        lefts = [head.left for head in self.heads]
        cells: dict[int, PlacedFigure] = {}
        for word in words:
            index = bisect_right(lefts, word.right) - 1
            number = self.first + index
            if number in cells and (decimal := _with_lost_point(cells[number].word, word)):
                word = decimal
                del cells[number]
            value = figure(word.text)
            if index < 0 or self.is_beyond(word):
                fault = "stands under no column number"
            elif value is None:
                fault = f"in column {number} is not a figure"
            elif number in cells:
                fault = f"shares column {number} with {cells[number].word.text!r}"
            elif index and word.left < self.heads[index - 1].centre:
                fault = f"spans columns {number - 1} and {number}"
            else:
                cells[number] = PlacedFigure(value, word)
                continue
            letter = None if sheet_row is None else column_letters(int(word.left))
            raise UncertainTable(f"on {row}, {word.text!r} {fault}.", sheet_row, letter)
        return cells


def _with_lost_point(whole: Word, fraction: Word) -> Word | None:
    """PDFium drops a decimal point that is printed exactly over a leader dot."""
    text = f"{whole.text}.{fraction.text}"
    if fraction.left - whole.right < PHRASE_GAP * whole.height and figure(text) is not None:
        return whole._replace(text=text, right=fraction.right)
    return None


def find_columns(lines: list[TextLine], at_least: int) -> PrintedColumns | None:
    """The longest run of consecutive numbers across these lines, which may be staggered."""
    candidates: dict[int, list[Word]] = {}
    for line in lines:
        for number, word in _lone_numbers(line):
            candidates.setdefault(number, []).append(word)
    best: PrintedColumns | None = None
    for first, starts in sorted(candidates.items()):
        for start in starts:
            heads = [start]
            while following := [
                word
                for word in candidates.get(first + len(heads), [])
                if word.left > heads[-1].right
            ]:
                # The leftmost: a caption's formula repeats the numbers of earlier columns.
                heads.append(min(following, key=lambda word: word.left))
            if first and len(heads) >= at_least and (not best or len(heads) > len(best.heads)):
                best = PrintedColumns(first, heads)
    return best


def _lone_numbers(line: TextLine) -> Iterator[tuple[int, Word]]:
    for index, word in enumerate(line.words):
        if match := _COLUMN_NUMBER.fullmatch(word.text):
            gaps = [word.left - other.right for other in line.words[:index][-1:]]
            gaps += [other.left - word.right for other in line.words[index + 1 : index + 2]]
            if all(gap > PHRASE_GAP * word.height for gap in gaps):
                yield int(match[1] or match[2]), word

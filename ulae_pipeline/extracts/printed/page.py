"""A PDF page or a sheet as lines of positioned words, so that one reader serves both."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ulae_pipeline.extracts.report import Where
from ulae_pipeline.model.errors import InputError, Problem

PDF_REMEDY = (
    "Compare it with the filing. If the page is right, give Schedule P as a workbook or as "
    "statement cells instead."
)
SHEET_REMEDY = "Lay the table out as the statement prints it, or give it as statement cells."


class Word(NamedTuple):
    """A word of a page, in points, or a cell of a sheet, in columns."""

    text: str
    left: float
    right: float
    height: float  # 0 on a sheet, where no two cells are ever one phrase

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2


@dataclass(frozen=True)
class TextLine:
    words: list[Word]  # from left to right
    sheet_row: int | None = None

    @cached_property
    def text(self) -> str:
        return " ".join(" ".join(word.text for word in self.words).split())

    @cached_property
    def squeezed(self) -> str:
        return squeeze(self.text)

    @property
    def height(self) -> float:
        return max(word.height for word in self.words)

    @property
    def is_none_stamp(self) -> bool:
        return self.squeezed == "NONE"


@dataclass(frozen=True)
class PrintedPage:
    place: str  # "page 16" or "sheet Pt 1 H1"
    position: int  # in its file
    lines: list[TextLine]
    is_sheet: bool


class UncertainTable(Exception):
    """A table that cannot be read with certainty."""

    def __init__(self, message: str, row: int | None = None, column: str | None = None) -> None:
        super().__init__(message)
        self.row, self.column = row, column


@dataclass
class Refusals:
    """The problems of one file, gathered so that they are raised together."""

    file: str
    problems: list[Problem] = field(default_factory=list)

    def add(self, place: str | None, message: str, remedy: str) -> None:
        self.problems.append(Problem(file=self.file, place=place, message=message, remedy=remedy))

    def ask(self, message: str, meaning: str, *, key: str, example: str, asks: str) -> None:
        """A problem that one setting of the whole file settles."""
        answer = Where(self.file).answer(meaning, f"{key} = {example}", asks=asks)
        remedy = "Add this to ulae.toml."
        self.problems.append(
            Problem(
                file=self.file,
                key=key,
                message=message,
                remedy=remedy,
                answers=(answer,),
            )
        )

    @contextmanager
    def reading(self, page: PrintedPage, subject: str) -> Iterator[None]:
        """Record an unreadable table and carry on with the next."""
        try:
            yield
        except UncertainTable as error:
            self.problems.append(
                Problem(
                    file=self.file,
                    place=page.place,
                    row=error.row,
                    column=error.column,
                    message=f"{subject}: {error}",
                    remedy=SHEET_REMEDY if page.is_sheet else PDF_REMEDY,
                )
            )

    def raise_any(self) -> None:
        if self.problems:
            raise InputError(dict.fromkeys(self.problems))


def squeeze(text: str) -> str:
    """Letters and digits alone, in capitals: vendors differ in spacing, case and dashes."""
    return "".join(filter(str.isalnum, text)).upper()

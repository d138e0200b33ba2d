"""Errors that are the user's to fix. The command line turns them into exit status 2."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Answer:
    """One way to settle a problem: what it says of the file, and the lines of ulae.toml for it."""

    meaning: str
    lines: str  # whole TOML, with its table's header, so that it can be added at the file's end
    # Where the value is the user's to give: what to ask for. The last line then has an example.
    asks: str = ""

    def printed(self) -> list[str]:
        own = f" Put {self.asks} in place of the example." if self.asks else ""
        return [f"{self.meaning}{own}", *(f"  {line}" for line in self.lines.split("\n"))]


@dataclass(frozen=True, kw_only=True)
class Problem:
    """One thing wrong with an input or a setting: where it is and what to do about it."""

    message: str
    remedy: str
    file: str | None = None
    place: str | None = None  # "sheet Paid" or "page 16"
    row: int | None = None  # as the user's editor numbers it, counting from 1
    column: str | None = None
    key: str | None = None  # a dotted key in ulae.toml
    value: str | None = None
    answers: tuple[Answer, ...] = ()
    cells: tuple[tuple[str, ...], ...] = ()  # a few rows of the table concerned, headers first

    def __str__(self) -> str:
        return "\n".join(self.printed())

    def printed(self) -> list[str]:
        """The statement, and beneath it each answer."""
        return [self.statement, *(f"  {x}" for answer in self.answers for x in answer.printed())]

    @property
    def statement(self) -> str:
        where = [
            self.file,
            self.place,
            None if self.row is None else f"row {self.row}",
            None if self.column is None else f"column {self.column}",
            None if self.key is None else f"key {self.key}",
            None if self.value is None else f"value {self.value!r}",
        ]
        location = ", ".join(part for part in where if part)
        return f"{location + ': ' if location else ''}{self.message} {self.remedy}"


class InputError(Exception):
    """Every problem found in a study, raised together so that one pass fixes them all."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems)


def suggest(unknown: str, known: Iterable[str]) -> str:
    """A remedy that names the nearest known word, or lists the choices."""
    by_folded = {word.casefold(): word for word in known}
    nearest = get_close_matches(unknown.casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean {by_folded[nearest[0]]}?"
    choices = sorted(by_folded.values())
    return f"Use one of: {', '.join(choices[:25])}{', ...' if len(choices) > 25 else ''}."

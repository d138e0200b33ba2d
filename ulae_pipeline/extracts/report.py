"""The problems and findings gathered while a study is read."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice

from ulae_pipeline.model.errors import Answer, InputError, Problem
from ulae_pipeline.model.findings import Finding, Severity

SHOWN_OF_EACH_KIND = 8
_LONGEST_VALUE = 80


class Unreadable(Exception):
    """A file or table that cannot be read any further. Reading goes on with the next one."""

    def __init__(
        self, message: str, remedy: str, *, row: int | None = None, answers: Iterable[Answer] = ()
    ) -> None:
        super().__init__(message)
        self.message, self.remedy, self.row = message, remedy, row
        self.answers = tuple(answers)


@dataclass(frozen=True)
class Where:
    """A file, and the sheet, table or page within it."""

    file: str
    place: str = ""
    sheet: str = ""
    title: str = ""  # given where a sheet holds several tables

    def __str__(self) -> str:
        return f"{self.file}, {self.place}" if self.place else self.file

    @property
    def section(self) -> str:
        """The table of `ulae.toml` that holds this place's settings."""
        within = ""
        if self.title:
            within = f".titles.{quoted(self.title)}"
        elif self.sheet:
            within = f".sheets.{quoted(self.sheet)}"
        return f"[files.{quoted(self.file)}{within}]"

    def setting(self, assignment: str) -> str:
        return f"{assignment} under {self.section} in ulae.toml"

    def answer(self, meaning: str, *assignments: str, within: str = "", asks: str = "") -> Answer:
        """Settings for this place, or for its table of that name, such as `columns`."""
        section = f"{self.section[:-1]}.{within}]" if within else self.section
        return Answer(meaning, "\n".join([section, *assignments]), asks)

    def mapping(self, label: str, column: str) -> str:
        return f"{quoted(label)} = {quoted(column)} under [columns] in ulae.toml"

    def own_mapping(self, label: str, column: str) -> str:
        """For a header that may mean something else in the study's other tables."""
        return f"{quoted(label)} = {quoted(column)} under {self.section[:-1]}.columns] in ulae.toml"

    def problem(
        self,
        message: str,
        remedy: str,
        *,
        row: int | None = None,
        column: str | None = None,
        value: str | None = None,
        answers: Iterable[Answer] = (),
    ) -> Problem:
        if value and len(value) > _LONGEST_VALUE:
            value = value[:_LONGEST_VALUE] + "..."
        return Problem(
            message=message,
            remedy=remedy,
            file=self.file,
            place=self.place or None,
            row=row,
            column=column,
            value=value,
            answers=tuple(answers),
        )


class Report:
    """Keeps the first few problems of each kind in each file, and counts the rest."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self._problems: dict[tuple[str | None, str], list[Problem]] = {}
        self._counts: Counter[tuple[str | None, str]] = Counter()

    @property
    def problem_count(self) -> int:
        return self._counts.total()

    def refuse(self, problem: Problem) -> None:
        self.refuse_many(problem.message, [problem], 1)

    def refuse_many(self, kind: str, problems: Iterable[Problem], count: int) -> None:
        """`problems` may be lazy: only those that will be shown are built."""
        first = list(islice(problems, SHOWN_OF_EACH_KIND))
        if first:
            shown = self._problems.setdefault((first[0].file, kind), [])
            shown.extend(first[: SHOWN_OF_EACH_KIND - len(shown)])
            self._counts[first[0].file, kind] += count

    def note(self, severity: Severity, check: str, message: str) -> None:
        self.findings.append(Finding(severity, "", "", check, message))

    def raise_problems(self) -> None:
        problems: list[Problem] = []
        for group, shown in self._problems.items():
            problems.extend(shown)
            if more := self._counts[group] - len(shown):
                message = f"There are {more:,} more like the one above."
                problems.append(Problem(file=group[0], message=message, remedy="Fix them alike."))
        if problems:
            raise InputError(problems)


def quoted(text: str) -> str:
    """Text as a TOML string."""
    return json.dumps(text, ensure_ascii=False)


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"

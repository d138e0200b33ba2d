"""The problems and findings gathered while a study is read."""

import json
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from ulae_pipeline.model.errors import Answer, Problem
from ulae_pipeline.model.findings import Finding, Severity

SHOWN_OF_EACH_KIND = 8
ROWS_SHOWN = 5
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
    range_name: str = ""

    def __str__(self) -> str:
        return f"{self.file}, {self.place}" if self.place else self.file

    @property
    def section(self) -> str:
        """The table of `ulae.toml` that holds this place's settings."""
        within = ""
        if self.range_name:
            within = f".ranges.{quoted(self.range_name)}"
        elif self.title:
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

    def reading_as(self, meaning: str, label: str, column: str, *, asks: str = "") -> Answer:
        """Maps a header of this place, which may mean something else in other tables."""
        assignment = f"{quoted(label)} = {quoted(column)}"
        return self.answer(meaning, assignment, within="columns", asks=asks)

    def mapping(self, label: str, column: str) -> str:
        return f"{quoted(label)} = {quoted(column)} under [columns] in ulae.toml"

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


@dataclass
class Sighting:
    """What can be shown of a table, and the ways past any refusal of it."""

    headers: tuple[str, ...]
    rows: dict[int, tuple[str, ...]]  # a few, by the user's number
    last_resorts: list[Answer] = field(default_factory=list)
    is_by_year: bool = True  # a question about claims lists all its answers itself

    def cells(self, row: int | None) -> tuple[tuple[str, ...], ...]:
        shown = sorted({*list(self.rows)[:ROWS_SHOWN], *self.rows.keys() & {row}})
        return (self.headers, *(self.rows[each] for each in shown if each)) if self.headers else ()


class Report:
    """Keeps the first few problems of each kind in each file, and counts the rest."""

    def __init__(self) -> None:
        self.findings: list[Finding] = []
        self.sightings: dict[tuple[str | None, str | None], Sighting] = {}  # by file and place
        self._problems: dict[tuple[str | None, str], list[Problem]] = {}
        self._counts: Counter[tuple[str | None, str]] = Counter()

    @property
    def problem_count(self) -> int:
        return self._counts.total()

    @property
    def problems(self) -> list[tuple[str, Problem]]:
        """Those that will be shown, each with its kind."""
        return [(kind, each) for (_, kind), shown in self._problems.items() for each in shown]

    def refuse(self, problem: Problem, kind: str = "") -> None:
        self.refuse_many(kind or problem.message, [problem], 1)

    def refuse_many(self, kind: str, problems: Iterable[Problem], count: int) -> None:
        """`problems` may be lazy: only those that will be shown are built."""
        first = list(islice(problems, SHOWN_OF_EACH_KIND))
        if first:
            shown = self._problems.setdefault((first[0].file, kind), [])
            shown.extend(first[: SHOWN_OF_EACH_KIND - len(shown)])
            self._counts[first[0].file, kind] += count

    def note(self, severity: Severity, check: str, message: str) -> None:
        self.findings.append(Finding(severity, "", "", check, message))

    def as_shown(self) -> list[Problem]:
        problems: list[Problem] = []
        asked: dict[tuple[Answer, ...], int] = {}
        others: Counter[int] = Counter()
        for group, shown in self._problems.items():
            for each in shown:
                # What one answer settles is one question, however many tables raise it.
                if each.answers in asked:
                    others[asked[each.answers]] += 1
                    continue
                if each.answers:
                    asked[each.answers] = len(problems)
                problems.append(each)
            more = self._counts[group] - len(shown)
            if more and shown[-1].answers:
                others[asked[shown[-1].answers]] += more
            elif more:
                message = f"There are {more:,} more like the one above."
                problems.append(Problem(file=group[0], message=message, remedy="Fix them alike."))
        for at, count in others.items():
            remedy = f"{problems[at].remedy} The answer settles {count:,} more like this."
            problems[at] = replace(problems[at], remedy=remedy)
        return list(self._with_ways_forward(problems))

    def _with_ways_forward(self, problems: list[Problem]) -> Iterable[Problem]:
        """A table's last resorts follow each question about it, or else the last of its faults."""
        last = {(each.file, each.place): each for each in problems}
        # Without its only table, a study would be empty.
        files = {file for file, _ in self.sightings}
        is_alone = len(files) == 1 and sum(bool(s.headers) for s in self.sightings.values()) == 1
        for each in problems:
            seen = self.sightings.get((each.file, each.place))
            if seen is None:
                yield each
                continue
            answers = {answer.lines: answer for answer in each.answers}
            is_wanted = seen.is_by_year if each.answers else last[each.file, each.place] is each
            for answer in seen.last_resorts if is_wanted else ():
                if not (is_alone and answer.lines.endswith("\nignore = true")):
                    answers.setdefault(answer.lines, answer)
            cells = each.cells or seen.cells(each.row)
            yield replace(each, answers=tuple(answers.values()), cells=cells)


def leave_out(where: Where) -> Answer:
    # A title may be shared with other tables, and a table's place is its own.
    own = Where(where.file, title=where.place) if where.title else where
    return own.answer("Leave the table out.", "ignore = true")


def together(meaning: str, answers: Iterable[Answer]) -> Answer:
    """One answer that takes settings in several places."""
    tables: dict[str, list[str]] = {}
    for header, *lines in (each.lines.split("\n") for each in answers):
        tables.setdefault(header, [header]).extend(x for x in lines if x not in tables[header])
    return Answer(meaning, "\n".join(line for lines in tables.values() for line in lines))


def quoted(text: str) -> str:
    """Text as a TOML string."""
    return json.dumps(text, ensure_ascii=False)


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"

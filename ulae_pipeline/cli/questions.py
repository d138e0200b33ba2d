"""`ulae check --ask`: puts a study's open questions, and writes the answers into ulae.toml."""

import json
from pathlib import Path
from typing import Any

import typer

from ulae_pipeline.api.settings import check_settings, settings_path, settings_tables
from ulae_pipeline.exhibits.plain_text import printable
from ulae_pipeline.exhibits.settings_file import write_settings
from ulae_pipeline.lineage.layout import aligned
from ulae_pipeline.model.errors import Answer, InputError, Problem
from ulae_pipeline.model.settings.entries import settings_from_text

_WIDEST_CELL = 24


def ask(study: Path, problem: Problem, waiting: int) -> bool:
    """Whether it was answered. The answer is written at once, so that stopping loses none."""
    _say(
        "", "One question is open:" if waiting == 1 else f"{waiting} questions are open. The next:"
    )
    _say(problem.statement, "", *(f"    {line}" for line in _as_table(problem.cells)))
    for choice, answer in enumerate(problem.answers, start=1):
        _say(f"  {choice}. {answer.meaning}")
    if (chosen := _choose(problem.answers)) is not None:
        write_settings(settings_path(study), _settings_for(chosen, study))
        _say(f"Written to {settings_path(study)}.")
    return chosen is not None


def _as_table(rows: tuple[tuple[str, ...], ...]) -> list[str]:
    width = max(map(len, rows), default=0)
    table = [[_short(cell) for cell in row] + [""] * (width - len(row)) for row in rows]
    return [*aligned(table), ""] if width else []


def _short(cell: str) -> str:
    text = printable(" ".join(cell.split()))
    return text if len(text) <= _WIDEST_CELL else f"{text[: _WIDEST_CELL - 3]}..."


def _choose(answers: tuple[Answer, ...]) -> Answer | None:
    by_number = {str(number): answer for number, answer in enumerate(answers, start=1)}
    while True:
        typed = typer.prompt("Type a number, or Enter to leave it", "", show_default=False).strip()
        if not typed or typed in by_number:
            return by_number.get(typed)
        _say(f"The choices are {', '.join(by_number)}.")


def _settings_for(answer: Answer, study: Path) -> dict[str, Any]:
    """The answer's settings. A value that the user types is checked before it is written."""
    if not answer.asks:
        return settings_from_text(answer.lines)
    fixed, _, example = answer.lines.rpartition(" = ")
    while True:
        typed = typer.prompt(printable(f"Type {answer.asks}, such as {example}")).strip()
        try:
            settings = settings_from_text(f"{fixed} = {_as_toml(typed, example)}")
            check_settings(settings_tables(study, settings))
        except InputError as error:
            _say(*(problem.statement for problem in error.problems))
        else:
            return settings


def _as_toml(typed: str, example: str) -> str:
    is_text = example.startswith('"')
    return json.dumps(typed.strip('"'), ensure_ascii=False) if is_text else typed


def _say(*lines: str) -> None:
    for line in lines:
        typer.echo(printable(line))

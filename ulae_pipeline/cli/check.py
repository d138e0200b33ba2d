"""`ulae check`: how a study's files are read, before anything is run or written."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ulae_pipeline.cli.options import AsOf, StudyPath
from ulae_pipeline.model.errors import InputError, Problem

if TYPE_CHECKING:
    from ulae_pipeline.api.results import Results


def check(
    study: StudyPath = None,
    as_of: AsOf = None,
    ask: Annotated[
        bool,
        typer.Option("--ask", help="Put the open questions, and write the answers to ulae.toml."),
    ] = False,
) -> None:
    """Show what each file is taken to be and which methods that enables. No result is written."""
    from ulae_pipeline.cli.terminal import console
    from ulae_pipeline.exhibits.study_check import print_check

    results = _with_answers(study, as_of) if ask and study else _results(study, as_of)
    screen = console()
    if study is None:
        screen.print("This is the demo, a synthetic insurer. For this folder: ulae check .\n")
    print_check(results, screen)


def _results(study: Path | None, as_of: int | None) -> "Results":
    from ulae_pipeline.api.study import load_study
    from ulae_pipeline.cli.terminal import progress

    with progress() as show:
        return load_study(study, progress=show).run(as_of)


def _with_answers(study: Path, as_of: int | None) -> "Results":
    """The files are read again after each answer, since one answer may settle other questions."""
    from ulae_pipeline.cli.questions import ask

    asked: set[Problem] = set()
    while True:
        try:
            return _results(study, as_of)
        except InputError as error:
            waiting = [each for each in error.problems if each.answers and each not in asked]
            for number, problem in enumerate(waiting):
                asked.add(problem)
                if ask(study, problem, len(waiting) - number):
                    break
            else:
                raise

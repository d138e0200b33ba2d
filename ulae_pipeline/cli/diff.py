"""`ulae diff`: what changed between two runs or two year-ends."""

import re
from pathlib import Path
from typing import Annotated

import typer

from ulae_pipeline.cli.explain import print_lines
from ulae_pipeline.cli.options import DEFAULT_OUT
from ulae_pipeline.model.errors import InputError, Problem
from ulae_pipeline.model.file_names import RUN_FILE, WAREHOUSE_FILE
from ulae_pipeline.warehouse.layout import history_folder, year_folder

_YEAR = re.compile("[0-9]{4}")
_A_RUN = "A year under --out, a year's folder, or another output folder."


def diff(
    before: Annotated[
        str | None,
        typer.Argument(
            metavar="[A]",
            help=f"{_A_RUN} Alone, it is compared with the run that it replaced. "
            "Default: the latest year.",
        ),
    ] = None,
    after: Annotated[str | None, typer.Argument(metavar="[B]", help=_A_RUN)] = None,
    in_full: Annotated[
        bool, typer.Option("--all", help="List every change, and not only the largest.")
    ] = False,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The output folder that years are looked for in.")
    ] = DEFAULT_OUT,
) -> None:
    """Show what changed between two runs or two year-ends."""
    from ulae_pipeline.lineage.diff.report import differences
    from ulae_pipeline.lineage.diff.saved_run import read_saved_run

    named = [_place(name, out) for name in (before, after) if name is not None] or [_whole(out)]
    places = [place if _is_a_run(place) else _year_in(place, named) for place in named]
    if len(places) == 1:
        places.insert(0, _replaced_by(places[0]))
    old, new = (read_saved_run(place / RUN_FILE) for place in places)
    print_lines(differences(old, new, in_full))


def _place(name: str, out: Path) -> Path:
    """The folder of one run, or an output folder."""
    if not _YEAR.fullmatch(name):
        if not Path(name).is_dir():
            raise _refusal(Path(name), "This is neither a year nor a folder.", _A_RUN)
        return _whole(Path(name))
    if int(name) not in (years := _years(_whole(out))):
        remedy = (
            f"Run that year-end first, or choose one that it has: {', '.join(map(str, years))}."
        )
        raise _refusal(out, f"It holds no results for {name}.", remedy)
    return year_folder(out, int(name))


def _whole(folder: Path) -> Path:
    """The folder, with any year that a killed run left between two names put back."""
    if (folder / WAREHOUSE_FILE).is_file():
        from ulae_pipeline.warehouse.publishing import recover_if_free

        recover_if_free(folder)
    return folder


def _is_a_run(folder: Path) -> bool:
    return (folder / RUN_FILE).is_file() or (folder / "reserves.csv").is_file()


def _years(out: Path) -> list[int]:
    years = [
        int(each.name) for each in out.glob("*") if _YEAR.fullmatch(each.name) and _is_a_run(each)
    ]
    if not years:
        remedy = "Run the study first, or give the folder of an earlier run."
        raise _refusal(out, "It holds no results.", remedy)
    return sorted(years)


def _year_in(out: Path, named: list[Path]) -> Path:
    """The latest year that the other side has too; without one, the latest."""
    years = set(_years(out))
    shared = years
    for other in named:
        has = [other.resolve().name] if _is_a_run(other) else map(str, _years(other))
        shared = shared & {int(name) for name in has if _YEAR.fullmatch(name)}
    return year_folder(out, max(shared or years))


def _replaced_by(folder: Path) -> Path:
    folder = folder if _YEAR.fullmatch(folder.name) else folder.resolve()
    kept: list[Path] = []
    if _YEAR.fullmatch(folder.name):
        history = history_folder(folder.parent, int(folder.name))
        kept = [each for each in history.glob("*") if each.name.isdecimal() and _is_a_run(each)]
    if not kept:
        remedy = "Name a second year or folder to compare it with."
        raise _refusal(folder, "This run replaced none that is kept.", remedy)
    return max(kept, key=lambda each: int(each.name))


def _refusal(folder: Path, message: str, remedy: str) -> InputError:
    return InputError([Problem(file=str(folder), message=message, remedy=remedy)])

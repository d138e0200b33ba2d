"""`ulae init`: a folder ready to be filled in."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from ulae_pipeline.exhibits.plain_text import printable
from ulae_pipeline.model.errors import InputError, Problem

_WORKBOOK = "inputs.xlsx"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The study's folder.")],
) -> None:
    """Start a study: a commented ulae.toml and an input workbook to fill in."""
    from ulae_pipeline.extracts import write_input_template
    from ulae_pipeline.model.file_names import SETTINGS_FILE

    settings, workbook = folder / SETTINGS_FILE, folder / _WORKBOOK
    taken = (
        [folder] if folder.is_file() else [path for path in (settings, workbook) if path.exists()]
    )
    if taken:
        remedy = "Choose another folder, or move it away."
        raise InputError(
            Problem(file=str(path), message="This file exists.", remedy=remedy) for path in taken
        )
    folder.mkdir(parents=True, exist_ok=True)
    write_input_template(workbook)
    settings.write_bytes(files("ulae_pipeline.cli").joinpath("starter.toml").read_bytes())
    name = printable(folder)
    typer.echo(
        f"Wrote {SETTINGS_FILE} and {_WORKBOOK} in {name}.\n"
        "Fill in the workbook, or put your own files beside it. Then:\n"
        f'  ulae check "{name}"\n  ulae run "{name}"'
    )

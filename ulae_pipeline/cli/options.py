"""Arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_OUT = Path("ulae-output")

StudyPath = Annotated[
    Path | None,
    typer.Argument(
        metavar="[STUDY]",
        help="A folder of extracts with an optional ulae.toml, or one file. Default: the demo.",
    ),
]
AsOf = Annotated[
    int | None, typer.Option(metavar="YEAR", help="The valuation year. Default: the data's latest.")
]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Where the warehouse and the results go.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Show Dagster's log, and tracebacks.")]

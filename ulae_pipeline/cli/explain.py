"""`ulae explain`: one reserve, from its selection down to the cells of the user's files."""

import io
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ulae_pipeline.cli.options import DEFAULT_OUT

if TYPE_CHECKING:
    import pandas as pd


def explain(
    method: Annotated[
        str | None,
        typer.Argument(metavar="[METHOD]", help="A method's name. Default: the selected reserve."),
    ] = None,
    company: Annotated[
        str | None, typer.Option(metavar="NAME", help="The company, if the study has several.")
    ] = None,
    line: Annotated[
        str | None, typer.Option(metavar="NAME", help="The line to trace. Default: a word on each.")
    ] = None,
    expense: Annotated[
        str | None, typer.Option(metavar="ulae|dcc", help="Which selected reserve. Default: ulae.")
    ] = None,
    figure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Start from one figure: ratio, or years.paid:2025."),
    ] = None,
    in_full: Annotated[
        bool, typer.Option("--all", help="Show every row's arithmetic and every cell.")
    ] = False,
    as_of: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year-end. Default: the latest run.")
    ] = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The output folder of the run.")
    ] = DEFAULT_OUT,
    cells: Annotated[
        bool, typer.Option("--cells", help="List every input cell that moves the reserve, as CSV.")
    ] = False,
) -> None:
    """Trace a reserve through its formulas and selections to the cells it comes from."""
    from ulae_pipeline.lineage import explanation
    from ulae_pipeline.warehouse.stored_results import stored_results

    results = stored_results(out, as_of)
    asked = {"company": company, "line": line, "expense": expense, "figure": figure}
    if cells:
        _print_csv(explanation.cells_behind(results, method, **asked))
    else:
        print_lines(explanation.explain(results, method, in_full=in_full, **asked))


def _print_csv(rows: "pd.DataFrame") -> None:
    from ulae_pipeline.exhibits.csv_files import write_csv_to
    from ulae_pipeline.exhibits.plain_text import printable
    from ulae_pipeline.lineage.cell_list import REWORKED

    if (rows.role == REWORKED).any():
        typer.echo(
            "An earlier release stored this figure, and this release works out another. These are "
            "the cells behind this release's figure.",
            err=True,
        )
    # A file keeps a header's line breaks, by which its column is found. A terminal would obey them.
    if sys.stdout.isatty():
        rows = rows.map(lambda cell: printable(cell) if isinstance(cell, str) else cell)
    write_csv_to(written := io.BytesIO(), rows)
    typer.echo(written.getvalue().decode(), nl=False)


def print_lines(lines: list[str]) -> None:
    """Users' text stays text. Long sentences wrap under their own indent; tables do not wrap."""
    from ulae_pipeline.cli.terminal import console
    from ulae_pipeline.exhibits.plain_text import printable

    width = console().width
    for line in map(printable, lines):
        if len(line) > width and "   " not in line.lstrip():
            hanging = " " * (len(line) - len(line.lstrip()) + 4)
            line = textwrap.fill(
                line,
                width,
                subsequent_indent=hanging,
                break_long_words=False,
                break_on_hyphens=False,
            )
        typer.echo(line)

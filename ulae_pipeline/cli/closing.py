"""`ulae close` and `ulae reopen`."""

from typing import Annotated

import typer

from ulae_pipeline.cli.options import DEFAULT_OUT, Out
from ulae_pipeline.exhibits.plain_text import printable

Year = Annotated[int, typer.Argument(metavar="YEAR", help="The valuation year.")]


def close(year: Year, out: Out = DEFAULT_OUT) -> None:
    """Freeze a signed year-end, so that no run replaces it."""
    from ulae_pipeline.warehouse.closing import changed_files, close_year
    from ulae_pipeline.warehouse.kept_traces import can_keep_traces
    from ulae_pipeline.warehouse.stored_results import stored_results

    done = "is now closed" if close_year(out, year) else "was closed already"
    typer.echo(f"{year} {done}. No run replaces it until: ulae reopen {year}")
    if not can_keep_traces(stored_results(out, year)):
        typer.echo(
            "The study is over detail_limit, so it keeps no working or trace. ulae explain will "
            "work them out again, and will say so where a later release gives another figure."
        )
    if changed := changed_files(out, year):
        typer.echo(f"Edited or deleted since the run: {printable(', '.join(changed))}.", err=True)


def reopen(year: Year, out: Out = DEFAULT_OUT) -> None:
    """Let runs replace a closed year-end again."""
    from ulae_pipeline.warehouse.closing import reopen_year

    done = "is open again" if reopen_year(out, year) else "was not closed"
    typer.echo(f"{year} {done}. The next run of it replaces its results.")

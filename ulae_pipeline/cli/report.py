"""`ulae report`: one company's workbook and report, from a year-end that has been run."""

from typing import Annotated

import typer

from ulae_pipeline.cli.options import DEFAULT_OUT, Out


def report(
    company: Annotated[
        str | None, typer.Option(metavar="NAME", help="Needed if the study has several.")
    ] = None,
    as_of: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="The valuation year. Default: the latest run."),
    ] = None,
    out: Out = DEFAULT_OUT,
) -> None:
    """Write one company's workbook and report from stored results."""
    from ulae_pipeline.exhibits.deliverables import write_company
    from ulae_pipeline.exhibits.plain_text import printable
    from ulae_pipeline.warehouse.stored_results import stored_results

    results = stored_results(out, as_of)
    for path in write_company(results, out / str(results.as_of), company):
        typer.echo(printable(path))

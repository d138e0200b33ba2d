"""`ulae ui`: Dagster's UI, schedule and sensor for one study."""

from typing import Annotated

import typer

from ulae_pipeline.cli.options import DEFAULT_OUT, Out, StudyPath, Verbose

Port = Annotated[int, typer.Option(min=1, max=65535, help="The port on this machine.")]


def ui(
    study: StudyPath = None, out: Out = DEFAULT_OUT, port: Port = 3000, verbose: Verbose = False
) -> None:
    """Start the Dagster UI for a study, with its schedule and sensor. Ctrl+C stops it."""
    from ulae_pipeline.cli.terminal import progress

    with progress(verbose) as show:
        from ulae_pipeline.api.study import demo_path, load_study
        from ulae_pipeline.defs.exhibit_server import LOOPBACK
        from ulae_pipeline.defs.server import serve

        years = load_study(study, progress=show).year_ends

    def ready() -> None:
        address = f"http://{LOOPBACK}:{port}"
        typer.echo(
            f"Open {address}/asset-groups\nChoose Materialize all, then a year-end. The answer is "
            f"then at {address}/assets/reconciliation\nCtrl+C stops the UI."
        )

    typer.echo("Starting the UI" + " for the demo, a synthetic insurer" * (study is None) + ".")
    serve(study or demo_path(), years, out, port, ready, verbose)

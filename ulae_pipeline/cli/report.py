"""`ulae report`: one company's workbook and report, from a year-end that has been run."""

import json
from pathlib import Path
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
    from ulae_pipeline.exhibits.deliverables import company_files
    from ulae_pipeline.exhibits.plain_text import printable
    from ulae_pipeline.warehouse.layout import year_folder
    from ulae_pipeline.warehouse.stored_results import stored_results
    from ulae_pipeline.warehouse.waiting import sole_writer

    results = stored_results(out, as_of)
    files, folder = company_files(results, company), year_folder(out, results.as_of)
    with sole_writer(out, "ulae report"):
        _add_to_year(folder, results.record.fingerprint, files)
    for name in files:
        typer.echo(printable(folder / name))


def _add_to_year(folder: Path, fingerprint: str, files: dict[str, bytes]) -> None:
    """Lists the files as the run's, so that a later run does not leave them beside its own."""
    from ulae_pipeline.exhibits.whole_file import write_whole
    from ulae_pipeline.model.file_names import RUN_FILE
    from ulae_pipeline.warehouse.errors import refusal
    from ulae_pipeline.warehouse.run_file import is_as_written, read_run_file, sha256

    run = read_run_file(folder)
    if run is None or run.fingerprint != fingerprint:
        message = "This folder does not hold the run that the warehouse has."
        raise refusal(message, "Run the year-end again.", folder)
    for name, content in files.items():
        path = folder / name
        is_edited = path.exists() and not is_as_written(path, run.outputs.get(name, ""))
        if is_edited and path.read_bytes() != content:
            message = "It has been changed since it was written, so it is not replaced."
            raise refusal(message, "Rename it, or delete it.", path)
    listed = json.loads((folder / RUN_FILE).read_bytes())
    for name, content in files.items():
        listed["outputs"][name] = sha256(write_whole(folder / name, content))
        write_whole(folder / RUN_FILE, json.dumps(listed, indent=2).encode() + b"\n")

"""Registers the commands, and turns errors into messages and exit statuses."""

import logging
import sys
import traceback
from typing import Annotated

import typer

from ulae_pipeline.cli import check, closing, diff, explain, init, report, run, simulate, ui
from ulae_pipeline.exhibits.plain_text import printable
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.version import __version__
from ulae_pipeline.warehouse.errors import Blocked, is_disk_full

BAD_INPUT = 2
FAILURE = 1


app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    run.run,
    check.check,
    explain.explain,
    diff.diff,
    report.report,
    ui.ui,
    closing.close,
    closing.reopen,
    init.init,
    simulate.simulate,
):
    app.command()(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"ulae {__version__}")
        raise typer.Exit


@app.callback()
def ulae(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Loss adjustment expense reserves, from the files you already have."""


class _Notices(logging.Handler):
    """Shows what the layers below have to say on the way, such as what they are waiting for."""

    def emit(self, record: logging.LogRecord) -> None:
        print(printable(record.getMessage()), file=sys.stderr)


_NOTICES = _Notices(logging.WARNING)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe may not have every character of a company's name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logging.getLogger("ulae_pipeline").addHandler(_NOTICES)
    try:
        app(arguments, prog_name="ulae")
    except InputError as error:
        count = len(error.problems)
        lines = [f"{count} problem{'s' * (count > 1)} to fix. No result was changed."]
        for problem in error.problems:
            statement, *answers = map(printable, problem.printed())
            lines += [f"- {statement}", *answers]
        if any(problem.answers for problem in error.problems):
            lines.append(
                "Add the lines of each answer to the end of ulae.toml, or let "
                "ulae check STUDY --ask write them."
            )
        typer.echo("\n".join(lines), err=True)
        sys.exit(BAD_INPUT)
    except Exception as error:
        if "--verbose" in arguments:
            traceback.print_exc()
        typer.echo(printable(_failure(error)), err=True)
        sys.exit(FAILURE)


def _failure(error: Exception) -> str:
    if isinstance(error, Blocked):
        return str(error)
    if is_disk_full(error):
        return "The disk is full, or cannot be written. Free some space and try again."
    return f"The command failed: {type(error).__name__}: {error}"

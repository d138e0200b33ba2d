"""The console that commands print to, and their progress line."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.text import Text

from ulae_pipeline.exhibits.plain_text import printable

# A pipe or a log has no width of its own, and this one fits most tables.
_PIPE_WIDTH = 120


def console() -> Console:
    return Console(
        width=None if sys.stdout.isatty() else _PIPE_WIDTH,
        highlight=False,
        markup=False,
        emoji=False,
    )


@contextmanager
def progress(verbose: bool = False) -> Iterator[Callable[[str], None]]:
    """A function to call with what is being done. It shows on a terminal and leaves no trace."""
    errors = Console(stderr=True)
    if verbose or not errors.is_terminal:
        yield lambda _: None
        return
    with errors.status("Starting") as status:
        yield lambda doing: status.update(Text(printable(doing)))

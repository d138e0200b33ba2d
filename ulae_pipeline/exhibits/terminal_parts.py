"""The table and the list item that terminal output is made of."""

import textwrap
from dataclasses import dataclass

from rich import box
from rich.console import Console, ConsoleOptions, JustifyMethod, RenderResult
from rich.table import Table
from rich.text import Text

from ulae_pipeline.exhibits.plain_text import printable


def table_of(title: str, headings: list[str], justify: JustifyMethod = "right") -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column(Text(title), overflow="fold")
    for heading in headings:
        table.add_column(Text(heading), justify=justify, overflow="fold")
    return table


@dataclass(frozen=True)
class Bullet:
    text: str

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Text(
            textwrap.fill(
                printable(self.text.strip()),
                max(options.max_width, 20),
                initial_indent="- ",
                subsequent_indent="  ",
                break_on_hyphens=False,
            )
        )

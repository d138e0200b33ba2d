"""Something that a method takes by name: `history.take(paid=PAID_LOSS)`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, Self

import numpy as np

from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.sheet import Section, Style
from ulae_pipeline.model.formula import SUMMARY


@dataclass(frozen=True)
class Quantity:
    """By default the column `source`. Written above a function, it is what that function finds.

    The function is given the table that takes it, and may `require`, `note` and `flag` on the
    sheet. If it gives None, the study has no such thing, and formulas leave out its terms.
    """

    label: str  # here and in `needs`, {as_of} stands for the valuation year
    source: str | Callable[[Section], str]  # the `table.column` names that it is taken from
    style: Style = "amount"
    needs: str = ""  # what to ask for when it is missing
    find: Callable[[Any], Any] | None = None
    unlisted: float = np.nan  # its value in a row that the source does not have
    adds_up: bool = True  # over a company's lines, where a history is the company's
    of_company: Callable[[Book], Any] = lambda _: np.nan  # serves where the lines give no sum

    def __call__(self, find: Callable[[Any], Any]) -> Self:
        return replace(self, find=find)

    def of(self, cells: Any) -> Self:
        """With figures that are already in hand."""
        return replace(self, find=lambda _: cells)

    def called(self, label: str) -> Self:
        """Under the name that a paper gives it."""
        return replace(self, label=label)

    def source_for(self, rows: Section) -> str:
        return self.source if isinstance(self.source, str) else self.source(rows)

    def cells_for(self, rows: Section) -> Any:
        if self.find is not None:
            return self.find(rows)
        table, column = self.source_for(rows).split(".")
        grid = rows.grid(rows.book.table_named(table))
        if np.isnan(self.unlisted):
            return grid[column]
        return np.where(grid.present, grid[column], self.unlisted)

    def add_to(self, rows: Section, item: str, cells: Any) -> None:
        label = self.label.format(as_of=rows.book.as_of)
        rows.data(item, label, cells, self.source_for(rows), self.style)


@dataclass(frozen=True)
class Setting(Quantity):
    """One that the user selects. By default it is the method's option that `source` names."""

    style: Style = "ratio"

    def cells_for(self, rows: Section) -> Any:
        if self.find is not None:
            return self.find(rows)
        options, option = rows.sheet.options, attrgetter(self.source_for(rows).partition(".")[2])
        if rows.name == SUMMARY:
            return options.numbers(option)
        return options.lists(option, len(rows.keys))

    def add_to(self, rows: Section, item: str, cells: Any) -> None:
        rows.input(item, self.label, cells, self.source_for(rows), self.style)

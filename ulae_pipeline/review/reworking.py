"""The methods behind the selected ULAE reserve, ready to be run again with their weights held."""

from collections.abc import Callable
from functools import cached_property
from typing import Self

import numpy as np

from ulae_pipeline.derive.arrays import divide, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.outcome import reserve_of
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.result_tables import ConvertedDefaults
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.selection import Selected, select
from ulae_pipeline.tracing import floats


class Reworking:
    def __init__(self, book: Book, estimates: Estimates, weights: Floats) -> None:
        self.book, self.estimates = book, estimates
        is_weighted = weights.any(axis=0)
        self.weights = weights[:, is_weighted]
        self._names: list[str] = np.array(estimates.methods)[is_weighted].tolist()
        self._before = self._total(estimates.__getitem__)

    @classmethod
    def of_selection(cls, book: Book) -> tuple[Self, Selected]:
        """Selected again, since the stored weights leave out those behind a selected amount."""
        estimates = Estimates.of(book, "ulae")
        selected = select(book, estimates, book[ConvertedDefaults])
        return cls(book, estimates, selected.weights), selected

    @cached_property
    def sheets(self) -> dict[str, Sheet]:
        return {name: METHODS[name].work(self.book) for name in self._names}

    def multiple(self, figure: Callable[[str], Floats]) -> Floats:
        """The weighted sum of a figure of each method, over that of their reserves."""
        return divide(self._total(figure), self._before)

    def rerun(self, other: Book) -> Floats:
        """The selection on a changed book, as a multiple of what it is."""
        return self.multiple(lambda name: reserve_of(METHODS[name].work(other)))

    def moving_with_ratio(self) -> Floats:
        """The share of the selection that is proportional to its ratios. Paid ULAE is not."""

        def moving(name: str) -> Floats:
            sheet = self.sheets[name]
            paid = sheet.summary["ulae_to_date"] if name == "conger_nolibos_expected" else 0.0
            return reserve_of(sheet) + paid

        return self.multiple(moving)

    def _total(self, figure: Callable[[str], Floats]) -> Floats:
        figures = floats([figure(name) for name in self._names]).reshape(-1, self.book.size)
        return row_total(figures.T * self.weights, self.weights > 0)

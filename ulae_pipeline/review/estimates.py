"""The methods' reserves side by side."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.derive.arrays import known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.outcome import reserve_of
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.model.table import values


def methods_for(expense: str) -> list[str]:
    return [name for name, method in METHODS.items() if method.expense == expense]


@dataclass(frozen=True)
class Estimates:
    """Arrays of segment by method, missing where the method does not apply."""

    expense: str
    methods: list[str]
    reserves: Floats
    ratios: Floats

    @classmethod
    def of(cls, book: Book, expense: str) -> "Estimates":
        """As the methods' steps have stored them."""
        methods = methods_for(expense)
        stored = [book.inputs[name].tables[Reserves] for name in methods]
        reserves, ratios = (
            np.stack([values(rows, name) for rows in stored], axis=1)
            for name in ("reserve", "ratio")
        )
        return cls(expense, methods, reserves, ratios)

    @classmethod
    def worked(cls, book: Book, expense: str) -> "Estimates":
        """Worked out afresh from the derived tables, without the tables that a step stores."""
        methods = methods_for(expense)
        reserves, ratios = np.full((2, book.size, len(methods)), np.nan)
        for column, name in enumerate(methods):
            sheet = METHODS[name].work(book)
            reserves[:, column] = reserve_of(sheet)
            if "ratio" in sheet.summary:
                ratios[:, column] = sheet.summary["ratio"]
        return cls(expense, methods, reserves, only(known(reserves), ratios))

    def __getitem__(self, method: str) -> Floats:
        return self.reserves[:, self.methods.index(method)]

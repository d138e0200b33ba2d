"""The methods' reserves side by side."""

from dataclasses import dataclass

import numpy as np

from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.model.table import values


@dataclass(frozen=True)
class Estimates:
    expense: str
    methods: list[str]
    reserves: Floats  # segment by method; missing where the method does not apply

    @classmethod
    def of(cls, book: Book, expense: str) -> "Estimates":
        methods = [name for name, method in METHODS.items() if method.expense == expense]
        columns = [values(book.inputs[name].tables[Reserves], "reserve") for name in methods]
        return cls(expense, methods, np.stack(columns, axis=1))

    def __getitem__(self, method: str) -> Floats:
        return self.reserves[:, self.methods.index(method)]

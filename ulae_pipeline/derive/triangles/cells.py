"""Experience as sorted cells: one for each segment, accident year and valuation."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import known, positions_in
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.measures import ExperienceMeasures
from ulae_pipeline.model.table import values
from ulae_pipeline.tracing import floats, missing

# These describe an accident year. A row with nothing else is not part of its valuation's totals.
ATTRIBUTES = ("earned_premium", "exposure", "ultimate_loss", "ultimate_loss_and_dcc")


def cube_shape(book: Book) -> tuple[int, int, int]:
    return book.size, len(book.origins), len(book.years)


@dataclass(frozen=True)
class Cells:
    """`position` is each cell's place in the flattened cube of `cube_shape`, ascending."""

    position: Ints
    measures: dict[str, Floats]

    @classmethod
    def merge(cls, position: Ints, measures: Iterable[tuple[str, Floats]]) -> "Cells":
        """Rows that share a position become one, which takes the first value of each measure."""
        if (np.diff(position) > 0).all():
            return cls(position, {name: given for name, given in measures if known(given).any()})
        order = np.argsort(position, kind="stable")
        if (np.diff(in_order := position[order]) > 0).all():
            return cls(in_order, {n: given[order] for n, given in measures if known(given).any()})
        distinct, cell = np.unique(position, return_inverse=True)
        merged = {}
        for name, given in measures:
            rows = np.flatnonzero(known(given))[::-1]
            if len(rows):
                merged[name] = missing(len(distinct))
                merged[name][cell[rows]] = given[rows]
        return cls(distinct, merged)

    @classmethod
    def of(cls, book: Book, rows: pd.DataFrame, segment: Ints, wanted: Flags) -> "Cells":
        chosen = slice(None) if wanted.all() else np.flatnonzero(wanted)
        origin = positions_in(book.origins, rows.accident_year.to_numpy()[chosen])
        year = rows.valuation_year.to_numpy()[chosen] - book.years[0]
        position = np.ravel_multi_index((segment[chosen], origin, year), cube_shape(book))
        names = [n for n in (*ExperienceMeasures.dtypes_by_column(), "restated") if n in rows]
        return cls.merge(position, ((name, values(rows, name)[chosen]) for name in names))

    def __getitem__(self, name: str) -> Floats:
        return self.measures.get(name, np.broadcast_to(floats(np.nan), len(self.position)))

    def latest(self, book: Book, name: str) -> Floats:
        """Segment by accident year: the figure at the last valuation that gives one."""
        latest = missing((book.size, len(book.origins)))
        if name in self.measures:
            rows = np.flatnonzero(known(self[name]))
            # Cells ascend by valuation, so the last one written is the latest.
            latest.flat[self.position[rows] // len(book.years)] = self[name][rows]
        return latest

    def filled_from(self, other: "Cells") -> "Cells":
        if not len(other.position) or not len(self.position):
            return self if len(self.position) else other
        names = {**self.measures, **other.measures}
        both = ((name, np.concatenate([self[name], other[name]])) for name in names)
        return Cells.merge(np.concatenate([self.position, other.position]), both)

    def where(self, kept: Flags) -> "Cells":
        if kept.all():
            return self
        return Cells(self.position[kept], {name: v[kept] for name, v in self.measures.items()})

    @property
    def is_valued(self) -> Flags:
        valued = np.zeros(len(self.position), dtype=bool)
        for name, given in self.measures.items():
            if name not in ATTRIBUTES:
                valued |= known(given)
        return valued

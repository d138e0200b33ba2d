"""One data figure of a method's working, as the routes to its origin are given it."""

from dataclasses import dataclass
from typing import Any

from ulae_pipeline.lineage.routes.segment import Segment
from ulae_pipeline.lineage.working import StoredItem, row_key
from ulae_pipeline.methods.registry import METHODS


@dataclass(frozen=True)
class Datum:
    segment: Segment
    method: str
    item: StoredItem
    row: str
    value: float
    note: str  # what the method says that it assumed

    @property
    def key(self) -> int:
        """The row's year, or its age in years."""
        return row_key(self.item.row_kind, self.row)

    @property
    def options(self) -> Any:
        return METHODS[self.method].options_for(self.segment.company.book).of(self.segment.number)

    def setting(self, key: str) -> str:
        return f"methods.{self.method}.{key}"

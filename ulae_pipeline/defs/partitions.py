"""One partition for each valuation year-end."""

from collections.abc import Iterable
from typing import Any

import dagster as dg

_NAME = "year_ends"


class _YearEnds(dg.DynamicPartitionsDefinition):
    """Dynamic, because the data decides which year-ends exist, and they need not be December's.

    A new instance knows none, and Dagster checks a run's partition before any step can add it. So
    every year is let through here, and the run says if the study does not have it.
    """

    def has_partition_key(self, partition_key: str, *given: Any, **named: Any) -> bool:
        return is_year(partition_key) or super().has_partition_key(partition_key, *given, **named)

    def __hash__(self) -> int:
        # It equals Dagster's own definition of that name, which users' assets may have.
        return hash(dg.DynamicPartitionsDefinition(name=self.name))


YEAR_ENDS = _YearEnds(name=_NAME)


def is_year(partition: str) -> bool:
    return len(partition) == 4 and partition.isascii() and partition.isdecimal()


def register_year_ends(instance: dg.DagsterInstance, years: Iterable[int]) -> None:
    instance.add_dynamic_partitions(_NAME, [str(year) for year in sorted(set(years))])

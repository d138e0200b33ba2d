"""One partition for each valuation year-end."""

from collections.abc import Iterable

import dagster as dg

_NAME = "year_ends"
# Dynamic, because the data decides which year-ends exist, and a year-end need not be December's.
YEAR_ENDS = dg.DynamicPartitionsDefinition(name=_NAME)


def register_year_ends(instance: dg.DagsterInstance, years: Iterable[int]) -> None:
    instance.add_dynamic_partitions(_NAME, [str(year) for year in sorted(set(years))])

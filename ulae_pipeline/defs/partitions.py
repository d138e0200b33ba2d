"""One partition for each valuation year-end."""

import dagster as dg

# Dynamic, because the data decides which year-ends exist, and a year-end need not be December's.
YEAR_ENDS = dg.DynamicPartitionsDefinition(name="year_ends")


def register_year_ends(instance: dg.DagsterInstance, years: list[int]) -> None:
    instance.add_dynamic_partitions("year_ends", [str(year) for year in years])

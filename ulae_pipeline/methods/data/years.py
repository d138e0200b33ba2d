"""Years and ages, as figures that a formula can use."""

from dataclasses import replace
from typing import Any

from ulae_pipeline.derive.arrays import latest
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.methods.core.sheet import Section
from ulae_pipeline.model.keys import UNASSIGNED, Flags, Ints

YEAR = Quantity(
    "Year", "calendar_years.calendar_year", "count", find=lambda rows: rows.keys, adds_up=False
)
YEARS_AGO = replace(YEAR, label="Years ago", find=lambda rows: rows.book.as_of - rows.keys)


@Quantity("Years ahead", "future_claims.calendar_year", "count")
def YEARS_AHEAD(future: Section) -> Ints:
    return future.keys - future.book.as_of


@Quantity("Age in years", "accident_years.accident_year", "count")
def AGE(years: Section) -> Ints:
    """Prior's is 0."""
    return years.book.origin_ages


@Quantity("Is an accident year", "unpaid_losses.accident_year", "flag")
def IS_ACCIDENT_YEAR(years: Section) -> Any:
    return years.keys != UNASSIGNED


@Quantity("Takes the late claims", "unpaid_losses.accident_year", "flag")
def IS_LATEST_YEAR(years: Section) -> Flags:
    return latest(years.present, 1)

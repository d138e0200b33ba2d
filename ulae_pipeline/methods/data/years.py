"""Years and ages, as figures that a formula can use."""

from ulae_pipeline.derive.arrays import latest
from ulae_pipeline.derive.open_ages import ages_at_valuation
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.model.keys import UNASSIGNED

_YEAR, _ORIGIN = "calendar_years.calendar_year", "accident_years.accident_year"

YEAR = Quantity("Year", _YEAR, "count", adds_up=False, find=lambda rows: rows.keys)
YEARS_AGO = YEAR.called("Years ago")(lambda rows: rows.book.as_of - rows.keys)
YEARS_AHEAD = Quantity(
    "Years ahead",
    "future_claims.calendar_year",
    "count",
    find=lambda rows: rows.keys - rows.book.as_of,
)
# Prior's age is 0.
AGE = Quantity("Age in years", _ORIGIN, "count", find=lambda years: years.book.origin_ages)
AGE_OF_OPEN_CLAIMS = AGE.called("Age")(lambda years: ages_at_valuation(years.book))
_IS_YEAR = Quantity("Is an accident year", "unpaid_losses.accident_year", "flag")
IS_ACCIDENT_YEAR = _IS_YEAR(lambda years: years.keys != UNASSIGNED)
IS_LATEST_YEAR = _IS_YEAR.called("Takes the late claims")(lambda years: latest(years.present, 1))

"""What the count-based methods share: a trended cost per unit of work, on the work to come."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ulae_pipeline.derive.arrays import divide, known, latest, only, row_total
from ulae_pipeline.derive.development import is_excluded
from ulae_pipeline.derive.future_claims import future_years
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.model.derived_tables import FutureClaims, FutureClaimsByAccidentYear
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative
from ulae_pipeline.tracing import floats

INPUTS = ("calendar_years", "future_claims")
FITTED_TO = ", ".join(
    f"calendar_years.{name}"
    for name in ("paid_ulae", "reported_claims", "closed_claims", "open_claims")
)
NEEDS_HISTORY = "reported_claims, closed_claims and open_claims"
NEEDS_PROJECTION = (
    "Needs reported and open (or closed) claims by accident year at two or more year-ends, as in "
    "Schedule P Part 5."
)

_TREND_YEARS = 10
_FEWEST_TREND_YEARS = 3
# A fitted trend outside these is noise, and would compound over a long run-off.
_PLAUSIBLE_TREND = (-0.05, 0.12)
COUNTS = {
    "reported_claims": "Reported",
    "closed_claims": "Closed",
    "open_claims": "Open at the end",
}
Trend = Annotated[float, Field(gt=-0.5, lt=0.5)]


class CountOptions(Averaging):
    trend: Trend | None = None
    """Yearly growth in the cost of a unit of work. Default: fitted to up to ten years."""


class UnitCostOptions(CountOptions):
    unit_cost: NonNegative | None = None
    """The selected cost of a unit of work, at the valuation year's prices."""


class CountSheet:
    """Three sections with the same count columns: past years, future years, accident years."""

    def __init__(self, sheet: Sheet, supplied_years: Flags | None = None) -> None:
        self.sheet, book = sheet, sheet.book
        self.history = History(sheet, pooled_on=list(COUNTS))
        calendar = self.history.calendar
        projected = book.grid(book[FutureClaims], "calendar_year", future_years(book))
        by_origin = book.by_accident_year(FutureClaimsByAccidentYear)
        self.is_projected = projected.present.any(axis=1)
        present = projected.present
        if supplied_years is not None:
            present = np.where(supplied_years.any(axis=1, keepdims=True), supplied_years, present)
        self.future = sheet.section("future", "calendar_year", projected.keys, present)
        self.origins = sheet.accident_years(by_origin.present)
        for name, label in COUNTS.items():
            self.history.data(name, label, calendar[name], f"calendar_years.{name}", "count")
            self.future.data(name, label, projected[name], f"future_claims.{name}", "count")
            source = f"future_claims_by_accident_year.{name}"
            self.origins.data(name, label, by_origin[name], source, "count")

    @property
    def sections(self) -> tuple[Section, Section, Section]:
        return self.history.years, self.future, self.origins

    def add_unit_cost(self, options: PerSegment[CountOptions]) -> Floats:
        """From the history's `work`, adds `trend` and the average cost at today's prices."""
        sheet, years, summary = self.sheet, self.history.years, self.sheet.summary
        book = sheet.book
        excluded = is_excluded(options, book.years)
        fitted = _fitted_trend(only(~excluded, divide(years["paid_ulae"], years["work"])))
        is_plausible = (fitted >= _PLAUSIBLE_TREND[0]) & (fitted <= _PLAUSIBLE_TREND[1])
        selected = options.numbers(lambda o: o.trend)
        summary.data(
            "fitted_trend",
            "Fitted cost trend",
            only(is_plausible, fitted),
            FITTED_TO,
            "ratio",
        )
        summary.input("selected_trend", "Selected cost trend", selected, "{method}.trend")
        summary.formula(
            "trend", "Cost trend used", "first(selected_trend, fitted_trend, 0)", "ratio"
        )
        sheet.note(
            ~known(selected) & is_plausible, lambda s: f"Cost trend fitted at {fitted[s]:.1%}."
        )
        sheet.flag(
            ~known(selected) & ~is_plausible,
            "info",
            "no_cost_trend",
            "Count-based methods use no cost trend: the history is under three years, or fits one "
            "outside -5% to 12%. They are low if wages rise; select a trend.",
        )
        years.data(
            "years_ago",
            "Years ago",
            book.as_of - book.years,
            "calendar_years.calendar_year",
            "count",
        )
        years.formula(
            "trended_ulae", f"ULAE at {book.as_of} prices", "paid_ulae * (1 + trend) ** years_ago"
        )
        return self.history.average(options, "trended_ulae", "work", "number")

    def select_unit_cost(self, options: PerSegment[UnitCostOptions]) -> None:
        selected = options.numbers(lambda o: o.unit_cost)
        self.history.select_unit_cost(selected, self.add_unit_cost(options), NEEDS_HISTORY)

    def add_reserve(self) -> None:
        """From the summary's `ratio` and each future year's `work`."""
        sheet, future = self.sheet, self.future
        ahead = future_years(sheet.book) - sheet.book.as_of
        future.data("years_ahead", "Years ahead", ahead, "future_claims.calendar_year", "count")
        future.formula("payments", "ULAE to be paid", "work * ratio * (1 + trend) ** years_ahead")
        sheet.summary.formula("reserve", "Reserve", "total(future.payments)")
        sheet.summary.formula("future_work", "Work to come", "total(accident_years.work)", "count")
        self.origins.formula("reserve", "Reserve", "summary.reserve * work / future_work")


def _fitted_trend(cost: Floats) -> Floats:
    """The slope of a straight line through the logarithms of the latest unit costs."""
    used = latest(cost > 0, _TREND_YEARS)
    size = only(used.sum(axis=1) >= _FEWEST_TREND_YEARS, used.sum(axis=1))
    year = np.arange(cost.shape[1], dtype=np.float64)
    centred = year - (row_total(year, used) / size)[:, None]
    slope = divide(row_total(centred * np.log(only(used, cost)), used), row_total(centred**2, used))
    return floats(np.expm1(slope))

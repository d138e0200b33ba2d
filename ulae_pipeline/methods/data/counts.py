"""Claim counts, past and to come, and the trend in the cost of handling them."""

from collections.abc import Iterable
from operator import methodcaller

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, latest, only, row_total
from ulae_pipeline.derive.development import is_excluded
from ulae_pipeline.derive.future_claims import HORIZON, future_years
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Section, Sheet
from ulae_pipeline.model.derived_tables import (
    FutureClaims,
    FutureClaimsByAccidentYear,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.tracing import floats

FITTED_TO_COUNTS = (
    "calendar_years.paid_ulae, calendar_years.reported_claims, calendar_years.closed_claims, "
    "calendar_years.open_claims"
)
NEEDS_COUNTS = "reported_claims, closed_claims and open_claims"
_TREND_YEARS, _FEWEST_TREND_YEARS = 10, 3
# A fitted trend outside these is noise, and would compound over a long run-off.
_PLAUSIBLE_TREND = (-0.05, 0.12)
_PROJECTED = {"future": "future_claims", ACCIDENT_YEARS: "future_claims_by_accident_year"}


def _count(label: str, column: str) -> Quantity:
    """From the ledger in a table of past years, and from the projection in the others."""
    return Quantity(
        label, lambda rows: f"{_PROJECTED.get(rows.name, 'calendar_years')}.{column}", "count"
    )


REPORTED = _count("Reported", "reported_claims")
CLOSED = _count("Closed", "closed_claims")
OPEN = _count("Open at the end", "open_claims")
CLAIM_STAFF = Quantity("Claim staff", "calendar_years.claim_staff", "number")
SELECTED_TREND = Setting("Selected cost trend", "{method}.trend")


def _optional(label: str, column: str) -> Quantity:
    def find(history: History) -> Floats:
        given = history.calendar[column]
        is_kept = any_in_row(known(given))
        history.sheet.note(
            ~is_kept, f"With no {column}, their cost falls on the other transactions."
        )
        return first(given, only(~is_kept[:, None], 0.0))

    return Quantity(label, f"calendar_years.{column}", "count", find=find)


SINGLE_PAYMENTS = _optional("Single payment claims", "single_payment_claims")
REOPENED = _optional("Reopened claims", "reopened_claims")


def future_calendar_years(sheet: Sheet, supplied: Flags | None = None) -> Section:
    """The years in which claims are projected, or else those that the user has `supplied`."""
    book, keys = sheet.book, future_years(sheet.book)
    present = book.shared_grid(book[FutureClaims], "calendar_year", keys).present
    if supplied is not None:
        present = np.where(supplied.any(axis=1, keepdims=True), supplied, present)
    sheet.require(
        any_in_row(present),
        "Needs reported and open (or closed) claims by accident year at two or more year-ends, as "
        "in Schedule P Part 5.",
    )
    return sheet.section("future", "calendar_year", keys, present)


def count_tables(sheet: Sheet, supplied: Flags | None = None) -> tuple[History, Section, Section]:
    """The past years, the future years, and what is still to come by accident year."""
    history = History(sheet, pooled_on=("reported_claims", "closed_claims", "open_claims"))
    history.needs = NEEDS_COUNTS
    years = sheet.accident_years(sheet.book.by_accident_year(FutureClaimsByAccidentYear).present)
    return history, future_calendar_years(sheet, supplied), years


def years_with_claims_or_reserves(sheet: Sheet) -> Section:
    claims, unpaid = map(sheet.book.by_accident_year, (FutureClaimsByAccidentYear, UnpaidLosses))
    return sheet.accident_years(claims.present | unpaid.present)


@Quantity("Fitted cost trend", FITTED_TO_COUNTS, "ratio")
def FITTED_TREND(summary: Section) -> Floats:
    """The slope of a straight line through the logarithms of the latest unit costs."""
    sheet, history = summary.sheet, summary.sheet.sections["years"]
    excluded = is_excluded(sheet.options, history.keys)
    cost = only(~excluded, divide(history["paid_ulae"], history["work"]))
    used = latest(cost > 0, _TREND_YEARS)
    size = only(used.sum(axis=1) >= _FEWEST_TREND_YEARS, used.sum(axis=1))
    year = np.arange(cost.shape[1], dtype=np.float64)
    centred = year - (row_total(year, used) / size)[:, None]
    slope = divide(row_total(centred * np.log(only(used, cost)), used), row_total(centred**2, used))
    fitted = floats(np.expm1(slope))
    is_plausible = (fitted >= _PLAUSIBLE_TREND[0]) & (fitted <= _PLAUSIBLE_TREND[1])
    is_wanted = ~known(SELECTED_TREND.cells_for(summary))
    sheet.note(is_wanted & is_plausible, lambda s: f"Cost trend fitted at {fitted[s]:.1%}.")
    sheet.flag(
        is_wanted & ~is_plausible,
        "info",
        "no_cost_trend",
        "Count-based methods use no cost trend: the history is under three years, or fits one "
        "outside -5% to 12%. They are low if wages rise; select a trend.",
    )
    return only(is_plausible, fitted)


class SuppliedTransactions:
    """The transactions to come that the user gives in place of the projection."""

    def __init__(self, sheet: Sheet, kinds: Iterable[str]) -> None:
        future = sheet.options.map(lambda o: o.future)
        self._given = {kind: future.lists(methodcaller("get", kind, []), HORIZON) for kind in kinds}
        self.years: Flags = np.any([known(cells) for cells in self._given.values()], axis=0)
        is_supplied = any_in_row(self.years)
        sheet.note(is_supplied, "Future transactions are as selected; a type left out has none.")
        sheet.splits_by_accident_year = ~is_supplied

    def of_type(self, kind: str) -> Setting:
        cells = first(self._given[kind], only(self.years, 0.0)) if self.years.any() else None
        return Setting(f"Selected: {kind.replace('_', ' ')}", "{method}.future", "count").of(cells)


def require_staffing(history: History, indicated: Floats) -> None:
    sheet, summary = history.sheet, history.sheet.summary
    workload, cost = summary["selected_workload"], summary["selected_cost"]
    has_heads = known(summary["workload"] + summary["cost_per_head"])
    sheet.require(
        has_heads | ~(known(workload) | known(cost)),
        "Needs claim_staff by calendar year, or both of the settings workload and cost_per_head.",
    )
    history.require(known(workload + cost), indicated)
    history.flag_window(~known(workload + cost))
    sheet.note(
        ~has_heads,
        "With no claim_staff, ULAE per claim handled stands in for cost a head over workload.",
    )

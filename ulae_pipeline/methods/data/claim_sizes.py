"""What the claim files show of the claims below and above the size threshold."""

from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import amount, first, only
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.methods.core.sheet import Section, Sheet, Style
from ulae_pipeline.methods.data.counts import years_with_claims_or_reserves
from ulae_pipeline.model.claim_tables import MeasuredRemaining
from ulae_pipeline.model.derived_tables import FutureClaimsByAccidentYear, UnpaidLosses
from ulae_pipeline.model.keys import Floats

_NEEDS_FILES = (
    "loss runs at two or more year-ends, or transactions, with report dates and case reserves"
)
_NEEDS_COUNTS = "claims reported and open at two or more year-ends"


def _of_segment(label: str, column: str, style: Style = "ratio", needs: str = "") -> Quantity:
    def find(summary: Section) -> Any:
        rows = summary.book[MeasuredRemaining].set_index("segment")
        return rows.reindex(np.arange(summary.book.size))[column]

    return Quantity(label, f"measured_remaining.{column}", style, needs, find)


def _to_come(label: str, column: str) -> Quantity:
    def find(years: Section) -> Floats:
        claims = years.grid(FutureClaimsByAccidentYear)
        return only(claims.present.any(axis=1, keepdims=True), first(claims[column], 0.0))

    return Quantity(label, f"future_claims_by_accident_year.{column}", "count", _NEEDS_COUNTS, find)


_NEEDS_PAST = "the claims reported, paid and closed"
REPORTED_COUNT = Quantity("Claims reported", "measured_costs.claims_reported", "count", _NEEDS_PAST)
CLOSED_COUNT = Quantity("Claims closed", "measured_costs.claims_closed", "count")
EXCESS_REPORTED = Quantity("Reported above the threshold", "measured_costs.excess_reported")
EXCESS_PAID = Quantity("Paid above the threshold", "measured_costs.excess_paid")
EXCESS_CLOSED = Quantity("Closed above the threshold", "measured_costs.excess_closed")
OF_UNREPORTED = _of_segment("Share of unreported above the threshold", "excess_of_unreported")
OF_UNPAID = _of_segment("Share of unpaid above the threshold", "excess_of_unpaid")
OF_UNCLOSED = _of_segment("Share of unclosed above the threshold", "excess_of_unclosed")
CLAIMS_UNREPORTED = _to_come("Claims not yet reported", "reported_claims")
CLAIMS_OPEN = _to_come("Claims open", "open_now")
THRESHOLD = _of_segment("Size threshold", "size_threshold", "amount", _NEEDS_FILES)


def years_with_measured_claims(sheet: Sheet) -> Section:
    threshold = sheet.summary["threshold"]
    sheet.note(
        True,
        lambda s: (
            f"A claim up to {amount(threshold[s])} costs the same to handle whatever its size, and "
            "a larger one in proportion to its size. Volumes are measured from the claim files. "
            "No cost trend is applied."
        ),
    )
    unpaid = sheet.book.by_accident_year(UnpaidLosses)
    sheet.splits_by_accident_year = ~unpaid.present[:, UNASSIGNED_COLUMN]
    return years_with_claims_or_reserves(sheet)

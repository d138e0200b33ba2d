"""Paid-to-paid on case reserves, with a share of next year's ULAE for late-reported claims."""

import numpy as np

from ulae_pipeline.derive.arrays import known, latest, row_total
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.core.yearly_ulae import add_yearly_ulae
from ulae_pipeline.methods.ulae.paid_to_paid import PAID_TO_PAID, select_ratio
from ulae_pipeline.model.derived_tables import UnpaidLosses
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Share


class FivePercentOptions(RatioOptions):
    next_year_ulae: NonNegative | None = None
    """ULAE expected to be paid next year, in the output's units. Default: the latest year's."""
    late_share: Share | None = None
    """The share of it spent on late-reported claims. Default: 0.05, or 0 on claims-made."""


def compute(sheet: Sheet, options: PerSegment[FivePercentOptions]) -> None:
    book, summary = sheet.book, sheet.summary
    history = select_ratio(sheet, options)
    add_yearly_ulae(
        sheet, history.calendar, options.numbers(lambda o: o.next_year_ulae), "next_year_ulae"
    )
    claims_made = book.flag("claims_made")
    late_share = options.numbers(lambda o: o.late_share)
    late_share = np.where(known(late_share), late_share, np.where(claims_made, 0.0, 0.05))
    summary.input("late_share", "Share for late-reported claims", late_share, "{method}.late_share")
    classical.add_opening_share(sheet)

    unpaid = book.by_accident_year(UnpaidLosses)
    years = sheet.accident_years(unpaid.present)
    on_reported = np.where(claims_made[:, None], unpaid["unpaid"], unpaid["case"])
    years.data(
        "case",
        "Reserves on reported claims",
        on_reported,
        "unpaid_losses.case, unpaid_losses.unpaid",
    )
    sheet.require(
        known(row_total(on_reported, unpaid.present)), f"Needs case_loss at {book.as_of}."
    )
    sheet.note(claims_made, "Claims-made, so bulk reserves count with case and no claim is late.")
    is_latest = latest(unpaid.present, 1)
    years.data(
        "is_latest", "Takes the late claims", is_latest, "unpaid_losses.accident_year", "flag"
    )
    years.formula("on_reported", "ULAE on reported claims", "ratio * (1 - opening_share) * case")
    years.formula("on_late", "ULAE on late claims", "is_latest * late_share * yearly_ulae")
    years.formula("reserve", "Reserve", "on_reported + on_late")
    summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


FIVE_PERCENT = Method(
    name="five_percent",
    title="Five percent",
    description="The paid-to-paid ratio, less the opening share, on case reserves, plus 5% of "
    "next year's ULAE for claims not yet reported.",
    source="Zubulake (1984).",
    inputs=classical.INPUTS,
    options=FivePercentOptions,
    compute=compute,
    inherits=PAID_TO_PAID,
)

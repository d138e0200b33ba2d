"""Paid-to-paid on case reserves, with a share of next year's ULAE for late-reported claims.

Open claims are reserved as in paid-to-paid. The claims not yet reported are not measured by IBNR.
They are assumed instead to cost a small share of next year's ULAE, by tradition five percent:

    ratio   = paid ULAE / paid loss
    reserve = ratio x (1 - opening share) x case reserves + 5% x next year's ULAE

**It needs** paid ULAE and paid loss by calendar year, and the case reserves. It does not need IBNR.

**Use it** for lines whose claims are reported quickly, or when there is no estimate of IBNR.

**Distrust it** when claims are reported late. Five percent of one year's ULAE does not then cover
the claims still to come, so the reserve is too low.

The latest year's paid ULAE stands in for next year's unless you set `next_year_ulae`, and
`late_share` replaces the 5%. On a claims-made line no claim is reported late, so the share defaults
to zero and bulk reserves are counted with case reserves. The ratio follows the selections made for
`paid_to_paid` unless you make others here.

**Example.** The ratio is 20 / 200 = 10%. Open claims take 10% x 300 / 2 = 15, and late-reported
claims take 5% x 20 = 1.

>>> example("five_percent", ledger='''
...     calendar_year  paid_ulae  paid_loss  case_loss
...     2025           20         200        300
... ''')
16.0
"""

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
    """Reserves for open claims at the paid-to-paid ratio, and adds a share of a year's ULAE."""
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

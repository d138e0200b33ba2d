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

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.losses import PAID_LOSS
from ulae_pipeline.methods.data.payments import LATE_SHARE, LATEST_ULAE, NEXT_YEARS_ULAE
from ulae_pipeline.methods.data.unpaid import (
    OPENING_SHARE,
    RESERVES_ON_REPORTED,
    years_with_reserves,
)
from ulae_pipeline.methods.data.years import IS_LATEST_YEAR
from ulae_pipeline.methods.ulae.paid_to_paid import PAID_TO_PAID
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Share


class FivePercentOptions(RatioOptions):
    next_year_ulae: NonNegative | None = None
    """ULAE expected to be paid next year, in the output's units. Default: the latest year's."""
    late_share: Share | None = None
    """The share of it spent on late-reported claims. Default: 0.05, or 0 on claims-made."""


def compute(sheet: Sheet, options: PerSegment[FivePercentOptions]) -> None:
    history, summary = History(sheet), sheet.summary
    history.take(paid=PAID_LOSS)
    history.select(options, expense="paid_ulae", work="paid")

    summary.take(latest_ulae=LATEST_ULAE, selected_ulae=NEXT_YEARS_ULAE)
    summary.formula("yearly_ulae", "Yearly ULAE used", "first(selected_ulae, latest_ulae)")
    summary.take(late_share=LATE_SHARE, opening_share=OPENING_SHARE)

    years = years_with_reserves(sheet)
    years.take(case=RESERVES_ON_REPORTED, is_latest=IS_LATEST_YEAR)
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
    inputs=("calendar_years", "unpaid_losses"),
    options=FivePercentOptions,
    compute=compute,
    inherits=PAID_TO_PAID,
)

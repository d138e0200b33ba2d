"""Paid-to-paid on expected loss payments, for a book whose actual payments are erratic.

One large settlement can swing a year's paid loss without changing the claim department's work.
Mango and Allen therefore divide by the loss that the payment pattern expects in the calendar year:

    expected paid = sum over accident years of (ultimate loss x share paid at that year's age)
    ratio         = paid ULAE / expected paid
    reserve       = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** paid ULAE by calendar year, the case and IBNR reserves, and each accident year's
ultimate loss, or else its earned premium and an `expected_loss_ratio`. The pattern comes from a
paid triangle, or from `payment_pattern`, which lists the share paid in each year of age.

**Use it** for a small or new book, or for one with few claims and large ones.

**Distrust it** when the book is growing. As in paid-to-paid, ULAE then rises before loss payments
do, and the reserve is too high.

Prior, and any other year without an ultimate of its own, counts at its actual payments.

**Example.** The pattern pays 60% in the first year and 40% in the second, so the payments expected
in 2025 are 40% x 100 + 60% x 200 = 160. The ratio is 16 / 160 = 10%, and the reserve is
10% x (40 + 60 / 2).

>>> example("expected_paid", {"methods": {"expected_paid": {"payment_pattern": [0.6, 0.4]}}},
... ledger='''
...     calendar_year  paid_ulae
...     2025           16
... ''', experience='''
...     accident_year  valuation_year  ultimate_loss  case_loss  ibnr_loss
...     2024           2025            100            0          0
...     2025           2025            200            60         40
... ''')
7.0
"""

from typing import Self

from pydantic import Field, model_validator

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import unpaid
from ulae_pipeline.methods.data.losses import EXPECTED_PAID_LOSS, PAID_LOSS
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Positive, Share

_ROUNDING = 0.02  # of a pattern printed in whole percentages


class ExpectedPaidOptions(RatioOptions):
    expected_loss_ratio: Positive | None = None
    """Makes each accident year's ultimate this share of its earned premium."""
    payment_pattern: list[Share] = Field(default_factory=list)
    """The share of ultimate paid in each year of age. Default: from the paid pattern."""

    @model_validator(mode="after")
    def _pattern_is_not_cumulative(self) -> Self:
        if (total := sum(self.payment_pattern)) > 1 + _ROUNDING:
            raise ValueError(
                f"the payment_pattern adds up to {total:g}: give yearly shares, not cumulative"
            )
        return self


def compute(sheet: Sheet, options: PerSegment[ExpectedPaidOptions]) -> None:
    history = History(sheet)
    history.take(paid=PAID_LOSS, expected=EXPECTED_PAID_LOSS)
    history.select(options, expense="paid_ulae", work="expected")

    years, summary = unpaid.years_with_reserves(sheet), sheet.summary
    summary.take(opening_share=unpaid.OPENING_SHARE)
    years.take(case=unpaid.CASE_RESERVES, ibnr=unpaid.IBNR)
    years.take(pure_ibnr=unpaid.PURE_IBNR, unpaid=unpaid.UNSPLIT_UNPAID)
    base = "pure_ibnr + (1 - opening_share) * (first(case + ibnr, unpaid) - pure_ibnr)"
    years.formula("base", "Base", base)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


EXPECTED_PAID = Method(
    name="expected_paid",
    title="Expected paid",
    description="As paid-to-paid, with expected loss payments in place of actual ones.",
    source="Mango and Allen (1999), as presented by Friedland (2010).",
    inputs=("calendar_years", "unpaid_losses", "triangles", "development_patterns"),
    settings=("opening_share",),
    options=ExpectedPaidOptions,
    compute=compute,
)

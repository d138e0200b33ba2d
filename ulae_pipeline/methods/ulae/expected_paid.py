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

import numpy as np
from pydantic import Field, model_validator

from ulae_pipeline.derive.arrays import earlier, first, known, only
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.patterns import share_to_date
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import Triangles, UnpaidTotals
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Positive, Share
from ulae_pipeline.tracing import zeros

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
    """Selects the ratio to expected loss payments, and applies it to the classical base."""
    history, basis = History(sheet), LossBasis(sheet.book)
    classical.add_paid(history, basis)
    history.data(
        "expected",
        "Expected paid loss",
        _expected_payments(sheet, basis, options),
        "accident_years.ultimate_loss, development_patterns.cumulative",
    )
    needs = "each accident year's ultimate loss and a paid triangle or payment_pattern,"
    history.select(options, "paid_ulae", "expected", needs)
    classical.apply_ratio(sheet)


def _expected_payments(
    sheet: Sheet, basis: LossBasis, options: PerSegment[ExpectedPaidOptions]
) -> Floats:
    book = sheet.book
    loss_ratio = options.numbers(lambda o: o.expected_loss_ratio)[:, None]
    ultimate = np.where(
        known(loss_ratio), loss_ratio * basis.years["earned_premium"], basis.ultimate
    )
    is_listed = known(ultimate) | basis.years.flags("is_valued")
    is_listed[:, :FIRST_YEAR_COLUMN] = False
    share = share_to_date(book, "paid")
    chosen = options.lists(lambda o: o.payment_pattern, len(book.ages))
    is_complete = options.flags(lambda o: abs(sum(o.payment_pattern) - 1) < 1e-3)[:, None]
    chosen = first(chosen, only(is_complete, 0.0))
    in_year = np.where(
        known(chosen).any(axis=1, keepdims=True), chosen, share - earlier(share, 0.0)
    )

    width = len(book.years)
    expected = zeros((book.size, width))
    for origin in range(width):
        column = FIRST_YEAR_COLUMN + origin
        payments = ultimate[:, column, None] * in_year[:, : width - origin]
        expected[:, origin:] += np.where(is_listed[:, column, None], payments, 0.0)
    # Years with no ultimate of their own, Prior among them, count at what they did pay.
    triangle = Triangle(book, book[Triangles])
    paid = basis.of_triangle(triangle, "paid_{}_in_year")
    has_others = triangle.any(~triangle.of_origin(is_listed))
    others = triangle.total_by_year(np.where(triangle.of_origin(is_listed), 0.0, paid))
    sheet.note(
        has_others, "Years without an ultimate, such as Prior, count at their actual payments."
    )
    has_begun = np.logical_or.accumulate(is_listed[:, FIRST_YEAR_COLUMN:], axis=1)
    # Ultimates in a calendar table leave out the years before it, unless it starts at inception.
    lacks_older = ~basis.years.present.any(axis=1) & ~book[UnpaidTotals].from_inception.to_numpy()
    return only(
        has_begun & ~lacks_older[:, None], expected + np.where(has_others[:, None], others, 0.0)
    )


EXPECTED_PAID = Method(
    name="expected_paid",
    title="Expected paid",
    description="As paid-to-paid, with expected loss payments in place of actual ones.",
    source="Mango and Allen (1999), as presented by Friedland (2010).",
    inputs=(*classical.INPUTS, "triangles", "development_patterns"),
    settings=("opening_share",),
    options=ExpectedPaidOptions,
    compute=compute,
)

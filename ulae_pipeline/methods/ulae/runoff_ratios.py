"""A ratio of ULAE to loss for each age, applied to the loss payments projected at that age.

An accident year's first payments carry the cost of opening its claims, and its later ones do not.
Moore therefore measures the ratio separately at each age. Unpaid loss is spread over the ages at
which it will be paid, and each part takes the ratio of its age:

    ratio at an age = ULAE paid at that age / loss paid at that age
    reserve         = sum over ages of (ratio at that age x loss still to be paid at that age)

**It needs** paid ULAE, paid loss and unpaid loss by accident year, and a paid loss pattern. You can
select the `ratios` in place of the history, and give the `payout` in place of the pattern.

**Use it** when ULAE is really recorded by accident year, as it is from time sheets or claim fees.

**Distrust it** when ULAE by accident year is an allocation. The ratios then only mirror the rule
that made the allocation.

By default each ratio is a weighted average of all accident years. An age with no loss payments
takes the ratio of all ages after the first. An accident year past the end of the pattern is assumed
to pay all of its unpaid loss next year.

**Example.** Between 12 and 24 months, accident year 2024 paid 25 - 20 = 5 of ULAE and
200 - 100 = 100 of loss, a ratio of 5%. The pattern ends at 24 months, so accident year 2025 will
pay all of its unpaid 80 + 40 at that age. The reserve is 5% x 120.

>>> example("runoff_ratios", experience='''
...     accident_year  valuation_year  paid_ulae  paid_loss  case_loss  ibnr_loss
...     2024           2024            20         100        70         30
...     2024           2025            25         200        0          0
...     2025           2025            24         120        80         40
... ''')
6.0
"""

from typing import ClassVar

from pydantic import Field

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.payments import SELECTED_BY_AGE, ULAE_OVER_LOSS_PAID, LossPayout
from ulae_pipeline.methods.data.unpaid import years_with_reserves
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging, Latest
from ulae_pipeline.model.settings.section import NonNegative, YearKey


class RunoffOptions(Averaging):
    averages_by_age: ClassVar[bool] = True

    latest: Latest = "all"
    """How many of the latest accident years to average at each age."""
    ratios: list[NonNegative] = Field(default_factory=list)
    """Selected ratios from 0-12 months on. The last one serves all later ages."""
    payout: dict[YearKey, list[float]] = Field(default_factory=dict)
    """Loss payments by accident year, next year's first. Default: from the paid pattern."""


def compute(sheet: Sheet, options: PerSegment[RunoffOptions]) -> None:
    years = years_with_reserves(sheet)
    payout = LossPayout(years)
    ages = payout.ages
    ages.take(indicated=ULAE_OVER_LOSS_PAID, selected=SELECTED_BY_AGE)
    ages.formula("age_ratio", "Ratio used", "first(selected, indicated)", "ratio")
    ages.take(payments=payout.at_each_age)
    ages.formula("reserve", "ULAE to be paid", "0 if payments == 0 else age_ratio * payments")
    sheet.summary.formula("reserve", "Reserve", "total(ages.reserve)")

    years.take(unpaid=payout.of_each_year, share=payout.share)
    years.formula("reserve", "Reserve", "share * summary.reserve")


RUNOFF_RATIOS = Method(
    name="runoff_ratios",
    title="Run-off ratios",
    description="The ratio of ULAE to loss paid at each age, times the loss still to be paid at "
    "that age.",
    source="Moore (1983), as presented by Zubulake (1984).",
    inputs=("triangles", "unpaid_losses", "development_patterns", "ulae_by_accident_year"),
    options=RunoffOptions,
    compute=compute,
)

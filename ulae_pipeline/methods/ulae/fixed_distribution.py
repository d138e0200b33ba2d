"""Assumes that each year's ULAE falls on the accident years as the latest year's did.

In a steady book, the way one calendar year's ULAE is spread over accident years is also the way one
accident year's ULAE is paid over time. Each accident year then still owes the shares that belong to
the ages it has not yet reached:

    share paid at an age   = latest year's ULAE on the accident year of that age / that year's ULAE
    share unpaid at an age = sum of the shares paid at all later ages
    reserve                = sum over ages of (share unpaid x a typical year's ULAE)

**It needs** the latest year's paid ULAE by accident year, either actual or allocated. It does not
need loss reserves.

**Use it** for a stable book, as a check that does not depend on the estimate of unpaid loss.

**Distrust it** when the volume of business or the payment pattern is changing, because it takes
every accident year to be of the same size and to pay at the same pace.

You can select the shares with `distribution`, the latest accident year's first. The latest year's
ULAE is the typical year's unless you set `yearly_ulae`. Prior's share counts as paid one year after
the oldest age.

**Example.** Of the 100 paid in 2025, 60% is at the first age, 30% at the second and 10% at the
third. Accident year 2025 has 40% unpaid and 2024 has 10%, so the reserve is (40% + 10%) x 100.

>>> example("fixed_distribution", experience='''
...     accident_year  valuation_year  paid_ulae_in_year
...     2023           2025            10
...     2024           2025            30
...     2025           2025            60
... ''')
50.0
"""

from typing import Self

from pydantic import Field, model_validator

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.quantity import Setting
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.payments import LATEST_ULAE, TYPICAL_YEARS_ULAE, UlaeDistribution
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Reasoned, Share, require_sum_of_one


class FixedDistributionOptions(Reasoned):
    distribution: list[Share] = Field(default_factory=list)
    """A year's ULAE by accident year, the latest first. Default: the latest year's."""
    yearly_ulae: NonNegative | None = None
    """A typical year's ULAE, in the output's units. Default: the latest year's."""

    @model_validator(mode="after")
    def _distribution_adds_up(self) -> Self:
        if self.distribution:
            require_sum_of_one(self.distribution, "the shares of the distribution")
        return self


def compute(sheet: Sheet, options: PerSegment[FixedDistributionOptions]) -> None:
    summary = sheet.summary
    summary.take(latest_ulae=LATEST_ULAE, selected_ulae=TYPICAL_YEARS_ULAE)
    summary.formula("yearly_ulae", "Yearly ULAE used", "first(selected_ulae, latest_ulae)")

    shares = UlaeDistribution(sheet)
    ages, years = shares.ages, shares.years
    ages.take(observed=shares.observed, selected=Setting("Selected share", "{method}.distribution"))
    ages.formula("share", "Share paid", "first(selected, observed)", "ratio")
    ages.formula("unpaid", "Share unpaid", "following(share, 0) + following(unpaid, 0)", "ratio")
    ages.formula("reserve", "Reserve", "unpaid * yearly_ulae")
    summary.formula("reserve", "Reserve", "total(ages.reserve)")

    years.take(age=AGE)
    years.formula("reserve", "Reserve", "at(ages.reserve, age)")


FIXED_DISTRIBUTION = Method(
    name="fixed_distribution",
    title="Fixed distribution",
    description="The share of a year's ULAE still unpaid at each age, times a typical year's ULAE.",
    source="Zubulake (1984).",
    inputs=("calendar_years", "ulae_by_accident_year"),
    options=FixedDistributionOptions,
    compute=compute,
)

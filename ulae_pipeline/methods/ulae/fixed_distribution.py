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

import numpy as np
from pydantic import Field, model_validator

from ulae_pipeline.derive.arrays import any_in_row, divide, known, only, row_total
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.core.yearly_ulae import add_yearly_ulae
from ulae_pipeline.model.derived_tables import CalendarYears, UlaeByAccidentYear
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Reasoned, Share, require_sum_of_one
from ulae_pipeline.tracing import zeros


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
    """Sums the share of a year's ULAE unpaid at each age, times a typical year's ULAE."""
    book = sheet.book
    selected = options.numbers(lambda o: o.yearly_ulae)
    add_yearly_ulae(sheet, book.by_calendar_year(CalendarYears), selected, "yearly_ulae")
    triangle = Triangle(book, book[UlaeByAccidentYear])
    is_valued = triangle.is_valued
    paid = triangle.diagonal(triangle["paid_ulae_in_year"])
    shares = divide(paid, row_total(paid, is_valued)[:, None])

    # A selected distribution may be longer than the data, so the ages are this method's own.
    length = options.numbers(lambda o: len(o.distribution))
    ages = np.arange(1, max(len(book.ages) + 1, int(length.max())) + 1, dtype=np.int64)
    oldest = (is_valued * book.origin_ages).max(axis=1)
    observed = zeros((book.size, len(ages)))
    observed[:, : len(book.ages)] = np.where(is_valued, shares, 0.0)[
        :, : FIRST_YEAR_COLUMN - 1 : -1
    ]
    has_prior = is_valued[:, PRIOR_COLUMN]
    observed[has_prior, oldest[has_prior]] = shares[has_prior, PRIOR_COLUMN]
    present = ages <= np.where(length > 0, length, oldest + has_prior)[:, None]

    section = sheet.section("ages", "age_in_months", ages, present, [str(12 * a) for a in ages])
    source = "ulae_by_accident_year.paid_ulae_in_year"
    section.data(
        "observed",
        f"Share of {book.as_of}'s ULAE",
        only(is_valued.any(axis=1, keepdims=True), observed),
        source,
        "ratio",
    )
    section.input(
        "selected",
        "Selected share",
        options.lists(lambda o: o.distribution, len(ages)),
        "{method}.distribution",
    )
    share = section.formula("share", "Share paid", "first(selected, observed)", "ratio")
    section.formula("unpaid", "Share unpaid", "following(share, 0) + following(unpaid, 0)", "ratio")
    section.formula("reserve", "Reserve", "unpaid * yearly_ulae")
    sheet.summary.formula("reserve", "Reserve", "total(ages.reserve)")
    sheet.require(
        known(row_total(share, present)),
        f"Needs {book.as_of}'s paid ULAE or paid loss by accident year, or a set distribution.",
    )
    sheet.require(
        (length > 0) | any_in_row(np.abs(observed[:, 1:]) > 0),
        "Needs ULAE paid on an earlier accident year, or a set distribution.",
    )
    is_allocated = triangle.diagonal(triangle["is_allocated"]) == 1
    sheet.note((length == 0) & is_allocated.any(axis=1), "The distribution is an allocation.")
    sheet.note(
        (length == 0) & has_prior, "Prior's share counts as paid one year after the oldest age."
    )

    # Ages beyond the first year of the data have no accident year to go to.
    sheet.splits_by_accident_year = present.sum(axis=1) <= len(book.ages) + 1
    has_age = (book.origin_ages > 0) & (book.origin_ages <= present.sum(axis=1)[:, None])
    years = sheet.accident_years(has_age)
    years.data("age", "Age in years", book.origin_ages, "accident_years.accident_year", "count")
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

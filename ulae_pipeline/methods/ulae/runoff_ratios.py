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

import numpy as np
from pydantic import Field

from ulae_pipeline.derive.arrays import divide, fill_forward, first, known, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import Grid
from ulae_pipeline.derive.development import average_by_age
from ulae_pipeline.derive.payout import payout_by_age
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import Triangles, UlaeByAccidentYear, UnpaidLosses
from ulae_pipeline.model.keys import Floats, Ints, year_label
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging, Latest
from ulae_pipeline.model.settings.section import NonNegative, YearKey
from ulae_pipeline.tracing import floats, missing


class RunoffOptions(Averaging):
    averages_by_age: ClassVar[bool] = True

    latest: Latest = "all"
    """How many of the latest accident years to average at each age."""
    ratios: list[NonNegative] = Field(default_factory=list)
    """Selected ratios from 0-12 months on. The last one serves all later ages."""
    payout: dict[YearKey, list[float]] = Field(default_factory=dict)
    """Loss payments by accident year, next year's first. Default: from the paid pattern."""


def compute(sheet: Sheet, options: PerSegment[RunoffOptions]) -> None:
    """Selects a ratio of ULAE to loss at each age, and applies it to the loss payable then."""
    book = sheet.book
    unpaid = book.by_accident_year(UnpaidLosses)
    longest = max((len(p) for o in options.profiles for p in o.payout.values()), default=1)
    ages = np.arange(1, len(book.ages) + longest + 2, dtype=np.int64)
    payout = _payout(sheet, options, unpaid, ages)
    payments = payout.sum(axis=1, where=unpaid.present[:, :, None])
    last_paid = ((payments != 0) * ages).max(axis=1)
    present = ages <= np.maximum(last_paid, 2)[:, None]

    section = sheet.section("ages", "age_in_months", ages, present, [str(12 * a) for a in ages])
    source = "ulae_by_accident_year.paid_ulae_in_year, triangles.paid_loss_in_year"
    section.data(
        "indicated", "Average ratio", _indicated(sheet, options, len(ages)), source, "ratio"
    )
    selected = fill_forward(options.lists(lambda o: o.ratios, len(ages)))
    section.input("selected", "Selected ratio", selected, "{method}.ratios")
    ratio = section.formula("age_ratio", "Ratio used", "first(selected, indicated)", "ratio")
    section.data(
        "payments",
        "Loss to be paid",
        payments,
        "unpaid_losses.unpaid, development_patterns.cumulative",
    )
    section.formula("reserve", "ULAE to be paid", "0 if payments == 0 else age_ratio * payments")
    sheet.summary.formula("reserve", "Reserve", "total(ages.reserve)")
    sheet.require(
        known(row_total(ratio, present & (ages > 1))),
        "Needs paid_ulae and paid loss by accident year in the same year, or the setting ratios.",
    )

    years = sheet.accident_years(unpaid.present)
    years.data("unpaid", "Loss to be paid", payout.sum(axis=2), "unpaid_losses.unpaid")
    by_year = (payout * ratio[:, None, :]).sum(axis=2, where=payout != 0)
    share = divide(by_year, row_total(by_year, unpaid.present)[:, None])
    years.data("share", "Share of the ULAE", share, "unpaid_losses.unpaid", "ratio")
    years.formula("reserve", "Reserve", "share * summary.reserve")


def _indicated(sheet: Sheet, options: PerSegment[RunoffOptions], width: int) -> Floats:
    book = sheet.book
    triangle = Triangle(book, book[Triangles])
    by_accident_year = Triangle(book, book[UlaeByAccidentYear])
    ulae = by_accident_year["paid_ulae_in_year"]
    paid = LossBasis(book).of_triangle(triangle, "paid_{}_in_year")
    both = known(ulae + paid)
    has_payments = triangle.total_by_age(paid, both) > 0
    ratios = missing((book.size, width))
    ratios[:, : len(book.ages)] = only(has_payments, average_by_age(triangle, ulae, paid, options))
    later = both & (triangle.age != 1)
    later_paid = triangle.total(paid, later)
    # One statement shows the year's payments on Prior alone, which cannot speak for every age.
    has_evidence = (later_paid > 0) & triangle.any(both & (triangle.age > 1))
    overall = divide(triangle.total(ulae, later), only(has_evidence, later_paid))
    by_default = options.flags(lambda o: not o.ratios)
    sheet.note(by_default, "Ages without loss payments take the ratio of all ages after the first.")
    sheet.note(
        by_default & triangle.any(by_accident_year["is_allocated"] == 1),
        "ULAE by accident year is allocated, so the ratios mirror the allocation rule.",
    )
    return first(ratios, overall[:, None])


def _payout(sheet: Sheet, options: PerSegment[RunoffOptions], unpaid: Grid, ages: Ints) -> Floats:
    """Loss payments as segment by accident year by the age at which they are made."""
    book = sheet.book
    shares, age_now, has_recoveries = payout_by_age(book, unpaid.present, ages)
    derived = unpaid["unpaid"][:, :, None] * shares
    is_supplied = np.zeros(unpaid.present.shape, dtype=bool)
    for profile, chosen in enumerate(options.profiles):
        for origin, year in enumerate(book.origins):
            if (amounts := chosen.payout.get(year_label(year))) is not None:
                for segment in np.flatnonzero(options.index == profile):
                    derived[segment, origin] = 0.0
                    derived[segment, origin, age_now[segment, origin] :][: len(amounts)] = amounts
                    is_supplied[segment, origin] = True
    by_default = (unpaid.present & ~is_supplied).any(axis=1)
    named = options.numbers(lambda o: len(o.payout))
    sheet.require(
        (is_supplied & unpaid.present).sum(axis=1) == named,
        "The setting payout names an accident year that has no reserves in the data.",
    )
    sheet.require(
        known(row_total(derived.sum(axis=2), unpaid.present)) & (unpaid.present[:, 1:].any(axis=1)),
        "Needs unpaid loss by accident year, and a paid triangle or the setting payout.",
    )
    sheet.note(by_default, "The payout follows the paid pattern; years past its end pay next year.")
    sheet.note(by_default & has_recoveries, "Recoveries in the pattern are passed over.")
    return floats(derived)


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

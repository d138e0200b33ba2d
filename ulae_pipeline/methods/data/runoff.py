"""Unpaid loss spread over the ages at which it will be paid, and ULAE's ratio to loss by age."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, fill_forward, first, known, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import Grid
from ulae_pipeline.derive.development import average_by_age
from ulae_pipeline.derive.payout import payout_by_age
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.unpaid import UNPAID_LOSS
from ulae_pipeline.model.derived_tables import Triangles, UlaeByAccidentYear, UnpaidLosses
from ulae_pipeline.model.keys import Floats, Ints, year_label
from ulae_pipeline.tracing import floats, missing


class LossPayout:
    def __init__(self, years: Section) -> None:
        sheet, options = years.sheet, years.sheet.options
        longest = max((len(p) for o in options.profiles for p in o.payout.values()), default=1)
        keys = np.arange(1, len(sheet.book.ages) + longest + 2, dtype=np.int64)
        self._payout = _payout(sheet, years.grid(UnpaidLosses), keys)
        payments = self._payout.sum(axis=1, where=years.present[:, :, None])
        last_paid = ((payments != 0) * keys).max(axis=1)
        self.ages = sheet.ages(keys <= np.maximum(last_paid, 2)[:, None], keys)
        source = "unpaid_losses.unpaid, development_patterns.cumulative"
        self.at_each_age = Quantity("Loss to be paid", source).of(payments)
        self.of_each_year = UNPAID_LOSS.called("Loss to be paid").of(self._payout.sum(axis=2))
        self.share_of_ulae = Quantity("Share of the ULAE", UNPAID_LOSS.source, "ratio")(self._share)

    def _share(self, years: Section) -> Floats:
        ulae = (self._payout * self.ages["age_ratio"][:, None, :]).sum(
            axis=2, where=self._payout != 0
        )
        return divide(ulae, years.total(ulae)[:, None])


@Setting("Selected ratio", "{method}.ratios")
def SELECTED_BY_AGE(ages: Section) -> Floats:
    return fill_forward(ages.sheet.options.lists(lambda o: o.ratios, len(ages.keys)))


@Quantity(
    "Average ratio", "ulae_by_accident_year.paid_ulae_in_year, triangles.paid_loss_in_year", "ratio"
)
def ULAE_OVER_LOSS_PAID(ages: Section) -> Floats:
    sheet, book, options, width = ages.sheet, ages.book, ages.sheet.options, len(ages.keys)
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
    ratios = first(ratios, overall[:, None])
    sheet.require(
        ~by_default | known(row_total(ratios, ages.present & (ages.keys > 1))),
        "Needs paid_ulae and paid loss by accident year in the same year, or the setting ratios.",
    )
    return ratios


def _payout(sheet: Sheet, unpaid: Grid, ages: Ints) -> Floats:
    """Loss payments as segment by accident year by the age at which they are made."""
    book, options = sheet.book, sheet.options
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

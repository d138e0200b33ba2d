"""One year's ULAE, and how ULAE and loss are paid as an accident year ages."""

from operator import attrgetter

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    fill_forward,
    first,
    known,
    only,
    row_total,
)
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN, Grid
from ulae_pipeline.derive.development import average_by_age
from ulae_pipeline.derive.payout import payout_by_age
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.unpaid import UNPAID_LOSS
from ulae_pipeline.model.derived_tables import (
    CalendarYears,
    Triangles,
    UlaeByAccidentYear,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import Floats, Ints, year_label
from ulae_pipeline.tracing import floats, missing, zeros


@Quantity("ULAE paid in {as_of}", "calendar_years.paid_ulae")
def LATEST_ULAE(summary: Section) -> Floats:
    return summary.book.by_calendar_year(CalendarYears)["paid_ulae"][:, -1]


def _selected_ulae(option: str) -> Setting:
    def find(summary: Section) -> Floats:
        sheet, as_of = summary.sheet, summary.book.as_of
        selected = sheet.options.numbers(attrgetter(option))
        has_either = known(first(selected, LATEST_ULAE.cells_for(summary)))
        sheet.require(has_either, f"Needs paid_ulae for {as_of}, or the setting {option}.")
        sheet.note(~known(selected), f"{option} is not set, so ULAE paid in {as_of} stands in.")
        return selected

    return Setting("Selected yearly ULAE", f"{{method}}.{option}", "amount", find=find)


NEXT_YEARS_ULAE = _selected_ulae("next_year_ulae")
TYPICAL_YEARS_ULAE = _selected_ulae("yearly_ulae")


@Setting("Share for late-reported claims", "{method}.late_share")
def LATE_SHARE(summary: Section) -> Floats:
    usual = np.where(summary.book.flag("claims_made"), 0.0, 0.05)
    return first(summary.sheet.options.numbers(lambda o: o.late_share), usual)


class UlaeDistribution:
    """The shares of the latest year's ULAE that were paid on the accident year of each age."""

    def __init__(self, sheet: Sheet) -> None:
        book = sheet.book
        triangle = Triangle(book, book[UlaeByAccidentYear])
        is_valued, paid = triangle.is_valued, triangle.diagonal(triangle["paid_ulae_in_year"])
        shares = np.where(is_valued, divide(paid, row_total(paid, is_valued)[:, None]), 0.0)
        # A selected distribution may be longer than the data, so these ages are not the book's.
        length = sheet.options.numbers(lambda o: len(o.distribution))
        keys = np.arange(1, max(len(book.ages) + 1, int(length.max())) + 1, dtype=np.int64)
        oldest, has_prior = (is_valued * book.origin_ages).max(axis=1), is_valued[:, PRIOR_COLUMN]
        observed = zeros((book.size, len(keys)))
        observed[:, : len(book.ages)] = shares[:, : FIRST_YEAR_COLUMN - 1 : -1]
        observed[has_prior, oldest[has_prior]] = shares[has_prior, PRIOR_COLUMN]
        observed = only(is_valued.any(axis=1, keepdims=True), observed)
        source = "ulae_by_accident_year.paid_ulae_in_year"
        self.observed = Quantity("Share of {as_of}'s ULAE", source, "ratio").of(observed)

        count, is_selected = np.where(length > 0, length, oldest + has_prior), length > 0
        self.ages = sheet.ages(keys <= count[:, None], keys)
        has_age = (book.origin_ages > 0) & (book.origin_ages <= count[:, None])
        self.years = sheet.accident_years(has_age)
        # Ages beyond the first year of the data have no accident year to go to.
        sheet.splits_by_accident_year = count <= len(book.ages) + 1
        sheet.require(
            is_selected | known(self.ages.total(observed)),
            f"Needs {book.as_of}'s paid ULAE or paid loss by accident year, or a set distribution.",
        )
        sheet.require(
            is_selected | any_in_row(np.abs(observed[:, 1:]) > 0),
            "Needs ULAE paid on an earlier accident year, or a set distribution.",
        )
        is_allocated = any_in_row(triangle.diagonal(triangle["is_allocated"]) == 1)
        sheet.note(~is_selected & is_allocated, "The distribution is an allocation.")
        said = "Prior's share counts as paid one year after the oldest age."
        sheet.note(~is_selected & has_prior, said)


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
        self.share = Quantity("Share of the ULAE", UNPAID_LOSS.source, "ratio", find=self._share)

    def _share(self, years: Section) -> Floats:
        ulae = self._payout * self.ages["age_ratio"][:, None, :]
        ulae = ulae.sum(axis=2, where=self._payout != 0)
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

"""One year's ULAE, and how it falls on the accident years."""

from operator import attrgetter

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, only, row_total
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.model.derived_tables import CalendarYears, UlaeByAccidentYear
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.tracing import zeros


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
        self.years = sheet.accident_years(
            (book.origin_ages > 0) & (book.origin_ages <= count[:, None])
        )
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

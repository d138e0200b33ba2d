"""The development of expense from one age to the next, from each triangle that can show it."""

from typing import Self

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    first,
    known,
    later,
    listing,
    only,
    row_total,
)
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import PRIOR_COLUMN
from ulae_pipeline.derive.development import (
    Pattern,
    average_by_age,
    develop,
    link_ratios,
    oldest_age,
    select_factors,
)
from ulae_pipeline.derive.patterns import pattern_grid
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.young_book import curve_remarks, missing_tail, reserves_held
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.diagonal import in_every_year
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles, UlaeByAccidentYear
from ulae_pipeline.model.keys import Floats

_OF_RATIO = "triangles.paid_dcc, triangles.paid_loss"
DCC_OVER_LOSS = "paid_dcc over paid_loss"


class Factors:
    """A pattern's `ages` table and what goes in it. `what` is the amount that is developed."""

    def __init__(self, sheet: Sheet, pattern: Pattern, source: str, what: str) -> None:
        self.ages, self.what, self._pattern = sheet.ages(pattern.present), what, pattern
        average = Quantity("Average factor to the next age", source, "ratio")
        self.average = average.of(pattern.indicated)
        self.selected = Setting("Selected factor", "{method}.factors").of(pattern.selected)
        self.tail = Setting("Tail factor", "{method}.tail").of(pattern.tail)
        to_ultimate = Setting("Selected to ultimate", "{method}.cumulative_factors")
        self.selected_to_ultimate = to_ultimate.of(pattern.selected_cumulative)
        for remark in curve_remarks(pattern, f"methods.{sheet.method}", "its factors"):
            sheet.flag(*remark)
            sheet.note(remark.where, remark.message)

    def checked_for_tail(self, *reserves: str) -> Self:
        """Without a tail, the oldest year and Prior get no development however much they owe.

        The reconciliation makes this a warning where the method has weight in the selection.
        """
        sheet, diagonal = self.ages.sheet, self.ages.book.by_accident_year(AccidentYears)
        # Expense that has no reserves of its own lasts as long as the losses do.
        held = reserves_held(diagonal, *reserves, "loss", "loss_and_dcc")
        effect = f"{sheet.method} leaves out all later development"
        young = missing_tail(sheet.book, self._pattern, held, f"methods.{sheet.method}", effect)
        sheet.flag(*young._replace(severity="info"))
        sheet.note(diagonal.flags("is_valued")[:, PRIOR_COLUMN], "Prior is not developed.")
        return self


def _dcc_factors(sheet: Sheet, column: str, what: str) -> Factors:
    triangle = Triangle(sheet.book, sheet.book[Triangles])
    pattern = develop(triangle, triangle[column], sheet.options)
    return Factors(sheet, pattern, f"triangles.{column}", what).checked_for_tail("dcc")


def paid_dcc_factors(sheet: Sheet) -> Factors:
    return _dcc_factors(sheet, "paid_dcc", "paid_dcc")


def reported_dcc_factors(sheet: Sheet) -> Factors:
    return _dcc_factors(sheet, "reported_dcc", "reported DCC")


def paid_dcc_or_loss_factors(sheet: Sheet) -> Factors:
    """One statement shows DCC apart on one diagonal, and with loss on all of them."""
    book, triangle = sheet.book, Triangle(sheet.book, sheet.book[Triangles])
    indicated = link_ratios(triangle, triangle["paid_dcc"], sheet.options)
    lacks_links = ~any_in_row(known(indicated))
    indicated = np.where(lacks_links[:, None], pattern_grid(book, "paid")["factor"], indicated)
    pattern = select_factors(indicated, oldest_age(triangle, triangle["paid_dcc"]), sheet.options)
    factors = Factors(sheet, pattern, "triangles.paid_dcc, development_patterns.factor", "paid_dcc")
    sheet.note(
        lacks_links & any_in_row(known(indicated)),
        "With no DCC triangle, the paid loss pattern stands in.",
    )
    return factors.checked_for_tail("dcc")


def dcc_ratio_factors(sheet: Sheet) -> Factors:
    triangle = Triangle(sheet.book, sheet.book[Triangles])
    pattern = develop(triangle, divide(triangle["paid_dcc"], triangle["paid_loss"]), sheet.options)
    return Factors(sheet, pattern, _OF_RATIO, DCC_OVER_LOSS)


class DccRatioChanges:
    """The points by which paid DCC over paid loss moves from each age to the next."""

    def __init__(self, sheet: Sheet) -> None:
        book, options = sheet.book, sheet.options
        triangle = Triangle(book, book[Triangles])
        # The weighted average counts each year's change by its paid loss.
        weight = triangle["paid_loss"]
        ratio = divide(triangle["paid_dcc"], weight)
        change = ratio - triangle.before(ratio)
        indicated = later(average_by_age(triangle, change * weight, weight, options))
        oldest, width = oldest_age(triangle, ratio)[:, None], len(book.ages) + 1
        has_evidence = known(indicated).any(axis=1) | options.flags(lambda o: o.increments)
        indicated = np.where((book.ages == oldest) & has_evidence[:, None], 0.0, indicated)
        beyond = options.lists(lambda o: [sum(o.increments[age:]) for age in range(width)], width)
        tail = options.numbers(lambda o: o.tail) + np.take_along_axis(beyond, oldest, axis=1)[:, 0]
        self.ages = sheet.ages(book.ages <= oldest)
        self.average = Quantity("Average change to the next age", _OF_RATIO, "ratio").of(indicated)
        self.tail = Setting("Change after the oldest age", "{method}.tail").of(tail)


class UlaeTriangle:
    """The data's own ULAE by accident year, or else the allocated. The two are never linked."""

    def __init__(self, years: Section) -> None:
        sheet, book, source = years.sheet, years.book, "ulae_by_accident_year.paid_ulae"
        triangle = Triangle(book, book[UlaeByAccidentYear])
        actual, allocated = triangle["paid_ulae"], triangle["allocated_to_date"]
        has_actual = triangle.any(known(actual) & (triangle.valuation_year == book.as_of))
        to_date = np.where(has_actual[triangle.segment], actual, allocated)
        paid = in_every_year(years, triangle.diagonal(to_date), "paid_ulae")
        self.paid = Quantity("Paid to date", source).of(paid)

        indicated = link_ratios(triangle, to_date, sheet.options)
        lacks_links = ~any_in_row(known(indicated))
        if lacks_links.any():
            indicated = np.where(lacks_links[:, None], _from_allocation(triangle), indicated)
        pattern = select_factors(indicated, oldest_age(triangle, to_date), sheet.options)
        self.factors = Factors(sheet, pattern, source, "paid_ulae").checked_for_tail()
        said = "The triangle is allocated, so the method mirrors the allocation rule."
        sheet.note(~has_actual, said)
        sheet.note(
            has_actual & lacks_links & any_in_row(known(indicated)),
            "With one diagonal, factors come from allocated ULAE per unit of ultimate loss by age.",
        )


def _from_allocation(triangle: Triangle) -> Floats:
    """Factors implied by each age's ULAE per unit of its accident years' size."""
    paid = triangle["paid_ulae_in_year"]
    size = triangle.of_origin(LossBasis(triangle.book).ultimate)
    all_paid, all_size = triangle.totals_by_age(known(paid + size), paid, size)
    cost = divide(all_paid, all_size)
    to_date = np.cumsum(first(cost, only(all_size == 0, 0.0)), axis=1)
    return only(row_total(cost, known(cost))[:, None] > 0, divide(later(to_date), to_date))


@Quantity("Oldest age, in years", "triangles.accident_year", "count")
def OLDEST_AGE(summary: Section) -> Floats:
    present = summary.sheet.sections["ages"].present
    return only(any_in_row(present), present.sum(axis=1))


def require_development(years: Section, by_age: Floats, what: str) -> None:
    """Every accident year must have its `to_ultimate`."""
    sheet, book, present = years.sheet, years.book, years.sheet.sections["ages"].present
    holds = known(row_total(years["to_ultimate"], years.present & (book.origin_ages > 0)))
    undefined = present & ~known(by_age)
    sheet.require(
        holds | ((present & known(by_age)).sum(axis=1) > 1),
        "Needs the expense by accident year at two year-ends in a row, as consecutive statements "
        "give, or selected factors.",
    )
    sheet.require(
        holds,
        lambda s: (
            f"No factor can be taken from {listing(12 * book.ages[undefined[s]])} months: "
            f"{what} is zero or missing there. Select factors."
        ),
    )

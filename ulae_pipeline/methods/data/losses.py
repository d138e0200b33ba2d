"""Loss by calendar year: the measures of work that paid ULAE is divided by."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    earlier,
    fill_backward,
    first,
    known,
    latest,
    only,
    row_total,
)
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.new_claims import after_last_year
from ulae_pipeline.derive.patterns import at_valuation, share_to_date
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.methods.core.sheet import Section
from ulae_pipeline.model.derived_tables import Triangles, UnpaidTotals
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.tracing import missing, zeros

_INCURRED = (
    "calendar_years.incurred_loss, calendar_years.incurred_dcc, calendar_years.reported_loss, "
    "calendar_years.incurred_loss_and_dcc, calendar_years.reported_loss_and_dcc"
)
_ULTIMATE = "accident_years.ultimate_loss"


def company_paid(book: Book) -> Floats:
    """The company ledger's paid loss, where its lines have none of their own."""
    basis = LossBasis(book)
    with_dcc, alone = (basis.calendar[f"company_paid_{kind}"] for kind in ("loss_and_dcc", "loss"))
    return np.where(basis.includes_dcc[:, None], with_dcc, alone)


@Quantity(
    "Paid loss",
    "calendar_years.paid_loss, calendar_years.paid_dcc, calendar_years.paid_loss_and_dcc",
    needs="paid_loss, on the same basis as the reserves,",
    of_company=company_paid,
)
def PAID_LOSS(history: History) -> Floats:
    basis = LossBasis(history.book)
    history.sheet.note(basis.includes_dcc, "Loss includes DCC, in the ratio and in the base.")
    return basis.paid


@Quantity(
    "Incurred loss",
    _INCURRED,
    needs="paid_loss and incurred_loss (or reported_loss, or the reserves a year earlier)",
)
def INCURRED_LOSS(history: History) -> Floats:
    """With the change in IBNR where the data has it, unless the method's options say otherwise."""
    sheet, basis = history.sheet, LossBasis(history.book)
    has_either = history.present & (known(basis.incurred) | known(basis.reported))
    lacks_ibnr = any_in_row(latest(has_either, 1) & ~known(basis.incurred))
    lacks_ibnr |= history.is_pooled.any(axis=1) & sheet.book.any_in_company(lacks_ibnr)
    with_ibnr = sheet.options.flags(lambda o: getattr(o, "include_ibnr_change", None), ~lacks_ibnr)
    is_averaged = has_either.any(axis=1)
    sheet.note(is_averaged & with_ibnr, "Incurred includes the change in IBNR.")
    sheet.note(is_averaged & ~with_ibnr, "Incurred leaves out the change in IBNR.")
    sheet.flag(
        (latest(has_either, 1) & basis.lacks_dcc_change).any(axis=1),
        "warning",
        "dcc_change_missing",
        "The change in DCC reserves is not known, so incurred counts DCC only as it is paid. Add "
        "incurred_dcc, or DCC reserves at each year-end.",
    )
    return np.where(with_ibnr[:, None], basis.incurred, basis.reported)


@Quantity(
    "Accident year's ultimate", _ULTIMATE, needs="paid_loss and that accident year's ultimate_loss"
)
def YEARS_ULTIMATE(rows: Section) -> Floats:
    basis = LossBasis(rows.book)
    return np.where(after_last_year(basis), 0.0, basis.ultimate[:, FIRST_YEAR_COLUMN:])


@Quantity(
    "Expected paid loss",
    f"{_ULTIMATE}, development_patterns.cumulative",
    needs="each accident year's ultimate loss and a paid triangle or payment_pattern,",
)
def EXPECTED_PAID_LOSS(history: History) -> Floats:
    """The sum over accident years of ultimate loss times the share paid at that year's age."""
    book, basis, options = history.book, LossBasis(history.book), history.sheet.options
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
    history.sheet.note(
        has_others, "Years without an ultimate, such as Prior, count at their actual payments."
    )
    has_begun = np.logical_or.accumulate(is_listed[:, FIRST_YEAR_COLUMN:], axis=1)
    # Ultimates in a calendar table leave out the years before it, unless it starts at inception.
    lacks_older = ~basis.years.present.any(axis=1) & ~book[UnpaidTotals].from_inception.to_numpy()
    return only(
        has_begun & ~lacks_older[:, None], expected + np.where(has_others[:, None], others, 0.0)
    )


@Quantity(
    "Paid loss at the year's exposure", "triangles.paid_loss_in_year, accident_years.exposure"
)
def PAID_AT_YEARS_EXPOSURE(history: History) -> Floats:
    """The sum over accident years of loss paid, times the year's exposure over their own."""
    sheet, book, basis = history.sheet, history.book, LossBasis(history.book)
    triangle, years = Triangle(book, book[Triangles]), basis.years
    paid = basis.of_triangle(triangle, "paid_{}_in_year")
    reported_share = at_valuation(book, share_to_date(book, "reported_claims"), for_prior=np.nan)
    measures = {
        "": years["exposure"],
        "Ultimate claim counts stand in for exposure.": divide(
            years["reported_claims"], reported_share
        ),
        "Earned premium stands in for exposure, so rate changes count as growth.": years[
            "earned_premium"
        ],
    }
    adjusted = missing(history.used.shape)
    is_open = np.ones(book.size, dtype=bool)
    for note, exposure in measures.items():
        if not is_open.any():
            break
        exposure[:, :FIRST_YEAR_COLUMN] = np.nan
        # Prior, and years older than the first with a measure, are scaled as that year is.
        is_older = ~np.logical_or.accumulate(known(exposure), axis=1)
        is_older &= ~(years.flags("is_valued") & (book.origin_ages > 0))
        exposure = np.where(is_older, fill_backward(exposure), exposure)
        growth = divide(
            triangle.of_year(exposure[:, FIRST_YEAR_COLUMN:]), triangle.of_origin(exposure)
        )
        by_year = triangle.total_by_year(np.where(paid == 0, 0.0, paid * only(growth >= 0, growth)))
        serves = is_open & known(row_total(by_year, history.used))
        adjusted[serves] = by_year[serves]
        is_open &= ~serves
        if note:
            sheet.note(serves, note)
    sheet.require(
        row_total(history.pooled(adjusted), history.used) > 0,
        "Needs paid loss by accident year in the years averaged, and each accident year's "
        "exposure (or claim counts, or earned_premium) above zero.",
    )
    return adjusted

"""The selected reserve by the year in which it will be paid, and its present value."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    fill_forward,
    first,
    known,
    only,
    row_total,
    through_last,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.future_claims import HORIZON, future_years
from ulae_pipeline.derive.payout import payout_by_age
from ulae_pipeline.model.derived_tables import FutureClaims
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.reporting_tables import FuturePayments
from ulae_pipeline.model.step import Output
from ulae_pipeline.review.reporting.selected import selected_by_accident_year, selected_ulae
from ulae_pipeline.tracing import zeros


def future_payments(book: Book) -> Output:
    selected, discount = selected_ulae(book)[:, None], book.scopes.map(lambda s: s.discount)
    chosen = discount.lists(
        lambda d: [*d.payout[: HORIZON - 1], sum(d.payout[HORIZON - 1 :])] if d.payout else [],
        HORIZON,
    )
    claims = book.grid(book[FutureClaims], "calendar_year", future_years(book))
    handled = claims["reported_claims"] + claims["closed_claims"] + claims["open_claims"]
    choices = {
        "the selected payout": selected * _shares(chosen),
        "each accident year's paid loss pattern; years past its end pay next year": _by_pattern(
            book
        ),
        "claims reported, closed and open in each future year": selected * _shares(handled),
    }
    usable = [~any_in_row(~known(payments)) for payments in choices.values()]
    payments = np.select([flags[:, None] for flags in usable], list(choices.values()), np.nan)

    rates = fill_forward(discount.lists(lambda d: d.curve if d.rate is None else [d.rate], HORIZON))
    factor = (1 + rates) ** -(np.arange(HORIZON) + 0.5)
    is_paying = through_last(np.abs(payments) > 0)
    rows = book.long(
        "calendar_year",
        future_years(book),
        is_paying,
        payments=payments,
        discount_factor=factor,
        present_value=payments * factor,
        timing=np.select(usable, list(choices), "")[:, None],
    )
    return book.output({FuturePayments: rows})


def _shares(amounts: Floats) -> Floats:
    return divide(first(amounts, 0.0), row_total(amounts, known(amounts))[:, None])


def _by_pattern(book: Book) -> Floats:
    reserves = selected_by_accident_year(book)
    ages = np.arange(1, len(book.ages) + 3, dtype=np.int64)
    shares, age_now, _ = payout_by_age(book, reserves.present, ages)
    amounts, payments = reserves["reserve"], zeros((book.size, HORIZON))
    for origin in range(len(book.origins)):
        segment = np.flatnonzero(reserves.present[:, origin])
        ahead = np.clip(ages - age_now[segment, origin, None] - 1, 0, HORIZON - 1)
        paid = amounts[segment, origin, None] * shares[segment, origin]
        np.add.at(payments.ravel(), (segment[:, None] * HORIZON + ahead).ravel(), paid.ravel())
    # A reserve without accident years has no ages to apply a pattern to.
    return only(reserves.present[:, 1:].any(axis=1, keepdims=True), payments)

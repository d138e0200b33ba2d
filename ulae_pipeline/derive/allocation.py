"""Shares paid ULAE among lines and among accident years. The parts add up to the whole."""

from collections.abc import Mapping
from typing import get_args

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import divide, earlier, first, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import CalendarYears, Triangles, UlaeByAccidentYear
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.scope import LineBase
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, zeros

_DAYS_IN_YEAR = 365.25


def line_shares(
    book: Book, calendar: Mapping[str, Floats], lines: Flags, default_base: LineBase | None = None
) -> Floats:
    """Each line's share of its company's ULAE on Zubulake's four bases, blended by the user."""
    open_claims = calendar["open_claims"]
    volumes = {
        "claims_incurred": calendar["reported_claims"],
        "claims_opened_and_closed": calendar["reported_claims"] + calendar["closed_claims"],
        "time_open": first(
            calendar["days_open"], (open_claims + earlier(open_claims)) / 2 * _DAYS_IN_YEAR
        ),
        "loss_paid": first(calendar["paid_loss"], calendar["paid_loss_and_dcc"]),
    }
    difficulty = book.scopes.numbers(lambda s: s.allocation.difficulty)[:, None]
    blends = book.scopes.map(
        lambda s: s.allocation.to_line or ({default_base: 1.0} if default_base else {})
    )
    weights = blends.lists(lambda blend: [blend.get(base, 0) for base in get_args(LineBase)], 4)
    shares = zeros(lines.shape)
    for base, weight in zip(get_args(LineBase), weights.T[:, :, None], strict=True):
        effort = difficulty * volumes[base]
        total = book.company_total(effort, lines)
        shares += np.where(weight > 0, weight * effort / only(total > 0, total), 0.0)
    shares = only(lines & (weights.sum(axis=1) > 0)[:, None], shares)
    return divide(shares, book.company_total(shares, lines))


def allocate_to_accident_years(book: Book) -> Output:
    triangle = Triangle(book, book[Triangles])
    paid_ulae = book.by_calendar_year(CalendarYears)["paid_ulae"]
    by_counts = book.scopes.flags(lambda s: s.allocation.to_accident_year == "claim_counts")
    shares = _by_loss_paid(triangle)
    if by_counts.any():
        handled = triangle["reported_claims_in_year"] + triangle["closed_claims_in_year"]
        handled = handled + triangle["open_claims"]
        shares = np.where(by_counts[triangle.segment], _share_of_year(triangle, handled), shares)
    allocated = triangle.of_year(paid_ulae) * shares
    actual = triangle["paid_ulae_in_year"]
    # A year is all the data's or all allocated, so that it adds up either way.
    is_allocated = triangle.of_year(~known(triangle.total_by_year(actual))) & known(allocated)
    keys = triangle.frame[
        ["company", "line", "segment", "accident_year", "valuation_year", "follows"]
    ]
    figures = {
        "paid_ulae": triangle["paid_ulae"],
        "paid_ulae_in_year": np.where(is_allocated, allocated, actual),
        "allocated_in_year": allocated,
        "allocated_to_date": triangle.running_total(allocated),
        "is_allocated": is_allocated,
    }
    rows = pd.concat([keys, pd.DataFrame(figures, copy=False)], axis=1)
    output = book.output({UlaeByAccidentYear: rows})
    triangle.share_places(output.tables[UlaeByAccidentYear])
    return output


def _share_of_year(triangle: Triangle, volume: Floats) -> Floats:
    total = triangle.total_by_year(volume)
    return floats(volume / triangle.of_year(only(total > 0, total)))


def _by_loss_paid(triangle: Triangle) -> Floats:
    """The rule that Schedule P once printed: 45% and 5% to the latest two years, 50% by loss."""
    to_latest, to_previous, _ = triangle.book.scopes.lists(lambda s: s.allocation.shares, 3).T
    by_loss = first(
        _share_of_year(triangle, triangle["paid_loss_in_year"]),
        _share_of_year(triangle, triangle["paid_loss_and_dcc_in_year"]),
    )
    figures = (
        "paid_loss_in_year",
        "case_loss",
        "paid_loss_and_dcc",
        "case_loss_and_dcc",
        "ibnr_loss",
    )
    has_claims = np.any([np.abs(triangle[name]) > 0 for name in figures], axis=0)
    opening = zeros(len(has_claims))
    for age, share in ((1, to_latest), (2, to_previous)):
        rows = np.flatnonzero(has_claims & (triangle.age == age))
        opening[rows] = share[triangle.segment[rows]]
    # A year with no business takes nothing; its share follows the payments.
    return floats(opening + triangle.of_year(1 - triangle.total_by_year(opening)) * by_loss)

"""Claims still to be reported and closed, year by year, from the count triangles."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    divide,
    earlier,
    first,
    group_sums,
    known,
    latest,
    only,
    row_total,
    through_last,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.patterns import at_valuation, share_to_date
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import (
    AccidentYears,
    FutureClaims,
    FutureClaimsByAccidentYear,
    Triangles,
)
from ulae_pipeline.model.keys import Floats, Ints
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import zeros

# Claims still open after this many years are closed then.
HORIZON = 50
# Closing rates never quite empty a year, so its last sliver of a claim closes at once.
_SLIVER = 0.01
_OLDEST_AGES_POOLED = 3


def future_years(book: Book) -> Ints:
    return np.arange(book.as_of + 1, book.as_of + HORIZON + 1, dtype=np.int64)


def project_claims(book: Book) -> Output:
    years = book.by_accident_year(AccidentYears)
    valued = years.flags("is_valued")
    share = share_to_date(book, "reported_claims")
    share_now = at_valuation(book, share, for_prior=1.0)
    # Prior has no count to develop, and a year without claims has nothing to multiply.
    has_no_more = (book.origin_ages == 0) | (years["reported_claims"] == 0)
    ultimate = np.where(has_no_more, 0.0, divide(years["reported_claims"], share_now))
    rates, last_rate = _closing_rates(book, share)
    applies = known(row_total(ultimate + years["open_claims"], valued) + last_rate)
    counted = valued & applies[:, None]

    segment, origin = np.nonzero(counted)
    open_claims, to_report = years["open_claims"][counted], ultimate[counted]
    reached = first(share_now[counted], 1.0)
    width = len(book.ages)
    age = np.where(book.origin_ages == 0, width, book.origin_ages)[origin]
    share = first(np.concatenate([share, np.ones((book.size, 1))], axis=1), 1.0)
    rates = np.concatenate([rates, last_rate[:, None]], axis=1)
    by_year = zeros((3, book.size, HORIZON))
    by_origin = zeros((3, *counted.shape))
    for step in range(HORIZON):
        column = np.minimum(age + step, width)
        now_reached = np.ones(len(segment)) if step == HORIZON - 1 else share[segment, column]
        reported = to_report * (now_reached - reached)
        pending = open_claims + reported
        left = pending * (1 - rates[segment, column])
        open_claims = np.where((np.abs(left) < _SLIVER) | (step == HORIZON - 1), 0.0, left)
        for kind, claims in enumerate((reported, pending - open_claims, open_claims)):
            by_year[kind, :, step] = group_sums(segment, claims, book.size)
            by_origin[kind, segment, origin] += claims
        going = (open_claims != 0) | ((to_report != 0) & (column < width))
        segment, origin, age, to_report = (
            segment[going],
            origin[going],
            age[going],
            to_report[going],
        )
        open_claims, reached = open_claims[going], now_reached[going]

    is_busy = through_last((by_year != 0).any(axis=0))
    is_busy[:, 0] = applies
    names = ("reported_claims", "closed_claims", "open_claims")
    return book.output(
        {
            FutureClaims: book.long(
                "calendar_year",
                future_years(book),
                is_busy,
                **dict(zip(names, by_year, strict=True)),
            ),
            FutureClaimsByAccidentYear: book.long(
                "accident_year",
                book.origins,
                counted,
                open_now=years["open_claims"],
                **dict(zip(names, by_origin, strict=True)),
            ),
        }
    )


def _closing_rates(book: Book, reported_share: Floats) -> tuple[Floats, Floats]:
    """The share of pending claims that close in the year up to each age, and at all later ages."""
    triangle = Triangle(book, book[Triangles])
    closed = triangle["closed_claims_in_year"]
    pending = closed + triangle["open_claims"]
    usable = known(pending) & (triangle.age != 1)
    closed_by_age, pending_by_age = triangle.totals_by_age(usable, closed, pending)
    rates = divide(closed_by_age, pending_by_age)

    oldest = latest(pending_by_age > 0, _OLDEST_AGES_POOLED)
    on_prior = [
        first(triangle.total(x, usable & triangle.is_prior), 0.0) for x in (closed, pending)
    ]
    late = divide(
        row_total(closed_by_age, oldest) + on_prior[0],
        row_total(pending_by_age, oldest) + on_prior[1],
    )
    overall = divide(triangle.total(closed, usable), triangle.total(pending, usable))
    last_rate = first(
        only((late > 0) & (late <= 1), late), only((overall > 0) & (overall <= 1), overall)
    )

    is_selected = book.scopes.flags(
        lambda s: bool(s.patterns.closed_claims.model_fields_set - {"reason"})
    )
    if is_selected.any():
        closed_share = share_to_date(book, "closed_claims")
        closed_before = earlier(closed_share, 0.0)
        implied = divide(closed_share - closed_before, reported_share - closed_before)
        rates = np.where(is_selected[:, None], implied, rates)
        last_rate = np.where(is_selected, first(last_rate, 1.0), last_rate)
    is_odd = (rates < 0) | (rates > 1 + 1e-9)
    book.report(
        is_odd[:, 1:].any(axis=1) & known(last_rate),
        "info",
        "closing_rate_replaced",
        "At some ages more claims reopen than close, or more close than were pending. The closing "
        "rate of the oldest ages stands in there.",
    )
    return first(only(~is_odd, rates), last_rate[:, None]), last_rate

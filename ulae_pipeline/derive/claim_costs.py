"""The ultimate cost of claims reported and closed: Conger and Nolibos' R and C."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import (
    amount,
    differ,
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
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book, Grid
from ulae_pipeline.derive.inception import since_start
from ulae_pipeline.derive.patterns import at_valuation, share_to_date
from ulae_pipeline.derive.pure_ibnr import FROM_CLAIMS
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.claim_tables import MeasuredCosts, MeasuredRemaining
from ulae_pipeline.model.derived_tables import (
    ClaimCostFlows,
    ClaimCostSources,
    ClaimCostsRemaining,
    Triangles,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, missing, zeros

SUPPLIED = "as supplied"
MEASURED = "measured from the claim files"
SINCE_INCEPTION = "ultimate less the claims reported since inception"
FROM_COUNTS = "from claim counts at each accident year's average cost"
FROM_INCURRED = "taken as incurred loss"
FROM_PAYMENTS = "taken as paid loss, as if each claim closed when it was paid"


class _ByCounts(NamedTuple):
    reported: Floats  # by calendar year
    closed: Floats
    unreported: Floats  # by accident year
    unclosed: Floats


def claim_costs(book: Book) -> Output:
    basis, unpaid = LossBasis(book), book.by_accident_year(UnpaidLosses)
    counts = _by_counts(book, basis, unpaid)
    reported, reported_source = _reported(book, basis, counts)
    unreported, unreported_source = _unreported(
        book, basis, unpaid, counts, reported, reported_source
    )
    closed, unclosed, closed_source = _closed(book, basis, unpaid, counts)
    flows = {"ultimate_reported": reported, "ultimate_closed": closed}
    return book.output(
        {
            ClaimCostFlows: book.long("calendar_year", book.years, basis.calendar.present, **flows),
            ClaimCostsRemaining: book.long(
                "accident_year",
                book.origins,
                unpaid.present,
                unreported=unreported,
                unclosed=unclosed,
            ),
            ClaimCostSources: book.rows(
                reported_source=reported_source,
                unreported_source=unreported_source,
                closed_source=closed_source,
            ),
        }
    )


def _by_counts(book: Book, basis: LossBasis, unpaid: Grid) -> _ByCounts:
    """Every claim of an accident year at that year's average ultimate cost."""
    triangle, years = Triangle(book, book[Triangles]), basis.years
    share = at_valuation(book, share_to_date(book, "reported_claims"), for_prior=1.0)
    ultimate_claims = divide(years["reported_claims"], share)
    ultimate = only(years.flags("is_valued"), basis.ultimate)
    average_cost = divide(ultimate, ultimate_claims)
    # Prior, and years no longer listed, have few claims left: they take the next year's cost.
    is_older = ~np.logical_or.accumulate(years.flags("is_valued") & (book.origin_ages > 0), axis=1)
    average_cost = np.where(is_older, fill_backward(average_cost), average_cost)

    def cost(name: str) -> Floats:
        claims = triangle[name]
        return triangle.total_by_year(
            np.where(claims == 0, 0.0, claims * triangle.of_origin(average_cost))
        )

    has_no_claims = years["reported_claims"] == 0
    unreported = np.where(has_no_claims, unpaid["ibnr"], ultimate * (1 - share))
    unreported[:, :FIRST_YEAR_COLUMN] = 0.0
    # What is already paid cannot be on claims still to be reported.
    unreported = np.minimum(unreported, np.maximum(unpaid["unpaid"], 0))
    still_open = np.where(years["open_claims"] == 0, 0.0, years["open_claims"] * average_cost)
    still_open[:, 0] = 0.0
    return _ByCounts(
        cost("reported_claims_in_year"),
        cost("closed_claims_in_year"),
        unreported,
        unreported + still_open,
    )


def _covers_latest(basis: LossBasis, flow: Floats) -> Flags:
    """Whether the flow is known in the latest year that a ratio could use."""
    calendar = basis.calendar
    has_ulae = known(first(calendar["paid_ulae"], calendar["company_paid_ulae"]))
    usable = np.where(has_ulae.any(axis=1, keepdims=True), has_ulae, True) & known(basis.paid)
    return np.asarray((latest(usable, 1) & known(flow)).any(axis=1))


def _measured(book: Book, basis: LossBasis, name: str) -> Floats:
    """Lines that share one company ratio take it from their claims only if all of them can."""
    flow = book.by_calendar_year(MeasuredCosts)[name]
    is_pooled = (latest(known(basis.paid), 1) & known(basis.calendar["company_paid_ulae"])).any(
        axis=1
    )
    return only((~is_pooled | ~book.any_in_company(~_covers_latest(basis, flow)))[:, None], flow)


def _reported(book: Book, basis: LossBasis, counts: _ByCounts) -> tuple[Floats, Texts]:
    calendar, claims_made = basis.calendar, book.flag("claims_made")[:, None]
    pure = calendar["pure_ibnr"]
    starts_at_nothing = book[UnpaidTotals].from_inception.to_numpy()[:, None] & ~known(
        earlier(basis.paid)
    )
    change_in_pure = pure - first(earlier(pure), only(starts_at_nothing, 0.0))
    # Lines that share one company ratio must measure R the same way.
    is_pooled = (latest(known(basis.paid), 1) & known(calendar["company_paid_ulae"])).any(axis=1)
    has_counts = _covers_latest(basis, counts.reported) & ~claims_made[:, 0]
    counts_allowed = ~is_pooled | ~book.any_in_company(~has_counts)
    choices = {
        SUPPLIED: calendar["ultimate_reported"],
        MEASURED: _measured(book, basis, "ultimate_reported"),
        "equal to incurred loss on claims-made": only(claims_made, basis.incurred),
        "incurred loss less the change in pure IBNR": basis.incurred - change_in_pure,
        FROM_COUNTS: only(counts_allowed[:, None] & ~claims_made, counts.reported),
        FROM_INCURRED: basis.incurred,
        "taken as paid loss plus the change in case reserves": basis.reported,
    }
    usable = [_covers_latest(basis, flow) for flow in choices.values()]
    reported = np.select([flags[:, None] for flags in usable], list(choices.values()), np.nan)
    return reported, np.select(usable, list(choices), "").astype(object)


def _spread(unpaid: Grid, total: Floats, *bases: Floats) -> Floats:
    """A total over the accident years, by the first base that has a sum."""
    shares = [divide(base, row_total(base, unpaid.present)[:, None]) for base in bases]
    return first(*shares, latest(unpaid.present, 1)) * total[:, None]


def _since_inception(book: Book, basis: LossBasis, flow: Floats) -> Floats:
    """Everything paid and unpaid, less a flow over the same years."""
    window = since_start(basis)
    return floats(row_total(basis.paid - flow, window) + book[UnpaidTotals].unpaid.to_numpy())


def _unreported(
    book: Book, basis: LossBasis, unpaid: Grid, counts: _ByCounts, reported: Floats, source: Texts
) -> tuple[Floats, Texts]:
    totals = book[UnpaidTotals]
    pure, pure_source = unpaid["pure_ibnr"], totals.pure_ibnr_source.to_numpy(dtype=object)
    pure_total = row_total(pure, unpaid.present)
    implied = only(source == SUPPLIED, _since_inception(book, basis, reported))
    is_exact = known(implied) & totals.from_inception.to_numpy()
    is_stated = pure_source != "all IBNR"
    book.report(
        is_exact & is_stated & differ(implied, pure_total, 0.01 * np.abs(implied)),
        "info",
        "unreported_against_pure_ibnr",
        lambda s: (
            f"Ultimate less ultimate_reported leaves {amount(implied[s])} unreported, against "
            f"pure IBNR of {amount(pure_total[s])}. Conger-Nolibos uses the first; its simplified "
            "form and the classical methods use the second."
        ),
    )
    by_implied = _spread(unpaid, implied, unpaid["ibnr"], unpaid["unpaid"])
    choices = {
        SINCE_INCEPTION: (is_exact, by_implied),
        "nothing, on claims-made": (pure_source == "claims-made", zeros(pure.shape)),
        f"pure IBNR, {MEASURED}": (pure_source == FROM_CLAIMS, pure),
        "pure IBNR": (is_stated, pure),
        FROM_COUNTS: (
            known(row_total(counts.unreported, unpaid.present)) & ~unpaid.present[:, 0],
            counts.unreported,
        ),
        # Reserves held before the first year can only make this too high, so it is a bound.
        "at most ultimate less the claims reported": (
            (implied >= 0) & (implied < pure_total),
            by_implied,
        ),
    }
    usable = [np.asarray(flags) for flags, _ in choices.values()]
    cells = np.select([flags[:, None] for flags in usable], [c for _, c in choices.values()], pure)
    return cells, np.select(usable, list(choices), "taken as all IBNR").astype(object)


def _closed(
    book: Book, basis: LossBasis, unpaid: Grid, counts: _ByCounts
) -> tuple[Floats, Floats, Texts]:
    given = basis.calendar["ultimate_closed"]
    from_inception = book[UnpaidTotals].from_inception.to_numpy()
    remaining = first(
        basis.calendar["ultimate_unclosed"][:, -1],
        only(from_inception, _since_inception(book, basis, given)),
    )
    has_counts = known(row_total(counts.unclosed, unpaid.present)) & ~unpaid.present[:, 0]
    is_given = _covers_latest(basis, given)
    measured, still_open = _measured(book, basis, "ultimate_closed"), missing(book.size)
    still_open[book[MeasuredRemaining].segment] = book[MeasuredRemaining].unclosed
    is_measured = ~is_given & _covers_latest(basis, measured) & known(still_open)
    given = np.where(is_measured[:, None], measured, given)
    remaining, is_given = np.where(is_measured, still_open, remaining), is_given | is_measured
    by_counts = ~is_given & has_counts & _covers_latest(basis, counts.closed)
    closed = np.select([is_given[:, None], by_counts[:, None]], [given, counts.closed], basis.paid)
    unclosed = np.select(
        [(is_given & known(remaining))[:, None], by_counts[:, None]],
        [_spread(unpaid, remaining, unpaid["unpaid"]), counts.unclosed],
        unpaid["unpaid"],
    )
    source = np.select(
        [is_measured, is_given & known(remaining), is_given, by_counts],
        [
            MEASURED,
            SUPPLIED,
            f"{SUPPLIED}, with unpaid loss for the claims still to close",
            FROM_COUNTS,
        ],
        FROM_PAYMENTS,
    )
    return closed, unclosed, source.astype(object)

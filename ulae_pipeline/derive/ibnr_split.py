"""IBNR as unreported claims and development on known ones, from the best evidence at hand."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, latest, median, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, UNASSIGNED_COLUMN, Book, Grid
from ulae_pipeline.derive.claim_costs import SINCE_INCEPTION
from ulae_pipeline.derive.new_claims import cost_of_new_claims, recoveries, yearly_ultimates
from ulae_pipeline.derive.pure_ibnr import FROM_CLAIMS
from ulae_pipeline.derive.reporting_pattern import ReportingPattern, reporting_pattern
from ulae_pipeline.model.derived_tables import (
    ClaimCostSources,
    ClaimCostsRemaining,
    IbnrSplit,
    NewClaims,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Floats, Texts
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import zeros

FROM_COUNTS = "the pattern of reported claim counts"
FROM_LINE = "the published report lag of this kind of line"
FROM_BOOK = "a point halfway between a usual report lag and the book's own IBNR"
FROM_LAG = "a usual report lag, since the data does not part case reserves from IBNR"
ESTIMATED = (FROM_COUNTS, FROM_LINE, FROM_BOOK, FROM_LAG)
_RECENT_YEARS = 3
_STATED = {
    "claims-made": "the line being claims-made",
    "setting": "your setting",
    "data": "your pure_ibnr",
    FROM_CLAIMS: "the report dates in the claim files",
}


def split_ibnr(book: Book) -> Output:
    basis, unpaid = LossBasis(book), book.by_accident_year(UnpaidLosses)
    pattern = reporting_pattern(basis)
    opened, opened_source = cost_of_new_claims(basis, pattern.unreported)
    estimated, source = _estimate(basis, unpaid, pattern, opened)

    is_implied = (book[ClaimCostSources].unreported_source == SINCE_INCEPTION).to_numpy()
    stated = book[UnpaidTotals].pure_ibnr_source.map(_STATED).fillna("").to_numpy(dtype=object)
    stated = np.where(is_implied & (stated == ""), "your ultimate_reported", stated)
    given = book.by_accident_year(ClaimCostsRemaining)["unreported"]
    given = np.where(book.flag("claims_made")[:, None], 0.0, given)
    unreported = np.where((stated != "")[:, None], given, estimated)
    split = book.long(
        "accident_year",
        book.origins,
        unpaid.present,
        ibnr=unpaid["ibnr"],
        unreported=unreported,
        development=unpaid["ibnr"] - unreported,
        source=np.where(stated != "", stated, source)[:, None],
    )
    flows = book.long(
        "calendar_year",
        book.years,
        basis.calendar.present,
        opened=opened,
        recoveries=recoveries(basis),
        source=opened_source,
    )
    return book.output({IbnrSplit: split, NewClaims: flows})


def _estimate(
    basis: LossBasis, unpaid: Grid, pattern: ReportingPattern, opened: Floats
) -> tuple[Floats, Texts]:
    """Never more than is unpaid; and unless counts show it, never more than all IBNR."""
    ultimate = np.maximum(yearly_ultimates(basis), 0)
    has_ultimates = known(ultimate[:, -1])
    # Without accident years, each of them is taken to be the size of a recent year's new claims.
    usual = median(only(latest(known(opened), _RECENT_YEARS), opened))[:, None]
    sizes = np.where(has_ultimates[:, None], first(ultimate, 0.0), usual)
    cells = zeros(unpaid.present.shape)
    cells[:, FIRST_YEAR_COLUMN:] = sizes * pattern.unreported[:, ::-1]
    owed = np.maximum(unpaid["unpaid"], 0)
    is_by_year = unpaid.present[:, FIRST_YEAR_COLUMN:].any(axis=1)
    by_year = np.where(unpaid.present, np.minimum(cells, owed), 0.0)
    wanted = np.where(is_by_year, by_year.sum(axis=1), cells.sum(axis=1))

    ibnr = np.maximum(row_total(unpaid["ibnr"], unpaid.present), 0)
    # With totals alone, the line's name is too little to go on.
    is_unmeasured = ~(pattern.from_counts | pattern.has_own_share)
    wanted = np.where(is_unmeasured & known(ibnr), (first(wanted, 0.0) + ibnr) / 2, wanted)
    most = np.fmin(only(~pattern.from_counts, ibnr), row_total(owed, unpaid.present))
    total = np.minimum(first(wanted, ibnr), np.maximum(most, 0))

    shares = divide(by_year, by_year.sum(axis=1, keepdims=True))
    shares = first(shares, divide(owed, row_total(owed, unpaid.present)[:, None]), 0.0)
    shares[~is_by_year, UNASSIGNED_COLUMN] = 1.0
    source = np.select(
        [
            pattern.from_counts,
            is_unmeasured & known(ibnr),
            pattern.has_published_share,
            pattern.has_own_share,
        ],
        [FROM_COUNTS, FROM_BOOK, FROM_LINE, FROM_BOOK],
        FROM_LAG,
    )
    return shares * total[:, None], source.astype(object)

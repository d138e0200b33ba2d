"""Conger and Nolibos' R and C from the claims themselves, whole and above the size threshold."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, earlier, first, known, only, row_total
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book, Grid
from ulae_pipeline.derive.claims.cohorts import Cohorts
from ulae_pipeline.model.claim_tables import (
    STILL_OPEN,
    YEAR_UNKNOWN,
    LateReports,
    MeasuredCosts,
    MeasuredRemaining,
)
from ulae_pipeline.model.derived_tables import CalendarYears, UnpaidLosses, UnpaidTotals
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, zeros


def measured_costs(book: Book) -> Output:
    if book[LateReports].empty:
        return book.output({table: table.conform() for table in (MeasuredCosts, MeasuredRemaining)})
    cohorts, unpaid = Cohorts(book), book.by_accident_year(UnpaidLosses)
    with_dcc = book[UnpaidTotals].includes_dcc.to_numpy()
    case = cohorts.amount("case", with_dcc)
    incurred = cohorts.amount("paid", with_dcc) + case
    pure, ibnr, all_unpaid = (
        row_total(unpaid[name], unpaid.present) for name in ("pure_ibnr", "ibnr", "unpaid")
    )
    # Taking all IBNR as pure would leave nothing for the known claims to develop by.
    is_split = (book[UnpaidTotals].pure_ibnr_source != "all IBNR").to_numpy()
    applies = book.by_accident_year(LateReports).present.any(axis=1) & known(ibnr - pure) & is_split
    development = _development(cohorts, unpaid, incurred, case, ibnr - pure)

    excess, excess_case = (
        cohorts["excess_incurred"],
        cohorts["excess_incurred"] - cohorts["excess_paid"],
    )
    of_all = divide(cohorts.total(excess), cohorts.total(incurred))
    of_development = first(divide(cohorts.total(excess_case), cohorts.total(case)), of_all, 0.0)
    excess_reported = excess + development * of_development[cohorts.segment]
    of_unreported = first(
        divide(cohorts.total(excess_reported), cohorts.total(incurred + development)), 0.0
    )
    excess_ibnr = (ibnr - pure) * of_development + pure * of_unreported

    is_open = cohorts.years("closed_year") == STILL_OPEN
    unclosed = only(_shows_status(cohorts), cohorts.total(incurred, is_open) + ibnr)
    paid_in_year, shows_closings = _excess_paid(cohorts), _shows_closings(cohorts)
    costs = book.long(
        "calendar_year",
        book.years,
        applies[:, None] & book.by_calendar_year(CalendarYears).present,
        ultimate_reported=cohorts.by_year(incurred + development, "report_year"),
        ultimate_closed=only(shows_closings, cohorts.by_year(incurred, "closed_year")),
        claims_reported=cohorts.by_year(cohorts["claims"], "report_year"),
        claims_closed=only(shows_closings, cohorts.by_year(cohorts["claims"], "closed_year")),
        excess_reported=cohorts.by_year(excess_reported, "report_year"),
        excess_paid=paid_in_year,
        excess_closed=only(shows_closings, cohorts.by_year(excess, "closed_year")),
    )
    remaining = book.rows(
        unclosed=unclosed,
        size_threshold=divide(cohorts.total(cohorts["size_threshold"]), cohorts.total(1.0)),
        excess_of_unreported=of_unreported,
        excess_of_unpaid=_share(cohorts.total(excess_case) + excess_ibnr, all_unpaid),
        excess_of_unclosed=_share(cohorts.total(excess, is_open) + excess_ibnr, unclosed),
    )
    return book.output({MeasuredCosts: costs, MeasuredRemaining: remaining[applies]})


def _development(
    cohorts: Cohorts, unpaid: Grid, incurred: Floats, case: Floats, total: Floats
) -> Floats:
    """Each accident year's IBNR on known claims, over its claims in proportion to their cost."""
    segment = cohorts.segment
    column = np.searchsorted(cohorts.book.origins, cohorts.years("accident_year"), side="right") - 1
    column = np.where(unpaid.present[segment, column], column, PRIOR_COLUMN)
    of_year = zeros(unpaid.present.shape)
    np.add.at(of_year, (segment, column), np.where(cohorts.is_latest, incurred, 0.0))
    rate = first(divide(unpaid["ibnr"] - unpaid["pure_ibnr"], only(of_year > 0, of_year)), 0.0)
    placed = incurred * rate[segment, column]
    # What belongs to no accident year with claims follows the case reserves.
    rest = total - cohorts.total(placed)
    weight = first(*(divide(base, cohorts.total(base)[segment]) for base in (case, incurred)), 0.0)
    return floats(placed + rest[segment] * weight)


def _is_valued(cohorts: Cohorts) -> Flags:
    return cohorts.by_year(1.0, "valuation_year") > 0


def _follows_a_valuation(cohorts: Cohorts) -> Flags:
    """The years whose start is seen: they follow a year-end, or no claim came before them."""
    reported = cohorts.by_year(cohorts["claims"], "report_year")
    is_first = (
        cohorts.total(cohorts["claims"])[:, None] == reported[:, ::-1].cumsum(axis=1)[:, ::-1]
    )
    return np.asarray((earlier(only(_is_valued(cohorts), 1.0)) == 1) | is_first)


def _excess_paid(cohorts: Cohorts) -> Floats:
    to_date = cohorts.by_year(cohorts["excess_paid"], "valuation_year")
    is_seen = _is_valued(cohorts) & _follows_a_valuation(cohorts)
    return only(is_seen, to_date - earlier(to_date, 0.0))


def _shows_status(cohorts: Cohorts) -> Flags:
    return cohorts.total(1.0, cohorts.years("closed_year") != YEAR_UNKNOWN) > 0


def _shows_closings(cohorts: Cohorts) -> Flags:
    """A closing of unknown year lies before the first valuation, or in a gap between two."""
    are_all_dated = cohorts.total(1.0, cohorts.years("closed_year") == YEAR_UNKNOWN) == 0
    is_seen = _is_valued(cohorts) & _follows_a_valuation(cohorts)
    return np.asarray(_shows_status(cohorts)[:, None] & (are_all_dated[:, None] | is_seen))


def _share(part: Floats, whole: Floats) -> Floats:
    return np.where(whole == 0, 0.0, divide(part, whole))

"""The share of each accident year's cost that is on claims not yet reported."""

import numpy as np

from ulae_pipeline.derive.arrays import amount, divide, first, known, only, row_total
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.claims.cohorts import Cohorts
from ulae_pipeline.model.claim_tables import LateReports
from ulae_pipeline.model.derived_tables import AccidentYears
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, zeros

# Claims further than this from the triangles are another book, or on another basis.
_SAME_BOOK = 0.02


def late_reports(book: Book) -> Output:
    cohorts = Cohorts(book)
    if not cohorts.has("case_loss").any():
        return book.output({LateReports: LateReports.conform()})
    valued = book.by_accident_year(AccidentYears).flags("is_valued")
    share = zeros(valued.shape)
    share[:, FIRST_YEAR_COLUMN:] = _unreported_share(cohorts)[:, -len(book.years) :]
    present = valued & _is_same_book(book, cohorts)[:, None]
    rows = book.long("accident_year", book.origins, present, unreported_share=share)
    return book.output({LateReports: rows})


def _is_same_book(book: Book, cohorts: Cohorts) -> Flags:
    years = book.by_accident_year(AccidentYears)
    listed = years.flags("is_valued")[:, FIRST_YEAR_COLUMN:]
    in_use = row_total(years["reported_loss"][:, FIRST_YEAR_COLUMN:], listed)
    own = cohorts["paid_loss"] + cohorts["case_loss"]
    of_claims = row_total(cohorts.by_year(own, "accident_year"), listed)
    has_claims = cohorts.has("case_loss")
    is_same = has_claims & (np.abs(of_claims - in_use) <= _SAME_BOOK * np.abs(in_use))
    book.report(
        has_claims & ~is_same & known(in_use),
        "warning",
        "claims_not_measured",
        lambda s: (
            f"Paid plus case loss is {amount(of_claims[s])} in the claim files and "
            f"{amount(in_use[s])} in the triangles in use, so pure IBNR and the costs of claims "
            "reported and closed are not taken from the claims. Check that both are on the "
            f"{book.segments.basis.iat[s]} basis."
        ),
    )
    return np.asarray(is_same)


def _unreported_share(cohorts: Cohorts) -> Floats:
    """Two chain ladders: known claims by report year, then that cost by the lag of its report."""
    with_dcc = cohorts.has("case_dcc")
    incurred = cohorts.amount("paid", with_dcc) + cohorts.amount("case", with_dcc)
    accident, report, valuation = (
        cohorts.years(f"{name}_year") - cohorts.first_year
        for name in ("accident", "report", "valuation")
    )
    years = np.arange(cohorts.width)
    reached = years[:, None] + years  # origin by age

    has_cost = known(incurred)
    is_valued = cohorts.summed(1.0, has_cost, valuation) > 0
    is_seen = is_valued[:, np.minimum(reached, years[-1])] & (reached <= years[-1])
    by_report = cohorts.summed(incurred, has_cost, report, valuation - report)
    growth = _to_ultimate(by_report, is_seen)
    developed = incurred * growth[cohorts.segment, years[-1] - report]

    by_lag = cohorts.summed(developed, cohorts.is_latest, accident, report - accident).cumsum(
        axis=2
    )
    lateness = _to_ultimate(by_lag, np.broadcast_to(reached <= years[-1], by_lag.shape))
    has_earlier_year = (by_lag[:, :-1, -1] > 0).any(axis=1, keepdims=True)
    return only(has_earlier_year, 1 - divide(1.0, lateness))[:, ::-1]


def _to_ultimate(to_date: Floats, is_seen: Flags) -> Floats:
    """Segment by age, from segment by origin by age: volume-weighted, with no tail."""
    has_both = is_seen[:, :, :-1] & is_seen[:, :, 1:]
    before = np.where(has_both, to_date[:, :, :-1], 0.0).sum(axis=1)
    after = np.where(has_both, to_date[:, :, 1:], 0.0).sum(axis=1)
    # An age that no cost has yet reached shows no development, and adds none.
    factors = first(divide(after, only(before > 0, before)), 1.0)
    onward = np.concatenate([factors, np.ones((len(factors), 1))], axis=1)
    return floats(np.cumprod(onward[:, ::-1], axis=1)[:, ::-1])

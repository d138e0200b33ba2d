"""The claims that a net statement leaves out, though the company still pays to handle them.

An excess treaty or a portfolio transfer takes losses off the net figures and leaves the A&O. So
each accident year's gross losses count, less only the share whose A&O is ceded too. Under a quota
share that pays its part of the A&O, that is just the net losses, and nothing is added.
"""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, later, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN, Book
from ulae_pipeline.derive.cessions import part_1_sides, shares_by_accident_year
from ulae_pipeline.derive.new_claims import spread_over_report_years
from ulae_pipeline.derive.reporting_pattern import reporting_pattern
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import CededWork, CededWorkLeft, Triangles
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.schedule_p import THOUSAND
from ulae_pipeline.model.step import Output
from ulae_pipeline.tracing import floats, zeros

# With less than this retained, a year's net payments are no guide to when the rest was paid.
_LEAST_RETAINED = 0.1


def find_ceded_work(book: Book) -> Output:
    is_net = ((book.segments.basis == "net").to_numpy() & book.flag("from_statement"))[:, None]
    if not is_net.any():
        return book.output({table: table.conform() for table in (CededWorkLeft, CededWork)})
    basis, part_1 = LossBasis(book), part_1_sides(book)
    ceded_share = first(shares_by_accident_year(book, "ulae"), 0.0)

    def added(*stems: str) -> Floats:
        loss, dcc = (floats(sum(part_1[f"{s}_{k}"] for s in stems)) for k in ("loss", "dcc"))
        gross, ceded = loss + dcc * basis.includes_dcc[:, None]
        return only(is_net, THOUSAND * (ceded - ceded_share * gross))

    paid, unpaid = added("paid"), added("case", "ibnr")
    has_any = any_in_row(np.abs(paid) + np.abs(unpaid) > 0)[:, None]
    ultimate, pattern = (paid + unpaid)[:, FIRST_YEAR_COLUMN:], reporting_pattern(basis).unreported
    unreported = zeros(paid.shape)
    unreported[:, FIRST_YEAR_COLUMN:] = ultimate * pattern[:, ::-1]
    unreported = np.clip(unreported, np.minimum(unpaid, 0), np.maximum(unpaid, 0))
    left = book.long(
        "accident_year",
        book.origins,
        known(unpaid) & has_any,
        paid=paid,
        unpaid=unpaid,
        unreported=unreported,
    )
    flows = book.long(
        "calendar_year",
        book.years,
        basis.calendar.present & has_any,
        opened=first(spread_over_report_years(book, ultimate, pattern), 0.0),
        paid=_paid_by_year(basis, paid, unpaid),
    )
    return book.output({CededWorkLeft: left, CededWork: flows})


def _paid_by_year(basis: LossBasis, paid: Floats, unpaid: Floats) -> Floats:
    """Part 1 has cessions to date, so each year's are taken in step with its net payments."""
    triangle, net = Triangle(basis.book, basis.book[Triangles]), basis.paid_to_date
    in_step = only(net > _LEAST_RETAINED * (net + paid), divide(paid, net))
    # Failing that, a year pays what parts its share paid from that of the year after it.
    share = divide(net + paid, basis.ultimate + paid + unpaid)
    lately = first(np.maximum(share - later(share, 0.0), 0) * (paid + unpaid), 0.0)
    lately[:, PRIOR_COLUMN] = first(paid[:, PRIOR_COLUMN], 0.0)
    is_latest = triangle.valuation_year == basis.book.as_of
    net_in_year = np.maximum(basis.of_triangle(triangle, "paid_{}_in_year"), 0)
    otherwise = np.where(is_latest, triangle.of_origin(lately), 0.0)
    by_year = triangle.total_by_year(first(net_in_year * triangle.of_origin(in_step), otherwise))
    listed = known(net + paid)
    overall = divide(row_total(paid, listed), row_total(net, listed))[:, None]
    return first(by_year, basis.paid * overall, 0.0)

"""The ultimate cost of the claims opened in each year, free of changes in old reserves."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    earlier,
    fill_backward,
    fill_forward,
    first,
    known,
    latest,
    log,
    median,
    only,
    through_last,
)
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.claim_costs import MEASURED, SUPPLIED
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import (
    ClaimCostFlows,
    ClaimCostSources,
    Triangles,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.tracing import floats

FROM_ULTIMATES = "today's ultimate losses, spread over the years in which claims are reported"
FROM_LEDGER = "paid loss, plus any change in reserves that the growth in paid ULAE bears out"
_GROWTH_YEARS = 5


def cost_of_new_claims(basis: LossBasis, unreported: Floats) -> tuple[Floats, Texts]:
    """Segment by calendar year, and the source of each. `unreported` is a share by age."""
    book = basis.book
    source = book[ClaimCostSources].reported_source.to_numpy(dtype=object)[:, None]
    flows = book.by_calendar_year(ClaimCostFlows)["ultimate_reported"]
    ultimate = np.maximum(yearly_ultimates(basis), 0)
    choices = {
        SUPPLIED: only(source == SUPPLIED, flows),
        MEASURED: only(source == MEASURED, flows),
        FROM_ULTIMATES: spread_over_report_years(book, ultimate, unreported),
        FROM_LEDGER: _from_ledger(basis),
    }
    which = np.select([known(cells) for cells in choices.values()], range(len(choices)), -1)
    return first(*choices.values()), np.array([*choices, ""], dtype=object)[which]


def recoveries(basis: LossBasis) -> Floats:
    """Segment by calendar year: the falls in accident years' paid loss, which undo no work."""
    triangle = Triangle(basis.book, basis.book[Triangles])
    paid = basis.of_triangle(triangle, "paid_{}_in_year")
    return first(triangle.total_by_year(np.where(paid < 0, -paid, 0.0)), 0.0)


def after_last_year(basis: LossBasis) -> Flags:
    """Segment by accident year. In run-off the triangle goes on with no new accident year."""
    is_listed = basis.years.present[:, FIRST_YEAR_COLUMN:]
    return any_in_row(basis.years.flags("is_valued"))[:, None] & ~through_last(is_listed)


def yearly_ultimates(basis: LossBasis) -> Floats:
    """Segment by accident year, from the book's first. In run-off, the later years have none."""
    ultimate = basis.ultimate[:, FIRST_YEAR_COLUMN:]
    return first(ultimate, only(after_last_year(basis) & any_in_row(known(ultimate))[:, None], 0.0))


def spread_over_report_years(book: Book, ultimate: Floats, unreported: Floats) -> Floats:
    """Accident years' costs by the calendar year in which their claims are reported."""
    # Earlier accident years are taken to be the size of the first that is listed.
    is_new = book[UnpaidTotals].from_inception.to_numpy()[:, None]
    sizes = first(fill_forward(ultimate), np.where(is_new, 0.0, fill_backward(ultimate)))
    opened = np.where(is_new, 0.0, sizes[:, :1] * unreported)
    at_age, width = earlier(unreported, 1.0) - unreported, ultimate.shape[1]
    for origin in range(width):
        opened[:, origin:] += sizes[:, origin, None] * at_age[:, : width - origin]
    return only(known(ultimate), opened)


def _from_ledger(basis: LossBasis) -> Floats:
    """Reserves that move while the department's spending does not have been re-estimated."""
    book, level = basis.book, log(basis.calendar["paid_ulae"])
    steps = level - earlier(level)
    growth = first(median(only(latest(known(steps), _GROWTH_YEARS), steps)), 0.0)[:, None]
    unpaid = np.fmax(book[UnpaidTotals].unpaid.to_numpy(), 0)[:, None]
    borne_out = unpaid * -np.expm1(-growth) * np.exp(growth * (book.years - book.as_of))
    change = first(first(basis.incurred, basis.reported) - basis.paid, borne_out)
    counted = np.clip(change, np.minimum(borne_out, 0), np.maximum(borne_out, 0))
    return floats(np.maximum(basis.paid + counted, 0))

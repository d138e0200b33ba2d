"""Deemer's five components of a claim department's year."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, latest, only, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import (
    CalendarYears,
    LossActivityComponents,
    Triangles,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.step import Output

COMPONENTS = (
    "current_reported_loss",
    "current_paid_dcc",
    "prior_reported_loss",
    "prior_paid_loss",
    "prior_paid_dcc",
)
_LOSS_COMPONENTS = ("current_reported_loss", "prior_reported_loss", "prior_paid_loss")
_DCC_COMPONENTS = ("current_paid_dcc", "prior_paid_dcc")


def loss_activity_components(book: Book) -> Output:
    triangle, calendar = Triangle(book, book[Triangles]), book.by_calendar_year(CalendarYears)
    totals = book[UnpaidTotals]
    lists_years = triangle.total_by_year(~triangle.is_prior) > 0

    def current(name: str) -> Floats:
        """The year's own accident year. With none, as in run-off, nothing."""
        return only(lists_years, triangle.at_first_age(triangle[name]))

    is_folded = calendar.flags("loss_includes_dcc")
    paid_loss, reported_loss = (
        only(~is_folded, calendar[f"{s}_loss"]) for s in ("paid", "reported")
    )
    own_joint = current("paid_loss_and_dcc") + current("case_loss_and_dcc")
    # A column of zeros is no case reserve. Years with loss and DCC together leave no choice.
    dcc_as_loss = any_in_row((np.abs(calendar["case_dcc"]) > 0) | is_folded)[:, None]
    dcc_as_loss |= triangle.any(np.abs(triangle["case_dcc"]) > 0)[:, None]
    own_dcc = np.where(dcc_as_loss, current("reported_dcc"), current("paid_dcc"))
    prior_reported_dcc = np.where(dcc_as_loss, calendar["reported_dcc"] - own_dcc, 0.0)
    apart = {
        "current_reported_loss": current("reported_loss"),
        "current_paid_dcc": own_dcc,
        "prior_reported_loss": reported_loss - current("reported_loss"),
        "prior_paid_loss": paid_loss - current("paid_loss"),
        "prior_paid_dcc": calendar["paid_dcc"] - current("paid_dcc"),
    }
    joint = {
        "current_reported_loss": own_joint,
        "prior_reported_loss": calendar["reported_loss_and_dcc"] - own_joint,
        "prior_paid_loss": calendar["paid_loss_and_dcc"] - current("paid_loss_and_dcc"),
    }

    given = {name: calendar[name] for name in COMPONENTS}
    is_given = known(sum(given[name] for name in _LOSS_COMPONENTS))
    gives_dcc = (latest(is_given, 1) & known(sum(given[name] for name in _DCC_COMPONENTS))).any(
        axis=1
    )
    unpaid = book.by_accident_year(UnpaidLosses)
    owes_dcc = known(first(totals.carried_dcc, row_total(unpaid["unpaid_dcc"], unpaid.present)))
    includes_dcc = np.where(
        is_given.any(axis=1) & ~known(book.scopes.numbers(lambda s: s.include_dcc)),
        gives_dcc & owes_dcc,
        totals.includes_dcc.to_numpy(),
    )[:, None]
    apart["prior_reported_loss"] += np.where(includes_dcc, prior_reported_dcc, 0.0)
    components = {name: first(given[name], apart[name]) for name in COMPONENTS}
    is_joint = (
        includes_dcc & ~known(sum(components.values())) & ~is_given & known(sum(joint.values()))
    )
    for name in COMPONENTS:
        components[name] = np.where(is_joint, joint.get(name, np.nan), components[name])
    counts_dcc_apart = includes_dcc & ~is_joint
    for name in _DCC_COMPONENTS:
        components[name] = only(counts_dcc_apart, components[name])
    activity = sum(components[name] for name in _LOSS_COMPONENTS) + np.where(
        counts_dcc_apart, sum(components[name] for name in _DCC_COMPONENTS), 0.0
    )
    book.report(
        gives_dcc & ~includes_dcc[:, 0],
        "warning",
        "dcc_left_out",
        "The loss-activity components have DCC but there is no DCC reserve, so DCC is left out "
        "of both past and future activity. Add ibnr_dcc to count it.",
    )
    rows = book.long(
        "calendar_year",
        book.years,
        calendar.present,
        includes_dcc=includes_dcc,
        dcc_as_loss=dcc_as_loss | any_in_row(is_joint)[:, None],
        activity=activity,
        shock_activity=calendar["shock_activity"],
        shock_ulae=calendar["shock_ulae"],
        **components,
    )
    return book.output({LossActivityComponents: rows})

"""Deemer's components of loss activity: supplied, or split by accident year."""

from ulae_pipeline.lineage.origin import ZERO, Origin
from ulae_pipeline.lineage.routes.flows import calendar
from ulae_pipeline.lineage.routes.losses import loss_alone
from ulae_pipeline.lineage.routes.segment import Segment, remembered
from ulae_pipeline.lineage.routes.triangles import triangle, years_valued
from ulae_pipeline.model.derived_tables import LossActivityComponents


@remembered
def activity_component(segment: Segment, name: str, year: int) -> Origin:
    return segment.check(LossActivityComponents, name, (year,), lambda: _route(segment, name, year))


def _route(segment: Segment, name: str, year: int) -> Origin:
    def current(measure: str) -> Origin:
        is_listed = year in years_valued(segment, year)
        return triangle(segment, measure, year, year) if is_listed else ZERO

    def whole(measure: str) -> Origin:
        return calendar(segment, measure, year)

    def stored(column: str) -> float:
        return segment.stored(LossActivityComponents, column, year)

    with_dcc = segment.fact(LossActivityComponents, "includes_dcc", year)
    # Counted together, loss and DCC leave the DCC components missing from a known activity.
    is_joint = with_dcc and Origin(stored("activity")) and not Origin(stored("prior_paid_dcc"))
    if is_joint and "shock" not in name:
        own = current("paid_loss_and_dcc") + current("case_loss_and_dcc")
        derived = {
            "current_reported_loss": own,
            "prior_reported_loss": whole("reported_loss_and_dcc") - own,
            "prior_paid_loss": whole("paid_loss_and_dcc") - current("paid_loss_and_dcc"),
        }
    elif given := whole(name):
        return given
    else:
        dcc_as_loss = segment.fact(LossActivityComponents, "dcc_as_loss", year)
        own_dcc = current("reported_dcc" if dcc_as_loss else "paid_dcc")
        prior_dcc = whole("reported_dcc") - own_dcc if dcc_as_loss and with_dcc else ZERO
        prior_loss = loss_alone(segment, "reported", year) - current("reported_loss")
        derived = {
            "current_reported_loss": current("reported_loss"),
            "current_paid_dcc": own_dcc,
            "prior_reported_loss": prior_loss + prior_dcc,
            "prior_paid_loss": loss_alone(segment, "paid", year) - current("paid_loss"),
            "prior_paid_dcc": whole("paid_dcc") - current("paid_dcc"),
        }
    is_prior = name.startswith("prior")
    how = "the calendar year less its own accident year" if is_prior else "its own accident year"
    return derived[name].because(how)

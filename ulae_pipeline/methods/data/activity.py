"""Deemer's components of loss activity, past and to come."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, only, row_total
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.model.derived_tables import LossActivityComponents, UnpaidLosses
from ulae_pipeline.model.keys import Floats

_NEEDS_PAST = (
    "paid loss and case reserves by accident year at two year-ends, or the five components,"
)
_NEEDS_RESERVES = "case_loss and ibnr_loss at {as_of}"


def _component(label: str, column: str, is_shock: bool = False) -> Quantity:
    def find(history: History) -> Floats:
        components = history.grid(LossActivityComponents)
        # In a year whose activity is known, a DCC component is absent only if it is not apart.
        return first(components[column], only(is_shock | known(components["activity"]), 0.0))

    return Quantity(label, f"loss_activity_components.{column}", needs=_NEEDS_PAST, find=find)


CURRENT_REPORTED = _component("Current year reported loss", "current_reported_loss")
CURRENT_DCC = _component("Current year DCC", "current_paid_dcc")
PRIOR_REPORTED = _component("Prior years' reported loss", "prior_reported_loss")
PRIOR_PAID = _component("Prior years' paid loss", "prior_paid_loss")
PRIOR_DCC = _component("Prior years' paid DCC", "prior_paid_dcc")
SHOCK_ACTIVITY = _component("Shock activity", "shock_activity", is_shock=True)
SHOCK_ULAE = _component("Shock ULAE", "shock_ulae", is_shock=True)


class FutureActivity:
    """The reserves, with DCC apart, joined to loss or left out, as it is in the history."""

    def __init__(self, history: History) -> None:
        sheet, components = history.sheet, history.grid(LossActivityComponents)
        unpaid = sheet.book.by_accident_year(UnpaidLosses)
        with_dcc = any_in_row(components.flags("includes_dcc"))[:, None]
        both = unpaid["unpaid_loss"] + unpaid["unpaid_dcc"]
        is_apart = known(row_total(both, unpaid.present))[:, None]
        is_joint = with_dcc & ~is_apart
        # DCC with case reserves is reported as loss is, so its IBNR is activity twice over too.
        dcc_is_reported = with_dcc & any_in_row(components.flags("dcc_as_loss"))[:, None]
        unreported = unpaid["ibnr_loss"] + np.where(dcc_is_reported, unpaid["ibnr_dcc"], 0.0)
        source = "unpaid_losses.ibnr_loss, unpaid_losses.ibnr_dcc, unpaid_losses.ibnr"
        unreported = np.where(is_joint, unpaid["ibnr"], unreported)
        self.unreported = Quantity("Unreported loss", source, needs=_NEEDS_RESERVES).of(unreported)
        source = "unpaid_losses.unpaid_loss, unpaid_losses.unpaid"
        loss = np.where(is_joint, unpaid["unpaid"], unpaid["unpaid_loss"])
        self.loss = Quantity("Unpaid loss", source, needs=_NEEDS_RESERVES).of(loss)
        dcc = np.where(with_dcc & is_apart, unpaid["unpaid_dcc"], 0.0)
        self.dcc = Quantity("Unpaid DCC", "unpaid_losses.unpaid_dcc").of(dcc)

        was_joint = known(components["activity"]) & ~known(components["prior_paid_dcc"]) & with_dcc
        sheet.note(any_in_row(was_joint & history.used), "Loss and DCC are counted together.")
        sheet.note(~with_dcc[:, 0], "DCC is left out of both past and future activity.")
        sheet.flag(
            (sheet.book.segments.basis == "net").to_numpy(),
            "info",
            "loss_activity_on_net",
            "loss_activity is meant for data gross of reinsurance, salvage and subrogation, and "
            "this is on the net basis.",
        )

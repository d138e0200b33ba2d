"""ULAE per unit of loss activity, applied to the activity still to come.

Deemer counts both the reporting and the paying of loss as work. A calendar year's activity has five
components, two from the current accident year and three from the earlier ones. Unreported loss has
still to be both reported and paid, so it counts twice in the reserve:

    activity = current accident year's (reported loss + paid DCC)
               + earlier accident years' (reported loss + paid loss + paid DCC)
    ratio    = (paid ULAE - shock ULAE) / (activity - shock activity)
    reserve  = ratio x (unreported loss + unpaid loss + unpaid DCC)

**It needs** paid ULAE by calendar year, the case and IBNR reserves, and either paid loss and case
reserves by accident year at two year-ends or the five components themselves.

**Use it** when you would rather not assume an opening share, or when shock losses such as
catastrophes must be taken out of the history. Give those as `shock_activity` and `shock_ulae`.

**Distrust it** when the data is net, because reinsurance, salvage and subrogation reduce the loss
and not the work. When most IBNR is bulk reserves on known claims, the reserve is too high.

Reported loss is the year's payments plus the change in case reserves. Unreported loss is all IBNR,
and unpaid loss is case reserves plus IBNR. DCC that has case reserves is counted as loss is.

**Example.** With no DCC and no shocks, activity is 120 + 20 + 60 = 200 and the ratio is
10 / 200 = 5%. Unpaid loss is 300 + 200 = 500, so the reserve is 5% x (200 + 500).

>>> example("loss_activity", ledger='''
...     calendar_year  paid_ulae  case_loss  ibnr_loss
...     2025           10         300        200
... ''', activity='''
...     calendar_year  current_reported_loss  prior_reported_loss  prior_paid_loss
...     2025           120                    20                   60
... ''')
35.0
"""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, only, row_total
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import LossActivityComponents, UnpaidLosses
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.model.settings.resolve import PerSegment

_LABELS = {
    "current_reported_loss": "Current year reported loss",
    "current_paid_dcc": "Current year DCC",
    "prior_reported_loss": "Prior years' reported loss",
    "prior_paid_loss": "Prior years' paid loss",
    "prior_paid_dcc": "Prior years' paid DCC",
}


def compute(sheet: Sheet, options: PerSegment[RatioOptions]) -> None:
    """Selects the ratio to loss activity less shocks, and applies it to future activity."""
    book = sheet.book
    history, components = History(sheet), book.by_calendar_year(LossActivityComponents)
    is_whole = known(components["activity"])
    for name, label in _LABELS.items():
        # In a year whose activity is known, a DCC component is absent only if it is not apart.
        cells = first(components[name], only(is_whole, 0.0))
        history.data(name, label, cells, f"loss_activity_components.{name}")
    years = history.years
    years.formula("activity", "Loss activity", " + ".join(_LABELS))
    for name, label in (("shock_activity", "Shock activity"), ("shock_ulae", "Shock ULAE")):
        history.data(name, label, first(components[name], 0.0), f"loss_activity_components.{name}")
    years.formula("ordinary_activity", "Activity less shocks", "activity - shock_activity")
    years.formula("ordinary_ulae", "ULAE less shocks", "paid_ulae - shock_ulae")
    needs = "paid loss and case reserves by accident year at two year-ends, or the five components,"
    history.select(options, "ordinary_ulae", "ordinary_activity", needs)

    includes_dcc = any_in_row(components.flags("includes_dcc"))
    _add_future_activity(sheet, includes_dcc, any_in_row(components.flags("dcc_as_loss")))
    is_joint = is_whole & ~known(components["prior_paid_dcc"]) & includes_dcc[:, None]
    sheet.note((is_joint & history.used).any(axis=1), "Loss and DCC are counted together.")
    sheet.note(~includes_dcc, "DCC is left out of both past and future activity.")
    sheet.flag(
        (book.segments.basis == "net").to_numpy(),
        "info",
        "loss_activity_on_net",
        "loss_activity is meant for data gross of reinsurance, salvage and subrogation, and this "
        "is on the net basis.",
    )


def _add_future_activity(sheet: Sheet, includes_dcc: Flags, dcc_as_loss: Flags) -> None:
    book = sheet.book
    unpaid = book.by_accident_year(UnpaidLosses)
    with_dcc = includes_dcc[:, None]
    both = unpaid["unpaid_loss"] + unpaid["unpaid_dcc"]
    is_apart = known(row_total(both, unpaid.present))[:, None]
    is_joint = with_dcc & ~is_apart
    # DCC with case reserves is reported as loss is, so its IBNR is activity twice over too.
    dcc_is_reported = with_dcc & dcc_as_loss[:, None]
    unreported = unpaid["ibnr_loss"] + np.where(dcc_is_reported, unpaid["ibnr_dcc"], 0.0)
    years = sheet.accident_years(unpaid.present)
    years.data(
        "unreported",
        "Unreported loss",
        np.where(is_joint, unpaid["ibnr"], unreported),
        "unpaid_losses.ibnr_loss, unpaid_losses.ibnr_dcc, unpaid_losses.ibnr",
    )
    years.data(
        "unpaid_loss",
        "Unpaid loss",
        np.where(is_joint, unpaid["unpaid"], unpaid["unpaid_loss"]),
        "unpaid_losses.unpaid_loss, unpaid_losses.unpaid",
    )
    years.data(
        "unpaid_dcc",
        "Unpaid DCC",
        np.where(with_dcc & is_apart, unpaid["unpaid_dcc"], 0.0),
        "unpaid_losses.unpaid_dcc",
    )
    base = years.formula("base", "Future activity", "unreported + unpaid_loss + unpaid_dcc")
    sheet.require(
        known(row_total(base, unpaid.present)), f"Needs case_loss and ibnr_loss at {book.as_of}."
    )
    classical.reserve_on_base(sheet, years)


LOSS_ACTIVITY = Method(
    name="loss_activity",
    title="Loss activity",
    description="Paid ULAE over five components of loss activity, shocks removed, applied to "
    "unreported loss plus unpaid loss plus unpaid DCC.",
    source="Deemer, Adjusting & Other Reserves According to the Loss-Activity Method.",
    inputs=(*classical.INPUTS, "loss_activity_components"),
    options=RatioOptions,
    compute=compute,
)

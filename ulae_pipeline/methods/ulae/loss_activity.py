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

from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import activity
from ulae_pipeline.methods.data.unpaid import years_with_reserves
from ulae_pipeline.model.settings.resolve import PerSegment


def compute(sheet: Sheet, options: PerSegment[RatioOptions]) -> None:
    history, summary = History(sheet), sheet.summary
    history.take(
        current_reported_loss=activity.CURRENT_REPORTED,
        current_paid_dcc=activity.CURRENT_DCC,
        prior_reported_loss=activity.PRIOR_REPORTED,
        prior_paid_loss=activity.PRIOR_PAID,
        prior_paid_dcc=activity.PRIOR_DCC,
    )
    current = "current_reported_loss + current_paid_dcc"
    prior = "prior_reported_loss + prior_paid_loss + prior_paid_dcc"
    history.formula("activity", "Loss activity", f"{current} + {prior}")
    history.take(shock_activity=activity.SHOCK_ACTIVITY, shock_ulae=activity.SHOCK_ULAE)
    history.formula("ordinary_activity", "Activity less shocks", "activity - shock_activity")
    history.formula("ordinary_ulae", "ULAE less shocks", "paid_ulae - shock_ulae")
    history.select(options, expense="ordinary_ulae", work="ordinary_activity")

    years, future = years_with_reserves(sheet), activity.FutureActivity(history)
    years.take(unreported=future.unreported, unpaid_loss=future.loss, unpaid_dcc=future.dcc)
    years.formula("base", "Future activity", "unreported + unpaid_loss + unpaid_dcc")
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


LOSS_ACTIVITY = Method(
    name="loss_activity",
    title="Loss activity",
    description="Paid ULAE over five components of loss activity, shocks removed, applied to "
    "unreported loss plus unpaid loss plus unpaid DCC.",
    source="Deemer, Adjusting & Other Reserves According to the Loss-Activity Method.",
    inputs=("calendar_years", "unpaid_losses", "loss_activity_components"),
    options=RatioOptions,
    compute=compute,
)

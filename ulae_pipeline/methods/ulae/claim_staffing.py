"""The staff needed to run the claims off, at a trended cost a head.

Most ULAE is the cost of people. Mango and Allen measure how many claims one person handles in a
year, work out how many people each future year will need, and price them:

    work        = claims opened + claims closed + claims pending at the year's end
    workload    = work / claim staff
    cost a head = paid ULAE, trended to the valuation year / claim staff
    reserve     = sum over future years of
                  (work / workload x cost a head x (1 + trend) ^ years ahead)

**It needs** paid ULAE and `claim_staff` by calendar year, and reported and open (or closed) claims
by accident year at two or more year-ends. Without `claim_staff`, ULAE per claim handled stands in
for the cost a head over the workload.

**Use it** when the claim department can tell you its workloads and its cost a head, or plans to
change them. You can select either one, but without `claim_staff` you must select both or neither.

**Distrust it** when old claims cost more each than new ones. One person then handles fewer claims
as the book runs off, so the reserve is too low.

**Example.** In 2025 five people handled 100 claims opened, 100 closed and 50 pending, so the
workload is 250 / 5 = 50 and the cost a head is 2,500 / 5 = 500. If the latest years run off as 2023
did, 2026 has 20 claims opened, 60 closed and 10 pending, which takes 1.8 people. The last 10 close
in 2027, which takes 0.2. One year of ULAE gives no trend, so the reserve is (1.8 + 0.2) x 500.

>>> example("claim_staffing", claims='''
...     accident_year  valuation_year  reported_claims  open_claims
...     2023           2023            80               40
...     2023           2024            100              10
...     2023           2025            100              0
...     2024           2024            80               40
...     2024           2025            100              10
...     2025           2025            80               40
... ''', ledger='''
...     calendar_year  paid_ulae  claim_staff
...     2025           2500       5
... ''')
1000.0
"""

from ulae_pipeline.methods.core.history import CostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.quantity import Setting
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import counts
from ulae_pipeline.methods.data.counts import CLOSED, OPEN, REPORTED
from ulae_pipeline.methods.data.years import YEARS_AHEAD
from ulae_pipeline.methods.ulae.johnson import trend_ulae
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Positive


class StaffingOptions(CostOptions):
    workload: Positive | None = None
    """Claims opened, closed and pending that one person handles in a year."""
    cost_per_head: Positive | None = None
    """A year's ULAE for one person, at the valuation year's prices, in the output's units."""


def compute(sheet: Sheet, options: PerSegment[StaffingOptions]) -> None:
    (history, future, years), summary = counts.count_tables(sheet), sheet.summary
    work = "reported_claims + closed_claims + open_claims"
    for rows in (history, future, years):
        rows.take(reported_claims=REPORTED, closed_claims=CLOSED, open_claims=OPEN)
        rows.formula("work", "Opened, closed and pending", work, "count")
    trend_ulae(history)
    average = history.average(options, expense="trended_ulae", work="work", style="number")

    history.take(staff=counts.CLAIM_STAFF)
    summary.take(selected_workload=Setting("Selected workload", "{method}.workload", "number"))
    summary.take(selected_cost=Setting("Selected cost a head", "{method}.cost_per_head", "amount"))
    staff = "total(years.staff, years.used)"
    workload = f"first(selected_workload, total(years.work, years.used) / {staff})"
    cost = f"first(selected_cost, total(years.trended_ulae, years.used) / {staff})"
    summary.formula("workload", "Workload a head", workload, "number")
    summary.formula("cost_per_head", "Cost a head", cost)
    unit_cost = "first(cost_per_head / workload, indicated_ratio)"
    summary.formula("ratio", "Unit cost used", unit_cost, "number")
    counts.require_staffing(history, average)
    future.formula("staff", "Staff needed", "work / workload", "number")

    future.take(years_ahead=YEARS_AHEAD)
    future.formula("payments", "ULAE to be paid", "work * ratio * (1 + trend) ** years_ahead")
    summary.formula("reserve", "Reserve", "total(future.payments)")
    summary.formula("future_work", "Work to come", "total(accident_years.work)", "count")
    years.formula("reserve", "Reserve", "summary.reserve * work / future_work")


CLAIM_STAFFING = Method(
    name="claim_staffing",
    title="Claim staffing",
    description="Future claims opened, closed and pending, over the workload of one person, times "
    "the trended cost a head.",
    source="Mango and Allen (1999).",
    inputs=("calendar_years", "future_claims"),
    options=StaffingOptions,
    compute=compute,
)

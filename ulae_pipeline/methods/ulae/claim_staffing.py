"""Mango and Allen's method: the staff needed to run the claims off, at a trended cost a head."""

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.methods.core import counts
from ulae_pipeline.methods.core.counts import CountOptions, CountSheet
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Positive


class StaffingOptions(CountOptions):
    workload: Positive | None = None
    """Claims opened, closed and pending that one person handles in a year."""
    cost_per_head: Positive | None = None
    """A year's ULAE for one person, at the valuation year's prices, in the output's units."""


def compute(sheet: Sheet, options: PerSegment[StaffingOptions]) -> None:
    work, summary = CountSheet(sheet), sheet.summary
    sheet.require(work.is_projected, counts.NEEDS_PROJECTION)
    for section in work.sections:
        section.formula(
            "work",
            "Opened, closed and pending",
            "reported_claims + closed_claims + open_claims",
            "count",
        )
    indicated = work.add_unit_cost(options)
    history = work.history
    history.data(
        "staff",
        "Claim staff",
        history.calendar["claim_staff"],
        "calendar_years.claim_staff",
        "number",
    )
    staff_years = "total(years.staff, years.used)"
    workload = summary.input(
        "selected_workload",
        "Selected workload",
        options.numbers(lambda o: o.workload),
        "{method}.workload",
        "number",
    )
    cost = summary.input(
        "selected_cost",
        "Selected cost a head",
        options.numbers(lambda o: o.cost_per_head),
        "{method}.cost_per_head",
        "amount",
    )
    summary.formula(
        "workload",
        "Workload a head",
        f"first(selected_workload, total(years.work, years.used) / {staff_years})",
        "number",
    )
    summary.formula(
        "cost_per_head",
        "Cost a head",
        f"first(selected_cost, total(years.trended_ulae, years.used) / {staff_years})",
    )
    summary.formula(
        "ratio", "Unit cost used", "first(cost_per_head / workload, indicated_ratio)", "number"
    )
    work.future.formula("staff", "Staff needed", "work / workload", "number")

    has_heads = known(summary["workload"] + summary["cost_per_head"])
    sheet.require(
        has_heads | ~(known(workload) | known(cost)),
        "Needs claim_staff by calendar year, or both of the settings workload and cost_per_head.",
    )
    history.require(known(workload + cost), indicated, counts.NEEDS_HISTORY)
    history.flag_window(~known(workload + cost))
    sheet.note(
        ~has_heads,
        "With no claim_staff, ULAE per claim handled stands in for cost a head over workload.",
    )
    work.add_reserve()


CLAIM_STAFFING = Method(
    name="claim_staffing",
    title="Claim staffing",
    description="Future claims opened, closed and pending, over the workload of one person, times "
    "the trended cost a head.",
    source="Mango and Allen (1999).",
    inputs=counts.INPUTS,
    options=StaffingOptions,
    compute=compute,
)

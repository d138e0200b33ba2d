"""Conger and Nolibos' weights, and the cost of claims by the stage that they have reached."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, only
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.unpaid import OPENING_SHARE, UNPAID_LOSS
from ulae_pipeline.model.derived_tables import ClaimCostSources
from ulae_pipeline.model.keys import Floats

COST_REPORTED = Quantity(
    "Cost of claims reported (R)",
    "claim_cost_flows.ultimate_reported",
    needs="paid_loss, and ultimate_reported or incurred_loss,",
)
COST_CLOSED = Quantity("Cost of claims closed (C)", "claim_cost_flows.ultimate_closed")
UNREPORTED = Quantity("Not yet reported (L − R)", "claim_costs_remaining.unreported", unlisted=0.0)
UNPAID = UNPAID_LOSS.called("Not yet paid (L − P)")
UNCLOSED = Quantity("Not yet closed (L − C)", "claim_costs_remaining.unclosed", unlisted=0.0)


def _weights(rows: Section) -> Floats:
    """Segment by opening, maintaining, closing, reopening."""
    opening = OPENING_SHARE.cells_for(rows)
    default = np.stack([opening, 1 - opening, 0 * opening, 0 * opening], axis=1)
    chosen = rows.sheet.options.lists(lambda o: o.weights, 4)
    return np.where(known(chosen[:, :1]), first(chosen, 0.0), default)


U1 = Setting("Weight on opening (U1)", "{method}.weights", find=lambda rows: _weights(rows)[:, 0])
U3 = Setting("Weight on closing (U3)", "{method}.weights", find=lambda rows: _weights(rows)[:, 2])


@U1
def U1_ALONE(summary: Section) -> Floats:
    has_others = _weights(summary)[:, 2:].any(axis=1)
    summary.sheet.note(has_others, "Weights on closing and reopening go with maintaining.")
    return _weights(summary)[:, 0]


@Setting("Weight on reopening", "{method}.weights")
def REOPENING_WEIGHT(summary: Section) -> Floats | None:
    weight = _weights(summary)[:, 3]
    return weight if (weight > 0).any() else None


@Quantity("Cost of claims reopened", "calendar_years.ultimate_reopened")
def COST_REOPENED(history: History) -> Floats | None:
    if (weight := REOPENING_WEIGHT.cells_for(history)) is None:
        return None
    reopened = history.calendar["ultimate_reopened"]
    history.sheet.require(
        (weight == 0) | known(reopened).any(axis=1),
        "Needs ultimate_reopened by calendar year, since reopening has a weight.",
    )
    return reopened


def other_weights(sheet: Sheet, opening_percentages: range) -> Section:
    """A row for each split between opening and maintaining, with its `share` on opening."""
    keys = np.array(opening_percentages, dtype=np.int64)
    everyone = np.ones((sheet.book.size, len(keys)), dtype=bool)
    rows = sheet.section("weights", "weights", keys, everyone, [f"{k}/{100 - k}" for k in keys])
    rows.take(share=U1.called("Weight on opening").of(keys / 100))
    return rows


def offer_weighted_ratio(history: History, years: Section, indicated: Floats) -> None:
    """Adds `selected_ratio`, and checks that there is some ratio and a base to apply it to."""
    sheet, summary = history.sheet, history.sheet.summary
    since_inception = only(summary["basis_to_date"] > 0, summary["inception_ratio"])
    selected = sheet.options.numbers(lambda o: o.ratio)
    history.offer_selection(selected, first(indicated, since_inception))
    by_inception = ~known(selected) & ~known(summary["indicated_ratio"]) & known(since_inception)
    history.require(known(selected) | by_inception, indicated, COST_REPORTED.needs)
    sheet.require(
        known(years.total(years["base"])),
        f"Needs case_loss and ibnr_loss at {sheet.book.as_of}, or every accident year's "
        "ultimate_loss and payments from the book's start.",
    )
    sheet.note(by_inception, "No calendar year gives a ratio, so it is taken from inception.")
    reported, unreported, closed = (
        sheet.book[ClaimCostSources][f"{name}_source"].tolist()
        for name in ("reported", "unreported", "closed")
    )
    sheet.note(any_in_row(history.used), lambda s: f"R: {reported[s]}.")
    sheet.note(True, lambda s: f"L − R: {unreported[s]}.")
    sheet.note(summary["closing"] > 0, lambda s: f"C: {closed[s]}.")

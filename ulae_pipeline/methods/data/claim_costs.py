"""Conger and Nolibos' weights, the cost of claims by stage, and the amounts since inception."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.inception import since_start
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.unpaid import OPENING_SHARE, UNPAID_LOSS
from ulae_pipeline.model.derived_tables import ClaimCostSources, UnpaidTotals
from ulae_pipeline.model.keys import Floats

# The expected form charges the whole gap between two ratios, over every past year, to the reserve.
_RATIOS_AGREE = 0.15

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


class SinceInception:
    """M and P over the same years: the calendar's if it reaches back, else the accident years'."""

    def __init__(self, years: Section) -> None:
        book, basis = years.book, LossBasis(years.book)
        window, listed = since_start(basis), years.present & (book.origin_ages > 0)
        ledger = row_total(basis.calendar["paid_ulae"], window)
        ledger = only(book[UnpaidTotals].from_inception.to_numpy(), ledger)
        ulae = first(ledger, row_total(basis.years["paid_ulae"], listed))
        loss = np.where(
            known(ledger), row_total(basis.paid, window), row_total(basis.paid_to_date, listed)
        )
        covered = np.where(known(ledger)[:, None], years.present, listed)
        source = "accident_years.paid_ulae"
        self.is_covered = Quantity("Known from inception", source, "flag").of(covered)
        source += ", calendar_years.paid_ulae"
        self.ulae = Quantity("ULAE paid from inception (M)", source).of(ulae)
        source = "accident_years.paid_loss, calendar_years.paid_loss"
        self.loss = Quantity("Loss paid from inception (P)", source).of(only(known(ulae), loss))


class PaidToDate:
    """Schedule P's Part 1 alone has no calendar year, but has each accident year's ULAE to date."""

    def __init__(self, years: Section) -> None:
        basis, source = LossBasis(years.book), "accident_years.paid_ulae"
        ulae, loss = basis.years["paid_ulae"], basis.paid_to_date
        covered = years.present & (years.book.origin_ages > 0) & known(ulae + loss)
        self.is_covered = Quantity("Has ULAE to date", source, "flag").of(covered)
        self.ulae = Quantity("ULAE paid to date", source).of(only(covered, ulae))
        self.loss = Quantity("Loss paid to date", "accident_years.paid_loss").of(
            only(covered, loss)
        )


def require_inception(years: Section) -> None:
    sheet, done = years.sheet, years.sheet.summary["basis_to_date"]
    sheet.require(
        known(done),
        "Needs paid ULAE, paid loss and ultimates over the same accident years from their start: "
        "cumulative paid_ulae by accident year, or calendar years back to the book's first.",
    )
    sheet.require(done > 0, "The loss basis from inception is zero or negative.")
    is_outside = years.present & (years["is_covered"] == 0) & (years["base"] != 0)
    sheet.note(any_in_row(is_outside), "Prior is reserved at the ratio.")


def compare_with_inception(sheet: Sheet) -> None:
    ratio, so_far = sheet.summary["ratio"], sheet.summary["inception_ratio"]
    sheet.flag(
        abs(divide(ratio, so_far) - 1) > _RATIOS_AGREE,
        "info",
        "ratio_against_inception",
        lambda s: (
            f"The Conger-Nolibos ratio is {ratio[s]:.3f}, against {so_far[s]:.3f} from "
            "inception. conger_nolibos_expected puts that gap on every past year, so it is extreme."
        ),
    )

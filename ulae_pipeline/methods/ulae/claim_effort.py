"""Prices four kinds of work apart: opening claims, keeping them open, closing them and paying.

Some of a claim department's work follows the number of claims, and some follows the dollars. This
method, the project's own, gives each of four activities a share of a usual year's ULAE. Their
volumes are claims reported, years that claims are open, claims closed and loss paid.

    usual ULAE = paid ULAE / sum over the activities of (share x volume / usual volume)
    price      = share x usual ULAE / usual volume, for each activity
    size       = unpaid loss for each claim still to close / usual loss paid for each claim closed
    reserve    = size ^ (1/3) x sum over the first three activities of (price x volume to come)
                 + price of paying x unpaid loss

**It needs** the line's own paid ULAE, paid and unpaid loss, and reported and open (or closed)
claims by accident year at two or more year-ends.

**Use it** when you have claim counts, and especially when you have a time study. The default
selection then usually gives it half of the weight or more.

**Distrust it** when the way of counting claims has changed, or when the shares are far from the
department's own. The ledger of a steady book says little about them.

The first three activities grow in price by a wage trend, in past years and in future ones. The
shares and the trend are fitted to the ledger unless you state them, and the power of 1/3 is the
setting `size_power`. A past year's time open is the mean of the claims open at its start and at its
end. Claims run off along a curve, so a future year's is (start + 4 x middle + end) / 6, where the
middle is the geometric mean of the other two. The manual's page on the selection has the rest.

**Example.** The only year, 2025, is the usual one. It had 100 claims reported, 60 open throughout,
100 closed and 10,000 paid. Shares of 40%, 30%, 10% and 20% of its ULAE give prices of 4, 5, 1 and
2%. Still to come are 20 reports, 60 / 6 = 10 years open and 80 closings. Those 80 claims have 800
unpaid each, which is 8 times the usual 100 and so doubles the effort. The reserve is 2 x (20 x 4 +
10 x 5 + 80 x 1) + 2% x 64,000.

>>> example("claim_effort", {
...     "methods": {"claim_effort": {"shares": [0.4, 0.3, 0.1, 0.2], "trend": 0}}
... }, claims='''
...     accident_year  valuation_year  reported_claims  open_claims
...     2024           2024            80               60
...     2024           2025            100              0
...     2025           2025            80               60
... ''', ledger='''
...     calendar_year  paid_ulae  paid_loss  case_loss  ibnr_loss
...     2025           1000       10000      48000      16000
... ''')
1700.0
"""

from typing import Self

from pydantic import Field, model_validator

from ulae_pipeline.derive.effort_mix import ACTIVITIES, STATED_OPENING
from ulae_pipeline.methods.core.history import History, UnitCostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.quantity import Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data import claim_work as work
from ulae_pipeline.methods.data import counts
from ulae_pipeline.methods.data.unpaid import UNPAID_LOSS
from ulae_pipeline.methods.data.years import YEAR, YEARS_AGO, YEARS_AHEAD
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Share, require_sum_of_one

_CLAIM_WORK = (
    "per_opening * reported_claims + per_maintaining * time_open + per_closing * closed_claims"
)


class EffortOptions(UnitCostOptions):
    shares: list[Share] = Field(default_factory=list)
    """Shares of a usual year's ULAE spent opening, maintaining, closing and paying claims.
    Default: fitted, from 1/3, 1/6, 1/6 and 1/3, or from `opening_share` where that is set."""
    age_cost: NonNegative = 0.0
    """What each year of age adds to the cost of keeping a claim open, as a share of a new one's."""
    size_power: Share = 1 / 3
    """Effort goes as claim size to this power: 0 is by count alone, and 1 by dollars alone."""

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        if self.shares:
            if len(self.shares) != len(ACTIVITIES):
                raise ValueError(f"shares needs four numbers: {', '.join(ACTIVITIES)}")
            require_sum_of_one(self.shares, "the shares")
        return self


def compute(sheet: Sheet, options: PerSegment[EffortOptions]) -> None:
    history, summary, future = History(sheet), sheet.summary, counts.future_calendar_years(sheet)
    years, recent = counts.years_with_claims_or_reserves(sheet), work.RecentYears(history)
    _volumes(recent, years)
    _shares(history, recent.rows)
    _cost_of_a_claim(history, recent.rows, options)
    _work_to_come(years, future)

    summary.take(size_power=Setting("Power of claim size in effort", "{method}.size_power"))
    summary.formula("unpaid", "Unpaid loss", "total(accident_years.unpaid)")
    size = "first(unpaid / total(accident_years.closed_claims) / usual_size, 0)"
    summary.formula("size", "Unpaid loss a claim, over the usual payment", size, "ratio")
    effort = "size ** size_power if size > 0 else 1"
    summary.formula("effort", "Effort for that size", effort, "ratio")
    summary.formula("on_claims", "Cost of work on claims", "ratio * effort * total(future.work)")
    summary.formula("on_loss", "Cost per unit of loss paid", "ratio * paying / usual_size", "ratio")
    summary.formula("reserve", "Reserve", "on_claims + on_loss * unpaid")

    summary.formula("all_work", "Work on claims, all years", "total(accident_years.work)", "count")
    years.formula("reserve", "Reserve", "first(on_claims * work / all_work, 0) + on_loss * unpaid")


def _volumes(recent: work.RecentYears, years: Section) -> None:
    """Each activity's volume in the latest years, still to come, and in a usual year."""
    past, summary = recent.rows, years.sheet.summary
    summary.take(age_cost=Setting("Added cost for each year of age", "{method}.age_cost"))
    past.take(reported_claims=counts.REPORTED, closed_claims=counts.CLOSED)
    past.take(open_before=recent.open_at_start, open_claims=counts.OPEN, years_ago=YEARS_AGO)
    past.take(age_before=recent.age_at_start, age=recent.age_at_end, paid=recent.paid_loss)
    both_ends = "open_before * (1 + age_cost * age_before) + open_claims * (1 + age_cost * age)"
    past.formula("time_open", "Years open, weighted for age", f"({both_ends}) / 2", "count")

    years.take(reported_claims=work.TO_BE_REPORTED, closed_claims=work.TO_BE_CLOSED)
    years.take(open_now=work.OPEN_NOW, open_claims=work.OPEN_LATER)
    years.take(age=work.AGE_OF_OPEN, unpaid=UNPAID_LOSS)
    years.formula("years_open", "Years open to come", "open_now / 2 + open_claims", "count")
    weighted = "years_open * (1 + age_cost * age)"
    years.formula("time_open", "The same, weighted for age", weighted, "count")

    # A young book has opened its claims and not yet finished them, so their future counts too.
    summary.take(is_young=recent.are_all, past_years=recent.count)
    for name, volume in ACTIVITIES.items():
        to_come = f"total(accident_years.{'unpaid' if name == 'paying' else volume})"
        usual = f"(total(past.{volume}) + ({to_come} if is_young else 0)) / past_years"
        summary.formula(f"usual_{name}", f"Usual year's {name}", usual, "count")


def _shares(history: History, past: Section) -> None:
    summary, fit = history.sheet.summary, work.ActivityFit(history, past)
    past.take(is_fitted=fit.years)
    for name in ACTIVITIES:
        fitted, selected = f"fitted_{name}", f"selected_{name}"
        summary.take(**{fitted: fit.share[name], selected: fit.selected_share[name]})
        summary.formula(name, f"Share: {name}", f"first({selected}, {fitted})", "ratio")
    summary.take(fitted_trend=fit.trend)
    summary.take(selected_trend=Setting("Selected wage trend", "{method}.trend"))
    summary.formula("trend", "Wage trend used", "first(selected_trend, fitted_trend)", "ratio")


def _cost_of_a_claim(history: History, past: Section, options: PerSegment[EffortOptions]) -> None:
    """Work is counted in whole claims: a usual year does as many as it closes."""
    summary = history.sheet.summary
    summary.formula("usual_size", "Usual loss paid a claim", "usual_paying / usual_closing")
    for name in ("opening", "maintaining", "closing"):
        worth = f"{name} * usual_closing / usual_{name} if usual_{name} > 0 else 0"
        summary.formula(f"per_{name}", f"Claims' worth of work per unit of {name}", worth, "number")
    done = f"({_CLAIM_WORK}) / (1 + trend) ** years_ago + paying * paid / usual_size"
    past.formula("work", f"Work, in claims at {past.book.as_of} wages", done, "count")
    history.take(year=YEAR)
    history.formula("work", "Work", "at(past.work, year)", "count")
    history.select_cost(options, expense="paid_ulae", work="work", name="cost a claim")
    work.require_own_ledger(history, past)


def _work_to_come(years: Section, future: Section) -> None:
    summary = years.sheet.summary
    years.formula("work", "Work on claims", _CLAIM_WORK, "count")
    load = "first(total(accident_years.time_open) / total(accident_years.years_open), 1)"
    summary.formula("age_load", "Weight for their age today", load, "ratio")

    future.take(reported_claims=counts.REPORTED, closed_claims=counts.CLOSED)
    future.take(open_before=work.OPEN_AT_FUTURE_START, open_claims=counts.OPEN)
    future.take(years_ahead=YEARS_AHEAD)
    # Claims run off by a share, not a number, so a straight line would overstate the time open.
    middle = "(open_before * open_claims) ** 0.5 if open_before * open_claims > 0 else 0"
    future.formula("open_midyear", "Open at mid-year", middle, "count")
    # That curve keeps a claim open two months at least, which is too long for the quickest lines.
    stay = "usual_maintaining / usual_closing"
    summary.formula("usual_stay", "Years that a claim is usually open", stay, "number")
    on_curve = "(open_before + 4 * open_midyear + open_claims) / 6"
    if_quick = "open_before * usual_stay if (open_claims == 0) * (usual_stay < 1 / 6)"
    future.formula("years_open", "Years open", f"{if_quick} else {on_curve}", "count")
    weighted = "years_open * (age_load + age_cost * (years_ahead - 0.5))"
    future.formula("time_open", "Years open, weighted for age", weighted, "count")
    trended = f"({_CLAIM_WORK}) * (1 + trend) ** years_ahead"
    future.formula("work", "Work on claims, with wage trend", trended, "count")


CLAIM_EFFORT = Method(
    name="claim_effort",
    title="Claim effort",
    description="A cost for each claim opened, year open and claim closed, and for each unit of "
    "loss paid, in a mix fitted to the ledger, on the work to come. Larger claims cost more, and "
    "odd years are left out.",
    source="This project's own, joining Johnson (1989) to Conger and Nolibos (2003).",
    inputs=("calendar_years", "unpaid_losses", "triangles", "future_claims"),
    settings=STATED_OPENING,
    options=EffortOptions,
    compute=compute,
)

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

import numpy as np
from pydantic import Field, model_validator

from ulae_pipeline.derive.arrays import divide, earlier, first, known, latest, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.effort_mix import ACTIVITIES, STATED_OPENING, effort_prior
from ulae_pipeline.derive.future_claims import future_years
from ulae_pipeline.derive.inception import since_start
from ulae_pipeline.derive.open_ages import ages_at_valuation, mean_open_age
from ulae_pipeline.methods.core import classical, counts
from ulae_pipeline.methods.core.counts import UnitCostOptions
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.model.derived_tables import (
    FutureClaims,
    FutureClaimsByAccidentYear,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative, Share, require_sum_of_one

_YEARS_FITTED = 10
_COUNTED = [name for name in ACTIVITIES if name != "paying"]
_CLAIM_WORK = " + ".join(f"per_{name} * {ACTIVITIES[name]}" for name in _COUNTED)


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
    """Fits the four activities' shares, prices each activity, and costs the work still to come."""
    summary, history = sheet.summary, History(sheet)
    age_cost = options.numbers(lambda o: o.age_cost)
    summary.input("age_cost", "Added cost for each year of age", age_cost, "{method}.age_cost")
    past = _add_past(sheet, history, age_cost)
    origins = _add_work_left(sheet)
    _add_usual_year(sheet, past)
    _add_shares(sheet, history, past, options)
    _add_unit_cost(sheet, history, past, options)
    _add_reserve(sheet, origins, options)


def _add_past(sheet: Sheet, history: History, age_cost: Floats) -> Section:
    """The latest years' volumes, whether or not their ULAE is known."""
    book, basis = sheet.book, LossBasis(sheet.book)
    sheet.require(
        np.isin(np.arange(book.size), book[FutureClaims].segment), counts.NEEDS_PROJECTION
    )
    sheet.require(
        (book.segments.origin == "accident") | book.flag("claims_made"),
        "Needs claim counts by accident year: report years do not show the claims to be reported.",
    )
    reported, closed, still_open = (
        history.calendar[f"{kind}_claims"] for kind in ("reported", "closed", "open")
    )
    age = mean_open_age(book)
    # A book's first year starts with no claims.
    was_open = first(earlier(still_open), only(still_open + closed == reported, 0.0))
    age_before = np.where(was_open == 0, 0.0, earlier(age))
    is_whole = known(reported + closed + still_open + was_open + age + age_before + basis.paid)
    past = sheet.section("past", "calendar_year", book.years, latest(is_whole, _YEARS_FITTED))
    for item, label, cells, column in (
        ("reported_claims", "Reported", reported, "reported_claims"),
        ("closed_claims", "Closed", closed, "closed_claims"),
        ("open_before", "Open at the start", was_open, "open_claims"),
        ("open_claims", "Open at the end", still_open, "open_claims"),
        ("years_ago", "Years ago", book.as_of - book.years, "calendar_year"),
    ):
        past.data(item, label, cells, f"calendar_years.{column}", "count")
    past.data("age_before", "Their age at the start", age_before, "triangles.open_claims", "number")
    past.data("age", "Their age at the end", age, "triangles.open_claims", "number")
    past.data("paid", "Paid loss", basis.paid, classical.PAID)
    sheet.note(basis.includes_dcc, "Loss includes DCC, in the past and in what is to come.")
    past.formula(
        "time_open",
        "Years open, weighted for age",
        "(open_before * (1 + age_cost * age_before) + open_claims * (1 + age_cost * age)) / 2",
        "count",
    )
    return past


def _add_usual_year(sheet: Sheet, past: Section) -> None:
    """A young book has opened its claims and not yet finished them, so their future counts too."""
    book, summary = sheet.book, sheet.summary
    is_young = book[UnpaidTotals].from_inception.to_numpy()
    is_young = is_young & (past.present == since_start(LossBasis(book))).all(axis=1)
    source = "calendar_years.calendar_year"
    summary.data("is_young", "These are all the book's years", is_young, source, "flag")
    summary.data("past_years", "Number of years", past.present.sum(axis=1), source, "count")
    for name, volume in ACTIVITIES.items():
        to_come = f"total(accident_years.{'unpaid' if name == 'paying' else volume})"
        summary.formula(
            f"usual_{name}",
            f"Usual year's {name}",
            f"(total(past.{volume}) + ({to_come} if is_young else 0)) / past_years",
            "count",
        )


def _add_shares(
    sheet: Sheet, history: History, past: Section, options: PerSegment[EffortOptions]
) -> None:
    book, summary = sheet.book, sheet.summary
    selected = options.lists(lambda o: o.shares, len(ACTIVITIES))
    trend = options.numbers(lambda o: o.trend)
    prior = effort_prior(book, selected, trend)
    usual = np.stack([summary[f"usual_{name}"] for name in ACTIVITIES], axis=1)
    volumes = np.dstack([past[volume] for volume in ACTIVITIES.values()])
    volumes = first(divide(volumes, usual[:, None]), 0.0)
    sheet.require(
        ~(usual < 0).any(axis=1) & ~(usual[:, 1:] == 0).any(axis=1),
        "Claims open, claims closed or paid loss add up to nothing or less over the latest years.",
    )
    fit, used = history.fit(options, volumes, prior, past.present & ~history.is_pooled)

    source = counts.FITTED_TO
    past.data("is_fitted", "In the fit", used, source, "flag")
    for column, name in enumerate(ACTIVITIES):
        fitted = only(~prior.holds_shares, fit.shares[:, column])
        summary.data(f"fitted_{name}", f"Fitted share: {name}", fitted, source, "ratio")
        summary.input(
            f"selected_{name}", f"Selected share: {name}", selected[:, column], "{method}.shares"
        )
        summary.formula(name, f"Share: {name}", f"first(selected_{name}, fitted_{name})", "ratio")
    summary.data(
        "fitted_trend", "Fitted wage trend", only(~known(trend), fit.trend), source, "ratio"
    )
    summary.input("selected_trend", "Selected wage trend", trend, "{method}.trend")
    summary.formula("trend", "Wage trend used", "first(selected_trend, fitted_trend)", "ratio")
    shares, years = fit.shares.tolist(), used.sum(axis=1)
    sheet.note(
        ~prior.holds_shares,
        lambda s: (
            "Opening {:.0%}, maintaining {:.0%}, closing {:.0%}, paying {:.0%}".format(*shares[s])
            + (f", fitted to {years[s]} years." if years[s] > 1 else ", assumed.")
        ),
    )
    sheet.note(
        ~known(trend),
        lambda s: f"Wage trend {'fitted' if years[s] > 1 else 'assumed'} at {fit.trend[s]:.1%}.",
    )


def _add_unit_cost(
    sheet: Sheet, history: History, past: Section, options: PerSegment[EffortOptions]
) -> None:
    """Work is counted in whole claims: a usual year does as many as it closes."""
    book, summary, years = sheet.book, sheet.summary, history.years
    summary.formula("usual_size", "Usual loss paid a claim", "usual_paying / usual_closing")
    for name in _COUNTED:
        summary.formula(
            f"per_{name}",
            f"Claims' worth of work per unit of {name}",
            f"{name} * usual_closing / usual_{name} if usual_{name} > 0 else 0",
            "number",
        )
    past.formula(
        "work",
        f"Work, in claims at {book.as_of} wages",
        f"({_CLAIM_WORK}) / (1 + trend) ** years_ago + paying * paid / usual_size",
        "count",
    )
    years.data("year", "Year", book.years, "calendar_years.calendar_year", "count")
    years.formula("work", "Work", "at(past.work, year)", "count")
    indicated = history.average(options, "paid_ulae", "work", "number")
    selected = options.numbers(lambda o: o.unit_cost)
    needs = f"paid_loss, {counts.NEEDS_HISTORY}"
    history.select_unit_cost(selected, indicated, needs, "cost a claim")
    sheet.require(past.present.any(axis=1), f"Needs {needs} in a calendar year.")
    sheet.require(
        known(selected) | ~(history.used & history.is_pooled).any(axis=1),
        "Needs the line's own paid_ulae, or allocation.to_line: a company's cost a claim does not "
        "serve its lines.",
    )


def _add_work_left(sheet: Sheet) -> Section:
    book = sheet.book
    claims, unpaid = (book.by_accident_year(t) for t in (FutureClaimsByAccidentYear, UnpaidLosses))
    origins = sheet.accident_years(claims.present | unpaid.present)
    for item, label in (
        ("reported_claims", "To be reported"),
        ("closed_claims", "To be closed"),
        ("open_now", "Open now"),
        ("open_claims", "Open at later year-ends"),
    ):
        cells = np.where(claims.present, claims[item], 0.0)
        origins.data(item, label, cells, f"future_claims_by_accident_year.{item}", "count")
    origins.data("age", "Age", ages_at_valuation(book), "accident_years.accident_year", "count")
    owed = np.where(unpaid.present, unpaid["unpaid"], 0.0)
    origins.data("unpaid", "Unpaid loss", owed, "unpaid_losses.unpaid")
    sheet.require(
        known(book[UnpaidTotals].unpaid.to_numpy()),
        f"Needs case_loss and ibnr_loss at {book.as_of}, or ultimate_loss by accident year.",
    )
    origins.formula("years_open", "Years open to come", "open_now / 2 + open_claims", "count")
    origins.formula(
        "time_open", "The same, weighted for age", "years_open * (1 + age_cost * age)", "count"
    )
    return origins


def _add_reserve(sheet: Sheet, origins: Section, options: PerSegment[EffortOptions]) -> None:
    summary = sheet.summary
    origins.formula("work", "Work on claims", _CLAIM_WORK, "count")
    summary.formula(
        "age_load",
        "Weight for their age today",
        "first(total(accident_years.time_open) / total(accident_years.years_open), 1)",
        "ratio",
    )
    _add_future(sheet)

    power = options.numbers(lambda o: o.size_power)
    summary.input("size_power", "Power of claim size in effort", power, "{method}.size_power")
    summary.formula("unpaid", "Unpaid loss", "total(accident_years.unpaid)")
    summary.formula(
        "size",
        "Unpaid loss a claim, over the usual payment",
        "first(unpaid / total(accident_years.closed_claims) / usual_size, 0)",
        "ratio",
    )
    summary.formula(
        "effort", "Effort for that size", "size ** size_power if size > 0 else 1", "ratio"
    )
    summary.formula("on_claims", "Cost of work on claims", "ratio * effort * total(future.work)")
    summary.formula("on_loss", "Cost per unit of loss paid", "ratio * paying / usual_size", "ratio")
    summary.formula("reserve", "Reserve", "on_claims + on_loss * unpaid")
    summary.formula("all_work", "Work on claims, all years", "total(accident_years.work)", "count")
    origins.formula(
        "reserve", "Reserve", "first(on_claims * work / all_work, 0) + on_loss * unpaid"
    )


def _add_future(sheet: Sheet) -> None:
    book = sheet.book
    claims = book.grid(book[FutureClaims], "calendar_year", future_years(book))
    future = sheet.section("future", "calendar_year", claims.keys, claims.present)
    origins = sheet.sections["accident_years"]
    open_before = earlier(claims["open_claims"])
    open_before[:, 0] = row_total(origins["open_now"], origins.present)
    for item, label, cells, column in (
        ("reported_claims", "Reported", claims["reported_claims"], "reported_claims"),
        ("closed_claims", "Closed", claims["closed_claims"], "closed_claims"),
        ("open_before", "Open at the start", open_before, "open_claims"),
        ("open_claims", "Open at the end", claims["open_claims"], "open_claims"),
        ("years_ahead", "Years ahead", claims.keys - book.as_of, "calendar_year"),
    ):
        future.data(item, label, cells, f"future_claims.{column}", "count")
    # Claims run off by a share, not a number, so a straight line would overstate the time open.
    future.formula(
        "open_midyear",
        "Open at mid-year",
        "(open_before * open_claims) ** 0.5 if open_before * open_claims > 0 else 0",
        "count",
    )
    # That curve keeps a claim open two months at least, which is too long for the quickest lines.
    sheet.summary.formula(
        "usual_stay",
        "Years that a claim is usually open",
        "usual_maintaining / usual_closing",
        "number",
    )
    future.formula(
        "years_open",
        "Years open",
        "open_before * usual_stay if (open_claims == 0) * (usual_stay < 1 / 6) "
        "else (open_before + 4 * open_midyear + open_claims) / 6",
        "count",
    )
    future.formula(
        "time_open",
        "Years open, weighted for age",
        "years_open * (age_load + age_cost * (years_ahead - 0.5))",
        "count",
    )
    future.formula(
        "work",
        "Work on claims, with wage trend",
        f"({_CLAIM_WORK}) * (1 + trend) ** years_ahead",
        "count",
    )


CLAIM_EFFORT = Method(
    name="claim_effort",
    title="Claim effort",
    description="A cost for each claim opened, year open and claim closed, and for each unit of "
    "loss paid, in a mix fitted to the ledger, on the work to come. Larger claims cost more, and "
    "odd years are left out.",
    source="This project's own, joining Johnson (1989) to Conger and Nolibos (2003).",
    inputs=(*classical.INPUTS, "triangles", "future_claims"),
    settings=STATED_OPENING,
    options=EffortOptions,
    compute=compute,
)

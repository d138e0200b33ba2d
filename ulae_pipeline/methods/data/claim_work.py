"""Work measured in claims and the time that they are open, and the fit of ULAE to it."""

from dataclasses import replace

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, earlier, first, known, latest, only
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.effort_mix import ACTIVITIES, effort_prior
from ulae_pipeline.derive.inception import since_start
from ulae_pipeline.derive.open_ages import ages_at_valuation, mean_open_age
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Section
from ulae_pipeline.methods.data.counts import CLOSED, FITTED_TO_COUNTS, NEEDS_COUNTS, OPEN, REPORTED
from ulae_pipeline.methods.data.losses import PAID_LOSS
from ulae_pipeline.methods.data.years import AGE, YEAR
from ulae_pipeline.model.derived_tables import UnpaidTotals
from ulae_pipeline.model.keys import Floats

_YEARS_FITTED = 10
_NEEDS = f"paid_loss, {NEEDS_COUNTS}"

TO_BE_REPORTED = replace(REPORTED, label="To be reported", unlisted=0.0)
TO_BE_CLOSED = replace(CLOSED, label="To be closed", unlisted=0.0)
OPEN_LATER = replace(OPEN, label="Open at later year-ends", unlisted=0.0)
OPEN_NOW = Quantity("Open now", "future_claims_by_accident_year.open_now", "count", unlisted=0.0)
AGE_OF_OPEN = replace(AGE, label="Age", find=lambda years: ages_at_valuation(years.book))


@OPEN.called("Open at the start")
def OPEN_AT_FUTURE_START(future: Section) -> Floats:
    years, open_before = future.sheet.sections[ACCIDENT_YEARS], earlier(OPEN.cells_for(future))
    open_before[:, 0] = years.total(years["open_now"])
    return open_before


class RecentYears:
    """The latest years that have all their volumes, whether or not their ULAE is known."""

    def __init__(self, history: History) -> None:
        sheet, book, basis = history.sheet, history.book, LossBasis(history.book)
        history.needs = _NEEDS
        sheet.require(
            (book.segments.origin == "accident") | book.flag("claims_made"),
            "Needs claim counts by accident year: report years do not show the claims to be "
            "reported.",
        )
        sheet.require(
            known(book[UnpaidTotals].unpaid.to_numpy()),
            f"Needs case_loss and ibnr_loss at {book.as_of}, or ultimate_loss by accident year.",
        )
        reported, closed, still_open = (q.cells_for(history) for q in (REPORTED, CLOSED, OPEN))
        age = mean_open_age(book)
        # A book's first year starts with no claims.
        was_open = first(earlier(still_open), only(still_open + closed == reported, 0.0))
        age_before = np.where(was_open == 0, 0.0, earlier(age))
        is_whole = known(reported + closed + still_open + was_open + age + age_before + basis.paid)
        present = latest(is_whole, _YEARS_FITTED)
        self.rows = sheet.section("past", "calendar_year", book.years, present)

        self.open_at_start = OPEN.called("Open at the start").of(was_open)
        source = "triangles.open_claims"
        self.age_at_start = Quantity("Their age at the start", source, "number").of(age_before)
        self.age_at_end = Quantity("Their age at the end", source, "number").of(age)
        self.paid_loss = Quantity(PAID_LOSS.label, PAID_LOSS.source).of(basis.paid)
        sheet.note(basis.includes_dcc, "Loss includes DCC, in the past and in what is to come.")
        is_young = book[UnpaidTotals].from_inception.to_numpy()
        is_young = is_young & (present == since_start(basis)).all(axis=1)
        self.are_all = Quantity("These are all the book's years", YEAR.source, "flag").of(is_young)
        self.count = YEAR.called("Number of years").of(present.sum(axis=1))


class ActivityFit:
    """The shares of the four activities, and the wage trend, that fit the ledger best."""

    def __init__(self, history: History, past: Section) -> None:
        sheet, options = history.sheet, history.sheet.options
        selected = options.lists(lambda o: o.shares, len(ACTIVITIES))
        trend = options.numbers(lambda o: o.trend)
        prior = effort_prior(sheet.book, selected, trend)
        usual = np.stack([sheet.summary[f"usual_{name}"] for name in ACTIVITIES], axis=1)
        volumes = np.dstack([past[volume] for volume in ACTIVITIES.values()])
        volumes = first(divide(volumes, usual[:, None]), 0.0)
        sheet.require(
            ~(usual < 0).any(axis=1) & ~(usual[:, 1:] == 0).any(axis=1),
            "Claims open, claims closed or paid loss add up to nothing or less over the latest "
            "years.",
        )
        fit, used = history.fit(options, volumes, prior, past.present & ~history.is_pooled)

        found = Quantity("Fitted wage trend", FITTED_TO_COUNTS, "ratio")
        self.years = Quantity("In the fit", FITTED_TO_COUNTS, "flag").of(used)
        self.trend = found.of(only(~known(trend), fit.trend))
        self.share, self.selected_share = {}, {}
        for column, name in enumerate(ACTIVITIES):
            fitted = only(~prior.holds_shares, fit.shares[:, column])
            self.share[name] = found.called(f"Fitted share: {name}").of(fitted)
            setting = Setting(f"Selected share: {name}", "{method}.shares")
            self.selected_share[name] = setting.of(selected[:, column])
        shares, years = fit.shares.tolist(), used.sum(axis=1)

        def say_shares(s: int) -> str:
            split = "Opening {:.0%}, maintaining {:.0%}, closing {:.0%}, paying {:.0%}, "
            how = f"fitted to {years[s]} years." if years[s] > 1 else "assumed."
            return split.format(*shares[s]) + how

        sheet.note(~prior.holds_shares, say_shares)
        how = np.where(years > 1, "fitted", "assumed").tolist()
        sheet.note(~known(trend), lambda s: f"Wage trend {how[s]} at {fit.trend[s]:.1%}.")


def require_own_ledger(history: History, past: Section) -> None:
    sheet = history.sheet
    sheet.require(any_in_row(past.present), f"Needs {_NEEDS} in a calendar year.")
    sheet.require(
        known(sheet.summary["selected_cost"]) | ~any_in_row(history.used & history.is_pooled),
        "Needs the line's own paid_ulae, or allocation.to_line: a company's cost a claim does not "
        "serve its lines.",
    )

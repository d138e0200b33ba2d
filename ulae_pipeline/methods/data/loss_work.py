"""Work measured in dollars: the claims opened and paid, and the fit of ULAE to the two."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, latest, log, only, row_total
from ulae_pipeline.derive.effort_mix import opening_prior, stated_opening
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Section
from ulae_pipeline.methods.data.losses import company_paid
from ulae_pipeline.methods.data.unpaid import OPENING_SHARE
from ulae_pipeline.model.derived_tables import (
    CededWork,
    CededWorkLeft,
    IbnrSplit,
    NewClaims,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import UNASSIGNED, Floats
from ulae_pipeline.model.table import Table

_FITTED_TO = "calendar_years.paid_ulae, new_claims.opened, calendar_years.paid_loss"
# Even a time study leaves the opening share this unsure.
_STATED_DEVIATION = 0.07
# For a ledger too short to show its own scatter.
_USUAL_SCATTER, _FEWEST_YEARS, _SCATTER_YEARS = 0.1, 3, 5

# A company's ledger may have its paid loss and nothing else.
RECOVERIES = Quantity("Recoveries within it", "new_claims.recoveries", of_company=lambda _: 0.0)


@Quantity("Cost of claims opened", "new_claims.opened", of_company=company_paid)
def COST_OPENED(history: History) -> Floats:
    flows = history.grid(NewClaims)
    sources = flows.texts("source")[:, -1].tolist()
    history.sheet.note(known(flows["opened"][:, -1]), lambda s: f"Claims opened: {sources[s]}.")
    return flows["opened"]


def ceded(column: str) -> Quantity:
    """Loss that is ceded without its A&O, if the study has any: by calendar or accident year."""

    def table(rows: Section) -> type[Table]:
        return CededWorkLeft if rows.name == ACCIDENT_YEARS else CededWork

    def find(rows: Section) -> Floats | None:
        return first(rows.grid(table(rows))[column], 0.0) if len(rows.book[table(rows)]) else None

    return Quantity(
        f"Ceded without its A&O: {column}",
        lambda rows: f"{table(rows).table_name()}.{column}",
        find=find,
        of_company=lambda _: 0.0,
    )


UNREPORTED_CLAIMS = Quantity("Of which unreported", "ibnr_split.unreported")


class OpeningFit:
    """The opening share and the drift that fit the ledger best, given the two kinds of work."""

    def __init__(self, history: History, opened: str, paid: str) -> None:
        sheet, options = history.sheet, history.sheet.options
        opening = first(options.numbers(lambda o: o.opening), stated_opening(sheet.book))
        trend = options.numbers(lambda o: o.trend)
        volumes = np.dstack([history.value_of(opened), history.value_of(paid)])
        fit, fitted = history.fit(options, volumes, opening_prior(opening, trend))
        found = Quantity("Fitted share spent on opening", _FITTED_TO, "ratio")
        self.share = found.of(only(~known(opening), fit.shares[:, 0]))
        drift = only(~known(trend), fit.trend)
        self.drift = found.called("Fitted yearly drift in the ratio").of(drift)
        deviation = np.where(known(opening), _STATED_DEVIATION, fit.first_deviation)
        self.error = found.called("Standard error of that share").of(deviation)
        own = only(opening != OPENING_SHARE.cells_for(history), opening)
        self.selected_share = Setting("Selected share spent on opening", "{method}.opening").of(own)
        self.selected_drift = Setting("Selected yearly drift in the ratio", "{method}.trend")

        count, share = fitted.sum(axis=1).tolist(), fit.shares[:, 0].tolist()

        def say(s: int) -> str:
            how = f"fitted to {count[s]} years from a start of 50%." if count[s] > 1 else "assumed."
            return f"The opening share is {share[s]:.0%}, {how}"

        sheet.note(~known(opening), say)


def scatter_of_ratios(history: History) -> Quantity:
    level = log(history["year_ratio"])
    counted = latest(known(level) & np.logical_not(history.odd), _SCATTER_YEARS)
    count = only(counted.sum(axis=1) >= _FEWEST_YEARS, counted.sum(axis=1))
    apart = level - (row_total(level, counted) / count)[:, None]
    scatter = first(np.sqrt(row_total(apart**2, counted) / count), _USUAL_SCATTER)
    return Quantity("Scatter of the yearly ratios", _FITTED_TO, "ratio").of(scatter)


def require_work_left(years: Section) -> None:
    sheet, owed = years.sheet, years.value_of("unpaid + ceded_unpaid")
    unpaid, work_left = years.total(owed), years.total(years["base"])
    case = years.total(years.grid(UnpaidLosses)["case"])
    remedy = "Give case_loss and ibnr_loss before anticipated salvage and subrogation."
    sheet.require(
        known(unpaid),
        f"Needs case_loss and ibnr_loss (0 if there is none) at {sheet.book.as_of}, or each "
        "accident year's ultimate_loss.",
    )
    sheet.require(
        (work_left > 0) | ((work_left == 0) & (unpaid == 0) & ~(case > 0)),
        f"Unpaid loss nets to nothing or less, so it does not measure the work left. {remedy}",
    )
    sheet.flag(
        (case > 0) & (unpaid < case / 2),
        "warning",
        "ibnr_offsets_case",
        "Negative IBNR takes away over half of the case reserves, but the open claims still need "
        f"handling, so the ULAE reserve may be too low. {remedy}",
    )
    is_ceded = any_in_row(years.grid(CededWorkLeft).present)
    sheet.note(is_ceded, "Losses ceded without their A&O count as work.")
    is_negative = any_in_row((years.keys != UNASSIGNED) & (owed < 0))
    sheet.note(is_negative, "An accident year whose unpaid loss is negative gets none.")
    source = years.grid(IbnrSplit).texts("source")[latest(years.present, 1)].tolist()
    sheet.note(True, lambda s: f"Unreported claims follow from {source[s]}.")


def offer_effort_ratio(history: History, years: Section, indicated: Floats) -> None:
    """Adds `selected_ratio`, and checks that there is some ratio to apply."""
    sheet, done = history.sheet, row_total(years["done"], years["is_covered"] == 1)
    has_inception = (done > 0) & (sheet.summary["inception_ratio"] > 0)
    selected = history.offer_selection(sheet.options.numbers(lambda o: o.ratio), indicated)
    by_inception = ~known(selected) & ~any_in_row(history.used) & has_inception
    history.require(known(selected) | by_inception, indicated)
    sheet.note(by_inception, "No calendar year gives a ratio, so it is the accident years'.")

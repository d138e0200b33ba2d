"""Conger and Nolibos' method, on a measure of work that reserve changes cannot distort.

This is the project's own form of their method. A share u of a claim's ULAE is spent on opening it,
and the rest as it is paid:

    ratio   = paid ULAE / (u x cost of claims opened + (1 - u) x paid loss)
    reserve = ratio x (u x cost of unreported claims + (1 - u) x unpaid loss)

**It needs** paid ULAE, paid loss and unpaid loss. Triangles and claim counts are optional, and give
a better measure of the claims opened and the claims still unreported.

**Use it** on most books, and especially when reserves have been released or strengthened, or when
much of IBNR is development on known claims. The default selection rests on it.

**Distrust it** when cost follows the number of claims and not their size, or when you have not
measured u. The ledger of a steady book says little about that share, and the reserve moves with it.

The cost of claims opened is your `ultimate_reported` or, failing that, comes from today's
ultimates, so a release on an old year is not negative work. Only the part of IBNR that is for
unreported claims has its opening still to come. Unless you state it, the share u starts at a half,
and moves as far as the ledger shows that it should. Earlier years' ULAE is brought to the valuation
year by a fitted drift in the ratio, and odd years are left out. The manual's page on the selection
has the rest.

**Example.** With u held at 40%, the ratio is 100 / (40% x 1,300 + 60% x 800) = 10%. Unpaid loss is
3,000, of which 400 is for unreported claims, so the reserve is 10% x (40% x 400 + 60% x 3,000).

>>> example("loss_effort", {"opening_share": 0.4}, ledger='''
...     calendar_year  paid_ulae  paid_loss  ultimate_reported  case_loss  ibnr_loss  pure_ibnr
...     2025           100        800        1300               2000       1000       400
... ''')
196.0
"""

from ulae_pipeline.derive.effort_mix import STATED_OPENING
from ulae_pipeline.methods.core.history import History, RatioOptions, Trend
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data import loss_work as work
from ulae_pipeline.methods.data.claim_costs import (
    PaidToDate,
)
from ulae_pipeline.methods.data.losses import PAID_LOSS
from ulae_pipeline.methods.data.unpaid import OPENING_SHARE, UNPAID_LOSS, years_with_reserves
from ulae_pipeline.methods.data.years import IS_ACCIDENT_YEAR, YEARS_AGO
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Share

# The two kinds of work. A study with no losses ceded without their A&O has no ceded terms.
_OPENED, _PAID = "opened + ceded_opened", "paid + recoveries + ceded_paid"
_UNREPORTED, _UNPAID = "unreported + ceded_unreported", "unpaid + ceded_unpaid"


class LossEffortOptions(RatioOptions):
    opening: Share | None = None
    """The share of ULAE spent on opening claims. Default: the one you have stated, else fitted."""
    trend: Trend | None = None
    """The yearly drift in the ratio. Default: fitted, from none."""


def compute(sheet: Sheet, options: PerSegment[LossEffortOptions]) -> None:
    history, years, summary = History(sheet), years_with_reserves(sheet), sheet.summary
    _work_done(history)
    _work_left(years)
    _ratio(history, years, options)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")
    _standard_error(history)


def _work_done(history: History) -> None:
    history.take(paid=PAID_LOSS, recoveries=work.RECOVERIES, opened=work.COST_OPENED)
    history.take(ceded_opened=work.ceded("opened"), ceded_paid=work.ceded("paid"))

    summary, fit = history.sheet.summary, work.OpeningFit(history, _OPENED, _PAID)
    summary.take(opening_share=OPENING_SHARE)
    summary.take(fitted_opening=fit.share, selected_opening=fit.selected_share)
    summary.take(fitted_trend=fit.drift, selected_trend=fit.selected_drift)
    # The fit stands in for the line's share only while that is left at its default.
    of_line = "first(fitted_opening, opening_share) if opening_share == 0.5 else opening_share"
    summary.formula("opening", "Opening share used", f"first(selected_opening, {of_line})", "ratio")
    summary.formula("trend", "Drift used", "first(selected_trend, fitted_trend)", "ratio")
    summary.take(opening_error=fit.error)

    history.weigh("basis", "Work done", f"opening * ({_OPENED}) + (1 - opening) * ({_PAID})")


def _work_left(years: Section) -> None:
    years.take(unpaid=UNPAID_LOSS, unreported=work.UNREPORTED_CLAIMS)
    years.take(ceded_paid=work.ceded("paid"), ceded_unpaid=work.ceded("unpaid"))
    years.take(ceded_unreported=work.ceded("unreported"), is_year=IS_ACCIDENT_YEAR)
    years.formula("to_pay", "Still to pay", f"0 if is_year * ({_UNPAID} < 0) > 0 else {_UNPAID}")
    years.formula("to_open", "Still to open", f"0 if {_UNREPORTED} < 0 else {_UNREPORTED}")
    years.formula("base", "Work remaining", "opening * to_open + (1 - opening) * to_pay")
    work.require_work_left(years)


def _ratio(history: History, years: Section, options: PerSegment[LossEffortOptions]) -> None:
    """Yours; else the calendar years' average; else the ratio over the accident years."""
    summary = history.sheet.summary
    history.take(years_ago=YEARS_AGO)
    drifted = "paid_ulae * (1 + trend) ** years_ago"
    history.formula("trended_ulae", "ULAE, drifted to today", drifted)
    average = history.average(options, expense="trended_ulae", work="basis")

    to_date = PaidToDate(years)
    years.take(is_covered=to_date.is_covered, ulae_paid=to_date.ulae, loss_paid=to_date.loss)
    years.formula("done", "Work done to date", "loss_paid + ceded_paid + to_pay - base")
    paid = "total(accident_years.ulae_paid, accident_years.is_covered)"
    done = "total(accident_years.done, accident_years.is_covered)"
    summary.formula("inception_ratio", "Ratio over the accident years", f"{paid} / {done}", "ratio")

    work.offer_effort_ratio(history, years, average)
    ratio = "first(selected_ratio, indicated_ratio, inception_ratio)"
    summary.formula("ratio", "Ratio used", ratio, "ratio")


def _standard_error(history: History) -> None:
    """What the ledger leaves open: the opening share, and the ratio. The range is built on it."""
    summary = history.sheet.summary
    summary.take(scatter=work.scatter_of_ratios(history))
    on_known = "(total(accident_years.to_pay) - total(accident_years.to_open)) / total_base"
    error = f"((opening_error * {on_known}) ** 2 + scatter ** 2) ** 0.5"
    summary.formula("standard_error", "Standard error, as a share of the reserve", error, "ratio")


LOSS_EFFORT = Method(
    name="loss_effort",
    title="Loss effort",
    description="Paid ULAE over the cost of the claims opened and the loss paid, applied to the "
    "unreported claims and unpaid loss. Reserve changes do not count as work, and odd years are "
    "left out.",
    source="This project's own, after Conger and Nolibos (2003).",
    inputs=("calendar_years", "unpaid_losses", "triangles", "ibnr_split", "ceded_work"),
    settings=STATED_OPENING,
    options=LossEffortOptions,
    compute=compute,
)

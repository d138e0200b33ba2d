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

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, latest, log, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.effort_mix import STATED_OPENING, opening_prior, stated_opening
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.counts import Trend
from ulae_pipeline.methods.core.evaluate import evaluate
from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.model.derived_tables import (
    CededWork,
    CededWorkLeft,
    IbnrSplit,
    NewClaims,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import UNASSIGNED, Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Share

_FITTED_TO = "calendar_years.paid_ulae, new_claims.opened, calendar_years.paid_loss"
# Even a time study leaves the opening share this unsure.
_STATED_DEVIATION = 0.07
# For a ledger too short to show its own scatter.
_USUAL_SCATTER, _FEWEST_YEARS, _SCATTER_YEARS = 0.1, 3, 5


class LossEffortOptions(RatioOptions):
    opening: Share | None = None
    """The share of ULAE spent on opening claims. Default: the one you have stated, else fitted."""
    trend: Trend | None = None
    """The yearly drift in the ratio. Default: fitted, from none."""


def compute(sheet: Sheet, options: PerSegment[LossEffortOptions]) -> None:
    """Fits the opening share, and applies the ratio of ULAE to work done to the work left."""
    history, basis = History(sheet), LossBasis(sheet.book)
    opened, paid = _add_work_done(history, basis)
    _add_opening_share(history, (opened, paid), options)
    history.weigh("basis", "Work done", f"opening * ({opened}) + (1 - opening) * ({paid})")
    years = _add_work_left(sheet)
    _add_ratio(history, basis, years, options)
    classical.reserve_on_base(sheet, years)
    _add_standard_error(history)


def _add_work_done(history: History, basis: LossBasis) -> tuple[str, str]:
    """Gives the sums that measure a year's opening and its paying."""
    book = history.sheet.book
    flows = book.by_calendar_year(NewClaims)
    classical.add_paid(history, basis)
    # A company's ledger may have its paid loss and nothing else.
    history.data(
        "recoveries",
        "Recoveries within it",
        flows["recoveries"],
        "new_claims.recoveries",
        of_company=0.0,
    )
    history.data(
        "opened",
        "Cost of claims opened",
        flows["opened"],
        "new_claims.opened",
        of_company=classical.company_paid(basis),
    )
    work = {"opened": "opened", "paid": "paid + recoveries"}
    if len(book[CededWork]):
        ceded = book.by_calendar_year(CededWork)
        for name in work:
            cells, label = first(ceded[name], 0.0), f"Ceded without its A&O: {name}"
            history.data(f"ceded_{name}", label, cells, f"ceded_work.{name}", of_company=0.0)
            work[name] += f" + ceded_{name}"
    sources = flows.texts("source")[:, -1].tolist()
    history.sheet.note(known(flows["opened"][:, -1]), lambda s: f"Claims opened: {sources[s]}.")
    return work["opened"], work["paid"]


def _add_opening_share(
    history: History, work: tuple[str, str], options: PerSegment[LossEffortOptions]
) -> None:
    sheet, summary = history.sheet, history.sheet.summary
    opening = first(options.numbers(lambda o: o.opening), stated_opening(sheet.book))
    trend = options.numbers(lambda o: o.trend)
    volumes = np.dstack([evaluate(sheet.figures, "years", "", formula) for formula in work])
    fit, fitted = history.fit(options, volumes, opening_prior(opening, trend))
    classical.add_opening_share(sheet)
    is_lines = opening == summary["opening_share"]
    for name, label, estimate, stated, selected in (
        ("opening", "share spent on opening", fit.shares[:, 0], opening, only(~is_lines, opening)),
        ("trend", "yearly drift in the ratio", fit.trend, trend, trend),
    ):
        figure = only(~known(stated), estimate)
        summary.data(f"fitted_{name}", f"Fitted {label}", figure, _FITTED_TO, "ratio")
        summary.input(f"selected_{name}", f"Selected {label}", selected, f"{{method}}.{name}")
    # The fit stands in for the line's share only while that is left at its default.
    of_line = "first(fitted_opening, opening_share) if opening_share == 0.5 else opening_share"
    summary.formula("opening", "Opening share used", f"first(selected_opening, {of_line})", "ratio")
    summary.formula("trend", "Drift used", "first(selected_trend, fitted_trend)", "ratio")
    deviation = np.where(known(opening), _STATED_DEVIATION, fit.first_deviation)
    summary.data("opening_error", "Standard error of that share", deviation, _FITTED_TO, "ratio")
    count, share = fitted.sum(axis=1).tolist(), fit.shares[:, 0].tolist()
    sheet.note(
        ~known(opening),
        lambda s: (
            f"The opening share is {share[s]:.0%}, "
            + (f"fitted to {count[s]} years from a start of 50%." if count[s] > 1 else "assumed.")
        ),
    )


def _add_work_left(sheet: Sheet) -> Section:
    book = sheet.book
    unpaid, split = book.by_accident_year(UnpaidLosses), book.by_accident_year(IbnrSplit)
    years = sheet.accident_years(unpaid.present)
    owed = years.data("unpaid", "Unpaid loss", unpaid["unpaid"], "unpaid_losses.unpaid")
    years.data("unreported", "Of which unreported", split["unreported"], "ibnr_split.unreported")
    to_pay, to_open = "unpaid", "unreported"
    if len(book[CededWorkLeft]):
        ceded = book.by_accident_year(CededWorkLeft)
        for name in ("paid", "unpaid", "unreported"):
            cells, label = first(ceded[name], 0.0), f"Ceded without its A&O: {name}"
            years.data(f"ceded_{name}", label, cells, f"ceded_work_left.{name}")
        to_pay, to_open = "unpaid + ceded_unpaid", "unreported + ceded_unreported"
        owed = owed + years["ceded_unpaid"]
        sheet.note(any_in_row(ceded.present), "Losses ceded without their A&O count as work.")
    is_year = book.origins != UNASSIGNED
    years.data("is_year", "Is an accident year", is_year, "unpaid_losses.accident_year", "flag")
    years.formula("to_pay", "Still to pay", f"0 if is_year * ({to_pay} < 0) > 0 else {to_pay}")
    years.formula("to_open", "Still to open", f"0 if {to_open} < 0 else {to_open}")
    base = years.formula("base", "Work remaining", "opening * to_open + (1 - opening) * to_pay")
    _check_unpaid(sheet, row_total(owed, unpaid.present), row_total(base, unpaid.present))
    sheet.note(
        any_in_row(is_year & (owed < 0)),
        "An accident year whose unpaid loss is negative gets none.",
    )
    source = split.texts("source")[latest(unpaid.present, 1)].tolist()
    sheet.note(True, lambda s: f"Unreported claims follow from {source[s]}.")
    return years


def _check_unpaid(sheet: Sheet, unpaid: Floats, work_left: Floats) -> None:
    losses = sheet.book.by_accident_year(UnpaidLosses)
    case = row_total(losses["case"], losses.present)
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


def _add_ratio(
    history: History, basis: LossBasis, years: Section, options: PerSegment[LossEffortOptions]
) -> None:
    sheet, past, summary = history.sheet, history.years, history.sheet.summary
    book = sheet.book
    ago = book.as_of - book.years
    past.data("years_ago", "Years ago", ago, "calendar_years.calendar_year", "count")
    past.formula("trended_ulae", "ULAE, drifted to today", "paid_ulae * (1 + trend) ** years_ago")
    indicated = history.average(options, "trended_ulae", "basis")

    # Schedule P's Part 1 alone has no calendar year, but has each accident year's ULAE to date.
    listed = years.present & known(basis.years["paid_ulae"] + basis.paid_to_date)
    listed[:, :FIRST_YEAR_COLUMN] = False
    years.data("is_covered", "Has ULAE to date", listed, "accident_years.paid_ulae", "flag")
    to_date = only(listed, basis.years["paid_ulae"])
    years.data("ulae_paid", "ULAE paid to date", to_date, "accident_years.paid_ulae")
    paid = only(listed, basis.paid_to_date)
    years.data("loss_paid", "Loss paid to date", paid, "accident_years.paid_loss")
    all_paid = "loss_paid + ceded_paid" if "ceded_paid" in years else "loss_paid"
    done = years.formula("done", "Work done to date", f"{all_paid} + to_pay - base")
    since_inception = summary.formula(
        "inception_ratio",
        "Ratio over the accident years",
        "total(accident_years.ulae_paid, accident_years.is_covered) "
        "/ total(accident_years.done, accident_years.is_covered)",
        "ratio",
    )
    has_inception = (row_total(done, listed) > 0) & (since_inception > 0)
    selected = history.offer_selection(options.numbers(lambda o: o.ratio), indicated)
    summary.formula(
        "ratio", "Ratio used", "first(selected_ratio, indicated_ratio, inception_ratio)", "ratio"
    )
    by_inception = ~known(selected) & ~any_in_row(history.used) & has_inception
    history.require(known(selected) | by_inception, indicated, classical.NEEDS_PAID)
    sheet.note(by_inception, "No calendar year gives a ratio, so it is the accident years'.")


def _add_standard_error(history: History) -> None:
    """What the ledger leaves open: the opening share, and the ratio. The range is built on it."""
    summary, level = history.sheet.summary, log(history.years["year_ratio"])
    counted = latest(known(level) & np.logical_not(history.odd), _SCATTER_YEARS)
    count = only(counted.sum(axis=1) >= _FEWEST_YEARS, counted.sum(axis=1))
    apart = level - (row_total(level, counted) / count)[:, None]
    scatter = first(np.sqrt(row_total(apart**2, counted) / count), _USUAL_SCATTER)
    summary.data("scatter", "Scatter of the yearly ratios", scatter, _FITTED_TO, "ratio")
    on_known = "(total(accident_years.to_pay) - total(accident_years.to_open)) / total_base"
    summary.formula(
        "standard_error",
        "Standard error, as a share of the reserve",
        f"((opening_error * {on_known}) ** 2 + scatter ** 2) ** 0.5",
        "ratio",
    )


LOSS_EFFORT = Method(
    name="loss_effort",
    title="Loss effort",
    description="Paid ULAE over the cost of the claims opened and the loss paid, applied to the "
    "unreported claims and unpaid loss. Reserve changes do not count as work, and odd years are "
    "left out.",
    source="This project's own, after Conger and Nolibos (2003).",
    inputs=(*classical.INPUTS, "triangles", "ibnr_split", "ceded_work"),
    settings=STATED_OPENING,
    options=LossEffortOptions,
    compute=compute,
)

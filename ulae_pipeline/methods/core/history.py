"""The ratio of paid ULAE to some measure of work, year by year, and its selection."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from ulae_pipeline.derive.arrays import (
    any_in_row,
    differ,
    distinct_rows,
    divide,
    first,
    known,
    listing,
    only,
    through_last,
)
from ulae_pipeline.derive.development import is_excluded, years_to_average
from ulae_pipeline.derive.share_fit import Prior, ShareFit
from ulae_pipeline.derive.unseen_work import UNSEEN_WORK
from ulae_pipeline.derive.usual_years import fit_ledger
from ulae_pipeline.methods.core.evaluate import Figures, evaluate
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.methods.core.sheet import Section, Sheet, Style
from ulae_pipeline.methods.core.window import Window, choose_years, flag_window
from ulae_pipeline.model.derived_tables import CalendarYears
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative

# A selection this many times off the history is more often a slip than a judgement.
_SURPRISING_FACTOR = 3.0

Trend = Annotated[float, Field(gt=-0.5, lt=0.5)]
NEEDS_PAID_ULAE = (
    "Needs paid_ulae by calendar year: a ledger, last year's statement, or on the net basis the "
    "Underwriting and Investment Exhibit."
)


class RatioOptions(Averaging):
    ratio: Annotated[float, Field(ge=0)] | None = None
    """The selected ratio, in place of the average."""


class CostOptions(Averaging):
    trend: Trend | None = None
    """Yearly growth in the cost of a unit of work. Default: fitted to up to ten years."""


class UnitCostOptions(CostOptions):
    unit_cost: NonNegative | None = None
    """The selected cost of a unit of work, at the valuation year's prices."""


class History(Section):
    """The `years` section: one row for each calendar year that has paid ULAE.

    Where only the company's ULAE is known, the row holds the company's figures.
    """

    def __init__(self, sheet: Sheet, pooled_on: Sequence[str] = ()) -> None:
        """The company's figures serve only if all its lines have the columns `pooled_on`."""
        book = sheet.book
        self.calendar = book.by_calendar_year(CalendarYears)
        own, company = self.calendar["paid_ulae"], self.calendar["company_paid_ulae"]
        is_own = known(own) & ~known(company)
        # Once a line has its own ULAE, the company's earlier years would only dilute it.
        is_superseded = known(company) & through_last(is_own)
        self.is_pooled = known(company)
        for name in pooled_on:
            self.is_pooled &= known(book.company_total(self.calendar[name], known(company)))
        self.is_allocated = known(company) & ~self.is_pooled
        # After a line's own years, the company's are scaled to it so as not to outweigh them.
        self._scale = np.where(any_in_row(is_own)[:, None], divide(own, company), 1.0)
        paid_ulae = only(~is_superseded, np.where(self.is_pooled, company * self._scale, own))
        self.years: Section = sheet.section("years", "calendar_year", book.years, known(paid_ulae))
        super().__init__(sheet, self.years.name, self.years.row_kind, self.years.labels)
        # What to ask for if no year has a measure of work. The last quantity to say so decides.
        self.needs = "a measure of work"
        source = "calendar_years.paid_ulae, calendar_years.company_paid_ulae"
        self.years.data("paid_ulae", "Paid ULAE", paid_ulae, source)
        self.used: Flags = np.zeros(own.shape, dtype=bool)
        self._window = Window(*[self.used] * 4)
        self.odd: Any = None  # segment by year, once the ledger has been fitted
        self._own: dict[str, Floats] = {}

    def data(
        self,
        item: str,
        label: str,
        cells: Any,
        source: str,
        style: Style = "amount",
        of_company: Any = np.nan,
    ) -> Floats:
        """`of_company` serves in a year where the lines' own figures give no sum."""
        self._own[item] = self._shaped(cells)
        return self.years.data(item, label, self.pooled(cells, of_company), source, style)

    def pooled(self, cells: Any, of_company: Any = np.nan) -> Any:
        if not self.is_pooled.any():
            return cells
        of_company = first(self.book.company_total(cells, self.is_pooled), of_company)
        return np.where(self.is_pooled, of_company * self._scale, cells)

    def _take(self, item: str, quantity: Quantity, cells: Any) -> None:
        self.needs = quantity.needs or self.needs
        if self.is_pooled.any() and quantity.adds_up:
            self._own[item] = self._shaped(cells)
            cells = self.pooled(cells, quantity.of_company(self.book))
        quantity.add_to(self.years, item, cells)

    def weigh(self, item: str, label: str, formula: str) -> None:
        """Adds work that a line's own weights measure. A company's is the sum of its lines'."""
        formula = self._pruned(formula)
        if self.is_pooled.any():
            figures = self.sheet.figures
            own = Figures(figures["years"].keys, figures["years"].present, dict(self._own))
            of_line = evaluate({**figures, "years": own}, "years", item, formula)
            of_company = self.book.company_total(of_line, self.is_pooled) * self._scale
            on_these = evaluate(figures, "years", item, formula)
            if (is_apart := self.is_pooled & differ(of_company, on_these)).any():
                more = np.where(is_apart, of_company - on_these, 0.0)
                source = "calendar_years.company_paid_ulae, calendar_years.paid_loss"
                self.years.data("other_weights", "Added by other lines' weights", more, source)
                formula += " + other_weights"
        self.years.formula(item, label, formula)

    def fit(
        self, options: PerSegment[Averaging], volumes: Floats, prior: Prior, usable: Any = True
    ) -> tuple[ShareFit, Flags]:
        """The shares that the ledger suggests, and the years that they are fitted to.

        An average taken after this leaves out odd years and stale ones.
        """
        book = self.book
        paid_ulae = only(usable & ~is_excluded(options, book.years), self.years["paid_ulae"])
        fit, fitted, self.odd, has_unseen_work = fit_ledger(book, paid_ulae, volumes, prior)
        self.sheet.note(has_unseen_work, UNSEEN_WORK)
        return fit, fitted

    def average(
        self, options: PerSegment[Averaging], expense: str, work: str, style: Style = "ratio"
    ) -> Floats:
        """Adds the yearly ratios and their average, `indicated_ratio`."""
        sheet, years, summary = self.sheet, self.years, self.sheet.summary
        name = "Ratio" if style == "ratio" else "Unit cost"
        years.formula("year_ratio", name, f"{expense} / {work}", style)
        is_simple = options.flags(lambda o: o.average == "simple")
        excluded = is_excluded(options, sheet.book.years)
        named = options.numbers(lambda o: len(set(o.exclude_years)))
        sheet.flag(
            named > excluded.sum(axis=1),
            "warning",
            "excluded_year_not_in_data",
            lambda s: (
                f"exclude_years names "
                f"{listing(np.setdiff1d(options.of(s).exclude_years, sheet.book.years))}, outside "
                f"the years valued, {sheet.book.years[0]} to {sheet.book.as_of}."
            ),
        )
        has_both = known(years[expense] + years[work])
        usable = has_both & ~excluded & ~(is_simple[:, None] & (years[work] == 0))
        lacks_work, count = years.present & ~has_both, years_to_average(options)
        self._window = choose_years(usable, lacks_work, excluded, count, self.odd)
        self.used = self._window.used
        years.input("used", "In the average", self.used, "{method}.latest, exclude_years", "flag")
        summary.input("is_simple", "Simple average", is_simple, "{method}.average", "flag")
        total = f"total(years.{work}, years.used)"
        summary.formula(
            "indicated_ratio",
            f"Average {name.lower()}",
            f"mean(years.year_ratio, years.used) if is_simple else "
            f"total(years.{expense}, years.used) / {total}",
            style,
        )
        self._describe(is_simple)
        return only(
            np.where(self.used, years[work], 0.0).sum(axis=1) > 0, summary["indicated_ratio"]
        )

    def select(
        self,
        options: PerSegment[RatioOptions],
        expense: str,
        work: str,
        needs: str = "",
        item: str = "ratio",
        label: str = "Ratio used",
    ) -> None:
        """Adds `ratio`: the user's, else the average of `expense` over `work`."""
        indicated = self.average(options, expense, work)
        selected = self.offer_selection(options.numbers(lambda o: o.ratio), indicated)
        self.sheet.summary.formula(item, label, "first(selected_ratio, indicated_ratio)", "ratio")
        self.require(known(selected), indicated, needs)

    def select_cost(
        self, options: PerSegment[Any], expense: str, work: str, name: str = "unit cost"
    ) -> None:
        """The same, for a method that prices units of work and has the option `unit_cost`."""
        indicated = self.average(options, expense, work, "number")
        self.select_unit_cost(options.numbers(lambda o: o.unit_cost), indicated, self.needs, name)

    def select_unit_cost(
        self, selected: Floats, indicated: Floats, needs: str, name: str = "unit cost"
    ) -> None:
        summary = self.sheet.summary
        summary.input("selected_cost", f"Selected {name}", selected, "{method}.unit_cost", "number")
        summary.formula(
            "ratio", f"{name.capitalize()} used", "first(selected_cost, indicated_ratio)", "number"
        )
        self.flag_window(~known(selected))
        self.require(known(selected), indicated, needs)

    def offer_selection(self, selected: Floats, indicated: Floats) -> Floats:
        sheet = self.sheet
        sheet.summary.input("selected_ratio", "Selected ratio", selected, "{method}.ratio")
        factor = divide(selected, indicated)
        is_far = (factor > _SURPRISING_FACTOR) | (factor < 1 / _SURPRISING_FACTOR)
        sheet.flag(
            np.where(known(factor), is_far, selected > 1),
            "warning",
            "selection_far_from_history",
            lambda s: (
                f"The selected {sheet.method} ratio, {selected[s]:g}, is far from "
                + (f"the average of {indicated[s]:.4g}" if known(indicated[s]) else "the usual")
                + ". Ratios are fractions: 15.6% is 0.156."
            ),
        )
        self.flag_window(~known(selected))
        sheet.note(known(selected), "The selected ratio is used.")
        return selected

    def require(self, has_other_ratio: Flags, indicated: Floats, needs: str = "") -> None:
        sheet, left_out = self.sheet, self._window.left_out
        sheet.require(has_other_ratio | self.years.present.any(axis=1), NEEDS_PAID_ULAE)
        sheet.require(
            has_other_ratio | self.used.any(axis=1) | ~any_in_row(left_out),
            lambda s: (
                f"No year is fit to average: in {listing(sheet.book.years[left_out[s]])} "
                "paid_ulae or paid_loss is not above zero, or the years' ratios are too far apart "
                "to tell which is usual. Name the odd year in exclude_years, or select a ratio."
            ),
        )
        sheet.require(
            has_other_ratio | self.used.any(axis=1),
            f"Needs {needs or self.needs} in a year that has paid_ulae and is not excluded.",
        )
        sheet.require(
            has_other_ratio | known(indicated),
            "The ratio's denominator is zero or negative over the years averaged. Select a ratio, "
            "or average other years.",
        )

    def flag_window(self, relies_on_it: Flags) -> None:
        flag_window(self.sheet, self._window, self.years.present, relies_on_it)

    def _describe(self, is_simple: Flags) -> None:
        sheet, used = self.sheet, self.used
        # Most segments share a handful of windows, so each is worded once.
        windows, which = distinct_rows(np.column_stack([is_simple, used]))
        words = [
            f"{'Simple' if window[0] else 'Weighted'} average of "
            f"{listing(sheet.book.years[window[1:]], most=12)}."
            for window in windows
        ]
        positions = which.tolist()
        sheet.note(used.any(axis=1), lambda s: words[positions[s]])
        sheet.note((used & self.is_pooled).any(axis=1), "The ratio is the whole company's.")
        sheet.note(
            any_in_row(used & self.is_allocated),
            "Not every line has counts, so this one's ULAE is the company's shared by loss paid.",
        )

"""Case reserves and IBNR by the year in which claims were created, as Resony takes them."""

from statistics import fmean

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, listing, only, row_total
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN, UNASSIGNED_COLUMN
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.disposals import (
    created_year_triangle,
    open_ended_age,
    ratios_by_age,
)
from ulae_pipeline.model.derived_tables import CalendarYears
from ulae_pipeline.model.keys import UNASSIGNED, Floats
from ulae_pipeline.tracing import missing, zeros

_CASE, _CASE_AND_DCC = "triangles.case_loss", "triangles.case_loss, triangles.paid_dcc_in_year"


class CreatedYears:
    """The `ages` and `years` tables, and what goes in them. IBNR has the unassigned row."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, book, options = sheet, sheet.book, sheet.options
        triangle, has_both = created_year_triangle(book)
        self.triangle, sheet.splits_by_accident_year = triangle, ~has_both
        self._by_report = has_both | (book.segments.origin == "report").to_numpy()
        case, oldest = triangle.diagonal(triangle["case_loss"]), open_ended_age(triangle, options)
        opening, paid = triangle.before(triangle["case_loss"]), triangle["paid_dcc_in_year"]
        has_history = triangle.any(known(opening + paid))
        sheet.require(
            known(row_total(case, triangle.is_valued))
            & (has_history | options.flags(lambda o: o.expense_ratios)),
            "Needs case_loss and paid_dcc by created (report) year, or by accident year, at two or "
            "more year-ends.",
        )
        self._ratios = ratios = ratios_by_age(triangle, oldest, options)
        self.ages = sheet.ages(book.ages <= oldest[:, None])
        self.average_survival = Quantity("Average survival", _CASE, "ratio").of(ratios.survival)
        selected = options.lists(lambda o: o.survival_ratios, len(book.ages))
        selected = only(book.ages < oldest[:, None], selected)
        self.own_survival = Setting("Selected survival", "{method}.survival_ratios").of(selected)
        self.average_f = Quantity("Average F", _CASE_AND_DCC, "ratio").of(ratios.expense)
        self.direct = Quantity("DCC over opening case", _CASE_AND_DCC, "ratio", find=self._direct)

        self._ibnr = book.by_calendar_year(CalendarYears)["ibnr_loss"][:, -1]
        self.on_ibnr = Setting("Selected IBNR factor", "{method}.ibnr_factor", find=self._on_ibnr)
        is_unassigned, group = book.origins == UNASSIGNED, oldest[:, None]
        age = np.where(book.origin_ages == 0, group, np.minimum(book.origin_ages, group))
        self.age = Quantity("Age in years", "triangles.accident_year", "count").of(age)
        self.case = Quantity("Case reserves for loss", _CASE).of(np.where(is_unassigned, 0.0, case))
        ibnr = np.where(is_unassigned, first(self._ibnr, 0.0)[:, None], 0.0)
        self.ibnr = Quantity("IBNR loss", "calendar_years.ibnr_loss").of(ibnr)

    def years(self) -> Section:
        """Once the IBNR factor is known, since IBNR that takes none has no row."""
        factor, present = self.sheet.summary["ibnr_factor"], self.triangle.is_valued
        self.sheet.require(
            ~(np.abs(self._ibnr) > 0) | known(factor),
            "No factor can be taken for IBNR. Select ibnr_factor.",
        )
        present[:, UNASSIGNED_COLUMN] = np.abs(self._ibnr * factor) > 0
        return self.sheet.accident_years(present, "created_year")

    def require_factors(self) -> None:
        ages = self.ages
        lacking = ages.present & ~known(ages["cost"] + ages["survival"])
        self.sheet.require(
            known(self.sheet.summary["reserve"]),
            lambda s: (
                f"No ratio can be taken from {listing(12 * ages.keys[lacking[s]]) or 12} months: "
                "case reserves are zero, missing or do not fall there. Select ratios, or a lower "
                "oldest_age."
            ),
        )

    def case_at_quarter_end(self, quarter: str) -> tuple[Setting, Setting]:
        """The case reserves that the user expects: of today's created years, and of the new one."""
        book, given = self.sheet.book, self.sheet.options.map(lambda o: o.quarter_end_case)
        case = given.by_year(lambda g: g.get(quarter, {}), np.append(book.origins, book.as_of + 1))
        case[:, UNASSIGNED_COLUMN] = 0.0
        is_given = any(quarter in each for each in given.profiles)
        older = Setting(f"Case at {quarter.upper()}", "{method}.quarter_end_case", "amount")
        new = older.called(f"New year's case at {quarter.upper()}")
        return older.of(case[:, :-1] if is_given else None), new.of(
            case[:, -1] if is_given else None
        )

    def _direct(self, ages: Section) -> Floats:
        direct = only(~known(ages["f"]), self._ratios.direct)
        said = "Where case reserves did not fall, DCC paid over opening case reserves replaces F."
        self.sheet.note(any_in_row(ages.present & known(direct)), said)
        return direct

    def _on_ibnr(self, summary: Section) -> Floats:
        sheet, share = self.sheet, summary["first_year_share"]
        selected = sheet.options.numbers(lambda o: o.ibnr_factor)
        sheet.require(
            (share == 0) | known(summary["first_year_ratio"]) | known(selected),
            "Needs ibnr_first_year_ratios, since ibnr_first_year_share is set.",
        )
        is_counted = ~self._by_report & (share == 0) & ~known(selected)
        sheet.flag(
            ~self._by_report,
            "info",
            "resony_on_accident_years",
            "resony is meant for created (report) years and is run here on accident years, whose "
            "case reserves already develop with late claims. IBNR takes no factor unless one is "
            "selected.",
        )
        sheet.flag(
            ~is_counted & ~known(self._ibnr),
            "warning",
            "resony_without_ibnr",
            "There is no ibnr_loss, so resony covers reported claims only.",
        )
        return np.where(is_counted, 0.0, selected)


@Setting("DCC over that loss", "{method}.ibnr_first_year_ratios")
def FIRST_YEAR_RATIO(summary: Section) -> Floats:
    ratios = summary.sheet.options.map(lambda o: o.ibnr_first_year_ratios)
    return ratios.numbers(lambda given: fmean(given) if given else None)


class EarlierYearEnds:
    """For each earlier year-end: DCC paid since on its created years, and what is still held."""

    def __init__(self, years: Section, triangle: Triangle) -> None:
        book = years.book
        shape = (book.size, len(book.origins), len(book.years))
        paid, is_listed = zeros(shape), np.zeros(shape, dtype=bool)
        cells = (triangle.segment, triangle.origin_column, triangle.year_column)
        paid[cells], is_listed[cells] = triangle["paid_dcc_in_year"], True
        # Axis 1 becomes "created in or before", and axis 2 "paid in or after".
        up_to = np.cumsum(paid, axis=1)[:, FIRST_YEAR_COLUMN:]
        up_to = only(is_listed.any(axis=1, keepdims=True), up_to)
        since = np.cumsum(up_to[:, :, ::-1], axis=2)[:, :, ::-1]
        after = np.concatenate([since[:, :, 1:], missing((*since.shape[:2], 1))], axis=2)
        paid_since = np.diagonal(after, axis1=1, axis2=2)
        on_case = np.where(years.present, years["on_case"], 0.0)
        held = np.cumsum(on_case, axis=1)[:, FIRST_YEAR_COLUMN:]
        # Prior must not have taken in any year created after the year-end in question.
        oldest = years.present[:, FIRST_YEAR_COLUMN:].argmax(axis=1)[:, None]
        is_later = np.arange(len(book.years)) >= oldest - 1
        is_apart = ~years.present[:, PRIOR_COLUMN, None] | is_later
        present = known(paid_since) & is_apart & is_listed.any(axis=1)
        self.rows = years.sheet.section("run_off", "year_end", book.years, present)
        self.paid_since = Quantity("DCC paid since", "triangles.paid_dcc_in_year").of(paid_since)
        self.still_held = Quantity("Still held", _CASE).of(held)
        reserves = dcc_reserves(book, triangle["case_dcc"], triangle["ibnr_dcc"], triangle.segment)
        carried = Quantity("Carried then", "triangles.case_dcc, triangles.ibnr_dcc")
        self.carried = carried.of(triangle.total_by_year(sum(reserves)))

"""ULAE and loss paid since the book began, over the same accident years."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.inception import since_start
from ulae_pipeline.methods.core.quantity import Quantity
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Section, Sheet
from ulae_pipeline.model.derived_tables import UnpaidTotals
from ulae_pipeline.model.keys import Flags, Floats

# The expected form charges the whole gap between two ratios, over every past year, to the reserve.
_RATIOS_AGREE = 0.15


@Quantity("Known from inception", "accident_years.paid_ulae", "flag")
def IS_COVERED(years: Section) -> Flags:
    """The calendar years serve if they reach back to the start, and else the accident years."""
    return np.where(known(_ledger_ulae(years.book))[:, None], years.present, _listed(years))


@Quantity("ULAE paid from inception (M)", "accident_years.paid_ulae, calendar_years.paid_ulae")
def ULAE_FROM_INCEPTION(summary: Section) -> Floats:
    by_year = row_total(LossBasis(summary.book).years["paid_ulae"], _listed(summary))
    return first(_ledger_ulae(summary.book), by_year)


@Quantity("Loss paid from inception (P)", "accident_years.paid_loss, calendar_years.paid_loss")
def LOSS_FROM_INCEPTION(summary: Section) -> Floats:
    basis = LossBasis(summary.book)
    paid = np.where(
        known(_ledger_ulae(summary.book)),
        row_total(basis.paid, since_start(basis)),
        row_total(basis.paid_to_date, _listed(summary)),
    )
    return only(known(ULAE_FROM_INCEPTION.cells_for(summary)), paid)


@Quantity("Has ULAE to date", "accident_years.paid_ulae", "flag")
def HAS_ULAE_TO_DATE(years: Section) -> Flags:
    """Schedule P's Part 1 alone has no calendar year, but has each accident year's ULAE to date."""
    basis = LossBasis(years.book)
    return _listed(years) & known(basis.years["paid_ulae"] + basis.paid_to_date)


@Quantity("ULAE paid to date", "accident_years.paid_ulae")
def ULAE_TO_DATE(years: Section) -> Floats:
    return only(HAS_ULAE_TO_DATE.cells_for(years), LossBasis(years.book).years["paid_ulae"])


@Quantity("Loss paid to date", "accident_years.paid_loss")
def LOSS_TO_DATE(years: Section) -> Floats:
    return only(HAS_ULAE_TO_DATE.cells_for(years), LossBasis(years.book).paid_to_date)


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


def _ledger_ulae(book: Book) -> Floats:
    basis = LossBasis(book)
    paid = row_total(basis.calendar["paid_ulae"], since_start(basis))
    return only(book[UnpaidTotals].from_inception.to_numpy(), paid)


def _listed(rows: Section) -> Flags:
    """The accident years with reserves, less Prior."""
    return rows.sheet.sections[ACCIDENT_YEARS].present & (rows.book.origin_ages > 0)

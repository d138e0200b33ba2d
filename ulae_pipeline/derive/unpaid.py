"""The reserves that ULAE ratios are applied to, on the same basis as the ratios themselves."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    amount,
    any_in_row,
    differ,
    divide,
    first,
    known,
    latest,
    only,
    row_total,
)
from ulae_pipeline.derive.balances import ValuationBalances
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book, Grid
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.inception import is_from_inception, unpaid_since_start
from ulae_pipeline.derive.pure_ibnr import find_pure_ibnr
from ulae_pipeline.derive.triangles.ultimates.estimates import estimated_segments
from ulae_pipeline.model.derived_tables import (
    CalendarYears,
    LossUltimates,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.step import Output

# Reserves outside this many years of payments are more likely in other units.
_PLAUSIBLE_YEARS_UNPAID = (0.01, 100.0)


def unpaid_losses(book: Book) -> Output:
    balances, calendar = ValuationBalances(book), book.by_calendar_year(CalendarYears)
    case_dcc, ibnr_dcc = dcc_reserves(book, balances["case_dcc"], balances["ibnr_dcc"])
    case_loss, ibnr_loss = balances["case_loss"], balances["ibnr_loss"]
    case_joint = first(case_loss + case_dcc, balances["case_loss_and_dcc"])
    ibnr_joint = first(ibnr_loss + ibnr_dcc, balances["ibnr_loss_and_dcc"])
    # Our own estimate of IBNR serves the methods, but it is not on anyone's books.
    dcc_is_estimated = known(balances["ibnr_dcc"][:, 0]) & ~book.flag("has_ibnr_dcc")
    includes_dcc = _includes_dcc(
        book, calendar, known(case_loss + ibnr_loss)[:, 0], known(case_joint + ibnr_joint)[:, 0]
    )
    basis = LossBasis(book, includes_dcc)

    case = np.where(includes_dcc[:, None], case_joint, case_loss)
    ibnr = np.where(includes_dcc[:, None], ibnr_joint, ibnr_loss)
    unpaid, ibnr = _complete_from_ultimates(book, balances.valued, basis, case, ibnr)
    pure_ibnr, pure_source = find_pure_ibnr(book, balances, ibnr, unpaid, basis)
    from_inception = is_from_inception(
        book, basis, unpaid[:, 0], case[:, 0], only(pure_source != "all IBNR", pure_ibnr[:, 0])
    )
    unpaid[:, 0] = first(unpaid[:, 0], only(from_inception, unpaid_since_start(basis)))

    columns = {
        "case": case,
        "ibnr": ibnr,
        "pure_ibnr": pure_ibnr,
        "unpaid": unpaid,
        "unpaid_loss": case_loss + ibnr_loss,
        "ibnr_loss": ibnr_loss,
        "unpaid_dcc": case_dcc + ibnr_dcc,
        "ibnr_dcc": ibnr_dcc,
    }
    totals = book.rows(
        includes_dcc=includes_dcc,
        from_inception=from_inception,
        pure_ibnr_source=pure_source,
        unpaid=unpaid[:, 0].copy(),
        carried_ulae=balances["carried_ulae"][:, 0],
        carried_dcc=only(~dcc_is_estimated, columns["unpaid_dcc"][:, 0]),
    )
    _report_one_dcc_reserve(book, dcc_is_estimated)
    _report_scale(book, basis, totals.unpaid.to_numpy())
    present = _assign_to_years(columns, balances.valued)
    by_year = book.long("accident_year", book.origins, present, **columns)
    return book.output({UnpaidLosses: by_year, UnpaidTotals: totals})


def _complete_from_ultimates(
    book: Book, valued: Flags, basis: LossBasis, case: Floats, ibnr: Floats
) -> tuple[Floats, Floats]:
    """Unpaid loss and IBNR. Where either reserve is missing, unpaid is ultimate less paid."""
    unpaid = first(case + ibnr, only(valued, basis.ultimate - basis.paid_to_date))
    estimates = book.by_accident_year(LossUltimates)
    is_alike = estimates.flags("includes_dcc") == basis.includes_dcc[:, None]
    unpaid = first(unpaid, only(is_alike, estimates["unpaid"]))
    by_years = row_total(unpaid, valued)
    # The one reserve that the user holds in total is not written down to fit our estimate.
    held = first(case[:, 0], ibnr[:, 0])
    is_short = estimated_segments(book) & ~known(unpaid[:, 0]) & (by_years < held)
    book.report(
        is_short & differ(by_years, held),
        "warning",
        "estimate_below_reserves",
        lambda s: (
            f"The estimate of unpaid loss, {amount(by_years[s])}, is below the "
            f"{amount(held[s])} of reserves in the ledger, so those are taken as all unpaid loss. "
            "Give both case_loss and ibnr_loss to use your own total."
        ),
    )
    unpaid[:, 0] = first(unpaid[:, 0], np.where(is_short, held, by_years))
    return unpaid, first(ibnr, unpaid - case)


def _report_scale(book: Book, basis: LossBasis, unpaid: Floats) -> None:
    recent = latest(known(basis.paid), 3)
    paid = divide(row_total(basis.paid, recent), recent.sum(axis=1))
    years = only((unpaid > 0) & (paid > 0), divide(unpaid, paid))
    book.report(
        (years < _PLAUSIBLE_YEARS_UNPAID[0]) | (years > _PLAUSIBLE_YEARS_UNPAID[1]),
        "warning",
        "implausible_reserves",
        lambda s: (
            f"Unpaid loss is {years[s]:.3g} times a year's payments. Check that one is not "
            "in dollars and the other in thousands."
        ),
    )


def _assign_to_years(columns: dict[str, Floats], valued: Flags) -> Flags:
    """Turns each total into the part that no accident year holds, so that rows add up."""
    is_split = any_in_row(valued)
    for name in ("case", "ibnr", "unpaid"):
        is_split &= known(row_total(columns[name], valued)) | ~known(columns[name][:, 0])
    present = valued & is_split[:, None]
    has_remainder = ~is_split
    for cells in columns.values():
        total, assigned = cells[:, 0].copy(), row_total(cells, present)
        is_apart = differ(total, assigned)
        cells[:, 0] = np.where(is_split, np.where(is_apart, total - assigned, 0 * total), total)
        has_remainder = has_remainder | is_apart
    present[:, UNASSIGNED_COLUMN] = has_remainder
    return present


def _includes_dcc(book: Book, calendar: Grid, has_loss: Flags, has_joint: Flags) -> Flags:
    """DCC is in both the ratio and its base, or in neither."""
    paid_joint = known(first(calendar["paid_loss_and_dcc"], calendar["company_paid_loss_and_dcc"]))
    has_paid = paid_joint | known(first(calendar["paid_loss"], calendar["company_paid_loss"]))
    pays_dcc = (latest(has_paid, 1) & paid_joint).any(axis=1)
    only_joint = calendar.flags("loss_includes_dcc").any(axis=1) & ~has_loss
    default = (has_joint & (pays_dcc | ~has_paid.any(axis=1) | ~has_loss)) | only_joint
    includes = book.scopes.flags(lambda s: s.include_dcc, default)
    by_default = ~known(book.scopes.numbers(lambda s: s.include_dcc))
    book.report(
        by_default & ~includes & pays_dcc & has_loss,
        "info",
        "dcc_left_out",
        "Paid DCC is given but DCC reserves are not, so ULAE ratios and their base are both on "
        "loss alone. Add case_dcc and ibnr_dcc to count DCC.",
    )
    book.report(
        by_default & ~includes & has_joint,
        "info",
        "dcc_left_out",
        "DCC reserves are given but paid DCC is not, so ULAE ratios and their base are both on "
        "loss alone. Add paid_dcc to count DCC.",
    )
    return includes


def _report_one_dcc_reserve(book: Book, is_estimated: Flags) -> None:
    has_case, has_ibnr = book.flag("has_case_dcc"), book.flag("has_ibnr_dcc")
    book.report(
        has_ibnr & ~has_case,
        "info",
        "one_dcc_reserve",
        "There is no case_dcc, so ibnr_dcc is taken as all unpaid DCC.",
    )
    book.report(
        has_case & ~has_ibnr & ~is_estimated & ~book.flag("from_claims"),
        "warning",
        "one_dcc_reserve",
        "There is no ibnr_dcc, so case_dcc is taken as all unpaid DCC. Add ibnr_dcc, or a column "
        "of zeros to confirm it.",
    )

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
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book, Grid
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.inception import is_from_inception, unpaid_since_start
from ulae_pipeline.model.claim_tables import LateReports
from ulae_pipeline.model.derived_tables import (
    AccidentYears,
    CalendarYears,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.step import Output

FROM_CLAIMS = "claim files"

# Reserves outside this many years of payments are more likely in other units.
_PLAUSIBLE_YEARS_UNPAID = (0.01, 100.0)


class _Balances:
    """A balance at the valuation, by accident year and in total. A supplied total wins."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.years = book.by_accident_year(AccidentYears)
        self.valued = self.years.flags("is_valued")
        self.supplied = Supplied(book)

    def __getitem__(self, name: str) -> Floats:
        """Segment by accident year, with the segment's total in the first column."""
        cells = only(self.valued, self.years[name])
        given = self.supplied.own(name)[:, -1]
        cells[:, UNASSIGNED_COLUMN] = first(given, row_total(cells, self.valued))
        return cells


def unpaid_losses(book: Book) -> Output:
    balances, calendar = _Balances(book), book.by_calendar_year(CalendarYears)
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
    unpaid = first(case + ibnr, only(balances.valued, basis.ultimate - basis.paid_to_date))
    unpaid[:, 0] = first(unpaid[:, 0], row_total(unpaid, balances.valued))
    pure_ibnr, pure_source = _pure_ibnr(book, balances, ibnr, basis)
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


def _pure_ibnr(
    book: Book, balances: _Balances, ibnr: Floats, basis: LossBasis
) -> tuple[Floats, Texts]:
    given = balances["pure_ibnr"]
    has_some = any_in_row(known(given))
    given = first(given, only(has_some[:, None] & (balances["ibnr_loss"] == 0), 0.0))
    given[:, 0] = first(given[:, 0], row_total(given, balances.valued))
    share = book.scopes.numbers(lambda s: s.pure_ibnr_share)
    of_ultimate = book.scopes.numbers(lambda s: s.pure_ibnr_of_latest_ultimate)
    chosen = first(share * ibnr[:, 0], of_ultimate * basis.ultimate[:, -1])
    is_chosen, claims_made = known(share) | known(of_ultimate), book.flag("claims_made")
    measured = _measured_pure_ibnr(book, balances.valued, basis)
    source = np.select(
        [claims_made, is_chosen, known(given[:, 0]), known(measured[:, 0] + ibnr[:, 0])],
        ["claims-made", "setting", "data", FROM_CLAIMS],
        "all IBNR",
    ).astype(object)
    is_measured = source == FROM_CLAIMS
    _report_measured(book, is_measured, measured[:, 0], ibnr[:, 0])
    given = np.where(is_measured[:, None], measured, given)
    total = np.select([claims_made, is_chosen], [0.0, chosen], first(given[:, 0], ibnr[:, 0]))

    # A total without accident years follows IBNR, or goes to the latest year if there is none.
    spread = first(divide(ibnr, ibnr[:, :1]), book.origins == book.as_of) * total[:, None]
    is_by_year = ((source == "data") | is_measured) & known(row_total(given, balances.valued))
    pure = np.where(
        is_by_year[:, None], given, np.where((source == "all IBNR")[:, None], ibnr, spread)
    )
    pure[:, 0] = total
    book.report(
        claims_made & (given[:, 0] > 0),
        "warning",
        "pure_ibnr_on_claims_made",
        "The line is claims-made, so the pure_ibnr in the data is not used. Set claims_made = "
        "false to use it.",
    )
    book.report(
        (book.segments.origin == "report") & (source == "all IBNR") & (np.abs(ibnr[:, 0]) > 0),
        "warning",
        "pure_ibnr_by_report_year",
        "All IBNR counts as pure, though by report year it is usually development on known claims, "
        "so the reserve may be too high. Set claims_made = true, or give pure_ibnr_share.",
    )
    book.report(
        has_some & (source == "all IBNR"),
        "warning",
        "pure_ibnr_incomplete",
        "pure_ibnr is missing for some accident years, so all IBNR counts as pure. Enter 0 where "
        "there is none.",
    )
    book.report(
        ~is_by_year & (source != "all IBNR") & (total > np.maximum(ibnr[:, 0], 0) * (1 + 1e-9)),
        "warning",
        "pure_ibnr_above_ibnr",
        lambda s: (
            f"Pure IBNR of {amount(total[s])} exceeds all IBNR of {amount(ibnr[s, 0])}. It "
            "is a part of IBNR, not an addition to it."
        ),
    )
    return pure, source


def _measured_pure_ibnr(book: Book, valued: Flags, basis: LossBasis) -> Floats:
    """By accident year, with the total in the first column."""
    share = book.by_accident_year(LateReports)["unreported_share"]
    cells = np.where(share == 0, 0.0, share * basis.ultimate)
    cells[:, UNASSIGNED_COLUMN] = row_total(cells, valued)
    return cells


def _report_measured(book: Book, is_measured: Flags, pure: Floats, ibnr: Floats) -> None:
    book.report(
        is_measured,
        "info",
        "pure_ibnr_measured",
        lambda s: (
            f"Pure IBNR is measured from the claims' report lags at {amount(pure[s])}, of "
            f"{amount(ibnr[s])} in all. The rest is development on known claims"
            + (", which is negative." if pure[s] > ibnr[s] else ".")
        ),
    )

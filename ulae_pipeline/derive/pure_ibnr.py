"""The part of IBNR that is for claims not yet reported, and where it is taken from."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    amount,
    any_in_row,
    divide,
    first,
    known,
    only,
    row_total,
)
from ulae_pipeline.derive.balances import ValuationBalances
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book
from ulae_pipeline.derive.triangles.ultimates.estimates import (
    estimated_segments,
    takes_reported_chain_ladder,
)
from ulae_pipeline.model.claim_tables import LateReports
from ulae_pipeline.model.keys import Flags, Floats, Texts

FROM_CLAIMS = "claim files"
# Of unpaid loss that is not split into case and IBNR: midway between all of it and none.
ASSUMED_IBNR_SHARE = 0.5


def find_pure_ibnr(
    book: Book, balances: ValuationBalances, ibnr: Floats, unpaid: Floats, basis: LossBasis
) -> tuple[Floats, Texts]:
    given = balances["pure_ibnr"]
    has_some = any_in_row(known(given))
    given = first(given, only(has_some[:, None] & (balances["ibnr_loss"] == 0), 0.0))
    given[:, 0] = first(given[:, 0], row_total(given, balances.valued))
    share = book.scopes.numbers(lambda s: s.pure_ibnr_share)
    of_ultimate = book.scopes.numbers(lambda s: s.pure_ibnr_of_latest_ultimate)
    is_chosen, claims_made = known(share) | known(of_ultimate), book.flag("claims_made")
    rests_on_ibnr = ~claims_made & (known(share) | ~known(first(of_ultimate, given[:, 0])))
    ibnr = _with_assumed_split(basis, balances.valued, ibnr, only(rests_on_ibnr[:, None], unpaid))
    chosen = first(share * ibnr[:, 0], of_ultimate * basis.ultimate[:, -1])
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
    # An estimate below zero is a saving on known claims: there are no fewer than none to come.
    is_saving = (total < 0) & ((source == "all IBNR") | known(share))
    is_saving &= estimated_segments(book) & ~takes_reported_chain_ladder(book)
    pure[is_saving] = 0.0
    book.report(
        is_saving,
        "warning",
        "negative_ibnr",
        lambda s: (
            f"Estimated IBNR is negative, {amount(ibnr[s, 0])}, so it is taken as a saving on "
            "known claims, and pure IBNR as nothing. If claims are still to be reported, give "
            "pure_ibnr or set pure_ibnr_of_latest_ultimate."
        ),
    )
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


def _with_assumed_split(basis: LossBasis, valued: Flags, ibnr: Floats, unpaid: Floats) -> Floats:
    """IBNR for the purpose of pure IBNR alone. The assumed amount is never stored as a reserve."""
    is_assumed = ~known(ibnr[:, 0]) & known(unpaid[:, 0])
    if not is_assumed.any():
        return ibnr
    assumed = first(ibnr, ASSUMED_IBNR_SHARE * unpaid)
    assumed[:, 0] = row_total(assumed, valued)

    def say(s: int) -> str:
        return (
            f"Unpaid loss of {amount(unpaid[s, 0])} is ultimate less paid. Where no case reserves "
            "split it, half is assumed to be IBNR. Add case_loss, or set "
            "pure_ibnr_of_latest_ultimate, to replace the assumption."
        )

    # A study of DCC alone has no reserve that rests on the split.
    matters = is_assumed & (unpaid[:, 0] != 0)
    basis.book.report(matters & basis.has_paid_ulae, "warning", "unpaid_not_split", say)
    basis.book.report(matters & ~basis.has_paid_ulae, "info", "unpaid_not_split", say)
    return np.where(is_assumed[:, None], assumed, ibnr)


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

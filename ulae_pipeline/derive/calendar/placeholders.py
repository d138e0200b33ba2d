"""Zeros and dashes that seem to stand for figures not known. Each is still used as zero."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, earlier, first, later, listing
from ulae_pipeline.derive.calendar.flows import Flows

_BLANK_IT = "Leave a figure blank if it is not known."


def report_placeholders(flows: Flows) -> None:
    book = flows.book
    paid = first(flows["paid_loss"], flows["paid_loss_and_dcc"])
    case = first(flows["case_loss"], flows["case_loss_and_dcc"])
    ibnr = first(flows["ibnr_loss"], flows["ibnr_loss_and_dcc"], 0.0)
    ulae = flows["paid_ulae"]

    # A statement prints every figure, so its zeros are meant.
    typed = ~book.flag("from_statement")[:, None]
    no_ulae = typed & (ulae == 0) & (paid > 0) & any_in_row(ulae > 0)[:, None]
    book.report(
        any_in_row(no_ulae),
        "warning",
        "zero_paid_ulae",
        lambda s: (
            f"Paid ULAE is zero in {listing(book.years[no_ulae[s]])}, though loss was paid, which "
            f"lowers any average that takes it in. {_BLANK_IT}"
        ),
    )

    has_nothing = typed & (case == 0) & (ibnr == 0)
    is_supplied = first(flows.given["case_loss"], flows.given["case_loss_and_dcc"]) == 0
    appears = has_nothing & is_supplied & (paid > 0) & (later(case + ibnr) > paid / 2)
    book.report(
        any_in_row(appears),
        "warning",
        "zero_reserves",
        lambda s: (
            f"Loss reserves are zero at {listing(book.years[appears[s]])} and large a year later, "
            f"so all of them count as incurred in that later year. {_BLANK_IT}"
        ),
    )

    vanishes = has_nothing & (paid == 0) & (earlier(case) > 0) & ~(np.abs(ulae) > 0)
    book.report(
        vanishes[:, -1],
        "warning",
        "empty_valuation",
        f"At {book.as_of} nothing is paid and nothing is owed, though reserves were held a year "
        f"before. If that year is not filled in yet, run with --as-of {book.as_of - 1}.",
    )

"""Says what was estimated and how, and why not where an estimate was wanted."""

import numpy as np

from ulae_pipeline.derive.arrays import amount, any_in_row, first, known, listing
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book
from ulae_pipeline.derive.triangles.ultimates.estimates import (
    AS_PAID,
    AS_REPORTED,
    CHOICES,
    NONE,
    PAID_BF,
    PAID_CL,
    REPORTED_BF,
    REPORTED_CL,
    UltimateEstimates,
)
from ulae_pipeline.derive.triangles.ultimates.projection import FROM_EARLIER_YEARS, STATED
from ulae_pipeline.derive.young_book import curve_remarks, missing_tail
from ulae_pipeline.model.keys import Flags, year_label

_IN_WORDS = {
    REPORTED_CL: "chain ladder on reported amounts",
    PAID_CL: "chain ladder on paid amounts",
    REPORTED_BF: "Bornhuetter-Ferguson on reported amounts",
    PAID_BF: "Bornhuetter-Ferguson on paid amounts",
    AS_REPORTED: "the amount reported to date, as the projection is lower",
    AS_PAID: "the amount paid to date, as the projection is lower",
}


def _years(book: Book, flagged: Flags) -> str:
    """One segment's accident years, with a range for three or more in a row."""
    years = book.origins[flagged]
    runs = np.split(years, np.flatnonzero(np.diff(years) != 1) + 1)
    return listing(
        f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(year_label, run))
        for run in runs
    )


def report_stale_ultimates(book: Book, is_stale: Flags) -> None:
    book.report(
        any_in_row(is_stale),
        "warning",
        "earlier_ultimate",
        lambda s: (
            f"Your ultimate for {_years(book, is_stale[s])} was valued before {book.as_of}, and is "
            "used as it stands. Bring it up to date, or remove it to have it estimated."
        ),
    )


def report_company_total(book: Book, has_total: Flags, is_estimated: Flags) -> None:
    opening = "The ledger gives IBNR for the whole company, which cannot be split by line"
    book.report(
        has_total & ~is_estimated,
        "warning",
        "ibnr_not_estimated",
        f"{opening}, and no estimate is put in its place. Give it by line, or set estimate_ibnr = "
        "true to estimate each line's from its triangles.",
    )
    book.report(
        has_total & is_estimated,
        "warning",
        "company_ibnr_not_used",
        f"{opening}, so it is not used. Give it by line to have it replace the estimate.",
    )


def report_estimates(estimates: UltimateEstimates, asked: Flags) -> None:
    book = estimates.book
    book.report(estimates.is_estimated, "warning", "ibnr_estimated", _Description(estimates))
    _report_not_estimated(estimates, asked)
    _report_settings_not_met(estimates)
    now = estimates.triangle.diagonal
    for name, projection, choices in (
        ("paid", estimates.paid, (PAID_CL, PAID_BF)),
        ("reported", estimates.reported, (REPORTED_CL, REPORTED_BF)),
    ):
        _report_thin(estimates, (estimates.choice == choices[0]) & (now(projection.is_thin) == 1))
        book.report(
            projection.is_wild & any_in_row(estimates.lacking),
            "warning",
            "wild_factors",
            f"The {name} factors are not believable: a large one rests on very small amounts, or "
            "together they add over ten times the losses to date. The automatic choice does not "
            f"use chain ladder on them. Select factors under [patterns.{name}].",
        )
        young = missing_tail(
            book,
            projection.pattern,
            now(estimates.losses.case),
            f"patterns.{name}",
            "the estimated ultimates leave out all later development",
        )
        curves = curve_remarks(projection.pattern, f"patterns.{name}", f"the {name} estimates")
        book.report(*young.within(_rests_on(estimates, name)))
        for remark in curves:
            book.report(*remark.within(estimates.is_estimated))


def _rests_on(estimates: UltimateEstimates, pattern: str) -> Flags:
    """The segments with an estimate from that pattern, even one that gave way to a floor."""
    has_reported = known(estimates.triangle.diagonal(estimates.reported.chain_ladder))
    has_reported &= ~estimates.reported.is_wild[:, None]
    choice, is_year = estimates.choice, estimates.book.origin_ages > 0
    is_floor = np.isin(choice, (AS_PAID, AS_REPORTED))
    on_reported = np.isin(choice, (REPORTED_CL, REPORTED_BF)) | (is_floor & has_reported)
    on_pattern = on_reported if pattern == "reported" else (choice != NONE) & ~on_reported
    return any_in_row(on_pattern & is_year)


class _Description:
    """The warning that goes with every estimate."""

    def __init__(self, estimates: UltimateEstimates) -> None:
        self.estimates, now = estimates, estimates.triangle.diagonal
        is_estimated = estimates.choice != NONE
        ibnr = np.where(is_estimated, now(estimates.ibnr_rows), 0.0).sum(axis=1)
        self.is_split = known(ibnr)
        unpaid = np.where(is_estimated, now(estimates.unpaid_rows), 0.0).sum(axis=1)
        self.total = first(ibnr, unpaid)

    def __call__(self, s: int) -> str:
        estimates, book = self.estimates, self.estimates.book
        choice, own = estimates.choice[s], estimates.own
        kind = "loss and DCC" if estimates.losses.with_dcc[s] else "loss"
        what = f"IBNR for {kind}" if self.is_split[s] else f"unpaid {kind}"
        size = f" at {amount(self.total[s])}" if known(self.total[s]) else ""
        said = [
            f"The data has no ultimates or IBNR for {_years(book, choice != NONE)}, so {what} is "
            f"estimated{size}.",
            *(self._method(s, each) for each in _IN_WORDS),
        ]
        if choice[PRIOR_COLUMN] in (AS_PAID, AS_REPORTED):
            gets = "nothing more to pay" if choice[PRIOR_COLUMN] == AS_PAID else "no IBNR"
            said.append(f"Prior is not developed, so it is taken to have {gets}.")
        if (kept := own.has_year[s] & estimates.valued[s]).any():
            said.append(f"Your own figures are used for {_years(book, kept)}.")
        if known(own.ledger_ibnr[s]):
            said.append(f"In total, the ledger's IBNR of {amount(own.ledger_ibnr[s])} is used.")
        said.append(
            "loss_ultimates.csv compares the methods. Supply your own ultimates, choose a method "
            "under [ultimates], or set estimate_ibnr = false."
        )
        return " ".join(filter(None, said))

    def _method(self, s: int, choice: int) -> str:
        estimates, book = self.estimates, self.estimates.book
        years = (estimates.choice[s] == choice) & (book.origin_ages > 0)
        if not years.any():
            return ""
        words = _IN_WORDS[choice]
        if choice in (PAID_BF, REPORTED_BF):
            projection = estimates.paid if choice == PAID_BF else estimates.reported
            sources = list(dict.fromkeys(projection.expected_from[s, years]))
            words += f", with expected losses from {' or '.join(sources)}"
            if FROM_EARLIER_YEARS in sources:
                words += " (if the book's size has changed, give earned_premium or exposure)"
        if years.sum() == (estimates.choice[s] != NONE).sum():
            return f"It uses {words}."
        return f"For {_years(book, years)} it uses {words}."


def _report_thin(estimates: UltimateEstimates, is_thin: Flags) -> None:
    book = estimates.book
    book.report(
        any_in_row(is_thin),
        "warning",
        "thin_chain_ladder",
        lambda s: (
            f"Chain ladder is far from the expected losses for {_years(book, is_thin[s])}, where "
            "it has little to develop or a very large factor. Under [ultimates], method = "
            '"automatic" uses Bornhuetter-Ferguson for such years.'
        ),
    )


def _report_not_estimated(estimates: UltimateEstimates, asked: Flags) -> None:
    book, losses, now = estimates.book, estimates.losses, estimates.triangle.diagonal
    has_figure = known(now(first(losses.paid, losses.reported)))
    left = estimates.unestimated
    is_supplied = any_in_row(estimates.valued) & ~any_in_row(estimates.lacking)
    has_total = known(estimates.own.ledger_ibnr)

    def why(s: int) -> str:
        if not has_figure[s].any():
            return (
                "Ultimates cannot be estimated, because there is no paid or reported loss by "
                f"accident year at {book.as_of}. Add a loss triangle, or your own IBNR."
            )
        if not estimates.has_pattern[s]:
            return (
                "Ultimates cannot be estimated, because no accident year shows its losses at two "
                "year-ends in a row. Add earlier valuations, or select factors under "
                "[patterns.paid] or [patterns.reported]."
            )
        return (
            f"Ultimates cannot be estimated for {_years(book, left[s])}: the loss to date is "
            "missing, or a factor to ultimate is missing, not above zero or not believable. Supply "
            "those ultimates, or select factors under [patterns.paid] or [patterns.reported]."
        )

    fails = any_in_row(left) & (asked | (estimates.has_pattern & any_in_row(has_figure)))
    fails |= asked & ~any_in_row(estimates.valued)
    book.report(fails & ~has_total, "warning", "ibnr_not_estimated", why)
    book.report(
        asked & (is_supplied | (fails & has_total)),
        "info",
        "ibnr_not_estimated",
        lambda s: (
            "The data has its own ultimates or IBNR, so no estimate is used."
            + " loss_ultimates.csv shows the estimates beside them."
            * bool(is_supplied[s] and estimates.has_pattern[s])
        ),
    )


def _report_settings_not_met(estimates: UltimateEstimates) -> None:
    book = estimates.book
    is_estimated = (estimates.choice != NONE) & (book.origin_ages > 0)
    method = book.scopes.texts(lambda s: s.ultimates.method or "")
    names = np.array(CHOICES, dtype=object)
    differs = is_estimated & (names[estimates.choice] != method[:, None])
    differs &= np.isin(method, names[:NONE])[:, None]
    book.report(
        any_in_row(differs),
        "warning",
        "ultimates_setting_not_used",
        lambda s: (
            f"The method under [ultimates], {method[s]}, gives no figure for "
            f"{_years(book, differs[s])}, because the amounts or factors that it needs are "
            "missing. The automatic choice is used there."
        ),
    )
    ratio = book.scopes.numbers(lambda s: s.ultimates.expected_loss_ratio)
    unmet = is_estimated & known(ratio)[:, None] & (estimates.paid.expected_from != STATED)
    book.report(
        any_in_row(unmet),
        "warning",
        "ultimates_setting_not_used",
        lambda s: (
            f"The expected_loss_ratio under [ultimates] is not used for {_years(book, unmet[s])}. "
            "It needs earned_premium above zero for each accident year."
        ),
    )

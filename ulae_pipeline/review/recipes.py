"""The mixes of methods that the default tries, best first, and why."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.derived_tables import CalendarYears
from ulae_pipeline.model.keys import Flags, Texts
from ulae_pipeline.review.diagnostics.reading import stored

# Methods that are seldom far wrong together. The others are judged against their middle.
ANCHORS = {
    "ulae": ("paid_to_paid", "expected_paid", "kittel", "conger_nolibos", "claim_effort"),
    "dcc": (
        "resony",
        "dcc_development",
        "dcc_reported_development",
        "dcc_ratio",
        "dcc_bornhuetter_ferguson",
    ),
}
LAST_RESORT_DOUBT = 0.4
_YEARS_TO_FIT = 5


class Recipe(NamedTuple):
    """It serves `where` it is wanted and every one of its methods applies and is sound."""

    weights: dict[str, float]
    doubt: float  # of the logarithm, as measured on simulated books: see docs/accuracy.md
    reason: str | Texts
    where: Flags | bool = True


def recipes(book: Book, expense: str) -> list[Recipe]:
    return _for_ulae(book) if expense == "ulae" else _for_dcc(book)


def _for_ulae(book: Book) -> list[Recipe]:
    growth, is_changing = stored(book, "growth")
    is_growing = is_changing & (growth > 0)
    in_run_off, has_shock = stored(book, "run_off")[1], stored(book, "shock_year")[1]
    skew = np.select(
        [in_run_off, has_shock, is_growing, is_changing],
        [
            " Run-off distorts ratios to loss.",
            " A shock year distorts ratios to loss.",
            " Growth makes paid_to_paid high.",
            " Shrinkage distorts ratios to loss.",
        ],
        "",
    ).astype(object)
    is_pooled = known(book.by_calendar_year(CalendarYears)["company_paid_ulae"][:, -1])
    limit = np.where(is_pooled, "ULAE is not known by line", "Claim counts cannot be used")
    limit = limit.astype(object)
    by_effort = "Claim counts and payments both measure the work left." + skew
    return [
        Recipe(
            {"claim_effort": 0.6, "conger_nolibos": 0.4},
            0.19,
            "Claim counts and payments both measure the work left, but the ledger is too short "
            "to fit their mix." + skew,
            stored(book, "thin_data")[0] < _YEARS_TO_FIT,
        ),
        Recipe({"claim_effort": 0.8, "conger_nolibos": 0.2}, 0.17, by_effort),
        Recipe({"claim_effort": 1.0}, 0.17, by_effort),
        Recipe(
            {"conger_nolibos": 0.5, "expected_paid": 0.5},
            0.25,
            limit
            + ", so loss measures the work, as it is incurred and as it is expected to be paid.",
            ~is_growing,
        ),
        Recipe(
            {"conger_nolibos": 0.5, "paid_to_paid": 0.5},
            0.26,
            limit + ", and in run-off ratios to incurred and to paid loss err in opposite ways.",
            in_run_off,
        ),
        *(
            Recipe(
                {name: 1.0}, 0.25, limit + ", so loss incurred and paid measures the work." + skew
            )
            for name in ("conger_nolibos", "kittel")
        ),
        Recipe({"paid_to_paid": 1.0}, 0.28, "Only payments serve to measure the work." + skew),
    ]


def _for_dcc(book: Book) -> list[Recipe]:
    shift, has_shifted = stored(book, "case_adequacy")
    steady = np.where(known(shift), "show no shift", "cannot be tested for a shift").astype(object)
    on_payments = {"dcc_ratio": 0.5, "dcc_bornhuetter_ferguson": 0.5}
    return [
        Recipe(
            {"dcc_reported_development": 0.6, "dcc_ratio": 0.2, "dcc_bornhuetter_ferguson": 0.2},
            0.14,
            "Reported DCC leads and paid DCC steadies it; case reserves " + steady + ".",
            ~has_shifted,
        ),
        Recipe(
            on_payments,
            0.25,
            np.where(
                has_shifted,
                "Case reserves have shifted, so the selection rests on payments and ultimate loss.",
                "Reported DCC does not serve, so it rests on payments and ultimate loss.",
            ),
        ),
        Recipe(
            {"dcc_reported_development": 1.0},
            0.2,
            "Ratios of DCC to loss do not serve; case reserves " + steady + ".",
            ~has_shifted,
        ),
        Recipe(
            {"dcc_bornhuetter_ferguson": 1.0},
            0.3,
            "Of the methods that serve, it leans least on the latest year's few payments.",
        ),
    ]

"""The mixes of methods that the default tries, best first, and why."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, median
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import CalendarYears, Triangles
from ulae_pipeline.model.keys import Flags, Texts
from ulae_pipeline.review.diagnostics.reading import stored
from ulae_pipeline.review.estimates import Estimates

# Where no recipe serves, what these lack is what the user is asked for.
LEADS = {"ulae": "loss_effort", "dcc": "dcc_development"}
_CLOSE_ENOUGH = 2.0
_LITTLE = 0.2  # of what an accident year usually has at 12 months


class Recipe(NamedTuple):
    """It serves `where` it is wanted and every one of its methods applies and is sound."""

    weights: dict[str, float]
    # Of the logarithm, beyond what the book's own data shows: see docs/selection.md.
    deviation: float
    reason: str | Texts
    where: Flags | bool = True
    is_weak: bool = False  # so that it is given with a warning


def recipes(book: Book, estimates: Estimates) -> list[Recipe]:
    return _for_ulae(book, estimates) if estimates.expense == "ulae" else _for_dcc(book, estimates)


def _for_ulae(book: Book, estimates: Estimates) -> list[Recipe]:
    is_pooled = known(book.by_calendar_year(CalendarYears)["company_paid_ulae"][:, -1])
    limit = np.where(is_pooled, "ULAE is not known by line", "Claim counts cannot be used")
    lacks_loss = "Paid and unpaid loss cannot be used, so the selection rests on "
    return [
        Recipe(
            {"claim_effort": 0.75, "loss_effort": 0.25},
            0.05,
            "Your shares of effort price each activity, which claim counts measure best.",
            book.scopes.flags(lambda s: bool(s.methods.get("claim_effort", {}).get("shares"))),
        ),
        Recipe(
            {"claim_effort": 0.5, "loss_effort": 0.5},
            0.05,
            "One measures the work left in claims and the other in dollars, so they err in "
            "different ways.",
        ),
        Recipe(
            {"loss_effort": 1.0},
            0.15,
            limit.astype(object) + ", so the work is measured in dollars opened and paid.",
        ),
        Recipe({"claim_effort": 1.0}, 0.3, f"{lacks_loss}claim counts.", is_weak=True),
        *(
            # An odd year that stops loss_effort would throw these off, so they only fill a gap.
            Recipe(weights, 0.4, lacks_loss + what, ~known(estimates["paid_to_paid"]), True)
            for weights, what in (
                ({"expected_paid": 1.0}, "expected payments."),
                ({"loss_activity": 1.0}, "loss activity."),
                ({"brian": 0.5, "claim_staffing": 0.5}, "claim counts."),
            )
        ),
    ]


def _for_dcc(book: Book, estimates: Estimates) -> list[Recipe]:
    # Stronger case reserves make the reported method the higher of the two.
    gap = divide(estimates["dcc_cape_cod"], estimates["dcc_bornhuetter_ferguson"])
    in_all, in_dcc = (
        is_flagged & ((gap > 1) == (shift > 0))
        for shift, is_flagged in (stored(book, f"{of}case_adequacy") for of in ("", "dcc_"))
    )
    is_close = (gap < _CLOSE_ENOUGH) & (gap > 1 / _CLOSE_ENOUGH)
    # With one diagonal of DCC, the paid method borrows the loss pattern, which may not fit at all.
    has_own_pattern = known(estimates["dcc_development"])
    triangle = Triangle(book, book[Triangles])
    at_first = triangle.at_first_age(first(triangle["reported_dcc"], triangle["paid_dcc"]))
    has_little_yet = at_first[:, -1] < _LITTLE * median(at_first)

    def by_chain_ladder(method: str, deviation: float) -> list[Recipe]:
        reason = "Ultimate loss cannot be used, so DCC is developed by chain ladder."
        of_zero = f"{reason} That gives little for {book.as_of}, which has little DCC yet."
        return [
            Recipe({method: 1.0}, deviation, reason, ~has_little_yet),
            Recipe({method: 1.0}, 0.4, of_zero, is_weak=True),
        ]

    return [
        Recipe(
            {"dcc_cape_cod": 0.5, "dcc_bornhuetter_ferguson": 0.5},
            0.05,
            "Case reserves have shifted, so paid DCC gets as much weight as reported.",
            (in_all | in_dcc) & is_close & has_own_pattern,
        ),
        Recipe(
            {"dcc_bornhuetter_ferguson": 1.0},
            0.17,
            "Case reserves for DCC have shifted too far to be developed, so it rests on payments.",
            in_dcc
            & has_own_pattern
            & (np.abs(np.log1p(stored(book, "dcc_case_adequacy")[0])) > np.log(_CLOSE_ENOUGH)),
        ),
        Recipe(
            {"dcc_cape_cod": 1.0},
            0.02,
            "It takes known claims from their case reserves, and the rest from ultimate loss.",
        ),
        *by_chain_ladder("dcc_reported_development", 0.05),
        Recipe(
            {"dcc_bornhuetter_ferguson": 1.0},
            0.17,
            "Reported DCC cannot be used, so the selection rests on payments and ultimate loss.",
            has_own_pattern,
        ),
        *by_chain_ladder("dcc_development", 0.2),
        Recipe({"resony": 1.0}, 0.3, "DCC cannot be developed, so it follows the case reserves."),
    ]

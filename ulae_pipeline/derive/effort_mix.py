"""The shares of ULAE that the fits start from, before a line's own ledger moves them."""

import numpy as np

from ulae_pipeline.derive.arrays import first, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.share_fit import Prior, with_first_share
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.scope import Scope

# Each activity, and the figure that measures it.
ACTIVITIES = {
    "opening": "reported_claims",
    "maintaining": "time_open",
    "closing": "closed_claims",
    "paying": "paid",
}
# As with Brian's equal costs: a third each to opening a claim, seeing it through, and paying it.
_EQUAL_SHARES = np.array([1 / 3, 1 / 6, 1 / 6, 1 / 3])
_WAGE_TREND = 0.03
# The classical rule. Two times in three the share is then within 36% to 64%, and Conger and
# Nolibos' 70% is no great surprise.
_HALF, _HALF_DEVIATION = 0.5, 0.4


def effort_prior(book: Book, shares: Floats, trend: Floats) -> Prior:
    """Selected shares and a selected trend are held; where they are missing they are fitted."""
    opening = first(stated_opening(book), _EQUAL_SHARES[0])
    usual = with_first_share(np.tile(_EQUAL_SHARES, (book.size, 1)), opening)
    return Prior(
        shares=first(shares, usual),
        trend=first(trend, _WAGE_TREND),
        holds_shares=known(shares[:, 0]),
        holds_trend=known(trend),
        is_trended=np.array(list(ACTIVITIES)) != "paying",
    )


def opening_prior(opening: Floats, trend: Floats) -> Prior:
    """For two activities measured in dollars: opening claims, and all that follows."""
    share = first(opening, _HALF)
    return Prior(
        shares=np.column_stack([share, 1 - share]),
        trend=first(trend, 0.0),
        holds_shares=known(opening),
        holds_trend=known(trend),
        is_trended=np.ones(2, dtype=bool),
        share_deviation=_HALF_DEVIATION,
    )


# The keys of ulae.toml that can state it.
STATED_OPENING = ("opening_share", "methods.claim_effort.shares", "methods.conger_nolibos.weights")


def stated_opening(book: Book) -> Floats:
    """The opening share wherever the user has stated it. The default of 50% is no statement."""

    def stated(scope: Scope) -> float | None:
        if "opening_share" in scope.model_fields_set:
            return scope.opening_share
        places = (("claim_effort", "shares"), ("conger_nolibos", "weights"))
        lists = (scope.methods.get(method, {}).get(name) for method, name in places)
        return next((float(shares[0]) for shares in lists if shares), None)

    return book.scopes.numbers(stated)

"""The mix of opening, maintaining, closing and paying that a line's ledger suggests."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.share_fit import Prior, ShareFit, fit_shares, with_first_share
from ulae_pipeline.derive.unseen_work import without_unseen_work
from ulae_pipeline.model.keys import Flags, Floats

# Each activity, and the figure that measures it.
ACTIVITIES = {
    "opening": "reported_claims",
    "maintaining": "time_open",
    "closing": "closed_claims",
    "paying": "paid",
}
# About a third each to opening a claim, to seeing it through to its close, and to paying it.
_USUAL_SHARES = np.array([0.35, 0.25, 0.1, 0.3])
_USUAL_TREND = 0.03


class EffortMix(NamedTuple):
    fit: ShareFit
    used: Flags  # segment by year
    has_unseen_work: Flags


def effort_prior(book: Book, shares: Floats, trend: Floats) -> Prior:
    """Selected shares and a selected trend are held; where they are missing they are fitted."""
    # The 50/50 rule is a convention, so only an opening share that the user set is a prior.
    opening = book.scopes.numbers(
        lambda s: s.opening_share if "opening_share" in s.model_fields_set else _USUAL_SHARES[0]
    )
    usual = with_first_share(np.tile(_USUAL_SHARES, (book.size, 1)), opening)
    return Prior(
        shares=first(shares, usual),
        trend=first(trend, _USUAL_TREND),
        holds_shares=known(shares[:, 0]),
        holds_trend=known(trend),
        is_trended=np.array(list(ACTIVITIES)) != "paying",
    )


def fit_effort(book: Book, paid_ulae: Floats, volumes: Floats, prior: Prior) -> EffortMix:
    """`volumes` is segment by year by activity, in usual years. Missing ULAE leaves a year out."""
    has_work = (volumes * prior.shares[:, None]).sum(axis=2) > 0
    usable = (paid_ulae > 0) & has_work & (volumes >= 0).all(axis=2)
    used = without_unseen_work(book, paid_ulae, volumes, usable, prior)
    return EffortMix(fit_shares(paid_ulae, volumes, used, prior), used, any_in_row(usable & ~used))

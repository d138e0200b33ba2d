"""The mix of opening, maintaining, closing and paying that a line's ledger suggests."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, latest, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.share_fit import Prior, ShareFit, fit_shares, with_first_share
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
# A first year this much dearer than the later ones holds work on years that the data leaves out.
_UNSEEN_WORK = 1.3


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
        first(shares, usual), first(trend, _USUAL_TREND), known(shares[:, 0]), known(trend)
    )


def fit_effort(paid_ulae: Floats, volumes: Floats, starts_empty: Flags, prior: Prior) -> EffortMix:
    """`volumes` is segment by year by activity, in usual years. Missing ULAE leaves a year out."""
    work = (volumes * prior.shares[:, None]).sum(axis=2)
    used = (paid_ulae > 0) & (work > 0) & (volumes >= 0).all(axis=2)

    # A triangle without Prior starts from no claims, while the ledger may not.
    cost, later_half = divide(paid_ulae, work), latest(used, used.sum(axis=1) // 2)
    first_cost = row_total(cost, used & (used.cumsum(axis=1) == 1) & starts_empty)
    later_cost = divide(row_total(cost, later_half), later_half.sum(axis=1))
    has_unseen_work = first_cost > _UNSEEN_WORK * later_cost
    used = np.where(has_unseen_work[:, None], later_half, used)

    is_money = np.array(list(ACTIVITIES)) == "paying"
    return EffortMix(fit_shares(paid_ulae, volumes, used, prior, is_money), used, has_unseen_work)

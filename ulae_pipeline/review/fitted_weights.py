"""Conger and Nolibos' weights as the calendar history suggests them."""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, latest
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.claim_costs import FROM_PAYMENTS
from ulae_pipeline.derive.development import is_excluded
from ulae_pipeline.derive.share_fit import Prior, fit_shares
from ulae_pipeline.derive.unseen_work import UNSEEN_WORK, without_unseen_work
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.derived_tables import ClaimCostFlows, ClaimCostSources
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.review_tables import FittedWeights
from ulae_pipeline.model.step import Output

_YEARS = 10
_FEWEST_YEARS = 4
# The history identifies the weights when it halves the opening weight's standard deviation.
_ENOUGH_LEARNT = 0.75
# A weight of nothing could never move, so closing starts from this share of the later work.
_CLOSING_SEED = 0.1


def fit_weights(book: Book) -> Output:
    basis, flows = LossBasis(book), book.by_calendar_year(ClaimCostFlows)
    options = CONGER_NOLIBOS.options_for(book)
    stated = _stated_weights(book)
    has_closings = (book[ClaimCostSources].closed_source != FROM_PAYMENTS).to_numpy()
    seed = np.where(has_closings & (stated[:, 2] == 0), _CLOSING_SEED * stated[:, 1], 0.0)
    start = stated + seed[:, None] * np.array([0.0, -1.0, 1.0])

    paid_ulae = basis.calendar["paid_ulae"]
    volumes = np.dstack([flows["ultimate_reported"], basis.paid, flows["ultimate_closed"]])
    excluded = is_excluded(options, book.years)
    # A line's part of the company's ULAE is made from its paid loss, and would only echo it.
    usable = ~known(basis.calendar["company_paid_ulae"]) & (paid_ulae > 0) & ~excluded
    usable &= (volumes >= 0).all(axis=2) & ((volumes * start[:, None]).sum(axis=2) > 0)
    usable, never = latest(usable, _YEARS), np.zeros(book.size, dtype=bool)
    # The ratio may drift either way, as wages and losses inflate at different rates.
    prior = Prior(start, np.zeros(book.size), never, never, is_trended=np.ones(3, dtype=bool))
    used = without_unseen_work(book, paid_ulae, volumes, usable, prior)
    years, fit = used.sum(axis=1), fit_shares(paid_ulae, volumes, used, prior)
    is_identified = (years >= _FEWEST_YEARS) & (fit.learnt >= _ENOUGH_LEARNT)
    weights = np.where(is_identified[:, None], fit.shares, stated)

    def say(s: int) -> str:
        if years[s] < _FEWEST_YEARS:
            return (
                f"Not fitted: needs {_FEWEST_YEARS} years of the line's own paid ULAE, paid loss "
                f"and cost of claims reported, and there are {years[s]}. The prior stands."
            )
        if stated[s, 0] in (0, 1):
            return "Not fitted: an opening weight of 0 or 1 is taken as certain. The prior stands."
        if not is_identified[s]:
            return (
                "Claims reported and loss paid have moved too much in step, as in a steady book, "
                f"for {years[s]} years to tell the weights apart. The prior stands."
            )
        return (
            f"{years[s]} years put {weights[s, 0]:.0%} of ULAE on opening, against a prior of "
            f"{stated[s, 0]:.0%}. The split of the rest is less sure. conger_nolibos uses the "
            "prior until you set its weights."
        )

    rows = book.rows(
        opening=weights[:, 0],
        maintaining=weights[:, 1],
        closing=weights[:, 2],
        prior_opening=stated[:, 0],
        is_identified=is_identified,
        message=np.array([say(segment) for segment in range(book.size)], dtype=object)
        + np.where(any_in_row(usable & ~used), f" {UNSEEN_WORK}", "").astype(object),
    )
    return book.output({FittedWeights: rows})


def _stated_weights(book: Book) -> Floats:
    """Segment by opening, maintaining and closing. Reopening goes with maintaining."""
    chosen = CONGER_NOLIBOS.options_for(book).lists(lambda o: o.weights, 3)
    opening = first(chosen[:, 0], book.scopes.numbers(lambda s: s.opening_share))
    closing = first(chosen[:, 2], 0.0)
    return np.column_stack([opening, np.maximum(1 - opening - closing, 0), closing])

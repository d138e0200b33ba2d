"""The selection for a segment whose user has made none: a few methods, in round weights."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import amount, any_in_row, known, listing, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.review.diagnostics.series import median
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.recipes import ANCHORS, LAST_RESORT_DOUBT, recipes
from ulae_pipeline.review.tailoring import tailored_methods

# A method this many times above or below the middle of the anchors is not believed.
_WILD = 3.0
_FEWEST_ANCHORS = 3
_TAILORED_SHARE = 0.5
_STEPS = 20  # weights are multiples of 5%


class Default(NamedTuple):
    weights: Floats  # segment by method
    reason: Texts
    doubt: Floats  # the standard deviation of the logarithm of its error, on plentiful data


def default_selection(book: Book, estimates: Estimates, is_in_force: Flags) -> Default:
    """Findings are made only where it `is_in_force`."""
    methods, applies = np.array(estimates.methods), known(estimates.reserves)
    is_sound = applies & ~_is_wild(estimates)
    weights, passed_over = np.zeros(applies.shape), np.zeros(applies.shape, dtype=bool)
    reason, doubt = np.full(book.size, "", dtype=object), np.full(book.size, np.nan)
    for recipe in recipes(book, estimates.expense):
        mix = np.array([recipe.weights.get(name, 0.0) for name in estimates.methods])
        is_wanted = ~known(doubt) & recipe.where & applies[:, mix > 0].all(axis=1)
        passed_over |= is_wanted[:, None] & (mix > 0) & ~is_sound
        serves = is_wanted & is_sound[:, mix > 0].all(axis=1)
        weights[serves], doubt[serves] = mix, recipe.doubt
        reason[serves] = np.broadcast_to(np.asarray(recipe.reason, object), book.size)[serves]
    _fall_back(estimates, is_sound, Default(weights, reason, doubt))

    tailored, remark = tailored_methods(book, estimates)
    passed_over |= tailored & ~is_sound
    weights = _share_with(weights, tailored & is_sound)
    passed_over &= weights == 0
    for s in np.flatnonzero((tailored & is_sound).any(axis=1)).tolist():
        reason[s] = _with_tailored(reason[s], methods, weights[s], tailored[s] & is_sound[s])
    for s in np.flatnonzero(passed_over.any(axis=1)).tolist():
        reason[s] += (
            f" Left out as negative or far from the rest: {listing(methods[passed_over[s]])}."
        )
    book.report(
        passed_over.any(axis=1) & is_in_force,
        "warning",
        "method_left_out",
        lambda s: (
            "The default selection leaves out "
            + listing(
                f"{methods[m]} ({amount(estimates.reserves[s, m])})"
                for m in np.flatnonzero(passed_over[s])
            )
            + f": negative, or over {_WILD:g} times off the other methods. Check its inputs."
        ),
    )
    return Default(weights, reason + remark, doubt)


def _is_wild(estimates: Estimates) -> Flags:
    reserves = estimates.reserves
    anchors = np.column_stack([estimates[name] for name in ANCHORS[estimates.expense]])
    has_enough = (anchors > 0).sum(axis=1) >= _FEWEST_ANCHORS
    middle = only(has_enough, median(only(anchors > 0, anchors)))[:, None]
    return np.asarray((reserves < 0) | (reserves > _WILD * middle) | (reserves < middle / _WILD))


def _fall_back(estimates: Estimates, is_sound: Flags, default: Default) -> None:
    """Where no recipe serves, the middle method, or the middle two."""
    applies = known(estimates.reserves)
    rows = np.flatnonzero(~known(default.doubt) & applies.any(axis=1))
    has_sound = any_in_row(is_sound[rows])
    pool = np.where(has_sound[:, None], is_sound[rows], applies[rows])
    order, count = np.argsort(only(pool, estimates.reserves[rows]), axis=1), pool.sum(axis=1)
    for rank in ((count - 1) // 2, count // 2):
        default.weights[rows, order[np.arange(len(rows)), rank]] += 0.5
    default.doubt[rows] = LAST_RESORT_DOUBT
    default.reason[rows] = np.select(
        [~has_sound, applies[rows].sum(axis=1) == 1],
        ["Every method that applies is negative.", "No other method applies."],
        "None of the preferred methods serves, so this is the middle of the others.",
    )


def _share_with(weights: Floats, tailored: Flags) -> Floats:
    """Half to the tailored methods, or what they hold already if that is more."""
    held = (weights * tailored).sum(axis=1, keepdims=True)
    count = tailored.sum(axis=1, keepdims=True)
    share = np.where(count > 0, np.maximum(held, _TAILORED_SHARE), 0.0)
    others = weights * (1 - share) / np.where(held < 1, 1 - held, 1.0)
    return _rounded(np.where(tailored, share / np.maximum(count, 1), others))


def _rounded(weights: Floats) -> Floats:
    """To whole steps that still add up; the largest remainders round up."""
    steps = (weights * _STEPS).round(6)
    whole = np.floor(steps)
    rank = np.argsort(np.argsort(whole - steps, axis=1, kind="stable"), axis=1)
    return np.asarray(
        (whole + (rank < (steps - whole).sum(axis=1, keepdims=True).round())) / _STEPS
    )


def _with_tailored(reason: str, methods: Texts, weights: Floats, tailored: Flags) -> str:
    share, names = weights[tailored].sum(), listing(methods[tailored & (weights > 0)], most=3)
    own = f"Your own figures for {names} get {share:.0%} of the weight."
    return own if share > 1 - 1e-9 else f"{reason} {own}"

"""The selection for a segment whose user has made none: a few methods, in round weights."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import amount, any_in_row, known, listing, median, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.recipes import LEADS, recipes
from ulae_pipeline.review.tailoring import has_categories
from ulae_pipeline.tracing import missing, zeros

# A method this many times above or below loss_effort is not believed.
_WILD = 3.0
_APART = 1.5
_CATEGORIES_SHARE = 0.5


class Default(NamedTuple):
    weights: Floats  # segment by method; all zero where there is no default
    reason: Texts  # for the weights, or for there being none
    deviation: Floats  # the standard deviation of the logarithm of its error, on plentiful data


def default_selection(book: Book, estimates: Estimates, is_in_force: Flags) -> Default:
    """The first recipe that serves. Findings are made only where it `is_in_force`."""
    methods, applies = np.array(estimates.methods), known(estimates.reserves)
    is_sound = applies & ~_is_wild(estimates)
    weights, passed_over = zeros(applies.shape), np.zeros(applies.shape, dtype=bool)
    reason, deviation = np.full(book.size, "", dtype=object), missing(book.size)
    is_weak = np.zeros(book.size, dtype=bool)
    for recipe in recipes(book, estimates):
        mix = np.array([recipe.weights.get(name, 0.0) for name in estimates.methods])
        is_wanted = ~known(deviation) & recipe.where & applies[:, mix > 0].all(axis=1)
        passed_over |= is_wanted[:, None] & (mix > 0) & ~is_sound
        serves = is_wanted & is_sound[:, mix > 0].all(axis=1)
        weights[serves], deviation[serves], is_weak[serves] = mix, recipe.deviation, recipe.is_weak
        reason[serves] = np.broadcast_to(np.asarray(recipe.reason, object), book.size)[serves]
    default = Default(weights, reason, deviation)
    if estimates.expense == "ulae":
        _share_with_categories(book, estimates, is_sound, default)

    for s in np.flatnonzero(any_in_row(passed_over)).tolist():
        reason[s] += (
            f" Left out as negative or far from the rest: {listing(methods[passed_over[s]])}."
        )
    book.report(
        any_in_row(passed_over) & is_in_force,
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
    if estimates.expense == "dcc":
        _report_disagreement(book, estimates, estimates.weighted(weights), is_in_force)
    wanted = _what_is_wanted(estimates)
    book.report(
        is_weak & is_in_force,
        "warning",
        "weak_default",
        lambda s: (
            f"The default {estimates.expense.upper()} may be far out. {reason[s]} {wanted[s]}"
        ),
    )
    lacks = ~known(deviation)
    opening = np.where(any_in_row(applies), "No method is sound enough for a default. ", "")
    reason[lacks] = opening.astype(object)[lacks] + wanted[lacks] + reason[lacks]
    return default


def _is_wild(estimates: Estimates) -> Flags:
    reserves = estimates.reserves
    # Only loss_effort can judge the others: one odd year throws the rest off together.
    anchor = estimates["loss_effort"] if estimates.expense == "ulae" else np.nan
    middle = np.reshape(only(anchor > 0, anchor), (-1, 1))
    return np.asarray((reserves < 0) | (reserves > _WILD * middle) | (reserves < middle / _WILD))


def _report_disagreement(book: Book, estimates: Estimates, default: Floats, where: Flags) -> None:
    middle = median(estimates.reserves)
    book.report(
        where & ((default > _APART * middle) | (default < middle / _APART)),
        "warning",
        "dcc_methods_disagree",
        lambda s: (
            f"The default DCC reserve, {amount(default[s])}, is far from the middle of the "
            f"methods, {amount(middle[s])}. A catastrophe, one large suit, a slow start or a "
            "change in case reserving does that. Compare them, and choose under [dcc_selection]."
        ),
    )


def _what_is_wanted(estimates: Estimates) -> Texts:
    """The input that would give a sound default."""
    lead = LEADS[estimates.expense]
    otherwise = "Give each accident year's ultimate_loss."
    return np.where(known(estimates[lead]), otherwise, estimates.obstacles(lead))


def _share_with_categories(
    book: Book, estimates: Estimates, is_sound: Flags, default: Default
) -> None:
    column = estimates.methods.index("expense_categories")
    is_set_up, is_skewed = has_categories(book, estimates)
    is_set_up &= known(default.deviation)
    shares = is_set_up & ~is_skewed & is_sound[:, column]
    default.weights[shares] *= 1 - _CATEGORIES_SHARE
    default.weights[shares, column] = _CATEGORIES_SHARE
    default.reason[shares] += " Your expense categories get half of the weight."
    default.reason[is_set_up & ~shares] += (
        " Your expense categories get no weight: growth or an odd year distorts their ratios."
    )

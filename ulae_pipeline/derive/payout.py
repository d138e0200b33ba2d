"""When each accident year's unpaid loss will be paid, by the paid pattern."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, earlier, first, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.patterns import pattern_grid
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.tracing import floats

_NOTHING_LEFT = 1e-9


class Payout(NamedTuple):
    shares: Floats  # segment by accident year by the age of payment; missing without a pattern
    age_now: Ints  # segment by accident year
    has_recoveries: Flags  # the pattern falls somewhere, which a payout cannot


def payout_by_age(book: Book, present: Flags, ages: Ints) -> Payout:
    """`ages` runs at least two past the book's. Past the pattern, all pays next year."""
    oldest = (present * book.origin_ages).max(axis=1, keepdims=True)
    # Prior, and amounts without an accident year, count as one year past the oldest.
    age_now = np.where(book.origin_ages == 0, oldest + 1, book.origin_ages)
    pattern = pattern_grid(book, "paid")
    cumulative = pattern["cumulative"]
    # A first year that pays nothing has no factor, and its share is simply none.
    is_known = known(cumulative) | ~pattern.present | (book.ages == 1)
    has_pattern = any_in_row(known(cumulative)) & is_known.all(axis=1)
    share = floats(np.ones((book.size, len(ages))))
    share[:, : len(book.ages)] = np.where(pattern.present, first(divide(1, cumulative), 0.0), 1.0)
    steady = np.maximum.accumulate(np.clip(share, 0, 1), axis=1)
    to_come = 1 - np.take_along_axis(steady, age_now - 1, axis=1)
    is_done = to_come <= _NOTHING_LEFT
    steps = steady - earlier(steady, 0.0)
    shares = steps[:, None, :] / np.where(is_done, np.inf, to_come)[:, :, None]
    shares *= ages > age_now[:, :, None]
    shares[*np.nonzero(is_done), age_now[is_done]] = 1.0
    shares[~has_pattern] = np.nan
    return Payout(shares, age_now, any_in_row(steady != share))

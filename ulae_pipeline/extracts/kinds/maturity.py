"""Whether figures by plain years mature as accident years do, or keep in step as a ledger's do."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.labels.measures import Label, parse_label
from ulae_pipeline.extracts.labels.qualified import part_label
from ulae_pipeline.extracts.labels.titles import valuation_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.model.keys import Floats, Ints

RESERVES = ("case", "ibnr", "reserve", "unpaid")
# How many times further from paid the latest accident year is than the oldest.
_STEEPNESS = 4


def label_of(text: str, block: Block) -> Label:
    own = block.options.mapped(text) or text
    return (part_label(own) or [parse_label(own)])[0]


class Maturity:
    """`figures` has a row for each of `years`, and a column for each of `labels`."""

    def __init__(self, block: Block, labels: Sequence[Label], years: Ints, figures: Floats) -> None:
        self._has_ulae = any(each.subject == "ulae" for each in labels)
        self._is_dated = valuation_in_titles(block.titles + block.surroundings) is not None
        by_year = pd.DataFrame(figures, index=years)[years > 0].groupby(level=0).sum(min_count=1)

        def total(*states: str) -> Floats:
            wanted = [e.state in states and e.subject not in ("ulae", "count") for e in labels]
            return np.asarray(by_year.loc[:, wanted].sum(axis=1, min_count=1), dtype=float)

        self._paid, self._unpaid = total("paid"), total(*RESERVES)
        if np.isnan(self._unpaid).all():
            self._unpaid = total("reported", "case incurred", "incurred", "ultimate") - self._paid

    @property
    def may_be_by_accident_year(self) -> bool:
        paid, unpaid = self._paid, self._unpaid
        if len(paid) < 2 or not unpaid[-1] > max(unpaid[0], 0):
            return False
        is_exhibit = self._is_dated and not self._has_ulae
        if np.isnan(paid).all():
            return bool(is_exhibit and unpaid[-1] > _STEEPNESS * unpaid[0])
        is_steep = unpaid[-1] * paid[0] > _STEEPNESS * unpaid[0] * paid[-1]
        return bool(is_steep and (is_exhibit or paid[-1] < paid[-2]))

    @property
    def is_by_accident_year(self) -> bool:
        """It has one valuation date and no ledger's expense, and its latest year has paid less."""
        is_exhibit = self._is_dated and not self._has_ulae
        return bool(self.may_be_by_accident_year and is_exhibit and self._paid[-1] < self._paid[-2])

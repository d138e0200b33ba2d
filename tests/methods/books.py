"""Synthetic books that obey a method's assumptions exactly, so that the true reserve is known."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST, LAST, AGES = 2009, 2020, 4


@dataclass
class ExactBook:
    """Every claim of a year costs the same. Patterns are cumulative and end at 1 by age 4."""

    growth: float = 0.0
    reported: tuple = (1, 1, 1, 1)
    closed: tuple = (0.3, 0.6, 0.9, 1)
    claims: float = 1000
    severity: float = 5.0

    def __post_init__(self):
        years = np.arange(FIRST, LAST + 1)
        valuations = np.arange(FIRST, LAST + AGES)
        index = pd.MultiIndex.from_product(
            [years, valuations], names=["accident_year", "valuation_year"]
        )
        rows = index.to_frame(index=False).query("valuation_year >= accident_year")
        age = np.minimum(rows.valuation_year - rows.accident_year, AGES - 1)
        claims = self.claims * (1 + self.growth) ** (rows.accident_year - FIRST)
        reported, closed = claims * np.take(self.reported, age), claims * np.take(self.closed, age)
        self.rows = rows.assign(
            reported_claims=reported,
            closed_claims=closed,
            open_claims=reported - closed,
            paid_loss=closed * self.severity,
            case_loss=(reported - closed) * self.severity,
            ibnr_loss=(claims - reported) * self.severity,
            exposure=claims,
        )
        by_year = self.rows.groupby("accident_year")
        self.opened = by_year.reported_claims.diff().fillna(self.rows.reported_claims)
        self.settled = by_year.closed_claims.diff().fillna(self.rows.closed_claims)
        self.pending = self.rows.open_claims
        self.age = self.rows.valuation_year - self.rows.accident_year + 1

    def inflated(self, cost, trend):
        return cost * (1 + trend) ** (self.rows.valuation_year - LAST)

    def known(self, **more):
        return self.rows.assign(**more)[self.rows.valuation_year <= LAST]

    def unpaid(self, cost):
        return cost[self.rows.valuation_year > LAST].sum()

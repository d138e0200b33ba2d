"""How Schedule P is laid out: its lines, its columns and the sums that they obey."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ulae_pipeline.model.keys import Floats
from ulae_pipeline.tracing import missing

THOUSAND = 1000.0
SUMMARY = "SUMMARY"

LINES = {
    "A": "Homeowners/farmowners",
    "B": "Private passenger auto liability",
    "C": "Commercial auto liability",
    "D": "Workers' compensation",
    "E": "Commercial multiple peril",
    "F1": "Medical professional liability, occurrence",
    "F2": "Medical professional liability, claims-made",
    "G": "Special liability",
    "H1": "Other liability, occurrence",
    "H2": "Other liability, claims-made",
    "I": "Special property",
    "J": "Auto physical damage",
    "K": "Fidelity and surety",
    "L": "Other",
    "M": "International",
    "N": "Nonproportional assumed property",
    "O": "Nonproportional assumed liability",
    "P": "Nonproportional assumed financial lines",
    "R1": "Products liability, occurrence",
    "R2": "Products liability, claims-made",
    "S": "Financial and mortgage guaranty",
    "T": "Warranty",
    "U": "Pet insurance",
}
CLAIMS_MADE_LINES = frozenset({"F2", "H2", "R2"})
TWO_YEAR_LINES = frozenset("IJKLST")
FIRST_YEAR_WITH_TEN_FOR_ALL = 2024

# The number of printed columns in each part.
PARTS = {"1": 36, "2": 12, "3": 12, "4": 10, "5.1": 10, "5.2": 10, "5.3": 10}
EXHIBITS = ("Liabilities", "UI Part 2", "UI Part 2A", "UI Part 3")

# A table as a grid: Prior, ten accident years with the statement's own last, then Totals.
YEARS_SHOWN = 10
PRIOR_SLOT = 0
TOTALS_SLOT = YEARS_SHOWN + 1
SLOTS = YEARS_SHOWN + 2

# Part 1's direct-and-assumed column for each measure. The ceded column is the next one.
PART_1_AMOUNTS = {
    "earned_premium": 1,
    "paid_loss": 4,
    "paid_dcc": 6,
    "paid_ulae": 8,
    "case_loss": 13,
    "ibnr_loss": 15,
    "case_dcc": 17,
    "ibnr_dcc": 19,
    "carried_ulae": 21,
}
PART_1_COUNTS = {"reported_claims": 12, "open_claims": 25}
POOLING_COLUMN = 34

# Each total column of Part 1 and its terms; a negative column number is subtracted.
PART_1_IDENTITIES = {
    3: (1, -2),
    11: (4, -5, 6, -7, 8, -9),
    24: (13, -14, 15, -16, 17, -18, 19, -20, 21, -22),
    26: (4, 6, 8, 13, 15, 17, 19, 21),
    27: (5, 7, 9, 14, 16, 18, 20, 22),
    28: (26, -27),
}
# Columns with a figure on the Totals row.
TOTALLED = {"1": (*range(4, 12), *range(13, 26), 32, 33, 35, 36), "2": (11, 12)}


class Footing(NamedTuple):
    """One printed sum and its recomputation, for a stack of tables: arrays of table by slot."""

    column: int
    rule: str
    printed: Floats
    computed: Floats
    terms: int

    @property
    def tolerance(self) -> float:
        return rounding_tolerance(self.terms)


def rounding_tolerance(terms: int) -> float:
    """How far a total can be from its terms when each of them is rounded on its own."""
    return (terms + 1) / 2


def own_footings(part: str, grids: Floats) -> Iterator[Footing]:
    """The sums within one part's tables, given as table by slot by column. NaN is not checked."""
    if part == "1":
        for column, terms in PART_1_IDENTITIES.items():
            computed = np.stack([np.sign(t) * grids[:, :, abs(t) - 1] for t in terms]).sum(axis=0)
            rule = " ".join(f"{'+' if t > 0 else '−'} {abs(t)}" for t in terms).removeprefix("+ ")
            yield Footing(column, f"columns {rule}", grids[:, :, column - 1], computed, len(terms))
    if part == "2":
        for column, earlier in ((11, 9), (12, 8)):
            computed = grids[:, :, 9] - grids[:, :, earlier - 1]
            computed[:, TOTALS_SLOT] = np.nan
            yield Footing(column, f"columns 10 − {earlier}", grids[:, :, column - 1], computed, 2)
    for column in TOTALLED.get(part, ()):
        rows = grids[:, :TOTALS_SLOT, column - 1]
        computed = missing(grids.shape[:2])
        computed[:, TOTALS_SLOT] = np.where(np.isnan(rows).all(1), np.nan, np.nansum(rows, 1))
        yield Footing(column, "the sum of its rows", grids[:, :, column - 1], computed, TOTALS_SLOT)

"""Paid ULAE as it is being put together, and a ledger's total of its categories."""

from dataclasses import dataclass, field

import numpy as np

from ulae_pipeline.derive.arrays import known, listing, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.tracing import missing


@dataclass
class PaidUlae:
    """Arrays of segment by year."""

    amount: Floats
    source: Texts
    company: Floats  # the company's ULAE, where its ratio serves the line
    categories: dict[str, Floats]
    company_losses: dict[str, Floats] = field(default_factory=dict)  # where no line has its own

    def take(self, where: Flags, amounts: Floats, source: str) -> None:
        self.amount = np.where(where, amounts, self.amount)
        self.source = np.where(where, source, self.source)


def all_categories(book: Book, categories: dict[str, Floats]) -> Floats:
    """Their sum. A category that skips a year between two others leaves that year missing."""
    total = missing((book.size, len(book.years)))
    if not categories:
        return total
    cells = np.stack(list(categories.values()))
    is_known = known(cells)
    skipped = np.logical_or.accumulate(is_known, axis=2) & ~is_known & is_known.any(axis=0)
    book.report(
        skipped.any(axis=(0, 2)),
        "warning",
        "missing_category",
        lambda s: (
            f"The ledger has no {listing(np.array(list(categories))[skipped[:, s].any(axis=1)])} "
            f"in {listing(book.years[skipped[:, s].any(axis=0)])}, so the categories give no total "
            "there. Enter 0 if nothing was paid."
        ),
    )
    return only(is_known.any(axis=0) & ~skipped.any(axis=0), np.nansum(cells, axis=0))

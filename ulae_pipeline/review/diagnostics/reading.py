"""One diagnostic's result for every segment."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.review_tables import Diagnostics


class Diagnostic(NamedTuple):
    name: str
    value: Floats  # missing where it cannot be tested
    is_flagged: Flags
    seen: Callable[[int], str]
    effect: Callable[[int], str]  # said only where it is flagged
    needs: str

    def messages(self) -> Texts:
        messages = np.full(len(self.value), f"Not tested: needs {self.needs}.", dtype=object)
        for s in np.flatnonzero(known(self.value)).tolist():
            messages[s] = f"{self.seen(s)} {self.effect(s)}" if self.is_flagged[s] else self.seen(s)
        return messages


def stored(book: Book, name: str) -> tuple[Floats, Flags]:
    """A diagnostic's value and flag for each segment, read back from its table."""
    rows = book[Diagnostics]
    is_wanted = (rows["diagnostic"] == name).to_numpy()
    return rows["value"].to_numpy()[is_wanted], rows["is_flagged"].to_numpy()[is_wanted]

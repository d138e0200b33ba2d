"""Many companies hold one DCC reserve and not two. Then the one is the whole."""

import numpy as np

from ulae_pipeline.derive.arrays import first, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.keys import Flags, Floats, Ints


def dcc_reserves(
    book: Book, case: Floats, ibnr: Floats, segment: Ints | None = None
) -> tuple[Floats, Floats]:
    """Case and IBNR for DCC, with nothing for the kind that a segment's data never has.

    The arrays are segment by year, unless `segment` says whose each value is.
    """
    whose = np.arange(book.size)[:, None] if segment is None else segment

    def held(own: Floats, other: Floats, has_own: Flags) -> Floats:
        return own if has_own.all() else first(own, only(known(other) & ~has_own[whose], 0.0))

    return held(case, ibnr, book.flag("has_case_dcc")), held(ibnr, case, book.flag("has_ibnr_dcc"))

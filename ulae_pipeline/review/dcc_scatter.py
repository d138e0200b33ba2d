"""How far DCC's run-off may stray, judged by how unevenly the book's past DCC has come in."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, earlier, fill_forward, known, later, only
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.tracing import missing


def dcc_standard_error(book: Book, is_reported: Flags) -> Floats:
    """An amount, by the additive model: each age's variance grows with the year's size."""
    triangle = Triangle(book, book[Triangles])
    if not triangle.has("paid_dcc"):
        return missing(book.size)
    years = book.by_accident_year(AccidentYears)
    to_date = np.where(
        is_reported[triangle.segment], triangle["reported_dcc"], triangle["paid_dcc"]
    )
    step, sizes = to_date - triangle.before(to_date), years["ultimate_loss"]
    # Without any ultimate loss, the years are taken to be of one size.
    sizes = np.where(known(sizes).any(axis=1, keepdims=True), sizes, 1.0)
    size = triangle.of_origin(sizes)
    counted = known(step) & (size > 0) & ~triangle.is_prior
    steps, squares, exposure, count = triangle.totals_by_age(
        counted, step, divide(step**2, size), size, counted.astype(np.float64)
    )
    variance = divide(np.maximum(squares - steps**2 / exposure, 0), count - 1)
    # One figure has no variance. It takes that of the age before, or its own size if it is larger
    # than that age's step, since then it is no part of a dying pattern.
    is_lone = (count == 1) & (np.abs(steps / exposure) > np.abs(earlier(steps / exposure)))
    variance = np.fmax(fill_forward(variance), only(is_lone, squares))
    is_open = years.flags("is_valued") & (sizes > 0)
    # The years that have each age still to come are those that are younger now.
    younger = np.where(is_open, sizes, 0.0)[:, FIRST_YEAR_COLUMN:][:, ::-1].cumsum(axis=1)
    by_age = later(variance) * younger * (1 + younger / later(exposure))
    return only(known(by_age).any(axis=1), np.sqrt(np.nansum(by_age, axis=1)))

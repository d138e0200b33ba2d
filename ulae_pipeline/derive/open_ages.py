"""How old the open claims are, in whole years since the end of their accident year."""

import numpy as np

from ulae_pipeline.derive.arrays import divide
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import Triangles
from ulae_pipeline.model.keys import Floats


def mean_open_age(book: Book) -> Floats:
    """Segment by calendar year, at its end; 0 where no claim is open."""
    triangle = Triangle(book, book[Triangles])
    claims = triangle["open_claims"]
    total = triangle.total_by_year(claims)
    age = np.where(triangle.is_prior, triangle.of_year(_age_of_prior(triangle)), triangle.age - 1)
    return np.where(total == 0, 0.0, divide(triangle.total_by_year(claims * age), total))


def ages_at_valuation(book: Book) -> Floats:
    """Segment by accident year."""
    triangle = Triangle(book, book[Triangles])
    return np.where(book.origin_ages == 0, _age_of_prior(triangle)[:, -1:], book.origin_ages - 1.0)


def _age_of_prior(triangle: Triangle) -> Floats:
    """Segment by calendar year: a year older than the oldest accident year listed then."""
    return triangle.largest_by_year(triangle.age.astype(np.float64))

"""Chain ladder on paid ULAE by accident year.

ULAE is treated as a paid loss triangle would be. Each accident year's payments are assumed to grow
from one age to the next as those of the earlier years did:

    factor             = ULAE paid to the next age / ULAE paid to this age, on the same years
    factor to ultimate = product of the factors from this age on x tail
    reserve            = sum over accident years of (ULAE paid to date x (factor to ultimate - 1))

**It needs** cumulative paid ULAE by accident year, either actual or allocated.

**Use it** when ULAE is really recorded by accident year, and the triangle is old enough to show its
whole run-off.

**Distrust it** when ULAE by accident year is an allocation, because the factors then only mirror
the rule that made it. There is no tail unless you set `tail`, and Prior is not developed, so the
reserve is too low while the oldest years still have open claims.

It takes the usual settings of a development pattern. One annual statement has only one diagonal of
ULAE, and so no link ratios. The factors are then taken from allocated ULAE per unit of ultimate
loss at each age, and applied to the paid A&O of Schedule P Part 1.

**Example.** The factor from 12 to 24 months is 150 / 100 = 1.5. With no tail, accident year 2024 is
complete, and the reserve is 120 x (1.5 - 1).

>>> example("ulae_development", experience='''
...     accident_year  valuation_year  paid_ulae
...     2024           2024            100
...     2024           2025            150
...     2025           2025            120
... ''')
60.0
"""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, divide, first, known, later, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.development import link_ratios, oldest_age, select_factors
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import UlaeByAccidentYear
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development


def compute(sheet: Sheet, options: PerSegment[Development]) -> None:
    """Selects factors from the paid ULAE triangle, and develops each accident year with them."""
    book, basis = sheet.book, LossBasis(sheet.book)
    triangle = Triangle(book, book[UlaeByAccidentYear])
    actual, allocated = triangle["paid_ulae"], triangle["allocated_to_date"]
    has_actual = triangle.any(known(actual) & (triangle.valuation_year == book.as_of))
    to_date = np.where(has_actual[triangle.segment], actual, allocated)
    oldest = oldest_age(triangle, to_date)

    # The data's own amounts and allocated ones are never linked to each other.
    indicated = link_ratios(triangle, to_date, options)
    lacks_links = ~any_in_row(known(indicated))
    if lacks_links.any():
        indicated = np.where(lacks_links[:, None], _from_allocation(triangle, basis), indicated)
    pattern = select_factors(indicated, oldest, options)
    chain_ladder.develop_paid(
        sheet, basis.years, pattern, triangle.diagonal(to_date), "ulae_by_accident_year.paid_ulae"
    )
    sheet.note(~has_actual, "The triangle is allocated, so the method mirrors the allocation rule.")
    sheet.note(
        has_actual & lacks_links & known(indicated).any(axis=1),
        "With one diagonal, factors come from allocated ULAE per unit of ultimate loss by age.",
    )


def _from_allocation(triangle: Triangle, basis: LossBasis) -> Floats:
    """Factors implied by each age's ULAE per unit of its accident years' size."""
    paid, size = triangle["paid_ulae_in_year"], triangle.of_origin(basis.ultimate)
    both = known(paid + size)
    all_paid, all_size = triangle.totals_by_age(both, paid, size)
    cost = divide(all_paid, all_size)
    to_date = np.cumsum(first(cost, only(all_size == 0, 0.0)), axis=1)
    return only(row_total(cost, known(cost))[:, None] > 0, divide(later(to_date), to_date))


ULAE_DEVELOPMENT = Method(
    name="ulae_development",
    title="ULAE development",
    description="Paid ULAE by accident year, developed to ultimate by chain ladder, less paid.",
    source="Zubulake (1984).",
    inputs=("triangles", "calendar_years", "unpaid_losses", "ulae_by_accident_year"),
    options=Development,
    compute=compute,
)

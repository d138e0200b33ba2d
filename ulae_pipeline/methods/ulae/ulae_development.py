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

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.diagonal import valued_years
from ulae_pipeline.methods.data.triangles import UlaeTriangle
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development


def compute(sheet: Sheet, options: PerSegment[Development]) -> None:
    years = valued_years(sheet)
    triangle = UlaeTriangle(years)
    years.take(age=AGE, paid=triangle.paid)
    develop_years(years, triangle.factors)
    years.formula("ultimate", "Ultimate", "paid * to_ultimate")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else 0")
    sheet.summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


ULAE_DEVELOPMENT = Method(
    name="ulae_development",
    title="ULAE development",
    description="Paid ULAE by accident year, developed to ultimate by chain ladder, less paid.",
    source="Zubulake (1984).",
    inputs=("triangles", "calendar_years", "unpaid_losses", "ulae_by_accident_year"),
    options=Development,
    compute=compute,
)

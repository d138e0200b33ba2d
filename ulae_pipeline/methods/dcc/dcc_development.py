"""Chain ladder on paid DCC.

DCC is recorded by claim, so it has a triangle of its own and can be developed as loss is. Each
accident year's payments are expected to grow as the earlier years' did from the same age:

    factor   = paid DCC at the next age / paid DCC at this age, over the years that have both
    ultimate = paid DCC x the product of the factors from the year's age on x tail factor
    reserve  = sum over accident years of (ultimate - paid DCC)

**It needs** paid DCC by accident year at two year-ends in a row, or at one with selected factors.

**Use it** when DCC is paid in a steady pattern, or as a check that depends neither on case reserves
nor on ultimate loss.

**Distrust it** when little is paid early, because a large factor then multiplies a small and
unsteady amount. There is no tail unless you set one, so the reserve is too low if the oldest year
is still paying.

The Prior row is not developed and gets no reserve. A finding says when that matters.

**Example.** The factor from 12 to 24 months is 100 / 40 = 2.5, and 2024 is taken to be complete.
The reserve is 50 x 2.5 - 50.

>>> example("dcc_development", triangle='''
...     accident_year  valuation_year  paid_dcc
...     2024           2024            40
...     2024           2025            100
...     2025           2025            50
... ''')
75.0
"""

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.diagonal import PAID_DCC, valued_years
from ulae_pipeline.methods.data.triangles import paid_dcc_factors
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development

SOURCE = "Friedland (2010), chapter 16."


def compute(sheet: Sheet, options: PerSegment[Development]) -> None:
    years = valued_years(sheet)
    years.take(age=AGE, paid=PAID_DCC.called("Paid to date"))
    develop_years(years, paid_dcc_factors(sheet))
    years.formula("ultimate", "Ultimate", "paid * to_ultimate")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else 0")
    sheet.summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_DEVELOPMENT = Method(
    name="dcc_development",
    title="Paid DCC development",
    expense="dcc",
    description="Paid DCC developed to ultimate by chain ladder, less paid.",
    source=SOURCE,
    inputs=("triangles",),
    options=Development,
    compute=compute,
)

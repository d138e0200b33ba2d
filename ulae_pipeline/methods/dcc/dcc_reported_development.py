"""Chain ladder on reported DCC.

Case reserves for DCC show what the adjusters expect to spend, long before it is paid. Reported DCC,
which is paid plus case, is therefore nearer to its ultimate and needs smaller factors:

    factor   = reported DCC at the next age / reported DCC at this age, over the years with both
    ultimate = reported DCC x the product of the factors from the year's age on x tail factor
    reserve  = sum over accident years of (ultimate - paid DCC)

**It needs** paid and case DCC by accident year at two year-ends in a row, or at one with selected
factors.

**Use it** when DCC has case reserves of its own, and they are set in the same way from year to
year.

**Distrust it** when case adequacy changes. Stronger case reserves are developed as if they were as
weak as the old ones, which makes the reserve too high. Weaker ones make it too low.

The Prior row is not developed, so its reserve is its case DCC. A finding says when that matters.

**Example.** The factor from 12 to 24 months is (90 + 10) / (40 + 40) = 1.25. The reserve for 2025
is (50 + 50) x 1.25 - 50 = 75, and 2024 adds its case reserves of 10.

>>> example("dcc_reported_development", triangle='''
...     accident_year  valuation_year  paid_dcc  case_dcc
...     2024           2024            40        40
...     2024           2025            90        10
...     2025           2025            50        50
... ''')
85.0
"""

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.diagonal import CASE_DCC, PAID_DCC, years_with_reported_dcc
from ulae_pipeline.methods.data.triangles import reported_dcc_factors
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.methods.dcc.dcc_development import SOURCE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development


def compute(sheet: Sheet, options: PerSegment[Development]) -> None:
    years = years_with_reported_dcc(sheet)
    years.take(age=AGE, paid=PAID_DCC, case=CASE_DCC)
    years.formula("reported", "Reported DCC", "paid + case")
    develop_years(years, reported_dcc_factors(sheet))
    years.formula("ultimate", "Ultimate", "reported * to_ultimate")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else case")
    sheet.summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_REPORTED_DEVELOPMENT = Method(
    name="dcc_reported_development",
    title="Reported DCC development",
    expense="dcc",
    description="Paid plus case DCC developed to ultimate by chain ladder, less paid.",
    source=SOURCE,
    inputs=("triangles",),
    options=Development,
    compute=compute,
)

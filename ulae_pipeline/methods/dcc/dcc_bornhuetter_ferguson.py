"""Expected DCC on the share that is still unpaid.

What a young accident year has paid so far says little about what it will pay. This method expects
each year's DCC to be one ratio of its ultimate loss, and reserves the share of that which the
payment pattern leaves unpaid. Unless you select the ratio, it is paid DCC over the loss used up,
across all the accident years:

    share paid   = 1 / the factor to ultimate for paid DCC
    loss used up = ultimate loss x share paid
    ratio        = paid DCC / loss used up
    reserve      = sum over accident years of (ratio x ultimate loss x (1 - share paid))

**It needs** paid DCC by accident year at two year-ends in a row, and ultimate loss. One statement
shows DCC on one diagonal only, and the paid loss pattern then stands in for DCC's own.

**Use it** when little DCC is paid early, and DCC's case reserves are missing or have changed in
adequacy.

**Distrust it** when the loss pattern stands in and DCC is paid later than loss. The share paid is
then overstated, and the reserve is too low.

It takes the factors that you select for `dcc_development`, unless it has its own. The Prior row is
not developed and gets no reserve. A finding says when that matters.

**Example.** The factor from 12 to 24 months is 100 / 50 = 2, so half of 2025's DCC is paid, and all
of 2024's. The ratio is (100 + 80) / (1,000 + 1,000 / 2) = 12%, and the reserve is 12% x 1,000 / 2.

>>> example("dcc_bornhuetter_ferguson", triangle='''
...     accident_year  valuation_year  paid_dcc  ultimate_loss
...     2024           2024            50        -
...     2024           2025            100       1000
...     2025           2025            80        1000
... ''')
60.0
"""

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.diagonal import (
    PAID_DCC,
    SELECTED_RATIO,
    ULTIMATE_LOSS,
    valued_years,
)
from ulae_pipeline.methods.data.triangles import paid_dcc_or_loss_factors
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.methods.dcc.dcc_development import DCC_DEVELOPMENT, SOURCE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.model.settings.section import NonNegative


class BornhuetterFergusonOptions(Development):
    ratio: NonNegative | None = None
    """Expected DCC over ultimate loss. Default: paid DCC over the ultimate loss used up so far."""


def compute(sheet: Sheet, options: PerSegment[BornhuetterFergusonOptions]) -> None:
    years, summary = valued_years(sheet), sheet.summary
    years.take(age=AGE, paid=PAID_DCC, ultimate_loss=ULTIMATE_LOSS)
    develop_years(years, paid_dcc_or_loss_factors(sheet))
    years.formula("is_year", "Has an age", "age > 0", "flag")
    years.formula("used_up", "Ultimate loss used up", "ultimate_loss / to_ultimate")

    paid = "total(accident_years.paid, accident_years.is_year)"
    used_up = "total(accident_years.used_up, accident_years.is_year)"
    summary.formula("indicated_ratio", "Paid DCC over loss used up", f"{paid} / {used_up}", "ratio")
    summary.take(selected_ratio=SELECTED_RATIO)
    summary.formula("ratio", "Expected ratio", "first(selected_ratio, indicated_ratio)", "ratio")

    years.formula("ultimate", "Ultimate DCC", "paid + ratio * (ultimate_loss - used_up)")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else 0")
    summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_BORNHUETTER_FERGUSON = Method(
    name="dcc_bornhuetter_ferguson",
    title="DCC Bornhuetter-Ferguson",
    expense="dcc",
    description="An expected ratio times ultimate loss times the share of DCC still unpaid.",
    source=SOURCE,
    inputs=("triangles", "development_patterns"),
    options=BornhuetterFergusonOptions,
    compute=compute,
    inherits=DCC_DEVELOPMENT,
)

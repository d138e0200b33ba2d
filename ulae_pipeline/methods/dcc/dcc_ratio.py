"""The ratio of paid DCC to paid loss, developed by factors.

DCC tends to move with loss, and the ratio between them rises as an accident year ages, because the
claims that settle late are the ones that were defended. This method runs a chain ladder on the
triangle of that ratio:

    ratio          = paid DCC to date / paid loss to date
    factor         = ratio at the next age / ratio at this age, over the years that have both
    ultimate ratio = ratio x the product of the factors from the year's age on x tail factor
    reserve        = sum over accident years of (ultimate ratio x ultimate loss - paid DCC)

**It needs** paid DCC and paid loss by accident year at two year-ends in a row, and ultimate loss.
Where you give no ultimate loss, it comes from IBNR or is estimated from the loss triangle.

**Use it** when DCC keeps a steady relation to loss, and you want the DCC reserve to follow your
ultimate losses.

**Distrust it** when ultimate loss is wrong, because the error passes straight into DCC, or when
many claims close with DCC and no loss.

You can select any accident year's ultimate ratio in `ultimate_ratios`, and must do so for a year
that has an ultimate loss but no paid loss yet. The Prior row is not developed and gets no reserve.
A finding says when that matters.

**Example.** The ratio for 2024 went from 5% to 10%, a factor of 2, and that year is complete. The
ratio for 2025 is 30 / 500 = 6%, which develops to 12%. The reserve is 12% x 1,000 - 30.

>>> example("dcc_ratio", triangle='''
...     accident_year  valuation_year  paid_dcc  paid_loss  ultimate_loss
...     2024           2024            20        400        -
...     2024           2025            100       1000       1000
...     2025           2025            30        500        1000
... ''')
90.0
"""

from pydantic import Field

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import diagonal
from ulae_pipeline.methods.data.triangles import dcc_ratio_factors
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.methods.dcc.dcc_development import SOURCE
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.model.settings.section import NonNegative, Reasoned, YearKey


class UltimateRatios(Reasoned):
    ultimate_ratios: dict[YearKey, NonNegative] = Field(default_factory=dict)
    """Selected ultimate ratios of DCC to loss, by accident year."""


class DccRatioOptions(Development, UltimateRatios):
    pass


def compute(sheet: Sheet, options: PerSegment[DccRatioOptions]) -> None:
    years = diagonal.valued_years(sheet)
    years.take(age=AGE, paid=diagonal.PAID_DCC)
    years.take(ultimate_loss=diagonal.ULTIMATE_LOSS, paid_loss=diagonal.PAID_LOSS_TO_DATE)
    years.formula("ratio_to_date", "Ratio to date", "paid / paid_loss", "ratio")
    develop_years(years, dcc_ratio_factors(sheet))
    years.formula("developed_ratio", "Developed ratio", "ratio_to_date * to_ultimate", "ratio")
    years.take(selected_ratio=diagonal.SELECTED_ULTIMATE_RATIO)
    ultimate = "first(selected_ratio, developed_ratio) * ultimate_loss"
    years.formula("ultimate", "Ultimate DCC", f"paid if ultimate_loss == 0 else {ultimate}")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else 0")
    sheet.summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_RATIO = Method(
    name="dcc_ratio",
    title="DCC ratio",
    expense="dcc",
    description="Paid DCC over paid loss, developed by factors, times ultimate loss, less paid.",
    source=SOURCE,
    inputs=("triangles",),
    options=DccRatioOptions,
    compute=compute,
)

"""The ratio of paid DCC to paid loss, developed by differences.

A young accident year's ratio of DCC to loss is small and unsteady, and a development factor
multiplies its noise. This method instead adds the points that earlier years gained from the same
age:

    ratio          = paid DCC to date / paid loss to date
    change         = average of (ratio at the next age - ratio at this age)
    ultimate ratio = ratio + the sum of the changes from the year's age on + tail
    reserve        = sum over accident years of (ultimate ratio x ultimate loss - paid DCC)

**It needs** paid DCC and paid loss by accident year at two year-ends in a row, and ultimate loss.
Where you give no ultimate loss, it comes from IBNR or is estimated from the loss triangle.

**Use it** in place of `dcc_ratio` when the early ratios are so small that their factors are large
and erratic.

**Distrust it** when ultimate loss is wrong, because the error passes straight into DCC, or when
many claims close with DCC and no loss.

The average weights each accident year's change by its paid loss at the later age. You can select
the changes in `increments`, and any year's ultimate ratio in `ultimate_ratios`. Here `tail` is an
addition to the ratio and not a factor, and is zero unless you set it.

The Prior row is not developed and gets no reserve. A finding says when that matters.

**Example.** The ratio for 2024 went from 5% to 10%, a change of 5 points, and that year is
complete. The ratio for 2025 is 30 / 500 = 6%, which develops to 11%. The reserve is 11% x 1,000 -
30.

>>> example("dcc_ratio_additive", triangle='''
...     accident_year  valuation_year  paid_dcc  paid_loss  ultimate_loss
...     2024           2024            20        400        -
...     2024           2025            100       1000       1000
...     2025           2025            30        500        1000
... ''')
80.0
"""

from typing import ClassVar

from pydantic import Field

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.quantity import Setting
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import diagonal, triangles
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.methods.dcc.dcc_development import SOURCE
from ulae_pipeline.methods.dcc.dcc_ratio import UltimateRatios
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging, Latest


class AdditiveOptions(Averaging, UltimateRatios):
    averages_by_age: ClassVar[bool] = True

    latest: Latest = "all"
    """How many of the latest accident years to average at each age."""
    increments: list[float] = Field(default_factory=list)
    """Selected changes in the ratio from 12-24 months on. Later ages use the average."""
    tail: float = 0.0
    """The change in the ratio from the oldest age to ultimate."""


def compute(sheet: Sheet, options: PerSegment[AdditiveOptions]) -> None:
    years = diagonal.valued_years(sheet)
    years.take(age=AGE, paid=diagonal.PAID_DCC)
    years.take(ultimate_loss=diagonal.ULTIMATE_LOSS, paid_loss=diagonal.PAID_LOSS_TO_DATE)
    years.formula("ratio_to_date", "Ratio to date", "paid / paid_loss", "ratio")

    changes = triangles.DccRatioChanges(sheet)
    ages = changes.ages
    ages.take(indicated=changes.average, selected=Setting("Selected change", "{method}.increments"))
    ages.formula("change", "Change used", "first(selected, indicated)", "ratio")
    sheet.summary.take(tail=changes.tail)
    from_here_on = "change + following(cumulative, tail)"
    ages.formula("cumulative", "Change to ultimate", from_here_on, "ratio")
    sheet.summary.take(oldest_age=triangles.OLDEST_AGE)
    at_its_age = "tail if age > oldest_age else at(ages.cumulative, age)"
    years.formula("to_ultimate", "Change to ultimate", at_its_age, "ratio")
    triangles.require_development(years, ages["change"], triangles.DCC_OVER_LOSS)

    years.formula("developed_ratio", "Developed ratio", "ratio_to_date + to_ultimate", "ratio")
    years.take(selected_ratio=diagonal.SELECTED_ULTIMATE_RATIO)
    ultimate = "first(selected_ratio, developed_ratio) * ultimate_loss"
    years.formula("ultimate", "Ultimate DCC", f"paid if ultimate_loss == 0 else {ultimate}")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else 0")
    sheet.summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_RATIO_ADDITIVE = Method(
    name="dcc_ratio_additive",
    title="DCC ratio, additive",
    expense="dcc",
    description="Paid DCC over paid loss, developed by differences, times ultimate loss, "
    "less paid.",
    source=SOURCE,
    inputs=("triangles",),
    options=AdditiveOptions,
    compute=compute,
)

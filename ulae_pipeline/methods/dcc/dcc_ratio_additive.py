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

import numpy as np
from pydantic import Field

from ulae_pipeline.derive.arrays import known, later
from ulae_pipeline.derive.development import average_by_age, oldest_age
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder, dcc_to_loss
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.dcc.dcc_development import SOURCE
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging, Latest


class AdditiveOptions(Averaging, dcc_to_loss.UltimateRatios):
    averages_by_age: ClassVar[bool] = True

    latest: Latest = "all"
    """How many of the latest accident years to average at each age."""
    increments: list[float] = Field(default_factory=list)
    """Selected changes in the ratio from 12-24 months on. Later ages use the average."""
    tail: float = 0.0
    """The change in the ratio from the oldest age to ultimate."""


def compute(sheet: Sheet, options: PerSegment[AdditiveOptions]) -> None:
    """Develops paid DCC over paid loss by differences, and applies the result to ultimate loss."""
    book = sheet.book
    triangle = Triangle(book, book[Triangles])
    years = dcc_to_loss.add_ratio_to_date(sheet, book.by_accident_year(AccidentYears))
    ratio = dcc_to_loss.ratio_triangle(triangle)
    change = ratio - triangle.before(ratio)
    # The weighted average counts each year's change by its paid loss.
    weight = triangle["paid_loss"]
    indicated = later(average_by_age(triangle, change * weight, weight, options))
    oldest = oldest_age(triangle, ratio)[:, None]
    has_evidence = known(indicated).any(axis=1) | options.flags(lambda o: o.increments)
    indicated = np.where((book.ages == oldest) & has_evidence[:, None], 0.0, indicated)

    ages = sheet.ages(book.ages <= oldest)
    ages.data(
        "indicated",
        "Average change to the next age",
        indicated,
        "triangles.paid_dcc, triangles.paid_loss",
        "ratio",
    )
    ages.input(
        "selected",
        "Selected change",
        options.lists(lambda o: o.increments, len(book.ages)),
        "{method}.increments",
    )
    changes = ages.formula("change", "Change used", "first(selected, indicated)", "ratio")
    beyond = options.lists(
        lambda o: [sum(o.increments[age:]) for age in range(len(book.ages) + 1)], len(book.ages) + 1
    )
    tail = options.numbers(lambda o: o.tail) + np.take_along_axis(beyond, oldest, axis=1)[:, 0]
    sheet.summary.input("tail", "Change after the oldest age", tail, "{method}.tail")
    ages.formula(
        "cumulative", "Change to ultimate", "change + following(cumulative, tail)", "ratio"
    )
    chain_ladder.add_to_ultimate(
        sheet, years, "Change to ultimate", changes, "paid_dcc over paid_loss"
    )
    dcc_to_loss.apply_ultimate_ratio(sheet, years, options, "ratio_to_date + to_ultimate")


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

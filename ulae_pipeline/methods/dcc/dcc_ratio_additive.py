"""Develops the ratio of paid DCC to paid loss by differences."""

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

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

from ulae_pipeline.derive.development import develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder, dcc_to_loss
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.dcc.dcc_development import SOURCE
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development


class DccRatioOptions(Development, dcc_to_loss.UltimateRatios):
    pass


def compute(sheet: Sheet, options: PerSegment[DccRatioOptions]) -> None:
    """Develops paid DCC over paid loss by factors, and applies the result to ultimate loss."""
    book = sheet.book
    triangle = Triangle(book, book[Triangles])
    years = dcc_to_loss.add_ratio_to_date(sheet, book.by_accident_year(AccidentYears))
    pattern = develop(triangle, dcc_to_loss.ratio_triangle(triangle), options)
    chain_ladder.add_pattern(sheet, pattern, "triangles.paid_dcc, triangles.paid_loss")
    chain_ladder.add_factor_to_ultimate(sheet, years, "paid_dcc over paid_loss")
    dcc_to_loss.apply_ultimate_ratio(sheet, years, options, "ratio_to_date * to_ultimate")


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

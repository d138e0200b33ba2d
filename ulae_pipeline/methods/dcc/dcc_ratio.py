"""Develops the ratio of paid DCC to paid loss by factors."""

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

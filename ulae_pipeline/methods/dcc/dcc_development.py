"""Chain ladder on paid DCC."""

from ulae_pipeline.derive.development import develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development

SOURCE = "Friedland (2010), chapter 16."


def compute(sheet: Sheet, options: PerSegment[Development]) -> None:
    book = sheet.book
    triangle, diagonal = Triangle(book, book[Triangles]), book.by_accident_year(AccidentYears)
    pattern = develop(triangle, triangle["paid_dcc"], options)
    chain_ladder.develop_paid(sheet, diagonal, pattern, diagonal["paid_dcc"], "triangles.paid_dcc")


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

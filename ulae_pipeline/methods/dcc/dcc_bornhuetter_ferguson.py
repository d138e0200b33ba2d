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

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, known
from ulae_pipeline.derive.development import link_ratios, oldest_age, select_factors
from ulae_pipeline.derive.patterns import pattern_grid
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder, dcc_to_loss
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.dcc.dcc_development import DCC_DEVELOPMENT, SOURCE
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.model.settings.section import NonNegative


class BornhuetterFergusonOptions(Development):
    ratio: NonNegative | None = None
    """Expected DCC over ultimate loss. Default: paid DCC over the ultimate loss used up so far."""


def compute(sheet: Sheet, options: PerSegment[BornhuetterFergusonOptions]) -> None:
    """Selects the expected ratio of DCC to loss, and applies it to the share still unpaid."""
    book = sheet.book
    triangle, diagonal = Triangle(book, book[Triangles]), book.by_accident_year(AccidentYears)
    years = dcc_to_loss.add_paid_and_ultimate(sheet, diagonal)
    indicated = link_ratios(triangle, triangle["paid_dcc"], options)
    # One statement shows DCC apart on one diagonal, and with loss on all of them.
    lacks_links = ~any_in_row(known(indicated))
    indicated = np.where(lacks_links[:, None], pattern_grid(book, "paid")["factor"], indicated)
    pattern = select_factors(indicated, oldest_age(triangle, triangle["paid_dcc"]), options)
    chain_ladder.add_pattern(sheet, pattern, "triangles.paid_dcc, development_patterns.factor")
    chain_ladder.add_factor_to_ultimate(sheet, years, "paid_dcc")
    sheet.note(
        lacks_links & known(indicated).any(axis=1),
        "With no DCC triangle, the paid loss pattern stands in.",
    )

    years.formula("is_year", "Has an age", "age > 0", "flag")
    years.formula("used_up", "Ultimate loss used up", "ultimate_loss / to_ultimate")
    selected = options.numbers(lambda o: o.ratio)
    dcc_to_loss.select_expected_ratio(
        sheet, selected, "Paid DCC over loss used up", dcc="paid", flag="is_year"
    )
    years.formula("ultimate", "Ultimate DCC", "paid + ratio * (ultimate_loss - used_up)")
    chain_ladder.finish(sheet, years)
    chain_ladder.flag_missing_tail(sheet, diagonal, pattern)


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

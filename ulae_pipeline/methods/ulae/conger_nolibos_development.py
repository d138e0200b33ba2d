"""Conger and Nolibos' development of the ULAE paid to date.

This is the development method applied to ULAE. The loss basis B of `conger_nolibos` measures the
work done since inception, and it reaches the ultimate loss L when all the work is done. The ULAE
paid since inception, M, is assumed to grow in the same proportion:

    B       = U1 x R + U2 x P + U3 x C
    reserve = M x (L / B - 1)

Here P is the loss paid to date, and R and C are the ultimate cost of the claims reported and closed
to date. U1, U2 and U3 are the shares of ULAE spent on opening, maintaining and closing claims.

**It needs** what `conger_nolibos` needs, with M, B and L from inception. Either give cumulative
paid ULAE by accident year, as Schedule P Part 1 does, or give calendar years back to the book's
first. The calendar years qualify when their flows leave no opening reserve, or when you set
`from_inception = true`.

**Use it** when the book's whole history is known and is a fair guide to the cost of the work left.

**Distrust it** when the early years' ULAE was unusual, as start-up costs make it. Every past year
counts in M, so that cost is projected onto the work remaining.

With data by accident year, Prior has no history from inception, so it is reserved at the ratio as
in `conger_nolibos`. The weights and that ratio are that method's unless you select others here.

**Example.** L is 80 + 40 + 30 = 150. All IBNR counts as pure, so R is 150 - 30 = 120. With the
default weights B is (120 + 80) / 2 = 100, and the reserve is 10 x (150 / 100 - 1).

>>> example("conger_nolibos_development", experience='''
...     accident_year  valuation_year  paid_ulae  paid_loss  case_loss  ibnr_loss
...     2025           2025            10         80         40         30
... ''')
5.0
"""

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.claim_costs import require_inception
from ulae_pipeline.methods.ulae.conger_nolibos import (
    CONGER_NOLIBOS,
    INPUTS,
    SOURCE,
    WeightedOptions,
    ratio_and_work_remaining,
)
from ulae_pipeline.model.settings.resolve import PerSegment


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    years, summary = ratio_and_work_remaining(sheet, options), sheet.summary
    require_inception(years)
    others = "total(accident_years.base) - covered_base"
    summary.formula("other_base", "Work remaining on other years", others)
    years.formula("reserve", "Reserve", "base * (inception_ratio if is_covered else ratio)")
    reserve = "ulae_to_date * (ultimate / basis_to_date - 1) + ratio * other_base"
    summary.formula("reserve", "Reserve", reserve)


CONGER_NOLIBOS_DEVELOPMENT = Method(
    name="conger_nolibos_development",
    title="Conger-Nolibos, development",
    description="ULAE paid from inception, scaled up by the share of the loss basis still to come.",
    source=SOURCE,
    inputs=INPUTS,
    options=WeightedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

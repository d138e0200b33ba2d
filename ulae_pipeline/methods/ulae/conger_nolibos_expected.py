"""Conger and Nolibos' expected ultimate ULAE, less what has been paid.

This is the expected loss ratio method applied to ULAE. The ratio W of `conger_nolibos`, times the
ultimate loss L, is all the ULAE that the book is expected to cost. The reserve is what is left
after M, the ULAE paid from inception:

    reserve = W x L - M

**It needs** what `conger_nolibos` needs, with paid ULAE, paid loss and ultimate loss from
inception. Either give cumulative paid ULAE by accident year, as Schedule P Part 1 does, or give
calendar years back to the book's first. The calendar years qualify when their flows leave no
opening reserve, or when you set `from_inception = true`.

**Use it** for a young book, when you trust a selected ratio more than the little ULAE paid so far.

**Distrust it** when W differs from the ratio since inception. The gap on every past year then lands
in the reserve, which can be far too high or even negative. A finding says when the two ratios are
more than 15% apart.

With data by accident year, Prior has no history from inception, so it is reserved at W as in
`conger_nolibos`. The weights and the ratio are that method's unless you select others here. With no
ULAE by calendar year and no selected ratio, W is the ratio since inception.

**Example.** L is 80 + 40 + 30 = 150. At a selected ratio of 12%, the reserve is 12% x 150 - 10.

>>> example("conger_nolibos_expected", {"methods": {"conger_nolibos": {"ratio": 0.12}}},
... experience='''
...     accident_year  valuation_year  paid_ulae  paid_loss  case_loss  ibnr_loss
...     2025           2025            10         80         40         30
... ''')
8.0
"""

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.claim_costs import compare_with_inception, require_inception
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
    compare_with_inception(sheet)
    expected_less_paid = "ratio * ultimate - ulae_to_date"
    summary.formula("expected_unpaid", "Expected ultimate less paid", expected_less_paid)
    others = "total(accident_years.base) - covered_base"
    summary.formula("other_base", "Work remaining on other years", others)
    its_part = "expected_unpaid * base / covered_base if is_covered else ratio * base"
    years.formula("reserve", "Reserve", its_part)
    summary.formula("reserve", "Reserve", "expected_unpaid + ratio * other_base")


CONGER_NOLIBOS_EXPECTED = Method(
    name="conger_nolibos_expected",
    title="Conger-Nolibos, expected",
    description="The ratio times ultimate loss, less the ULAE paid from inception.",
    source=SOURCE,
    inputs=INPUTS,
    options=WeightedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

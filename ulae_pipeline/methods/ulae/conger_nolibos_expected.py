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

from ulae_pipeline.derive.arrays import divide
from ulae_pipeline.methods.core import generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.settings.resolve import PerSegment

# The form charges the whole gap between the two ratios, over every past year, to the reserve.
_RATIOS_AGREE = 0.15


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    """Takes the ULAE paid from inception away from the ratio times ultimate loss."""
    years, summary = generalized.add_framework(sheet, options), sheet.summary
    generalized.require_inception(sheet)
    summary.formula(
        "expected_unpaid", "Expected ultimate less paid", "ratio * ultimate - ulae_to_date"
    )
    summary.formula(
        "other_base", "Work remaining on other years", "total(accident_years.base) - covered_base"
    )
    years.formula(
        "reserve",
        "Reserve",
        "expected_unpaid * base / covered_base if is_covered else ratio * base",
    )
    summary.formula("reserve", "Reserve", "expected_unpaid + ratio * other_base")
    ratio, so_far = summary["ratio"], summary["inception_ratio"]
    sheet.flag(
        abs(divide(ratio, so_far) - 1) > _RATIOS_AGREE,
        "info",
        "ratio_against_inception",
        lambda s: (
            f"The Conger-Nolibos ratio is {ratio[s]:.3f}, against {so_far[s]:.3f} from "
            "inception. conger_nolibos_expected puts that gap on every past year, so it is extreme."
        ),
    )


CONGER_NOLIBOS_EXPECTED = Method(
    name="conger_nolibos_expected",
    title="Conger-Nolibos, expected",
    description="The ratio times ultimate loss, less the ULAE paid from inception.",
    source=generalized.SOURCE,
    inputs=generalized.INPUTS,
    options=WeightedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

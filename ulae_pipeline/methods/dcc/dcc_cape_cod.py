"""Case reserves for DCC, plus the DCC that each accident year is still expected to report.

The older accident years show how much DCC goes with a unit of loss, and the reporting pattern shows
how much of it each year has still to report. Nothing is multiplied by what a young year has
reported so far, so a slow start does not lower the reserve. Reported DCC is paid plus case.

    share reported = 1 / the factor to ultimate for reported DCC
    loss used up   = ultimate loss x share reported
    ratio          = reported DCC / loss used up, over the years before the latest
    reserve        = sum over accident years of
                     (case DCC + ratio x ultimate loss x (1 - share reported))

**It needs** paid and case DCC by accident year at two year-ends in a row, and ultimate loss.

**Use it** when DCC has case reserves of its own, and especially when the latest year has reported
little. It is the usual default for DCC where the data supports it.

**Distrust it** when case adequacy changes, or when DCC is growing against loss. The older years'
ratio is then out of date, and growth makes the reserve too low.

Recent years that have not begun to report DCC are left out of the ratio, and you can select the
`ratio` yourself. A catastrophe brings losses and few suits. So a year that has over twice the loss
of its larger neighbour, and under half of the usual DCC for that loss, counts at that neighbour's
size.

It takes the factors that you select for `dcc_reported_development`, unless it has its own. The
Prior row is not developed, so its reserve is its case DCC. A finding says when that matters.

**Example.** The factor from 12 to 24 months is (90 + 10) / (20 + 30) = 2, so half of 2025's DCC is
reported. The ratio is that of 2024, 100 / 1,000 = 10%. The reserve is case DCC of 10 + 20, plus 10%
x 1,200 / 2.

>>> example("dcc_cape_cod", triangle='''
...     accident_year  valuation_year  paid_dcc  case_dcc  ultimate_loss
...     2024           2024            20        30        -
...     2024           2025            90        10        1000
...     2025           2025            10        20        1200
... ''')
90.0
"""

from ulae_pipeline.methods.chain_ladder import develop_years
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import diagonal
from ulae_pipeline.methods.data.triangles import reported_dcc_factors
from ulae_pipeline.methods.data.years import AGE
from ulae_pipeline.methods.dcc.dcc_reported_development import DCC_REPORTED_DEVELOPMENT
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.model.settings.section import NonNegative


class CapeCodOptions(Development):
    ratio: NonNegative | None = None
    """Expected DCC over ultimate loss. Default: that of the accident years before the latest."""


def compute(sheet: Sheet, options: PerSegment[CapeCodOptions]) -> None:
    years, summary = diagonal.valued_years(sheet), sheet.summary
    years.take(age=AGE, paid=diagonal.PAID_DCC)
    years.take(ultimate_loss=diagonal.ULTIMATE_LOSS, case=diagonal.CASE_DCC)
    years.formula("reported", "Reported DCC", "paid + case")
    develop_years(years, reported_dcc_factors(sheet))

    catastrophe = diagonal.Catastrophes(years)
    years.take(is_shock=catastrophe.is_one, beside=catastrophe.larger_neighbour)
    years.formula("exposure", "Loss counted", "beside if is_shock else ultimate_loss")
    years.formula("used_up", "Of which used up", "exposure / to_ultimate")

    years.take(is_usual=diagonal.IS_OLDER_WITH_DCC)
    reported = "total(accident_years.reported, accident_years.is_usual)"
    used_up = "total(accident_years.used_up, accident_years.is_usual)"
    summary.formula(
        "indicated_ratio", "Reported DCC over loss used up", f"{reported} / {used_up}", "ratio"
    )
    summary.take(selected_ratio=diagonal.SELECTED_RATIO)
    summary.formula("ratio", "Expected ratio", "first(selected_ratio, indicated_ratio)", "ratio")

    years.formula("ultimate", "Ultimate DCC", "reported + ratio * (exposure - used_up)")
    years.formula("reserve", "Reserve", "ultimate - paid if age > 0 else case")
    summary.formula("reserve", "Reserve", "total(accident_years.reserve)")


DCC_CAPE_COD = Method(
    name="dcc_cape_cod",
    title="Reported DCC Cape Cod",
    expense="dcc",
    description="Case DCC, plus the older years' ratio of DCC to loss on the share of each year's "
    "ultimate loss whose DCC is still to be reported.",
    source="The Cape Cod method of Friedland (2010), chapter 10, applied to DCC.",
    inputs=("triangles",),
    options=CapeCodOptions,
    compute=compute,
    inherits=DCC_REPORTED_DEVELOPMENT,
)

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

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    earlier,
    later,
    listing,
    median,
    only,
    through_last,
)
from ulae_pipeline.derive.development import develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import chain_ladder, dcc_to_loss
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.dcc.dcc_reported_development import DCC_REPORTED_DEVELOPMENT
from ulae_pipeline.model.derived_tables import AccidentYears, Triangles
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Development
from ulae_pipeline.model.settings.section import NonNegative

# A year with this many times the usual loss, and as many times less DCC for it.
_SHOCK = 2.0


class CapeCodOptions(Development):
    ratio: NonNegative | None = None
    """Expected DCC over ultimate loss. Default: that of the accident years before the latest."""


def compute(sheet: Sheet, options: PerSegment[CapeCodOptions]) -> None:
    """Selects the older years' ratio of DCC to loss, and adds the DCC yet to report to case DCC."""
    book = sheet.book
    triangle, diagonal = Triangle(book, book[Triangles]), book.by_accident_year(AccidentYears)
    years = dcc_to_loss.add_paid_and_ultimate(sheet, diagonal)
    case = years.data("case", "Case DCC", diagonal["case_dcc"], "triangles.case_dcc")
    chain_ladder.require_every_year(sheet, years, case, "case_dcc")
    years.formula("reported", "Reported DCC", "paid + case")
    pattern = develop(triangle, triangle["reported_dcc"], options)
    chain_ladder.add_pattern(sheet, pattern, "triangles.reported_dcc")
    chain_ladder.add_factor_to_ultimate(sheet, years, "reported DCC")

    _add_exposure(sheet, years)
    years.formula("used_up", "Of which used up", "exposure / to_ultimate")
    is_older = years.present & (book.origin_ages > 1)
    # Recent years that have no DCC at all have yet to start, unless none has.
    has_started = through_last(is_older & (years["reported"] != 0))
    is_usual = is_older & (has_started | ~any_in_row(has_started)[:, None])
    years.data("is_usual", "In the ratio", is_usual, "triangles.reported_dcc", "flag")
    selected = options.numbers(lambda o: o.ratio)
    dcc_to_loss.select_expected_ratio(
        sheet, selected, "Reported DCC over loss used up", dcc="reported", flag="is_usual"
    )
    years.formula("ultimate", "Ultimate DCC", "reported + ratio * (exposure - used_up)")
    chain_ladder.finish(sheet, years, on_prior="case")
    chain_ladder.flag_missing_tail(sheet, diagonal, pattern)


def _add_exposure(sheet: Sheet, years: Section) -> None:
    """A catastrophe brings losses and few suits, so its year counts at its neighbours' size."""
    book = sheet.book
    ultimate = only(book.origin_ages > 0, years["ultimate_loss"])
    beside = np.fmax(earlier(ultimate), later(ultimate))
    ratio = divide(years["reported"] * years["to_ultimate"], ultimate)
    is_shock = (
        (ultimate > _SHOCK * beside) & (beside > 0) & (ratio < median(ratio)[:, None] / _SHOCK)
    )
    years.data("is_shock", "Catastrophe year", is_shock, "accident_years.ultimate_loss", "flag")
    source = "accident_years.ultimate_loss, accident_years.accident_year"
    years.data("beside", "Larger of the years beside it", only(is_shock, beside), source)
    years.formula("exposure", "Loss counted", "beside if is_shock else ultimate_loss")
    sheet.note(
        any_in_row(is_shock),
        lambda s: (
            f"{listing(book.origins[is_shock[s]])} has far more loss than DCC, so it counts at "
            "the size of the years beside it."
        ),
    )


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

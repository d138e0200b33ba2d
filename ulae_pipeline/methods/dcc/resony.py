"""Reserve factors by created year, from the DCC that it takes to dispose of case reserves.

DCC is paid as claims are disposed of, and older claims take more of it. Resony groups claims by the
year in which they were created (reported), and runs their case reserves for loss off by survival
ratios. At each age, what is disposed of costs F in DCC for each unit:

    survival = case reserves at the year's end / case reserves at its start
    F        = DCC paid in the year / case reserves disposed of (start less end)
    factor   = F x (1 - survival) + survival x the next age's factor
    reserve  = sum over created years of (case reserves x factor) + IBNR x IBNR factor

**It needs** case reserves for loss and paid DCC by report year, or else by accident year, at two or
more year-ends. Without IBNR it covers reported claims only.

**Use it** when you have data by report year, and especially when DCC has no case reserves of its
own.

**Distrust it** when case adequacy changes. Stronger case reserves raise the DCC reserve although
the claims are the same, and weaker ones lower it.

Both ratios are simple averages of the latest three years, unless you select `survival_ratios` and
`expense_ratios`. Created years from `oldest_age` on form one open-ended group, which includes Prior
and whose factor is its F. That age is 5 years, or less if the triangle is short. At an age where
reserves did not fall, DCC paid over opening reserves replaces F x (1 - survival).

The IBNR factor is the newest year's factor, unless you select `ibnr_factor` or set
`ibnr_first_year_share`. That share of IBNR, which is paid within twelve months, takes the mean of
`ibnr_first_year_ratios`, and the rest takes the newest year's factor. The method is meant for
report years. On accident years, whose case reserves already develop with late claims, IBNR takes no
factor by default.

The working also has the factors at the coming quarter-ends, and the run-off of each earlier
year-end. The new year's factor at a quarter-end is solved for when you give `quarter_end_case`.

**Example.** From 12 to 24 months half of the case reserves survive, and F is 5 / 50 = 10%. After
that F is 10 / 50 = 20%, which is the factor for 2024. The factor for 2025 and for IBNR is 10% x
0.5 + 0.5 x 20% = 15%. The reserve is 50 x 20% + 100 x 15% + 20 x 15%.

>>> example("resony", triangle='''
...     report_year  valuation_year  case_loss  paid_dcc
...     2023         2023            100        0
...     2023         2024            50         5
...     2023         2025            0          15
...     2024         2024            100        0
...     2024         2025            50         5
...     2025         2025            100        0
... ''', ledger='''
...     calendar_year  ibnr_loss
...     2025           20
... ''')
28.0
"""

from typing import Annotated, ClassVar, Literal, get_args

from pydantic import Field

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.quantity import Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.created_years import FIRST_YEAR_RATIO, CreatedYears, EarlierYearEnds
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Averaging
from ulae_pipeline.model.settings.section import NonNegative, Share, YearKey

Quarter = Literal["q1", "q2", "q3"]


class ResonyOptions(Averaging):
    averages_by_age: ClassVar[bool] = True

    average: Literal["weighted", "simple"] = "simple"
    """Sum over sum, or the mean of the yearly ratios."""
    oldest_age: Annotated[int, Field(ge=1)] | None = None
    """The age, in years, from which created years form one open-ended group.
    Default: 5, or less if the triangle is short."""
    survival_ratios: list[NonNegative] = Field(default_factory=list)
    """Selected ratios of case reserves to those a year earlier, from 24 over 12 months on."""
    expense_ratios: list[NonNegative] = Field(default_factory=list)
    """Selected F, DCC paid over case reserves disposed of, from 12-24 months on."""
    ibnr_first_year_share: Share = 0.0
    """The share of IBNR loss that is paid within twelve months."""
    ibnr_first_year_ratios: list[NonNegative] = Field(default_factory=list)
    """DCC over loss paid on IBNR claims in those months, for past year-ends; they are averaged."""
    ibnr_factor: NonNegative | None = None
    """The selected factor on IBNR, in place of the two above."""
    quarter_end_case: dict[Quarter, dict[YearKey, float]] = Field(default_factory=dict)
    """Case reserves by created year at next year's quarter-ends, to solve that year's factor."""


def compute(sheet: Sheet, options: PerSegment[ResonyOptions]) -> None:
    created, summary = CreatedYears(sheet), sheet.summary
    _reserve_factors(created)
    _ibnr_factor(created)

    years = created.years()
    years.take(age=created.age, case=created.case)
    years.formula("year_factor", "Reserve factor", "at(ages.factor, age)", "ratio")
    years.formula("on_case", "DCC on case reserves", "0 if case == 0 else case * year_factor")
    years.take(ibnr=created.ibnr)
    years.formula("reserve", "Reserve", "on_case + (0 if ibnr == 0 else ibnr * ibnr_factor)")
    overall = "total(accident_years.on_case) / total(accident_years.case)"
    summary.formula("ratio", "Overall factor", overall, "ratio")
    summary.formula("reserve", "Reserve", "total(accident_years.reserve)")
    created.require_factors()

    if sheet.book.is_detailed:
        _quarter_ends(created, years)
        _run_off(EarlierYearEnds(years, created.triangle))


def _reserve_factors(created: CreatedYears) -> None:
    ages = created.ages
    ages.take(average_survival=created.average_survival, selected_survival=created.own_survival)
    ages.formula("survival", "Survival used", "first(selected_survival, average_survival)", "ratio")
    ages.take(average_f=created.average_f)
    ages.take(selected_f=Setting("Selected F", "{method}.expense_ratios"))
    ages.formula("f", "F used", "first(selected_f, average_f)", "ratio")
    ages.take(direct=created.direct)
    cost = "first(f * (1 - survival), direct)"
    ages.formula("cost", "Next year's DCC per unit of case", cost, "ratio")
    factor = "cost + (0 if survival == 0 else survival * following(factor, 0))"
    ages.formula("factor", "Reserve factor", factor, "ratio")


def _ibnr_factor(created: CreatedYears) -> None:
    created.sheet.summary.take(
        first_year_share=Setting("IBNR paid within a year", "{method}.ibnr_first_year_share"),
        first_year_ratio=FIRST_YEAR_RATIO,
        selected_ibnr_factor=created.on_ibnr,
    )
    first_year = "first(first_year_share * first_year_ratio, 0)"
    later = "(1 - first_year_share) * at(ages.factor, 1)"
    factor = f"first(selected_ibnr_factor, {first_year} + {later})"
    created.sheet.summary.formula("ibnr_factor", "IBNR factor", factor, "ratio")


def _quarter_ends(created: CreatedYears, years: Section) -> None:
    """Each year's factor moves in a straight line to the next age's.

    Where case reserves are given, the new year's is solved so that the overall factor holds.
    """
    ages, summary = created.ages, years.sheet.summary
    for number, q in enumerate(get_args(Quarter), start=1):
        moved = f"factor + (following(factor, factor) - factor) * {number} / 4"
        ages.formula(f"factor_{q}", f"Factor at Q{number}", moved, "ratio")
        older_years, new_year = created.case_at_quarter_end(q)
        years.take(**{f"case_{q}": older_years})
        years.formula(f"dcc_{q}", f"DCC at Q{number}", f"case_{q} * at(ages.factor_{q}, age)")
        summary.take(**{f"new_case_{q}": new_year})
        on_all = f"ratio * (total(accident_years.case_{q}) + new_case_{q})"
        solved = f"({on_all} - total(accident_years.dcc_{q})) / new_case_{q}"
        summary.formula(f"new_factor_{q}", f"New year's factor at Q{number}", solved, "ratio")


def _run_off(earlier: EarlierYearEnds) -> None:
    earlier.rows.take(paid_since=earlier.paid_since, still_held=earlier.still_held)
    earlier.rows.formula("needed", "Needed, with hindsight", "paid_since + still_held")
    earlier.rows.take(booked=earlier.carried)


RESONY = Method(
    name="resony",
    title="Resony",
    expense="dcc",
    description="Case reserves run off by survival ratios, times DCC paid per unit disposed of at "
    "each age, plus a factor on IBNR.",
    source="Resony, Allocated Loss Expense Reserves.",
    inputs=("triangles", "calendar_years"),
    options=ResonyOptions,
    compute=compute,
)

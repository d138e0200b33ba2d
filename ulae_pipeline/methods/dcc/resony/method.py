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

from statistics import fmean

import numpy as np

from ulae_pipeline.derive.arrays import first, known, listing, only, row_total
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.dcc.resony import monitoring
from ulae_pipeline.methods.dcc.resony.experience import (
    Ratios,
    created_year_triangle,
    open_ended_age,
    ratios_by_age,
)
from ulae_pipeline.methods.dcc.resony.options import ResonyOptions
from ulae_pipeline.model.derived_tables import CalendarYears
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.settings.resolve import PerSegment

_SOURCE = "triangles.case_loss, triangles.paid_dcc_in_year"


def compute(sheet: Sheet, options: PerSegment[ResonyOptions]) -> None:
    """Builds a reserve factor for each age, and applies the factors to case reserves and IBNR."""
    book, summary = sheet.book, sheet.summary
    triangle, has_both = created_year_triangle(book)
    by_report = has_both | (book.segments.origin == "report").to_numpy()
    oldest = open_ended_age(triangle, options)
    case = triangle.diagonal(triangle["case_loss"])
    is_valued = triangle.is_valued
    has_history = triangle.any(
        known(triangle.before(triangle["case_loss"]) + triangle["paid_dcc_in_year"])
    )
    sheet.require(
        known(row_total(case, is_valued))
        & (has_history | options.flags(lambda o: o.expense_ratios)),
        "Needs case_loss and paid_dcc by created (report) year, or by accident year, at two or "
        "more year-ends.",
    )
    _add_factors(sheet, ratios_by_age(triangle, oldest, options), oldest, options)
    ibnr = _add_ibnr_factor(sheet, by_report, options)

    has_ibnr = np.abs(ibnr * summary["ibnr_factor"]) > 0
    present = is_valued.copy()
    present[:, UNASSIGNED_COLUMN] = has_ibnr
    case[:, UNASSIGNED_COLUMN] = 0.0
    years = sheet.accident_years(present, "created_year")
    age = np.where(
        book.origin_ages == 0, oldest[:, None], np.minimum(book.origin_ages, oldest[:, None])
    )
    years.data("age", "Age in years", age, "triangles.accident_year", "count")
    years.data("case", "Case reserves for loss", case, "triangles.case_loss")
    years.formula("year_factor", "Reserve factor", "at(ages.factor, age)", "ratio")
    years.formula("on_case", "DCC on case reserves", "0 if case == 0 else case * year_factor")
    on_first_row = np.arange(len(book.origins)) == UNASSIGNED_COLUMN
    years.data(
        "ibnr",
        "IBNR loss",
        np.where(on_first_row, first(ibnr, 0.0)[:, None], 0.0),
        "calendar_years.ibnr_loss",
    )
    years.formula("reserve", "Reserve", "on_case + (0 if ibnr == 0 else ibnr * ibnr_factor)")
    summary.formula(
        "ratio",
        "Overall factor",
        "total(accident_years.on_case) / total(accident_years.case)",
        "ratio",
    )
    summary.formula("reserve", "Reserve", "total(accident_years.reserve)")
    sheet.splits_by_accident_year = ~has_both

    ages = sheet.sections["ages"]
    lacking = ages.present & ~known(ages["cost"] + ages["survival"])
    sheet.require(
        known(summary["reserve"]),
        lambda s: (
            f"No ratio can be taken from {listing(12 * book.ages[lacking[s]]) or 12} months: case "
            "reserves are zero, missing or do not fall there. Select ratios, or a lower oldest_age."
        ),
    )
    if book.is_detailed:
        monitoring.add_quarter_ends(sheet, options)
        monitoring.add_run_off(sheet, triangle)


def _add_factors(
    sheet: Sheet, ratios: Ratios, oldest: Ints, options: PerSegment[ResonyOptions]
) -> None:
    book = sheet.book
    ages, width = sheet.ages(book.ages <= oldest[:, None]), len(book.ages)
    selected = only(book.ages < oldest[:, None], options.lists(lambda o: o.survival_ratios, width))
    ages.data(
        "average_survival", "Average survival", ratios.survival, "triangles.case_loss", "ratio"
    )
    ages.input("selected_survival", "Selected survival", selected, "{method}.survival_ratios")
    ages.formula("survival", "Survival used", "first(selected_survival, average_survival)", "ratio")
    ages.data("average_f", "Average F", ratios.expense, _SOURCE, "ratio")
    ages.input(
        "selected_f",
        "Selected F",
        options.lists(lambda o: o.expense_ratios, width),
        "{method}.expense_ratios",
    )
    expense = ages.formula("f", "F used", "first(selected_f, average_f)", "ratio")
    ages.data(
        "direct", "DCC over opening case", only(~known(expense), ratios.direct), _SOURCE, "ratio"
    )
    ages.formula(
        "cost", "Next year's DCC per unit of case", "first(f * (1 - survival), direct)", "ratio"
    )
    ages.formula(
        "factor",
        "Reserve factor",
        "cost + (0 if survival == 0 else survival * following(factor, 0))",
        "ratio",
    )
    sheet.note(
        (ages.present & known(ages["direct"])).any(axis=1),
        "Where case reserves did not fall, DCC paid over opening case reserves replaces F.",
    )


def _add_ibnr_factor(sheet: Sheet, by_report: Flags, options: PerSegment[ResonyOptions]) -> Floats:
    book, summary = sheet.book, sheet.summary
    share = options.numbers(lambda o: o.ibnr_first_year_share)
    ratio = options.numbers(
        lambda o: fmean(o.ibnr_first_year_ratios) if o.ibnr_first_year_ratios else None
    )
    selected = options.numbers(lambda o: o.ibnr_factor)
    sheet.require(
        (share == 0) | known(ratio) | known(selected),
        "Needs ibnr_first_year_ratios, since ibnr_first_year_share is set.",
    )
    # Accident years' case reserves already develop with the late claims.
    is_counted = ~by_report & (share == 0) & ~known(selected)
    summary.input(
        "first_year_share", "IBNR paid within a year", share, "{method}.ibnr_first_year_share"
    )
    summary.input(
        "first_year_ratio", "DCC over that loss", ratio, "{method}.ibnr_first_year_ratios"
    )
    summary.input(
        "selected_ibnr_factor",
        "Selected IBNR factor",
        np.where(is_counted, 0.0, selected),
        "{method}.ibnr_factor",
    )
    summary.formula(
        "ibnr_factor",
        "IBNR factor",
        "first(selected_ibnr_factor, first(first_year_share * first_year_ratio, 0) "
        "+ (1 - first_year_share) * at(ages.factor, 1))",
        "ratio",
    )
    ibnr = book.by_calendar_year(CalendarYears)["ibnr_loss"][:, -1]
    sheet.require(
        ~(np.abs(ibnr) > 0) | known(summary["ibnr_factor"]),
        "No factor can be taken for IBNR. Select ibnr_factor.",
    )
    sheet.flag(
        ~by_report,
        "info",
        "resony_on_accident_years",
        "resony is meant for created (report) years and is run here on accident years, whose case "
        "reserves already develop with late claims. IBNR takes no factor unless one is selected.",
    )
    sheet.flag(
        ~is_counted & ~known(ibnr),
        "warning",
        "resony_without_ibnr",
        "There is no ibnr_loss, so resony covers reported claims only.",
    )
    return ibnr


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

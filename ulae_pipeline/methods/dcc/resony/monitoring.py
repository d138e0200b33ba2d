"""Resony's two follow-ups: factors at the coming quarter-ends, and the run-off of past reserves."""

from typing import get_args

import numpy as np

from ulae_pipeline.derive.arrays import known, only
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN, PRIOR_COLUMN
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Sheet
from ulae_pipeline.methods.dcc.resony.options import Quarter, ResonyOptions
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.tracing import missing, zeros


def add_quarter_ends(sheet: Sheet, options: PerSegment[ResonyOptions]) -> None:
    """Each year's factor moves in a straight line to the next age's.

    The new year's is solved so that the overall factor holds, given its case reserves.
    """
    ages = sheet.sections["ages"]
    for number, quarter in enumerate(get_args(Quarter), start=1):
        ages.formula(
            f"factor_{quarter}",
            f"Factor at {quarter.upper()}",
            f"factor + (following(factor, factor) - factor) * {number} / 4",
            "ratio",
        )
        if any(quarter in profile.quarter_end_case for profile in options.profiles):
            _solve_new_year(sheet, options, quarter)


def _solve_new_year(sheet: Sheet, options: PerSegment[ResonyOptions], quarter: Quarter) -> None:
    book, summary, years = sheet.book, sheet.summary, sheet.sections[ACCIDENT_YEARS]
    case = options.by_year(
        lambda o: o.quarter_end_case.get(quarter, {}), np.append(book.origins, book.as_of + 1)
    )
    case[:, 0] = 0.0
    setting, name = "{method}.quarter_end_case", quarter.upper()
    years.input(f"case_{quarter}", f"Case at {name}", case[:, :-1], setting, "amount")
    years.formula(
        f"dcc_{quarter}", f"DCC at {name}", f"case_{quarter} * at(ages.factor_{quarter}, age)"
    )
    summary.input(
        f"new_case_{quarter}", f"New year's case at {name}", case[:, -1], setting, "amount"
    )
    summary.formula(
        f"new_factor_{quarter}",
        f"New year's factor at {name}",
        f"(ratio * (total(accident_years.case_{quarter}) + new_case_{quarter}) "
        f"- total(accident_years.dcc_{quarter})) / new_case_{quarter}",
        "ratio",
    )


def add_run_off(sheet: Sheet, triangle: Triangle) -> None:
    """For each earlier year-end: DCC paid since on its created years, plus what is still held."""
    book, years = sheet.book, sheet.sections[ACCIDENT_YEARS]
    shape = (book.size, len(book.origins), len(book.years))
    paid, is_listed = zeros(shape), np.zeros(shape, dtype=bool)
    cells = (triangle.segment, triangle.origin_column, triangle.year_column)
    paid[cells], is_listed[cells] = triangle["paid_dcc_in_year"], True
    # Axis 1 becomes "created in or before", and axis 2 "paid in or after".
    up_to = np.cumsum(paid, axis=1)[:, FIRST_YEAR_COLUMN:]
    up_to = only(is_listed.any(axis=1, keepdims=True), up_to)
    since = np.cumsum(up_to[:, :, ::-1], axis=2)[:, :, ::-1]
    after = np.concatenate([since[:, :, 1:], missing((*since.shape[:2], 1))], axis=2)
    paid_since = np.diagonal(after, axis1=1, axis2=2)
    held = np.cumsum(np.where(years.present, years["on_case"], 0.0), axis=1)[:, FIRST_YEAR_COLUMN:]
    # Prior must not have taken in any year created after the year-end in question.
    oldest = years.present[:, FIRST_YEAR_COLUMN:].argmax(axis=1)[:, None]
    is_apart = ~years.present[:, PRIOR_COLUMN, None] | (np.arange(len(book.years)) >= oldest - 1)
    was_valued = is_listed.any(axis=1)

    rows = sheet.section(
        "run_off", "year_end", book.years, known(paid_since) & is_apart & was_valued
    )
    rows.data("paid_since", "DCC paid since", paid_since, "triangles.paid_dcc_in_year")
    rows.data("still_held", "Still held", held, "triangles.case_loss")
    rows.formula("needed", "Needed, with hindsight", "paid_since + still_held")
    booked = triangle.total_by_year(
        sum(dcc_reserves(book, triangle["case_dcc"], triangle["ibnr_dcc"], triangle.segment))
    )
    rows.data("booked", "Carried then", booked, "triangles.case_dcc, triangles.ibnr_dcc")

"""Survival and expense ratios by age, from case reserves and paid DCC by created year."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import (
    divide,
    earlier,
    first,
    known,
    later,
    latest,
    only,
    row_total,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.development import average_by_age, counted_rows, years_to_average
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import ReportYearTriangles, Triangles
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.settings.resolve import PerSegment

_PAPERS_OLDEST_AGE = 5


class Ratios(NamedTuple):
    """Segment by the age at which a year's disposals start."""

    survival: Floats
    expense: Floats  # F; missing where reserves did not fall
    direct: Floats  # DCC paid over the opening case reserves


def created_year_triangle(book: Book) -> tuple[Triangle, Flags]:
    """Report years where a segment has them, else accident years; and which segments have both."""
    by_report, main = book[ReportYearTriangles], book[Triangles]
    has_both = np.isin(np.arange(book.size), by_report.segment)
    if has_both.any():
        both = pd.concat([main[~has_both[main.segment]], by_report], ignore_index=True)
        main = both.sort_values("segment", kind="stable", ignore_index=True)
    return Triangle(book, main), has_both


def open_ended_age(triangle: Triangle, options: PerSegment[Any]) -> Ints:
    """The group needs something older than itself to show how it runs off."""
    is_valued = known(triangle.diagonal(triangle["case_loss"]))
    oldest = (is_valued * triangle.book.origin_ages).max(axis=1) - ~triangle.any(triangle.is_prior)
    chosen = first(options.numbers(lambda o: o.oldest_age), np.minimum(_PAPERS_OLDEST_AGE, oldest))
    return np.asarray(np.clip(chosen, 0, len(triangle.book.ages)).astype(np.int64))


def ratios_by_age(triangle: Triangle, oldest: Ints, options: PerSegment[Any]) -> Ratios:
    case, paid = triangle["case_loss"], triangle["paid_dcc_in_year"]
    opening = triangle.before(case)
    disposed = opening - case
    survival = average_by_age(triangle, case, opening, options)
    expense = average_by_age(triangle, paid, disposed, options)
    counted = counted_rows(triangle, known(paid) & known(disposed), options)
    # Where reserves rise, as young accident years' do, F has no meaning.
    expense = only(~triangle.any_by_age(counted & (disposed <= 0)), expense)
    all_opening, all_paid = triangle.totals_by_age(counted, opening, paid)
    direct = divide(all_paid, only(all_opening > 0, all_opening))

    in_group = triangle.book.ages == oldest[:, None]
    group_expense = _group_expense(triangle, oldest, options)[:, None]
    return Ratios(
        survival=np.where(in_group, 0.0, later(survival)),
        expense=np.where(in_group, group_expense, later(expense)),
        direct=only(~in_group, later(direct)),
    )


def _group_expense(triangle: Triangle, oldest: Ints, options: PerSegment[Any]) -> Floats:
    def from_age(measure: Floats, age: Ints) -> Floats:
        counted = triangle.is_prior | (triangle.age >= age.astype(np.int16)[triangle.segment])
        total = triangle.total_by_year(np.where(counted, measure, 0.0))
        return only(triangle.total_by_year(counted) > 0, total)

    case = triangle["case_loss"]
    disposed = earlier(from_age(case, oldest)) - from_age(case, oldest + 1)
    paid = from_age(triangle["paid_dcc_in_year"], oldest + 1)
    is_comparable = triangle.total_by_year(triangle["restated"]) == 0
    used = latest(known(paid + disposed) & is_comparable, years_to_average(options))
    total = row_total(disposed, used)
    weighted = divide(row_total(paid, used), only(total > 0, total))
    mean = divide(row_total(divide(paid, only(disposed > 0, disposed)), used), used.sum(axis=1))
    return first(only(options.flags(lambda o: o.average == "simple"), mean), weighted)

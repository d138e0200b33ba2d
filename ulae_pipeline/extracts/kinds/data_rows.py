"""Tidy a table's rows before they are read: short rows and totals out."""

from collections.abc import Sequence

import numpy as np

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.cells.years import parse_moment
from ulae_pipeline.extracts.labels.keys import is_summary_of_years, is_total
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.sheet import Span
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.extracts.sightings import name_range
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import Flags


def without_short_rows(block: Block, report: Report) -> Block:
    """Only a triangle's rows may stop early."""
    problems = (
        block.where.problem(
            "The row has fewer fields than the header.",
            "Add a separator for each empty field; if the file was cut short, export it again.",
            row=row,
        )
        for row in block.short_rows
    )
    report.refuse_many("short rows", problems, len(block.short_rows))
    return block.keeping(~np.isin(block.rows, block.short_rows)) if block.short_rows else block


def without_year_totals(
    block: Block, years: Sequence[int], figures: Sequence[int], report: Report
) -> Block:
    """Without the rows that add up or average several years, nor those with no year or figure."""
    is_summary = np.zeros(len(block.rows), dtype=bool)
    lacks_year = is_summary.copy()
    for index in years:
        column = distinct(block.columns[index])
        is_summary |= column.where([is_summary_of_years(text) for text in column.texts])
        lacks_year |= column.blank()
    _refuse_prior_beneath_total(block, years, is_summary)
    is_empty = np.zeros_like(is_summary)
    if lacks_year.any():
        yearless = block.keeping(lacks_year)
        cells = [distinct(column) for column in yearless.columns]
        labelled = [column.where([is_total(text) for text in column.texts]) for column in cells]
        is_summary[lacks_year] |= np.any(labelled, axis=0)
        is_empty[lacks_year] = np.all([cells[index].blank() for index in figures], axis=0)
        is_summary |= _is_unlabelled_total(block, figures, lacks_year & ~is_summary, is_summary)
    if is_summary.any():
        rows = listed(block.rows[is_summary].tolist())
        report.note("info", "total_rows", f"{block.where}: totals were left out (rows {rows}).")
    return block.keeping(~is_summary & ~is_empty)


def _refuse_prior_beneath_total(block: Block, years: Sequence[int], is_summary: Flags) -> None:
    """Beneath the last total, "Prior year" is as likely to be last year's total as older years."""
    if not is_summary.any() or block.options.own.as_labelled:
        return
    labels = (distinct(block.columns[at]) for at in years)
    is_sum = np.any(
        [each.where([is_total(text) for text in each.texts]) for each in labels], axis=0
    )
    total = int(np.flatnonzero(is_sum)[-1]) if is_sum.any() else len(block.rows)
    beneath = block.keeping((np.arange(len(block.rows)) > total) & ~is_summary)
    moments = [parse_moment(text) for at in years for text in distinct(beneath.columns[at]).texts]
    found = [moment for moment in moments if moment is not None]
    if not found or not all(moment.is_prior and moment.year is None for moment in found):
        return
    answers = [block.where.answer("It is older accident years, to be added.", "as_labelled = true")]
    if block.span is not None:
        down_to_total = Span(*block.span[:2], int(block.rows[total]), block.span[3])
        own = name_range(block.where, down_to_total, is_wide=False)
        answers.insert(0, Answer("It is a comparison, and the table ends at its total.", own.lines))
    raise Unreadable(
        "A Prior row stands beneath the total, so it may be last year's total or older years.",
        "Say which it is.",
        row=int(beneath.rows[0]),
        answers=answers,
    )


def _is_unlabelled_total(
    block: Block, figures: Sequence[int], candidates: Flags, is_summary: Flags
) -> Flags:
    """The last row, if it has no year and each of its figures is the sum of those above."""
    is_sum = np.zeros_like(candidates)
    if candidates[-1] and len(candidates) > 2:
        decimal = block.likely_decimal
        values = np.array([parse_column(block.columns[i], decimal).values for i in figures])
        last, sums = values[:, -1], np.nansum(values[:, :-1][:, ~is_summary[:-1]], axis=1)
        given = ~np.isnan(last)
        rounding = np.minimum(len(candidates) / 2, np.abs(sums) / 100) + 1e-9
        is_sum[-1] = given.any() and (np.abs(last - sums) <= rounding)[given].all()
    return is_sum

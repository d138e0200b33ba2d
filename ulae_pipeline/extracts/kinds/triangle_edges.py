"""Slips and additions at a triangle's edges: a mistyped age, and rows of working beneath it."""

import re
from dataclasses import replace

import numpy as np

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.cells.years import is_end_of_time, parse_age, parse_moments
from ulae_pipeline.extracts.labels.keys import is_summary_of_years, is_total
from ulae_pipeline.extracts.labels.measures import mentions_measure
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.keys import Flags, Ints

_FEWEST_AGES = 4
_MISTYPED_YEAR = re.compile(r"\W*([a-z]{2} ?)?\d\w{2,4}\W*", re.IGNORECASE)
_LIABILITIES = re.compile("liabilit|outstanding|reserve|unpaid|prior|before", re.IGNORECASE)


def mended_ages(block: Block, down: int, across: list[int], report: Report) -> dict[int, str]:
    """By column: an age that alone breaks a regular row, if the diagonal shows what it must be."""
    across = [index for index in across if not is_end_of_time(block.headers[index])]
    ages = np.array([age.length for i in across if (age := parse_age(block.headers[i]))])
    if len(ages) < max(len(across), _FEWEST_AGES):
        return {}
    places = np.arange(len(ages))
    rows = (int(np.median(ages - step * places)) + step * places for step in (12, 1))
    regular = next((row for row in rows if (row != ages).sum() <= 1), ages)
    if (regular == ages).all():
        return {}
    odd = int((regular != ages).argmax())
    years = _years(block, down)[:, None]
    valued = np.where(_filled(block, across) & (years > 0), years + places, 0)
    if valued[:, odd].max() != np.delete(valued, odd, axis=1).max():
        return {}
    message = (
        f"{block.where}: the age {ages[odd]} is read as {regular[odd]}, since the other ages are "
        "a year apart and its figures then end on the latest diagonal."
    )
    report.note("warning", "read_as", message)
    return {across[odd]: re.sub(r"\d+", str(regular[odd]), block.headers[across[odd]], count=1)}


def without_rows_beneath(block: Block, down: int, across: list[int], report: Report) -> Block:
    """Factors, variances or a note's closing lines, which follow the last year and are not one."""
    column, years = distinct(block.columns[down]), _years(block, down)
    cells = [distinct(each) for each in block.columns]
    is_sum = np.any([each.where([is_total(text) for text in each.texts]) for each in cells], axis=0)
    is_prior = column.where([bool(each and each.is_prior) for each in parse_moments(column.texts)])
    counts = _filled(block, across).sum(axis=1)
    # Beneath the total, "2014 and prior" is a closing row.
    is_closing = is_prior & (np.cumsum(is_sum) > 0) & (counts == 1)
    dated = np.flatnonzero((years != 0) & ~is_closing)
    if not len(dated) or dated[-1] == len(block.rows) - 1:
        return block
    last = dated[-1]
    beneath = range(last + 1, len(block.rows))
    labels = {at: column.texts[column.codes[at]] for at in beneath}
    figures = np.array(
        [parse_column(block.columns[i], block.likely_decimal).values for i in across]
    )
    smallest = np.abs(np.nan_to_num(figures[:, last])).max() / 20
    is_kept, working, liabilities = np.ones(len(block.rows), dtype=bool), [], []
    for at, label in labels.items():
        row = figures[:, at][~np.isnan(figures[:, at])]
        is_liability = bool(_LIABILITIES.search(label) and len(row) == 1)
        if not is_liability and (is_summary_of_years(label) or is_sum[at] or not counts[at]):
            continue
        # The next year's row would be one cell shorter, with figures of the same size.
        is_in_step = at == last + 1 and counts[at] in (counts[last] - 1, counts[last] + 1)
        is_like_a_year = is_in_step and bool(len(row)) and np.abs(row).max() > smallest
        if not is_liability and (_MISTYPED_YEAR.fullmatch(label) or is_like_a_year):
            continue
        is_kept[at] = False
        if is_liability and "case" not in label.lower():
            liabilities.append(float(row[0]))
        if is_liability and re.search(r"\d{4}|prior|before", label, re.IGNORECASE) and row[0]:
            message = (
                f"{block.where}: {label!r}, {row[0]:,.10g}, was left out, since it is not split "
                "into case reserves and IBNR. The reserves are for the years shown."
            )
            report.note("warning", "rows_not_used", message)
        else:
            working.append(at)
    if working:
        names = [f"{block.rows[at]} ({labels[at] or 'no label'})" for at in working]
        may_matter = any(mentions_measure(labels[at]) or not labels[at] for at in working)
        may_matter = may_matter and not liabilities
        message = f"{block.where}: rows {listed(names)} follow the last year, and were left out."
        report.note("warning" if may_matter else "info", "rows_not_used", message)
    return replace(block.keeping(is_kept), liabilities=tuple(liabilities))


def _years(block: Block, down: int) -> Ints:
    """0 for a row that has none, and -1 for a bare Prior."""
    column = distinct(block.columns[down])
    years = [(each.year or -1) if each else 0 for each in parse_moments(column.texts)]
    return np.array(years, dtype=np.int64)[column.codes]


def _filled(block: Block, across: list[int]) -> Flags:
    decimal = block.likely_decimal
    cells = (parse_column(block.columns[index], decimal) for index in across)
    return np.array([(np.abs(each.values) > 0) | each.bad for each in cells]).T

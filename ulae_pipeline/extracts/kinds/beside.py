"""Figures that stand with a table but have no valuation of their own, so take its latest.

They are the premium, IBNR and counts in columns beside a triangle, and the ultimates that some
systems list under a date or an age at the end of time.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.cells.years import FAR_FUTURE, is_end_of_time, parse_moment
from ulae_pipeline.extracts.kinds.columns import Columns, premium_column
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS
from ulae_pipeline.extracts.labels.measures import header_label, is_other_quantity, parse_label
from ulae_pipeline.extracts.labels.qualified import says
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Reading, Unsettled, measure_of
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.settings.reading import KINDS_OF_COST, READABLE

_GENERATION = 20  # years
_VALUATIONS = ("valuation_year", "calendar_year", *AGES)


def measures_beside(block: Block, columns: Columns, reading: Reading) -> dict[int, str]:
    """Of a melted triangle: those that it needs to be of use, and any that the user has mapped."""
    if columns.first(*ORIGINS) in (None, len(block.headers) - 2):
        return {}
    names = [name for each in reading.unsettled.values() for name in each.names]
    ultimate = next((n for n in (*names, *reading.measures) if n.startswith("ultimate_")), None)
    found: dict[int, str] = {}
    for index, header in enumerate(block.headers[:-2]):
        label = parse_label(header)
        if index in columns.keys.values():
            continue
        if mapped := block.options.mapped(header):
            found |= {index: mapped} if mapped in READABLE else {}
        elif index == premium_column(block) and any(u.divisor for u in reading.unsettled.values()):
            found[index] = "earned_premium"
        elif not ultimate:
            continue
        elif says(header, "with_development") or (
            label.state == "ibnr" and not is_other_quantity(header)
        ):
            found[index] = measure_of(ultimate).replace("ultimate_", "ibnr_")
        elif header_label(header) and (label.state, label.subject) == ("reported", "count"):
            found[index] = "reported_claims"
    return found


def block_beside(
    block: Block, columns: Columns, measures: dict[int, str], latest: int
) -> tuple[Block, Columns]:
    """Those columns as a table of their own, with one row for each year."""
    keys = {r: at for r, at in columns.keys.items() if r not in (*_VALUATIONS, "value", "measure")}
    kept = [*keys.values(), *measures]
    cells = pd.DataFrame({at: distinct(block.columns[at]).codes for at in kept})
    block = block.keeping(~cells.duplicated().to_numpy())
    options = block.options.setting(
        measure=None, valuation_year=latest, cumulative=True, figures="amounts"
    )
    for index, name in measures.items():
        options = options.mapping(block.headers[index], name)
    own = replace(
        block,
        options=options,
        headers=[block.headers[at] for at in kept],
        columns=[block.columns[at] for at in kept],
        cell_headers=None,
        roles=None,
    )
    positions = dict(zip(keys, range(len(keys)), strict=True))
    return own, Columns(positions, list(range(len(keys), len(kept))))


def settle_by_ibnr_beside(
    block: Block, measures: dict[int, str], reading: Reading, report: Report
) -> None:
    """In a 10-K's development table, incurred claims include the IBNR that stands beside them."""
    if not any(says(block.headers[index], "with_development") for index in measures):
        return
    for column, each in list(reading.unsettled.items()):
        if ultimates := [name for name in each.names if name.startswith("ultimate_")]:
            settled = replace(reading.unsettled.pop(column), names=tuple(ultimates[:1]))
            reading.rename_column(column, settled.column)
            reading.expect(settled)
            message = (
                f"{reading.where}: {each.text!r} is taken as {ultimates[0]}, since the IBNR beside "
                "it is headed as in a 10-K, where incurred claims include it."
            )
            report.note("info", "read_as", message)


def split_end_of_time(block: Block, columns: Columns) -> tuple[Block, Block | None]:
    """The rows with a real valuation, and those with a stand-in for ultimate."""
    origin = columns.first(*ORIGINS, "year")
    indices = [columns.keys[role] for role in _VALUATIONS if role in columns.keys]
    if origin is None or not indices:
        return block, None
    column = distinct(block.columns[indices[0]])
    is_far = [
        is_end_of_time(text)
        or text.lower().rstrip(".") in ("ult", "ultimate")
        or (len(text) == 4 and text.isdecimal() and int(text) >= FAR_FUTURE)
        for text in column.texts
    ]
    if not any(is_far):
        is_far = _stands_apart(column.texts)
    if sum(is_far) != 1 or len(is_far) == 1:
        return block, None
    rows, years = column.where(is_far), distinct(block.columns[origin]).codes
    # Under one accident year of many it is a slip of the pen.
    if 2 * len(np.unique(years[rows])) <= len(np.unique(years)):
        return block, None
    return block.keeping(~rows), block.keeping(rows)


def _stands_apart(valuations: Sequence[str]) -> list[bool]:
    """Those that come a generation after all the others, as 2050 does after 2024."""
    years = [(moment and moment.year) or 0 for moment in map(parse_moment, valuations)]
    latest, *before = [*sorted(set(years), reverse=True), 0]
    return [year == latest and 0 < before[0] <= latest - _GENERATION for year in years]


def without_valuations(block: Block, columns: Columns, latest: int) -> tuple[Block, Columns]:
    keys = {role: index for role, index in columns.keys.items() if role not in _VALUATIONS}
    if "year" in keys and not columns.has(*ORIGINS):
        keys["accident_year"] = keys.pop("year")
    options = block.options.setting(valuation_year=latest)
    # Its valuations are accounted for, and are not to be listed as unused.
    blank = [index for role, index in columns.keys.items() if role in _VALUATIONS]
    own = replace(block, options=options)
    for index in blank:
        own = own.with_texts(index, [""] * len(distinct(own.columns[index]).texts))
    return own, Columns(keys, columns.measures)


def as_ultimates(reading: Reading, report: Report) -> None:
    """Loss at the end of time is the ultimate. One developed from paid yields to any other."""
    unused = []
    for column in sorted(reading.measures, reverse=True):
        each = reading.unsettled.pop(column, Unsettled(names=(column,), text=""))
        state, _, of = each.names[0].partition("_")
        ultimate = replace(
            each,
            names=(f"ultimate_{of}",),
            text=reading.headers[column],
            otherwise=None,
            is_spare=state == "paid",
        )
        is_loss = state in ("paid", "reported", "ultimate") and of in KINDS_OF_COST and of != "dcc"
        if is_loss and (ultimate.column == column or ultimate.column not in reading.frame):
            reading.rename_column(column, ultimate.column)
            reading.expect(ultimate)
            message = (
                f"{reading.where}: {ultimate.text!r} at a date or age far in the future is taken "
                f"as {ultimate.names[0]} at {reading.latest_year}."
            )
            report.note("info", "read_as", message)
        else:
            unused.append(repr(reading.headers[column]))
            reading.drop_column(column)
    if unused:
        message = f"{reading.where}: {listed(unused)} far in the future was not used."
        report.note("warning", "future_cells", message)

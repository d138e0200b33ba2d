"""Rows of one table that give the same measure for the same key."""

from collections.abc import Iterator

import numpy as np

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS, Pairs, Repeats, key_text, same
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.extracts.terms import cell_terms
from ulae_pipeline.model.errors import Problem
from ulae_pipeline.model.extract_tables import CalendarRows
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.model.measures import Balances


def settle_repeats(reading: Reading, block: Block, unused: list[int], report: Report) -> None:
    """Add them, count them once or refuse them. Only a setting makes us add."""
    repeats = Repeats(reading.frame, KEYS[reading.schema])
    choice = reading.options.own.repeated_rows
    settled: set[int] = set()
    for name in reading.measures:
        values = reading.frame[name].to_numpy()
        pairs = repeats.pairs(values)
        if not len(pairs.later):
            continue
        settled.update(reading.frame["source_row"].to_numpy()[pairs.later].tolist())
        if choice == "add":
            _add(reading, name, pairs, report)
            continue
        differing = _differing_columns(reading, block, unused, pairs)
        is_bad = ~same(values[pairs.first], values[pairs.later])
        # Two equal postings in a ledger, or equal figures for two states, are not copies.
        if choice is None and (reading.schema is CalendarRows or differing):
            is_bad |= values[pairs.later] != 0
        problems = _problems(reading, name, pairs, is_bad, differing)
        report.refuse_many(f"repeated {name}", problems, int(is_bad.sum()))
    if settled:
        done = "were added to the first row with their key" if choice == "add" else "count once"
        message = f"{reading.where}: rows {listed(sorted(settled))} repeat a key, and {done}."
        report.note("info" if choice else "warning", "repeated_rows", message)


def _add(reading: Reading, name: str, pairs: Pairs, report: Report) -> None:
    frame, firsts = reading.frame, np.unique(pairs.first)
    sums, cells = (frame.iloc[np.concatenate([firsts, side])] for side in pairs)
    reading.terms.append(cell_terms(name, sums, cells, name))
    values = frame[name].to_numpy(copy=True)
    np.add.at(values, pairs.first, values[pairs.later])
    values[pairs.later] = np.nan
    reading.frame[name] = values
    if name in Balances.dtypes_by_column():
        message = (
            f"{reading.where}: {name} is a balance, and its repeated rows were added. That is "
            "right for parts of a book, and wrong for months or quarters of a year."
        )
        report.note("warning", "repeated_rows", message)


def _differing_columns(
    reading: Reading, block: Block, unused: list[int], pairs: Pairs
) -> list[str]:
    """Columns that were not used, but tell the repeated rows apart."""
    rows = reading.frame["source_row"].to_numpy()
    first, later = (np.searchsorted(block.rows, rows[side]) for side in pairs)
    codes = {block.headers[index]: distinct(block.columns[index]).codes for index in unused}
    return [header for header, each in codes.items() if (each[first] != each[later]).any()]


def _problems(
    reading: Reading, name: str, pairs: Pairs, is_bad: Flags, differing: list[str]
) -> Iterator[Problem]:
    frame = reading.frame
    where = reading.where
    remedy = "If one row is wrong, remove it."
    answers = [
        where.answer("They are parts of one figure.", 'repeated_rows = "add"'),
        where.answer("They are copies.", 'repeated_rows = "once"'),
    ]
    if not same(*(frame[name].to_numpy()[side] for side in pairs)).all():
        answers.pop()
    if differing:
        remedy = f"The rows differ in {listed(differing, 3)}. {remedy}"
        answers += [
            where.reading_as(f"{differing[0]!r} is the {key}.", differing[0], key)
            for key in ("line", "company")
            if key not in reading.headers
        ]
    for first, later in zip(pairs.first[is_bad], pairs.later[is_bad], strict=True):
        own_header = frame["source_column"].iloc[later] if "source_column" in frame else None
        yield reading.where.problem(
            f"Row {frame['source_row'].iloc[first]} already gives {frame[name].iloc[first]:.15g} "
            f"as {name} for {key_text(frame, KEYS[reading.schema], later)}.",
            remedy,
            row=int(frame["source_row"].iloc[later]),
            column=own_header or reading.headers.get(name),
            value=f"{frame[name].iloc[later]:.15g}",
            answers=answers,
        )

"""The measures of a table, whether each has a column or shares a column of values."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.kinds.columns import Columns, is_measure_label, note_unused_labels
from ulae_pipeline.extracts.kinds.figures import read_measures
from ulae_pipeline.extracts.kinds.meanings import Interpreter, Meaning
from ulae_pipeline.extracts.kinds.ratios import with_divisors, without_percent_signs
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.reading import IGNORE


class Measured(NamedTuple):
    block: Block  # less any rows whose label is not one of our measures
    meanings: list[Meaning]
    values: dict[str, Floats]
    used: list[int]
    columns: dict[str, int]  # where each measure's figures are


def label_column(block: Block, columns: Columns) -> int | None:
    """The column that says which measure each value is."""
    if not columns.has("value") or columns.measures:
        return None
    if columns.has("measure"):
        return columns.keys["measure"]
    unnamed = [i for i in range(len(block.headers)) if i not in columns.keys.values()]
    for index in [*unnamed, *([columns.keys["category"]] if columns.has("category") else [])]:
        texts = distinct(block.columns[index][:5000]).texts
        if 2 * sum(is_measure_label(text, block) for text in texts) > len(texts):
            return index
    return None


def read_measure_columns(
    block: Block, columns: Columns, report: Report, *, by_origin: bool
) -> Measured:
    interpreter = Interpreter(block, report, by_origin=by_origin)
    problems = report.problem_count
    if (labels := label_column(block, columns)) is not None:
        at = columns.keys["value"]
        block, found = _by_label(block, labels, at, interpreter, report)
        block, signed = without_percent_signs(block, [at])
        amounts = read_measures(block, [at], report)[at]
        texts = distinct(block.columns[labels])
        given = [
            (meaning, at, np.where(texts.where([t == text for t in texts.texts]), amounts, np.nan))
            for text, meaning in found.items()
        ]
        used = [labels, at]
    else:
        if columns.measures:
            each = interpreter.of_labels([block.headers[index] for index in columns.measures])
            meanings = {i: one for i, one in zip(columns.measures, each, strict=True) if one}
        else:
            titled = interpreter.of_title()
            meanings = {columns.keys["value"]: titled} if titled else {}
        used = list(meanings)
        block, signed = without_percent_signs(block, used)
        figures = read_measures(block, used, report)
        given = [
            (meaning, index, figures[index])
            for index, meaning in meanings.items()
            if report.problem_count > problems or not np.isnan(figures[index]).all()
        ]
    marked = with_divisors(
        block,
        [(meaning, values) for meaning, _, values in given],
        {meaning.text for meaning, index, _ in given if index in signed},
        by_origin=by_origin,
    )
    if block.options.own.repeated_columns:
        names = [each.name for each in marked]
        marked = [_as_part(each) if names.count(each.name) > 1 else each for each in marked]
    measured = Measured(block, [], {}, used, {})
    for meaning, (_, index, values) in zip(marked, given, strict=True):
        _keep(measured, meaning, index, values, report)
    return measured


def _by_label(
    block: Block, labels: int, figures: int, interpreter: Interpreter, report: Report
) -> tuple[Block, dict[str, Meaning]]:
    """The rows whose label is one of our measures, and what each label means."""
    column = distinct(block.columns[labels])
    message, remedy = "The measure is blank.", "Name the measure on every row."
    is_unlabelled = column.blank() & ~distinct(block.columns[figures]).blank()
    block.refuse_cells(report, labels, is_unlabelled, message, remedy)
    found = interpreter.of_labels(column.texts)
    unused = [text for text, each in zip(column.texts, found, strict=True) if text and not each]
    note_unused_labels(block, unused, "row label", report)
    meanings = {text: each for text, each in zip(column.texts, found, strict=True) if each}
    return block.keeping(column.where([each is not None for each in found])), meanings


def _as_part(meaning: Meaning) -> Meaning:
    # The word "claim" in a column's name would make it a count.
    return meaning.but(part=words(meaning.text).replace("claim", "clm"))


def _keep(measured: Measured, meaning: Meaning, index: int, values: Floats, report: Report) -> None:
    name = meaning.name
    first = next((each for each in measured.meanings if each.name == name), None)
    if first is None:
        measured.meanings.append(meaning)
        measured.values[name], measured.columns[name] = values, index
    elif index == measured.columns[name] and (
        (first.basis, str(first.units)) == (meaning.basis, str(meaning.units))
    ):
        # Two spellings of one label, on different rows.
        measured.values[name] = np.where(np.isnan(values), measured.values[name], values)
    elif not np.array_equal(measured.values[name], values, equal_nan=True):
        if meaning.read_as.otherwise == IGNORE:
            note_unused_labels(measured.block, [meaning.text], "column", report)
        else:
            _refuse_twins(measured.block, first, meaning, report)


def _refuse_twins(block: Block, first: Meaning, second: Meaning, report: Report) -> None:
    where, remedy, answers = block.where, "Rename or remove one of them.", []
    if first.text != second.text:
        remedy = "Say which to use."
        answers = [
            where.reading_as(f"Use {kept.text!r}.", other.text, IGNORE)
            for kept, other in ((first, second), (second, first))
        ]
        answers.append(where.answer("They are parts, to be added.", 'repeated_columns = "add"'))
    name = first.read_as.names[0]
    message = f"Both {first.text!r} and {second.text!r} read as {name}, and they differ."
    report.refuse(
        where.problem(message, remedy, row=block.header_row, column=second.text, answers=answers)
    )

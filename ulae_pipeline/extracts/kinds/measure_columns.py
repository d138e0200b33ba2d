"""The measures of a table, whether each has a column or shares a column of values."""

from typing import NamedTuple

import numpy as np

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.columns import Columns, is_measure_label, note_unused_labels
from ulae_pipeline.extracts.kinds.figures import read_measures
from ulae_pipeline.extracts.kinds.meanings import Interpreter, Meaning
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Floats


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
    if (labels := label_column(block, columns)) is not None:
        return _by_label(block, labels, columns.keys["value"], interpreter, report)
    if columns.measures:
        found = interpreter.of_labels([block.headers[index] for index in columns.measures])
        meanings = {i: each for i, each in zip(columns.measures, found, strict=True) if each}
    else:
        titled = interpreter.of_title()
        meanings = {columns.keys["value"]: titled} if titled else {}
    problems = report.problem_count
    figures = read_measures(block, list(meanings), report)
    values: dict[str, Floats] = {}
    kept: dict[str, Meaning] = {}
    for index, meaning in meanings.items():
        if np.isnan(figures[index]).all() and report.problem_count == problems:
            continue
        if meaning.name not in values:
            values[meaning.name], kept[meaning.name] = figures[index], meaning
        elif not np.array_equal(values[meaning.name], figures[index], equal_nan=True):
            _refuse_twins(block, kept[meaning.name], meaning, report)
    places = {
        meaning.name: index for index, meaning in meanings.items() if meaning in kept.values()
    }
    return Measured(block, list(kept.values()), values, list(meanings), places)


def _by_label(
    block: Block, labels: int, figures: int, interpreter: Interpreter, report: Report
) -> Measured:
    column = distinct(block.columns[labels])
    message, remedy = "The measure is blank.", "Name the measure on every row."
    is_unlabelled = column.blank() & ~distinct(block.columns[figures]).blank()
    block.refuse_cells(report, labels, is_unlabelled, message, remedy)
    found = interpreter.of_labels(column.texts)
    unused = [text for text, each in zip(column.texts, found, strict=True) if text and not each]
    note_unused_labels(block, unused, "row label", report)
    is_used = column.where([each is not None for each in found])
    block, codes = block.keeping(is_used), column.codes[is_used]
    amounts = read_measures(block, [figures], report)[figures]
    values: dict[str, Floats] = {}
    kept: dict[str, Meaning] = {}
    for code, meaning in enumerate(found):
        if meaning:
            first = kept.setdefault(meaning.name, meaning)
            if (first.basis, str(first.units)) != (meaning.basis, str(meaning.units)):
                _refuse_twins(block, first, meaning, report)
            values[meaning.name] = np.where(
                codes == code, amounts, values.get(meaning.name, np.nan)
            )
    return Measured(
        block, list(kept.values()), values, [labels, figures], dict.fromkeys(values, figures)
    )


def _refuse_twins(block: Block, first: Meaning, second: Meaning, report: Report) -> None:
    remedy = f"Keep one: for instance, set {block.where.mapping(second.text, 'ignore')}."
    if first.text == second.text:
        remedy = "Rename or remove one of them."
    message = f"Both {first.text!r} and {second.text!r} read as {first.name}, and they differ."
    report.refuse(block.where.problem(message, remedy, row=block.header_row, column=second.text))

"""Tables that hold nothing of ours, such as payroll, notes and factors."""

import numpy as np

from ulae_pipeline.extracts.cells.numbers import is_number, parse_column
from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.kinds.columns import Columns, is_measure_label, premium_column
from ulae_pipeline.extracts.kinds.wide import period_columns
from ulae_pipeline.extracts.labels.measures import is_other_quantity, mentions_measure, parse_label
from ulae_pipeline.extracts.labels.qualified import says
from ulae_pipeline.extracts.layout.block import Block

_LOOKED_AT = 200


def why_not_ours(block: Block, columns: Columns) -> str | None:
    """None wherever the table may hold one of our measures."""
    if _is_set(block):
        return None
    own = (*block.titles, *block.names)
    cells = {text for column in block.columns for text in distinct(column[:_LOOKED_AT]).texts}
    figures = [*columns.measures, *period_columns(block), *filter(None, [columns.first("value")])]
    name = next((text for text in own if says(text, "unrelated")), None)
    written = (distinct(block.columns[at][:_LOOKED_AT]).texts for at in figures)
    if name and not any(is_number(text) for texts in written for text in texts):
        return f"{name!r} holds none of our measures"
    if columns.measures or any(is_measure_label(t, block) for t in cells if not is_number(t)):
        return None
    if any(_names_a_measure(text) for text in (*own, *block.headers)):
        return None
    name = name or next((t for t in (*block.headers, *cells) if says(t, "unrelated")), None)
    if name:
        return f"{name!r} is not one of our measures"
    return "it holds development factors" if _are_factors(block) else None


def is_optional(block: Block) -> bool:
    """Factors, ratios or movements may be only working, and are used only if they read unaided."""
    if _is_set(block) or premium_column(block) is not None or not period_columns(block):
        return False
    own = (*block.titles, *block.names)
    title = next((text for text in own if is_other_quantity(text) or _names_a_measure(text)), "")
    labels = (text for column in block.columns for text in distinct(column[:_LOOKED_AT]).texts)
    is_labelled = any(is_measure_label(text, block) for text in labels if not is_number(text))
    return is_other_quantity(title) and not is_labelled


def _is_set(block: Block) -> bool:
    own = block.options.own
    texts = (*block.titles, *block.names)
    return bool(own.measure or own.figures or block.where.range_name) or any(
        map(block.options.mapped, texts)
    )


def _names_a_measure(text: str) -> bool:
    label = parse_label(text)
    return bool(label.state or label.subject) or mentions_measure(words(text))


def _are_factors(block: Block) -> bool:
    """They come down toward one with age."""
    columns = [block.columns[index][:_LOOKED_AT] for index in period_columns(block)]
    figures = [parse_column(column, block.likely_decimal).values for column in columns]
    means = [each[each > 0].mean() for each in figures if (each > 0).any()]
    has_decimals = any((np.nan_to_num(each) % 1 != 0).any() for each in figures)
    return len(means) > 1 and has_decimals and 0.95 <= means[-1] < min(means[0], 1.5)

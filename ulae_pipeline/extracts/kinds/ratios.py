"""Tell amounts from ratios, by what the titles say and by the size of the figures."""

import numpy as np

from ulae_pipeline.extracts.cells.numbers import is_text, parse_column
from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.columns import premium_column
from ulae_pipeline.extracts.kinds.meanings import Meaning
from ulae_pipeline.extracts.labels.measures import is_other_quantity, parse_label
from ulae_pipeline.extracts.labels.qualified import (
    is_of_premium,
    is_percent_of_other,
    is_quotient,
    says,
    without_ratio,
)
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Unreadable, Where
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.measures import is_money

_LARGEST_RATIO = 5
LARGEST_PERCENT = 500
_DIVISORS = {"amounts": 0.0, "percent_of_premium": 100.0, "ratio_to_premium": 1.0}


class NotAnInput(Exception):
    """A table that turns out to hold something else. The message says what."""


def without_percent_signs(block: Block, indices: list[int]) -> tuple[Block, set[int]]:
    """The block, and the columns in which every figure had one."""
    signed = set()
    for index in indices:
        top = block.columns[index][:20]
        if is_text(top) and any("%" in text for text in distinct(top).texts):
            texts = distinct(block.columns[index]).texts
            if all(text.rstrip(")").endswith("%") for text in texts if text.strip("-0")):
                block = block.with_texts(index, [text.replace("%", "") for text in texts])
                signed.add(index)
    return block, signed


def ratio_answers(where: Where) -> list[Answer]:
    return [
        where.answer("They are percentages of premium, as 65.", 'figures = "percent_of_premium"'),
        where.answer("They are ratios to premium, as 0.65.", 'figures = "ratio_to_premium"'),
    ]


def with_divisors(
    block: Block, figures: list[tuple[Meaning, Floats]], signed: set[str], *, by_origin: bool
) -> list[Meaning]:
    """Each meaning, marked if it is in proportion to premium. `signed`: those written with %."""
    money = [(m, v) for m, v in figures if is_money(m.name) and m.name != "earned_premium"]
    chosen = block.options.own.figures
    if signed and (chosen == "amounts" or signed - {meaning.text for meaning, _ in money}):
        raise Unreadable("The figures have percent signs.", "Give amounts or counts.")
    if not money:
        return [meaning for meaning, _ in figures]
    if signed:
        money = [(meaning, values) for meaning, values in money if meaning.text in signed]
    sizes = np.abs(np.concatenate([values[:5000] for _, values in money]))
    sizes = sizes[sizes > 0]
    divisor = _DIVISORS[chosen] if chosen else 0.0
    if not chosen and len(sizes) and _are_of_premium(block, money[0][0], sizes, bool(signed)):
        divisor = 100.0 if signed else _scale(block, money[0][0], sizes)
    if divisor and not by_origin:
        raise Unreadable(
            "The figures seem to be percentages of premium, and a calendar table needs amounts.",
            "Give the amounts, or say that these are.",
            answers=[_as_amounts(block)],
        )
    marked = {meaning.text for meaning, _ in money if divisor}
    return [
        meaning.but(divisor=divisor, is_spare=not chosen) if meaning.text in marked else meaning
        for meaning, _ in figures
    ]


def _are_of_premium(block: Block, meaning: Meaning, sizes: Floats, is_signed: bool) -> bool:
    text, largest = meaning.text, sizes.max()
    if without_ratio(text) is not None and not block.options.mapped(text):
        return True
    if largest > LARGEST_PERCENT and not is_signed:
        return False
    has_fractions = bool((sizes % 1 != 0).any())
    is_small = largest <= _LARGEST_RATIO and has_fractions
    if is_quotient(text) and (is_small or is_signed or (has_fractions and largest <= 100)):
        if is_small or is_signed:
            raise NotAnInput(f"{text!r} holds the ratios of one measure to another")
        raise _unclear(block, f"{text!r} may hold the ratios of one measure to another.")
    # The title of the top table stands over the whole sheet only if it names no one measure.
    around = [t for t in block.surroundings if _state(t) in (None, "several")]
    context = [*block.titles, *block.names, *around]
    # Where a column of its own holds the ratio that a title speaks of, the others are amounts.
    if any(map(is_other_quantity, block.headers)) and not (is_small or is_signed):
        return False
    if any(map(is_of_premium, context)):
        return True
    premium = _usual_premium(block)
    if any(says(each, "loss_ratio") for each in context) and (is_signed or (is_small and premium)):
        return True
    if premium and largest <= 150 and any(says(each, "loss_ratio") for each in context):
        raise _unclear(block, "A title speaks of loss ratios, and these figures may be those.")
    if is_signed or (largest <= 150 and any(map(is_percent_of_other, context))):
        is_of_other = any(says(t, "percent") and " of " in t.lower() for t in context)
        # Percentages of the ultimate end at a hundred.
        if premium and not is_of_other and abs(largest - 100) > 1 and abs(largest - 1) > 0.01:
            return True
        raise _unclear(block, "The figures seem to be percentages, but not clearly of premium.")
    is_loss = "loss" in meaning.name and meaning.name.startswith(("paid", "reported", "ultimate"))
    if is_loss and has_fractions and largest < premium / 25:
        raise _unclear(block, "The figures are under 4% of the premium, as ratios to it would be.")
    return False


def _state(title: str) -> str | None:
    return parse_label(without_ratio(title) or title).state


def _usual_premium(block: Block) -> float:
    if (index := premium_column(block)) is None:
        return 0.0
    premiums = parse_column(block.columns[index][:5000], block.likely_decimal).values
    return float(np.median(premiums[premiums > 0])) if (premiums > 0).any() else 0.0


def _scale(block: Block, meaning: Meaning, sizes: Floats) -> float:
    """A spreadsheet stores the 65% that it shows as 0.65, whatever the title says."""
    high = np.quantile(sizes, 0.75)
    ratio_below, percent_above = (2, 4) if "loss" in meaning.name else (0.3, 1)
    if high < ratio_below or high > percent_above:
        return 1.0 if high < ratio_below else 100.0
    raise _unclear(block, "The figures could be percentages of premium, or ratios to it.")


def _as_amounts(block: Block) -> Answer:
    return block.where.answer("They are amounts.", 'figures = "amounts"')


def _unclear(block: Block, message: str) -> Unreadable:
    answers = [*ratio_answers(block.where), _as_amounts(block)]
    return Unreadable(message, "Say what they are.", row=block.header_row, answers=answers)

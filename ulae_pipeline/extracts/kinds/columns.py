"""Which of a table's columns are keys, which hold figures, and which were not used."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches

from ulae_pipeline.extracts.cells.numbers import is_number
from ulae_pipeline.extracts.cells.text import distinct, squeezed, words
from ulae_pipeline.extracts.labels.keys import AGES, COMPANY_ROLES
from ulae_pipeline.extracts.labels.measures import (
    header_label,
    is_other_quantity,
    mentions_measure,
    parse_label,
)
from ulae_pipeline.extracts.labels.qualified import (
    is_of_premium,
    movement_label,
    part_label,
    part_named,
    ratio_label,
)
from ulae_pipeline.extracts.labels.titles import declared_units, without_units
from ulae_pipeline.extracts.labels.vocabulary import phrases
from ulae_pipeline.extracts.layout.block import Block, role_of
from ulae_pipeline.extracts.layout.blocks import UNNAMED
from ulae_pipeline.extracts.report import Report, listed, quoted
from ulae_pipeline.model.settings.reading import IGNORE, KEY_COLUMNS, MEASURES, READABLE

_ERROR_CELL = re.compile(r"#[A-Z/0]+[!?]")
_KNOWN = {squeezed(name): name for name in (*KEY_COLUMNS, *MEASURES)}


@dataclass(frozen=True)
class Columns:
    """Positions in a block: of each key by its role, and of the columns named as measures."""

    keys: dict[str, int]
    measures: list[int]

    def first(self, *roles: str) -> int | None:
        return next((self.keys[role] for role in roles if role in self.keys), None)

    def has(self, *roles: str) -> bool:
        return self.first(*roles) is not None

    @property
    def company(self) -> int | None:
        return self.first(*COMPANY_ROLES)

    @property
    def line(self) -> int | None:
        return self.first("line", "segment")


def columns_of(block: Block) -> Columns:
    if block.roles is not None:
        return Columns(block.roles, [])
    options = block.options
    keys: dict[str, int] = {}
    measures = []
    # Of two columns with one role, the mapped one is taken, then the one with our own name.
    order = sorted(
        enumerate(block.headers),
        key=lambda column: (not options.mapped(column[1]), squeezed(column[1]) not in _KNOWN),
    )
    for index, header in order:
        if role := role_of(header, options):
            keys.setdefault(role, index)
        elif is_measure_label(header, block):
            measures.append(index)
    others = {i: text for i, text in order if i not in measures and not options.mapped(text)}
    if keys.keys() & {"valuation_year", *AGES}:
        measures += [index for index, text in others.items() if movement_label(text)]
    if "indemnity" in map(part_named, block.headers):
        measures += [index for index, text in others.items() if part_named(text)]
    if len(measures) == 1:
        # Beside premium alone, ratios to it may be the table's figures.
        measures += [index for index, text in others.items() if ratio_label(text)]
    return Columns(keys, sorted(measures))


def is_measure_label(text: str, block: Block) -> bool:
    mapped = block.options.mapped(text)
    return mapped in READABLE if mapped else bool(header_label(text) or part_label(text))


def with_constants_as_titles(block: Block, columns: Columns) -> Block:
    """A column that says Incremental or $000 on every row says it of the table."""
    said = []
    for index in unused_columns(block, [*columns.measures, *columns.keys.values()]):
        first = distinct(block.columns[index][:1]).texts[0]
        label = parse_label(first)
        is_form = label.cumulative is not None and not (label.has_other_words or label.state)
        is_units = (
            not is_number(first) and declared_units(first) and not without_units(first).strip(" ()")
        )
        if (is_form or is_units or is_of_premium(first)) and not block.options.mapped(
            block.headers[index]
        ):
            said += [first] if len(distinct(block.columns[index]).texts) == 1 else []
    return replace(block, names=(*block.names, *said)) if said else block


def premium_column(block: Block) -> int | None:
    """Of earned premium, or else of premium that is not said to be any other kind."""
    texts = [block.options.mapped(header) or header for header in block.headers]
    plain = phrases("qualifiers", "premium")
    earned = (parse_label(t).state == "earned" and not is_other_quantity(t) for t in texts)
    bare = (plain.fullmatch(words(without_units(text))) for text in texts)
    return next((at for found in (earned, bare) for at, is_it in enumerate(found) if is_it), None)


def unused_columns(block: Block, used: Iterable[int | None]) -> list[int]:
    taken = set(used)
    return [index for index in range(len(block.headers)) if index not in taken]


def note_unused_columns(block: Block, unused: Iterable[int], report: Report) -> None:
    def is_empty_or_row_numbers(index: int) -> bool:
        texts = [text for text in distinct(block.columns[index][:5000]).texts if text]
        counted = [str(number) for number in range(len(texts) + 1)]
        is_index = block.headers[index].endswith(UNNAMED) and texts in (counted[:-1], counted[1:])
        return not set(texts) - set("$€£") or is_index

    filled = (index for index in unused if not is_empty_or_row_numbers(index))
    note_unused_labels(block, [block.headers[index] for index in filled], "column", report)


def note_unused_labels(block: Block, labels: Iterable[str], what: str, report: Report) -> None:
    """A warning for each label that looks as if it matters, and one line for the others."""
    harmless = []
    for label in labels:
        near = get_close_matches(squeezed(label), _KNOWN, n=1, cutoff=0.8)
        is_key = role_of(label, block.options) is not None
        may_matter = near or mentions_measure(label) or label.endswith(UNNAMED)
        is_ignored = block.options.mapped(label) == IGNORE
        if _ERROR_CELL.fullmatch(label) and not is_ignored:
            leave_out = block.where.answer(
                "It is not an input.", f"{quoted(label)} = {quoted(IGNORE)}", within="columns"
            )
            message, remedy = f"A {what} is headed by an error.", "Correct its formula."
            report.refuse(block.where.problem(message, remedy, value=label, answers=[leave_out]))
            continue
        if is_ignored or is_key or is_other_quantity(label) or not may_matter:
            harmless.append(label)
            continue
        if is_measure_label(label, block):
            message = (
                f"{block.where}: the {what} {label!r} was not used: it is unclear, or has no "
                "place in a table of this kind."
            )
            report.note("warning", "column_not_used", message)
            continue
        guess = _KNOWN[near[0]] if near and near[0] != squeezed(label) else "..."
        message = (
            f"{block.where}: the {what} {label!r} was not used. If it is an input, "
            f"set {block.where.mapping(label, guess)}."
        )
        report.note("warning", "column_not_used", message)
    if harmless:
        report.note("info", "column_not_used", f"{block.where}: not used: {listed(harmless, 20)}.")

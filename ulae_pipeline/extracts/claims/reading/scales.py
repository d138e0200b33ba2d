"""Columns in thousands beside columns in dollars."""

import math
from collections.abc import Mapping
from itertools import product

import numpy as np

from ulae_pipeline.extracts.cells.text import squeezed
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.headers import Amount
from ulae_pipeline.extracts.claims.wording import as_labelled_answer, claims_answer
from ulae_pipeline.extracts.labels.titles import declared_units, units_in_titles
from ulae_pipeline.extracts.report import Report, listed, quoted
from ulae_pipeline.model.keys import Flags, Floats

THOUSAND = 1000.0
# The average payment and the average reserve of a real book are never this many times apart.
_FAR_APART = 200
_FEWEST = 3
_CONVINCING = 0.9
_STATES = ("paid", "case", "incurred")


def _stated_units(block: ClaimBlock, columns: list[int]) -> dict[int, float]:
    """Of the columns for which a setting, the header or a title gives any."""
    chosen = _chosen(block)
    titled = units_in_titles(block.titles)
    stated = {at: declared_units(block.headers[at]) or titled for at in columns}
    if chosen.keys() & {squeezed(block.headers[at]) for at in columns}:
        stated = {at: chosen.get(squeezed(block.headers[at]), 1.0) for at in columns}
    return {at: units for at, units in stated.items() if units}


def in_one_unit(
    block: ClaimBlock,
    figures: dict[int, Floats],
    meanings: Mapping[int, Amount],
    is_closed: Flags | None,
    report: Report,
) -> tuple[dict[int, float], float | None]:
    """What to multiply columns by, and the units that the table is then in, if it says."""
    stated = _stated_units(block, list(figures))
    if len(set(stated.values())) > 1 and not any(map(math.isnan, stated.values())):
        smallest = min(stated.values())
        factors = {at: units / smallest for at, units in stated.items() if units != smallest}
        _note(block, factors, "as the labels or settings say", report)
        return factors, smallest
    units = next(iter(stated.values()), None)
    if _chosen(block) or block.options.study.claims.trusted(block.where.file).units:
        return {}, units
    sizes = {state: _of_state(figures, meanings, state) for state in _STATES}
    sizes = {state: cells for state, cells in sizes.items() if cells.any()}
    small = _by_identity(sizes, is_closed)
    why = "since only then do paid and reserves add up to incurred"
    if small is None:
        small = _by_size(sizes)
        columns = [at for at in figures if meanings[at].state in small]
        if columns and (stated.keys() != set(columns) or units != THOUSAND):
            _ask(block, list(figures), columns, report)
            return {}, units
        why = "since no other header says thousands, and the other figures are that much larger"
    factors = {at: THOUSAND for at in figures if meanings[at].state in small}
    _note(block, factors, why, report)
    # A label of thousands was about the small columns, which are now in dollars.
    return factors, 1.0 if factors and units == THOUSAND else units


def _chosen(block: ClaimBlock) -> dict[str, float]:
    chosen = block.options.study.claims.column_units.get(block.where.file, {})
    return {squeezed(header): units for header, units in chosen.items()}


def _of_state(figures: dict[int, Floats], meanings: Mapping[int, Amount], state: str) -> Floats:
    own = [at for at in figures if meanings[at].state == state]
    totals = [at for at in own if meanings[at].part == "total"]
    return np.asarray(np.sum([figures[at] for at in totals[:1] or own], axis=0))


def _by_identity(sizes: dict[str, Floats], is_closed: Flags | None) -> list[str] | None:
    """The states that are in thousands, where paid plus case equals incurred in one way only."""
    if not {"paid", "incurred"} <= sizes.keys():
        return None
    witnesses = sizes["incurred"] != 0
    if "case" not in sizes:
        witnesses &= False if is_closed is None else is_closed
    best: list[tuple[int, list[str]]] = []
    for factors in product((1.0, THOUSAND), repeat=len(sizes)):
        if min(factors) > 1:
            continue
        scaled = {s: sizes[s][witnesses] * f for s, f in zip(sizes, factors, strict=True)}
        gaps = np.abs(scaled["paid"] + scaled.get("case", 0.0) - scaled["incurred"])
        slack = np.minimum(max(factors), 0.05 * np.abs(scaled["incurred"]))
        small = [state for state, factor in zip(sizes, factors, strict=True) if factor > 1]
        best.append((int((gaps <= slack).sum()), small))
        if not small and witnesses.any() and best[0][0] == witnesses.sum():
            return []
    (most, small), (second, _) = sorted(best, key=lambda each: -each[0])[:2]
    is_clear = most >= max(_CONVINCING * witnesses.sum(), 2) and (not small or most - second > 1)
    return small if is_clear else None


def _by_size(sizes: dict[str, Floats]) -> list[str]:
    filled = {state: np.abs(cells[cells != 0]) for state, cells in sizes.items()}
    means = {state: cells.mean() for state, cells in filled.items() if len(cells) >= _FEWEST}
    return [state for state, mean in means.items() if mean * _FAR_APART < max(means.values())]


def _ask(block: ClaimBlock, columns: list[int], small: list[int], report: Report) -> None:
    named = listed([block.headers[at] for at in small])
    thousands = claims_answer(
        "Those are in thousands, and the rest in dollars.",
        "\n".join(f"{quoted(block.headers[at])} = 1000" for at in small),
        within=f"column_units.{quoted(block.where.file)}",
    )
    message = f"The figures under {named} are hundreds of times smaller than the other amounts."
    same = as_labelled_answer(block.where, "All are in the same units.", "units")
    block.ask(report, message, [thousands, same], columns)


def _note(block: ClaimBlock, factors: dict[int, float], why: str, report: Report) -> None:
    if factors:
        said = [f"{block.headers[at]} is multiplied by {by:,.0f}" for at, by in factors.items()]
        message = f"{block.where}: its columns differ in units. {listed(said)}, {why}."
        report.note("warning", "units", message)

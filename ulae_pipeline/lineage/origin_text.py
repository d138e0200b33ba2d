"""Where columns of data figures come from, briefly: how they are made, and ranges of cells."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ulae_pipeline.lineage.citations import cite_ranges, ranges
from ulae_pipeline.lineage.layout import counted, grouped, indented
from ulae_pipeline.lineage.origin import Cell, Origin, Proof
from ulae_pipeline.lineage.working import Figure, StoredItem

_MOST_REASONS = 3


class _Account(NamedTuple):
    reasons: tuple[str, ...]
    proof: Proof
    cells: frozenset[Cell]


def brief_origins(origins: dict[Figure, Origin]) -> list[str]:
    """Items that have the same account share one entry."""
    columns = grouped(origins, lambda f: (f.item, origins[f].proof is Proof.UNTRACED)).values()
    lines = []
    for account, alike in grouped(columns, lambda fs: _account([origins[f] for f in fs])).items():
        heading = _heading(alike[0])
        if len(alike) > 1:
            heading = ", ".join(figures[0].item.name for figures in alike)
        reasons = f"{'; '.join(account.reasons)}. " if account.reasons else ""
        told = verdict(account.proof, account.cells, len(alike[0]))
        lines.append(f"{heading}: {reasons}{told}")
        lines += indented(cite_ranges(account.cells))
    return lines


def rows_in_words(item: StoredItem, figures: list[Figure]) -> str:
    is_age = item.row_kind == "age_in_months"
    rows = ", ".join(ranges((figure.row for figure in figures), 12 if is_age else 1))
    return f"{rows} months" if is_age else rows


def verdict(proof: Proof, cells: Collection[Cell], figures: int = 1) -> str:
    if proof is Proof.UNTRACED:
        return "NOT TRACED: no known route from the files gives all of this."
    if not cells:
        return "No cell gives it."
    noun = "cell" if all(cell.row is not None for cell in cells) else "figure"
    if proof is Proof.SUM and figures > 1:
        return f"Each adds up from its {noun}s, {len(cells):,} in all:"
    return {
        Proof.SUM: f"Adds up from {counted(len(cells), noun)}:",
        Proof.COMPUTED: f"Computed from {counted(len(cells), noun)}:",
        Proof.AMONG: f"Computed from {noun}s among these, not rechecked:",
    }[proof]


def _account(origins: list[Origin]) -> _Account:
    if origins[0].proof is Proof.UNTRACED:
        return _Account((), Proof.UNTRACED, frozenset())
    # Rows without cells, such as a last factor of 1, do not decide how the column is told.
    telling = [origin for origin in origins if origin.cells] or origins
    reasons = tuple(dict.fromkeys(how for origin in telling for how in _reasons(origin)))
    cells = frozenset(cell for origin in telling for cell in origin.cells)
    return _Account(reasons[:_MOST_REASONS], max(origin.proof for origin in telling), cells)


def _reasons(origin: Origin) -> Iterator[str]:
    """The words of the steps that lead straight down from a figure."""
    if origin.how:
        yield origin.how
    if len(origin.parts) == 1 and origin.step is Proof.SUM:
        yield from _reasons(origin.parts[0][1])


def _heading(figures: list[Figure]) -> str:
    item = figures[0].item
    return ", ".join(filter(None, (f"{item.label} [{item.name}]", rows_in_words(item, figures))))

"""Where columns of data figures come from, briefly: how they are made, and ranges of cells."""

from collections.abc import Collection
from typing import NamedTuple

from ulae_pipeline.lineage.citations import cite_ranges, ranges
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.layout import counted, grouped, indented
from ulae_pipeline.lineage.origin import Origin, Proof
from ulae_pipeline.lineage.source_cells import Cell
from ulae_pipeline.lineage.working import Figure, StoredItem

_MOST_NOTES = 3


class _Account(NamedTuple):
    notes: tuple[str, ...]
    proof: Proof
    cells: frozenset[Cell]


def brief_origins(trace: CompanyTrace, origins: dict[Figure, Origin]) -> list[str]:
    """Items that have the same account share one entry."""
    columns = grouped(origins, lambda f: (f.item, max(origins[f].proof, Proof.COMPUTED))).values()
    accounts = grouped(columns, lambda figures: _account(trace, [origins[f] for f in figures]))
    lines = []
    for account, alike in accounts.items():
        if not account.cells and account.proof <= Proof.COMPUTED:
            # Ages, years and flags follow from which rows there are.
            alike = [each for each in alike if each[0].item.style not in ("flag", "count")]
        if alike:
            names = ", ".join(figures[0].item.name for figures in alike)
            notes = f"{'; '.join(account.notes)}. " if account.notes else ""
            told = verdict(account.proof, account.cells, len(alike[0]))
            lines.append(f"{names if len(alike) > 1 else _heading(alike[0])}: {notes}{told}")
            lines += indented(cite_ranges(account.cells))
    return lines


def rows_in_words(item: StoredItem, figures: list[Figure]) -> str:
    is_age = item.row_kind == "age_in_months"
    rows = ", ".join(ranges((figure.row for figure in figures), 12 if is_age else 1))
    return f"{rows} months" if is_age else rows


def verdict(proof: Proof, cells: Collection[Cell], figures: int = 1) -> str:
    if proof is Proof.UNTRACED:
        return "NOT TRACED: the stored inputs do not give this."
    if proof is Proof.REWORKED:
        return (
            "An earlier release stored this, and this release works out another figure, from "
            f"{counted(len(cells), 'cell')}:"
        )
    if not cells:
        return "No cell gives it."
    noun = "cell" if all(cell.row is not None for cell in cells) else "figure"
    if proof is Proof.SUM and figures > 1:
        return f"Each adds up from its {noun}s, {len(cells):,} in all:"
    return f"{'Adds up' if proof is Proof.SUM else 'Computed'} from {counted(len(cells), noun)}:"


def _account(trace: CompanyTrace, origins: list[Origin]) -> _Account:
    # Rows without cells, such as a last factor of 1, do not decide how the column is told.
    telling = [origin for origin in origins if origin.cells] or origins
    stored = (trace.stored_name(o.figure) for o in telling if o.cells and o.figure is not None)
    notes = dict.fromkeys(filter(None, (trace.notes[each] for each in stored if each is not None)))
    cells = frozenset(cell for origin in telling for cell in origin.cells)
    return _Account(tuple(notes)[:_MOST_NOTES], max(origin.proof for origin in telling), cells)


def _heading(figures: list[Figure]) -> str:
    item = figures[0].item
    return ", ".join(filter(None, (f"{item.label} [{item.name}]", rows_in_words(item, figures))))

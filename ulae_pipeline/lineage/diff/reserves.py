"""What changed in two runs' results."""

import math

import numpy as np
import pandas as pd

from ulae_pipeline.lineage.diff.saved_run import SEGMENT, SavedRun
from ulae_pipeline.lineage.layout import aligned, counted, grouped, shown

_SIDES = ("_before", "_after")
_MOST_NAMED = 3


def changed_segments(before: SavedRun, after: SavedRun) -> list[str]:
    old, new = (
        run.reserves.drop_duplicates(SEGMENT)[[*SEGMENT, "basis"]] for run in (before, after)
    )
    both = old.merge(new, "outer", SEGMENT, suffixes=_SIDES)
    lines = []
    for row in both[both.basis_before != both.basis_after].itertuples():
        name = f"{row.company}, {row.line}"
        if pd.isna(row.basis_before):
            lines.append(f"added: {name}{_selected(after, row.company, row.line)}")
        elif pd.isna(row.basis_after):
            lines.append(f"removed: {name}{_selected(before, row.company, row.line)}")
        else:
            lines.append(f"{name}: basis {row.basis_before} -> {row.basis_after}")
    return lines


def changed_selections(before: SavedRun, after: SavedRun) -> list[str]:
    both = _selections(before, after)
    return [
        f"{row.company}, {row.line}, {row.expense}: {row.selection_before or 'none'} -> "
        f"{row.selection_after or 'none'}"
        for row in both[both.selection_before != both.selection_after].itertuples()
    ]


def moved_reserves(before: SavedRun, after: SavedRun, figure: str, most: int | None) -> list[str]:
    """`figure` is `selected` or `carried`. Totals are over the segments that have both."""
    both = _selections(before, after)
    if not (lines := _moves(both, figure, [*SEGMENT, "expense"], most)):
        return []
    for expense, rows in both.dropna(subset=[figure + side for side in _SIDES]).groupby("expense"):
        if len(rows) > 1 and _has_moved(rows, figure).any():
            old, new = (rows[figure + side].sum() for side in _SIDES)
            lines.append(
                f"All {expense}, over the {len(rows):,} segments that have it in both: "
                f"{shown(old)} -> {shown(new)} ({', '.join(filter(None, _change(old, new)))})"
            )
    return lines


def moved_methods(before: SavedRun, after: SavedRun, most: int | None) -> list[str]:
    both = _methods(before, after).dropna(subset=["reserve_before", "reserve_after"])
    lines = _moves(both, "reserve", [*SEGMENT, "method"], most)
    moved = both[_has_moved(both, "reserve")]
    if most is not None and len(moved) > most:
        counts = moved.method.value_counts()
        lines.append("Segments moved: " + ", ".join(f"{m} {n:,}" for m, n in counts.items()))
    return lines


def methods_come_and_gone(before: SavedRun, after: SavedRun) -> list[str]:
    both = _methods(before, after)
    did, does = both.reserve_before.notna(), both.reserve_after.notna()
    gone = both[did & ~does].fillna({"reason_after": "The later run has no such method."})
    changes = [
        (method, f"no longer for {_named(rows)}. {reason}")
        for (method, reason), rows in gone.groupby(["method", "reason_after"], sort=False)
    ]
    come = both[does & ~did].groupby("method", sort=False)
    changes += [(method, f"now for {_named(rows)}") for method, rows in come]
    alike = grouped(changes, lambda change: change[1])
    return [f"{', '.join(name for name, _ in each)}: {what}" for what, each in alike.items()]


def _in_shared_segments(
    before: SavedRun, after: SavedRun, old: pd.DataFrame, new: pd.DataFrame, key: str
) -> pd.DataFrame:
    segments = [run.reserves[SEGMENT].drop_duplicates() for run in (before, after)]
    both = old.merge(new, "outer", [*SEGMENT, key], suffixes=_SIDES)
    return both.merge(segments[0].merge(segments[1]))


def _selections(before: SavedRun, after: SavedRun) -> pd.DataFrame:
    both = _in_shared_segments(
        before, after, before.reconciliation, after.reconciliation, "expense"
    )
    return both.fillna({f"selection{side}": "" for side in _SIDES})


def _methods(before: SavedRun, after: SavedRun) -> pd.DataFrame:
    return _in_shared_segments(before, after, before.reserves, after.reserves, "method")


def _has_moved(both: pd.DataFrame, figure: str) -> pd.Series:
    old, new = (both[figure + side] for side in _SIDES)
    return pd.Series(~np.isclose(old, new, rtol=1e-12, atol=1e-9, equal_nan=True), both.index)


def _moves(both: pd.DataFrame, figure: str, keys: list[str], most: int | None) -> list[str]:
    moved = both[_has_moved(both, figure)]
    if moved.empty:
        return []
    old, new = (moved[figure + side] for side in _SIDES)
    # A figure that came or went has no change, and ranks by its own size.
    size = (new - old).fillna(new).fillna(old).abs()
    largest = moved.loc[size.sort_values(ascending=False, kind="stable").index[:most]]
    rows = largest[[*keys, *(figure + side for side in _SIDES)]].itertuples(index=False)
    table = [[*names, shown(a), shown(b), *_change(a, b)] for *names, a, b in rows]
    lines = aligned([[*keys, "before", "after", "change", ""], *table], words=len(keys))
    if len(moved) > len(largest):
        lines.append(f"and {len(moved) - len(largest):,} smaller; --all lists them")
    return lines


def _change(old: float, new: float) -> list[str]:
    if math.isnan(change := new - old):
        return ["", ""]
    return [
        f"{'+' if change > 0 else ''}{shown(change)}",
        f"{change / abs(old):+.1%}" if old else "",
    ]


def _selected(run: SavedRun, company: str, line: str) -> str:
    rows = run.reconciliation
    rows = rows[(rows.company == company) & (rows.line == line) & rows.selected.notna()]
    held = ", ".join(f"{row.expense} {shown(row.selected)}" for row in rows.itertuples())
    return f" (selected {held})" if held else ""


def _named(rows: pd.DataFrame) -> str:
    if len(rows) > _MOST_NAMED:
        return counted(len(rows), "segment")
    return "; ".join(f"{row.company}, {row.line}" for row in rows.itertuples())

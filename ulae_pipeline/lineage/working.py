"""One method's stored working for one segment."""

import math
from typing import NamedTuple

from ulae_pipeline.api.results import Results
from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.keys import PRIOR, UNASSIGNED, year_label
from ulae_pipeline.model.result_tables import Working, WorkingItems

_MONTHS = 12
_SPECIAL_ROWS = {year_label(year): year for year in (PRIOR, UNASSIGNED)}


class StoredItem(NamedTuple):
    section: str
    item: str
    row_kind: str
    label: str
    style: str
    kind: str
    definition: str

    @property
    def name(self) -> str:
        return figure_name(self.section, self.item)


class Figure(NamedTuple):
    item: StoredItem
    row: str

    @property
    def name(self) -> str:
        """As `--figure` takes it."""
        return figure_name(self.item.section, self.item.item, self.row)


def figure_name(section: str, item: str, row: str = "") -> str:
    return (item if section == SUMMARY else f"{section}.{item}") + (f":{row}" if row else "")


def row_key(row_kind: str, row: str) -> int:
    """The year, or the age in years, that a row's label stands for."""
    number = _SPECIAL_ROWS[row] if row in _SPECIAL_ROWS else int(row)
    return number // _MONTHS if row_kind == "age_in_months" else number


class MethodWorking:
    def __init__(self, results: Results, method: str, segment: int) -> None:
        self.method = method
        tables = results.outputs[method].tables
        listed = tables[WorkingItems].sort_values("position")[list(StoredItem._fields)]
        items = (StoredItem(*fields) for fields in listed.itertuples(index=False))
        self.items = {(item.section, item.item): item for item in items}
        figures = tables[Working][tables[Working].segment == segment]
        keys = list(zip(figures.section, figures["item"], figures["row"], strict=True))
        self._values = dict(zip(keys, figures["value"].tolist(), strict=True))
        self.rows: dict[str, list[str]] = {section: [] for section, _ in self.items}
        for section, row in dict.fromkeys((section, row) for section, _, row in keys):
            self.rows[section].append(row)

    def __getitem__(self, figure: Figure) -> float:
        key = (figure.item.section, figure.item.item, figure.row)
        return float(self._values.get(key, math.nan))

    def find(self, name: str) -> list[Figure]:
        """The figures that `ratio`, `years.paid` or `years.paid:2024` names."""
        wanted, _, row = name.partition(":")
        by_name = {item.name: item for item in self.items.values()}
        namesakes = [item for item in by_name.values() if item.item == wanted]
        item = by_name.get(wanted) or (namesakes[0] if len(namesakes) == 1 else None)
        if item is None:
            message = f"{self.method} has no figure named {wanted}."
            known = [each.name for each in namesakes] or by_name
            raise InputError([Problem(message=message, remedy=suggest(wanted, known))])
        rows = self.rows[item.section]
        if not rows or (row and row not in rows):
            listed = ", ".join(filter(None, rows))
            remedy = f"Use one of: {listed}." if listed else "Leave out the row, or name another."
            message = f"{item.name} has no row{f' {row}' if row else 's'} here."
            raise InputError([Problem(message=message, remedy=remedy)])
        return [Figure(item, each) for each in ([row] if row else rows)]

"""Puts blocks together into whole tables of Schedule P."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ulae_pipeline.extracts.layout.sheet import column_letters
from ulae_pipeline.extracts.printed.blocks import PrintedRows
from ulae_pipeline.extracts.printed.finder import TitledBlock
from ulae_pipeline.extracts.printed.page import PrintedPage, Refusals, UncertainTable
from ulae_pipeline.extracts.printed.titles import table_name
from ulae_pipeline.model.keys import PRIOR, TOTALS, year_label
from ulae_pipeline.model.schedule_p import PARTS, TOTALLED, TWO_YEAR_LINES, YEARS_SHOWN


class PrintedCell(NamedTuple):
    value: float
    is_blank: bool
    page: PrintedPage
    source_row: int
    source_column: str


@dataclass
class PrintedTable:
    part: str
    line: str
    labels: list[int]
    blocks: list[PrintedRows] = field(default_factory=list)
    cells: dict[tuple[int, int], PrintedCell] = field(default_factory=dict)  # by row and column

    @property
    def year(self) -> int:
        return max(label for label in self.labels if label != TOTALS)

    @property
    def name(self) -> str:
        return table_name(self.part, self.line)

    @property
    def has_figures(self) -> bool:
        return any(block.has_figures for block in self.blocks)


def assemble(blocks: list[TitledBlock], refusals: Refusals) -> list[PrintedTable]:
    """Whole tables. One that is incomplete or inconsistent is refused and left out."""
    groups: dict[tuple[str, str], list[TitledBlock]] = defaultdict(list)
    for titled in blocks:
        groups[titled.part, titled.line].append(titled)
    whole: list[PrintedTable] = []
    for (part, line), group in groups.items():
        tables: list[PrintedTable] = []
        problems_before = len(refusals.problems)
        # Blocks with line numbers alone borrow their years, so they go last.
        for titled in sorted(group, key=lambda member: member.block.rows[0].label is None):
            with refusals.reading(titled.block.page, table_name(part, line)):
                _add(_table_for(titled, tables), titled)
        for table in tables if len(refusals.problems) == problems_before else []:
            with refusals.reading(table.blocks[0].page, table.name):
                _require_every_column(table)
                whole.append(table)
    return whole


def _table_for(titled: TitledBlock, tables: list[PrintedTable]) -> PrintedTable:
    block = titled.block
    labels = [row.label for row in block.rows if row.label is not None]
    if block.rows[0].label is None:
        beside = [t for t in tables if any(other.page is block.page for other in t.blocks)]
        candidates = beside or tables
        if len(candidates) != 1 or len(candidates[0].labels) != len(block.rows):
            raise UncertainTable("its numbered rows match no block that names the years.")
        return candidates[0]
    has_totals = titled.part in TOTALLED
    if not has_totals and labels[-1] == TOTALS:
        labels.pop()  # someone's own sum: the statement prints none here
    years = [label for label in labels if label not in (PRIOR, TOTALS)]
    count = 2 if len(years) == 2 and titled.line in TWO_YEAR_LINES else YEARS_SHOWN
    first = years[0] if years else 0
    if labels != [PRIOR, *range(first, first + count), *[TOTALS] * has_totals]:
        raise UncertainTable(
            f"its rows read as {', '.join(map(year_label, labels))}, where the statement has "
            f"Prior, {count} consecutive years{' and Totals' * has_totals}.",
            block.rows[-1].sheet_row,
        )
    for table in tables:
        if table.year == years[-1]:
            if table.labels != labels:
                raise UncertainTable("its blocks do not show the same years.")
            return table
    tables.append(PrintedTable(titled.part, titled.line, labels))
    return tables[-1]


def _add(table: PrintedTable, titled: TitledBlock) -> None:
    block = titled.block
    if block.columns.numbers[-1] > PARTS[table.part]:
        last = block.columns.numbers[-1]
        raise UncertainTable(f"it has a column {last}, where the part has {PARTS[table.part]}.")
    for column, year in titled.year_ends.items():
        if year != table.year - YEARS_SHOWN + column:
            raise UncertainTable(
                f"column {column} is headed {year}, but rows end with {table.year}."
            )
    table.blocks.append(block)
    for number, (label, row) in enumerate(zip(table.labels, block.rows, strict=False), start=1):
        for column in block.columns.numbers:
            if label == TOTALS and table.part == "2" and column not in TOTALLED["2"]:
                continue
            found = row.cells.get(column)
            word = found.word if found else block.columns.head(column)
            cell = PrintedCell(
                found.value if found else 0.0,
                found is None,
                block.page,
                row.sheet_row or number,
                column_letters(int(word.left)) if block.page.is_sheet else str(column),
            )
            earlier = table.cells.setdefault((label, column), cell)
            both_xxx = math.isnan(earlier.value) and math.isnan(cell.value)
            if earlier.value != cell.value and not both_xxx:
                raise UncertainTable(
                    f"it is also on {earlier.page.place or 'earlier rows'}, with a different "
                    f"figure for {year_label(label)} in column {column}.",
                    row.sheet_row,
                )


def _require_every_column(table: PrintedTable) -> None:
    missing = sorted(set(range(1, PARTS[table.part] + 1)) - {column for _, column in table.cells})
    if missing:
        raise UncertainTable(f"these columns were not found: {', '.join(map(str, missing))}.")

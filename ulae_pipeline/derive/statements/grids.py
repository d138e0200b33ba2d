"""Schedule P cells as stacks of printed tables: one for each company, line and statement year."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import distinct_pairs
from ulae_pipeline.model.findings import Finding, Severity
from ulae_pipeline.model.keys import LAST_YEAR, PRIOR, TOTALS, Flags, Floats, Ints, year_label
from ulae_pipeline.model.schedule_p import (
    FIRST_YEAR_WITH_TEN_FOR_ALL,
    PART_1_IDENTITIES,
    PARTS,
    PRIOR_SLOT,
    SLOTS,
    SUMMARY,
    TOTALLED,
    TOTALS_SLOT,
    TWO_YEAR_LINES,
    YEARS_SHOWN,
    own_footings,
)
from ulae_pipeline.tracing import missing

_EARLY_SLOTS = slice(1, YEARS_SHOWN - 1)
_TRIANGLE_PARTS = tuple(part for part in PARTS if part != "1")


@dataclass(frozen=True)
class Statements:
    """`parts[part]` is table by slot by column. XXX, and a cell that is not there, are NaN."""

    tables: pd.DataFrame  # company, line, statement_year, sorted
    parts: dict[str, Floats]
    two_year: Flags
    absent: Ints  # cells that a table needs and lacks
    filled: Ints  # cells that were not in the file and were shown to be blank

    @cached_property
    def year(self) -> Ints:
        return np.asarray(self.tables.statement_year.to_numpy())

    @cached_property
    def is_summary(self) -> Flags:
        return np.asarray((self.tables.line == SUMMARY).to_numpy())

    @cached_property
    def filing(self) -> Ints:
        """Numbers each (company, statement year)."""
        return np.asarray(self.tables.groupby(["company", "statement_year"]).ngroup().to_numpy())

    @cached_property
    def filings(self) -> pd.DataFrame:
        keys = ["company", "statement_year"]
        return self.tables[keys].drop_duplicates().sort_values(keys, ignore_index=True)

    @cached_property
    def last_year(self) -> Ints:
        """The same line's table in the statement before; -1 if there is none."""
        before = self.tables.shift()
        same = (before.company == self.tables.company) & (before.line == self.tables.line)
        follows = same & (before.statement_year == self.tables.statement_year - 1)
        return np.where(follows, np.arange(len(self.tables)) - 1, -1)

    @cached_property
    def shown(self) -> Flags:
        """Table by slot: the Prior and year rows that the table prints."""
        return _shown(self.two_year)

    def column(self, part: str, number: int) -> Floats:
        return self.parts[part][:, :, number - 1]

    def net(self, direct: int) -> Floats:
        """A Part 1 column less its ceded twin."""
        return self.column("1", direct) - self.column("1", direct + 1)

    def row_label(self, table: int, slot: int) -> str:
        special = {PRIOR_SLOT: PRIOR, TOTALS_SLOT: TOTALS}
        return year_label(special.get(slot, self.year[table] - YEARS_SHOWN + slot))

    def finding(self, table: int, severity: Severity, check: str, message: str) -> Finding:
        company, line = self.tables.company.iat[table], self.tables.line.iat[table]
        said = f"{self.year[table]} statement{', Summary' if line == SUMMARY else ''}: {message}"
        return Finding(severity, company, "" if line == SUMMARY else line, check, said)


def stack_statements(cells: pd.DataFrame) -> Statements:
    table, tables = _number_tables(cells)
    row, column = cells["row"].to_numpy(), cells["column"].to_numpy() - 1
    slot = row - cells.statement_year.to_numpy() + YEARS_SHOWN
    slot = np.where(row == PRIOR, PRIOR_SLOT, np.where(row == TOTALS, TOTALS_SLOT, slot))
    part_code, part_names = pd.factorize(cells["part"])
    figures, is_blank = cells["value"].to_numpy(), cells.is_blank.to_numpy()

    parts, given = {}, {}
    for part, width in PARTS.items():
        mine = np.flatnonzero(np.asarray(part_names == part)[part_code] & (column < width))
        where = (table[mine], slot[mine], column[mine])
        parts[part] = missing((len(tables), SLOTS, width))
        parts[part][where] = figures[mine]
        given[part] = np.zeros(parts[part].shape, dtype=bool)
        given[part][where] = True

    two_year = _is_two_year(tables, parts)
    lists_blanks = np.bincount(table, weights=is_blank, minlength=len(tables)) > 0
    lists_blanks = pd.Series(lists_blanks).groupby(tables.company).transform("any").to_numpy()
    absent, filled = np.zeros((2, len(tables)), dtype=np.int64)
    for part, grid in parts.items():
        printed = _printed(part, two_year)
        grid[~printed] = np.nan
        lacking = printed & ~given[part] & given[part].any(axis=(1, 2), keepdims=True)
        if lacking.any():
            blank = _proved_blank(part, grid, lacking, lists_blanks)
            grid[blank] = 0.0
            used = _used(part)
            filled += (blank & used).sum(axis=(1, 2))
            absent += (lacking & ~blank & used).sum(axis=(1, 2))
    return Statements(tables, parts, two_year, absent, filled)


def _number_tables(cells: pd.DataFrame) -> tuple[Ints, pd.DataFrame]:
    pair, pairs = distinct_pairs(cells)
    span = LAST_YEAR + 1
    code, keys = pd.factorize(pair * span + cells.statement_year.to_numpy())
    tables = pd.DataFrame(
        [(*pairs[key // span], key % span) for key in keys.tolist()],
        columns=["company", "line", "statement_year"],
    ).sort_values(["company", "line", "statement_year"])
    return np.argsort(tables.index.to_numpy())[code], tables.reset_index(drop=True)


def _is_two_year(tables: pd.DataFrame, parts: dict[str, Floats]) -> Flags:
    early = np.concatenate([parts[part][:, _EARLY_SLOTS] for part in ("1", "2", "3")], axis=2)
    has_cells = known(early).any(axis=(1, 2))
    has_figures = (np.nan_to_num(early) != 0).any(axis=(1, 2))
    before_change = tables.statement_year.to_numpy() < FIRST_YEAR_WITH_TEN_FOR_ALL
    short_tailed = tables.line.isin(TWO_YEAR_LINES).to_numpy()
    return np.asarray(short_tailed & ~has_figures & (before_change | ~has_cells))


def _shown(two_year: Flags) -> Flags:
    shown = np.ones((len(two_year), SLOTS), dtype=bool)
    shown[:, TOTALS_SLOT] = False
    shown[two_year, _EARLY_SLOTS] = False
    return shown


def _printed(part: str, two_year: Flags) -> Flags:
    """The cells where the form has a figure or a blank, rather than XXX."""
    printed = np.repeat(_shown(two_year)[:, :, None], PARTS[part], axis=2)
    printed[:, TOTALS_SLOT, [column - 1 for column in TOTALLED.get(part, ())]] = True
    if part == "1":
        printed[:, PRIOR_SLOT, [0, 1, 2, 11, 25, 26, 27, 28, 29, 30, 33]] = False
        return printed
    slot, column = np.ogrid[:SLOTS, 1 : YEARS_SHOWN + 1]
    printed[:, :, :YEARS_SHOWN] &= column >= slot
    printed[two_year, :, : YEARS_SHOWN - 3] = False
    return printed


def _used(part: str) -> Flags:
    """The cells that a reserve can depend on."""
    used = np.zeros((SLOTS, PARTS[part]), dtype=bool)
    columns = [*range(3, 9), *range(12, 22)] if part == "1" else list(range(YEARS_SHOWN))
    used[:TOTALS_SLOT, columns] = True
    return used


def _proved_blank(part: str, grid: Floats, lacking: Flags, lists_blanks: Flags) -> Flags:
    """Which of the cells that the file lacks were blank in the filing.

    An export may leave blanks out, but a cell may also have been lost. Part 1's sums tell the
    two apart. The triangles have no sums, so there the file's own habit decides.
    """
    if part in _TRIANGLE_PARTS:
        blank = lacking & ~lists_blanks[:, None, None]
        if part in ("2", "3", "5.1", "5.3"):
            # A running total does not fall back to nothing.
            has_begun = np.maximum.accumulate(np.nan_to_num(grid) != 0, axis=2)
            has_begun[:, PRIOR_SLOT] &= not part.startswith("5")
            blank &= ~has_begun
        return blank
    proved = np.zeros(grid.shape, dtype=bool)
    # Rows come before columns, so a Totals cell that its row proves can prove its column.
    for footing in own_footings(part, np.where(lacking, 0.0, grid)):
        holds = np.abs(footing.printed - footing.computed) <= footing.tolerance
        was_printed = known(grid[:, :, footing.column - 1]) | proved[:, :, footing.column - 1]
        if footing.terms == TOTALS_SLOT:
            whole = holds[:, TOTALS_SLOT] & was_printed[:, TOTALS_SLOT]
            proved[whole, :, footing.column - 1] = True
        else:
            terms = [abs(term) - 1 for term in PART_1_IDENTITIES[footing.column]]
            proved[:, :, terms] |= (holds & was_printed)[:, :, None]
    return lacking & proved

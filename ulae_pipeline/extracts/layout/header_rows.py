"""Find the header rows of a sheet, and put together headers that run over several rows."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ulae_pipeline.extracts.cells.years import (
    is_end_of_time,
    parse_age,
    parse_moment,
    parse_moments,
)
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, YEAR_ROLES
from ulae_pipeline.extracts.labels.measures import header_label, is_other_quantity
from ulae_pipeline.extracts.labels.qualified import part_label, part_named
from ulae_pipeline.extracts.labels.titles import declared_units
from ulae_pipeline.extracts.layout.block import role_of
from ulae_pipeline.extracts.layout.row_kinds import RowKind, is_figure, row_kind
from ulae_pipeline.extracts.options import Options

_AGE_TO_AGE = re.compile(r"\d{1,3} ?(-|to|:|/|\u2013) ?(\d{1,3}|ult\w*)", re.IGNORECASE)


class Header(NamedTuple):
    """A header row, and the columns of the sheet that belong to its table."""

    row: int
    start: int
    stop: int

    def shares_columns(self, other: "Header") -> bool:
        return self.start < other.stop and other.start < self.stop


@lru_cache(maxsize=4096)
def is_period(label: str) -> bool:
    """An age, a year or a date, as across the top of a wide table."""
    return bool(parse_moment(label) or parse_age(label) or is_end_of_time(label))


def is_age_to_age(label: str) -> bool:
    return _AGE_TO_AGE.fullmatch(label) is not None


class HeaderFinder:
    """Works on the rows that are not plainly data, given by their position on the sheet."""

    def __init__(self, rows: dict[int, list[str]], options: Options) -> None:
        self._rows = rows
        self._options = options

    def kind(self, row: int, header: Header) -> RowKind:
        if row < 0:
            return RowKind.BLANK
        return row_kind(self.cells(row, header)) if row in self._rows else RowKind.DATA

    def cells(self, row: int, header: Header) -> list[str]:
        return self._rows.get(row, [])[header.start : header.stop]

    def headers(self) -> list[Header]:
        found: list[Header] = []
        for row in self._rows:
            found += [part for part in self._parts(row) if self._is_header(part, found)]
        return [
            header for at, header in enumerate(found) if self._has_rows(header, found[at + 1 :])
        ]

    def row_above(self, header: Header) -> int:
        """A thin blank row may part a row of ages from the headers of the other columns."""
        is_bare = all(is_period(cell) for cell in self.cells(header.row, header) if cell)
        is_parted = is_bare and self.kind(header.row - 1, header) is RowKind.BLANK
        heads = is_parted and any(map(self._role, self.cells(header.row - 2, header)))
        return header.row - 1 - heads

    def labels(self, header: Header) -> tuple[list[str], int]:
        """Each column's header, and the first row below the header."""
        main = self.cells(header.row, header)
        first = next(at for at, cell in enumerate(main) if cell)
        above: list[list[str]] = []
        for row in (self.row_above(header), self.row_above(header) - 1):
            if self.kind(row, header) is not RowKind.TEXT:
                break
            above.insert(0, self.cells(row, header))
        below: list[list[str]] = []
        body = header.row + 1
        while body <= header.row + 3 and body in self._rows:
            cells, kind = self.cells(body, header), self.kind(body, header)
            filled = [cell for cell in cells if cell]
            if kind is RowKind.TEXT and any(cells[first + 1 :]):
                below.append(_with_units_spelt_out(cells))
            elif kind is not RowKind.NUMBERING and not _counts_columns(filled):
                break
            body += 1
        # A lone cell at the left is a title. Cells further along may each head several columns.
        groups = [_spread(cells) for cells in above if any(cells[first + 1 :])]
        stacks = (
            ([r[at] for r in groups], [r[at] for r in above], cell, [r[at] for r in below])
            for at, cell in enumerate(main)
        )
        labels = [self._label(*stack) for stack in stacks]
        for at, cell in enumerate(main):
            # A part such as Medical spreads only over headers that the other parts have too.
            is_own = any(row[at] for row in above) or main.count(cell) > 1
            if (
                not is_own
                and header_label(cell)
                and not part_named(cell)
                and part_label(labels[at])
            ):
                labels[at] = cell
        return labels, body

    def _label(self, groups: list[str], above: list[str], main: str, below: list[str]) -> str:
        if is_period(main) or self._options.mapped(main):
            return main
        if not main and not any(below):
            return next((cell for cell in reversed(above) if self._is_known(cell)), "")
        readings = [
            " ".join(dict.fromkeys(part for part in parts if part))
            for parts in (
                (*groups, main, *below),
                (*above, main, *below),
                (*above[-1:], main, *below),
                (main, *below),
                (*above[-1:], main),
                (main,),
            )
        ]
        if is_other_quantity(readings[0]) and not self._role(main):
            return readings[0]
        return next(
            (reading for reading in readings if self._is_known(reading)), main or readings[0]
        )

    def _role(self, cell: str) -> str | None:
        return role_of(cell, self._options) if cell and not is_figure(cell) else None

    def _is_known(self, cell: str) -> bool:
        if not cell or is_figure(cell):
            return False
        is_measure = header_label(cell) or part_label(cell)
        return bool(self._options.mapped(cell) or self._role(cell) or is_measure)

    def _parts(self, row: int) -> Iterator[Header]:
        """A row in one part, or in several where tables stand side by side."""
        cells = self._rows[row]
        start = 0
        for at in range(2, len(cells)):
            if not cells[at - 1] and self._role(cells[at]) in YEAR_ROLES:
                left = [cell for cell in cells[start:at] if cell]
                has_figures = any(is_figure(c) or is_period(c) or header_label(c) for c in left)
                has_years = any(is_figure(c) or self._role(c) in YEAR_ROLES for c in left)
                if has_figures and has_years:
                    yield Header(row, start, at)
                    start = at
        yield Header(row, start, len(cells))

    def _is_header(self, part: Header, earlier: list[Header]) -> bool:
        filled = [cell for cell in self.cells(part.row, part) if cell]
        if len(filled) < 2 or self.kind(part.row, part) is RowKind.NUMBERING:
            return False
        roles = [self._role(cell) for cell in filled]
        periods = sum(map(is_period, filled))
        if any(is_figure(cell) and not is_period(cell) for cell in filled):
            return False
        if sum(map(is_age_to_age, filled)) >= 2:
            return True
        if not periods:
            is_keyed = any(role in (*YEAR_ROLES, "claim") for role in roles)
            return (
                is_keyed or sum(map(self._is_known, filled)) >= 2 or self._is_foreign(part, earlier)
            )
        years = [cell for cell in filled if parse_moment(cell)]
        if earlier and years and len(set(years)) < periods:
            # A row of data whose company happens to be called AY or CY.
            return False
        if any(role in (*ORIGINS, "policy_year") for role in roles):
            return True
        if periods >= 2 and any(role in (*YEAR_ROLES, *AGES) for role in roles):
            return True
        return self._is_bare_axis(part, earlier)

    def _is_bare_axis(self, part: Header, earlier: list[Header]) -> bool:
        """Ages or years in steps, with no key named in the corner."""
        cells = self.cells(part.row, part)
        first = next(at for at, cell in enumerate(cells) if is_period(cell))
        labels = [cell for cell in cells if is_period(cell) and not is_end_of_time(cell)]
        corner = [cell for cell in cells[:first] if cell]
        # A title such as "As of 12/31/2024" is a date, but stands alone in its row.
        is_under_title = not earlier and sum(map(bool, self.cells(part.row - 1, part))) == 1
        if not first or (self.kind(part.row - 1, part) is RowKind.DATA and not is_under_title):
            return False
        years = [moment.year or 0 for moment in parse_moments(labels) if moment]
        ages = [age.length for age in map(parse_age, labels) if age]
        steps = [later - former for former, later in pairwise(years or ages)]
        if (years and ages) or not steps:
            return False
        if years:
            in_order = set(steps) <= {0, 1, 2} or set(steps) <= {0, -1, -2}
            in_steps = in_order and len(set(labels)) == len(labels)
        else:
            in_steps = min(steps) in (1, 3, 6, 12) and ages[0] <= 24
        # Two years in a row may as well be a long table's accident year and valuation.
        is_clear = len(labels) > 2 or not years or not earlier or any(map(self._is_known, corner))
        beneath = [cell for down in (1, 2) for cell in self.cells(part.row + down, part)[:first]]
        if not years and in_steps and beneath in (["0", "1"], ["1", "2"]):
            return True
        return in_steps and is_clear and any(beneath if years else map(parse_moment, beneath))

    def _is_foreign(self, part: Header, earlier: list[Header]) -> bool:
        """The header of some other table below one of ours, which it brings to an end."""
        if not earlier or self.kind(part.row - 1, part) is RowKind.DATA:
            return False
        if part.row <= earlier[-1].row + 3 or self.kind(part.row + 1, part) is not RowKind.DATA:
            return False
        beneath = self.cells(part.row + 1, part)
        return bool(beneath) and not any(map(parse_moment, beneath))

    def _has_rows(self, header: Header, later: list[Header]) -> bool:
        """What looks like a header, but has another in place of data, is a title or its top."""
        following = next((other.row for other in later if other.shares_columns(header)), None)
        if following is None:
            return True
        between = range(header.row + 1, following)
        return any(self.kind(row, header) is RowKind.DATA for row in between)


def _with_units_spelt_out(cells: list[str]) -> list[str]:
    """Beside $000, a bare $ means whole dollars."""
    if not any(map(declared_units, cells)):
        return cells
    return [f"({cell})" if cell in ("$", "€", "£") else cell for cell in cells]


def _spread(cells: list[str]) -> list[str]:
    """A merged cell's text is stored in its first column alone."""
    spread = list(cells)
    for at in range(1, len(spread)):
        spread[at] = spread[at] or spread[at - 1]
    return spread


def _counts_columns(filled: list[str]) -> bool:
    return len(filled) > 1 and filled == [str(number + 1) for number in range(len(filled))]

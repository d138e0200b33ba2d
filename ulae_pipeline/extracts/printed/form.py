"""Whether lines have the look of Schedule P's printed form, whatever is written above them."""

import re

from ulae_pipeline.extracts.printed.blocks import block_starts, starts_with_prior, table_lines
from ulae_pipeline.extracts.printed.columns import find_columns
from ulae_pipeline.extracts.printed.page import TextLine, squeeze

# Fewer consecutive numbers than this are not a row of column numbers.
FEWEST_COLUMNS = 5
# A title filed as NONE has no more under it than the rest of its name and a page number.
NONE_LINES = 4
# Where Part 1's second and third blocks begin.
LATER_BLOCKS = (13, 26)

_HEADING_LINES = 30
_YEAR_ROW = re.compile(r"(?:\d{1,3}[. ]+){0,2}(?:PRIOR|(?:19|20)\d\d)\b.*X ?X ?X", re.IGNORECASE)


def heading_of_form(lines: list[TextLine]) -> list[TextLine] | None:
    """The lines above the first row, if the first table among them is one of Schedule P's."""
    lines = table_lines(lines)
    starts = block_starts(lines)
    year_rows = [at for at, line in enumerate(lines) if _YEAR_ROW.match(line.text)]
    start = min(starts[:1] + year_rows[:1], default=_HEADING_LINES)
    if start >= _HEADING_LINES:
        return None
    columns = find_columns(lines[:start], FEWEST_COLUMNS)
    is_form = sum(at < start + 12 for at in year_rows) > 1 or (
        columns and (columns.first > 1 or starts_with_prior(lines[start]))
    )
    return lines[:start] if is_form else None


def is_none_in_place_of_form(title: str, lines: list[TextLine]) -> bool:
    is_stamped = squeeze(title).endswith("NONE") or any(
        line.is_none_stamp for line in lines[:NONE_LINES]
    )
    return is_stamped and not block_starts(table_lines(lines))


def resembles_form(lines: list[TextLine], is_sheet: bool) -> bool:
    """For lines under no title. Other schedules number their lines too, but few have Prior."""
    lines = table_lines(lines)
    starts = block_starts(lines)
    has_years = any(starts_with_prior(lines[start]) for start in starts)
    if has_years and any(_YEAR_ROW.match(line.text) for line in lines):
        return True
    # A sheet may have blanks for XXX, or a later block of Part 1 by itself.
    columns = find_columns(lines[: starts[0]], 2 * FEWEST_COLUMNS) if starts and is_sheet else None
    return columns is not None and (has_years or columns.first in LATER_BLOCKS)

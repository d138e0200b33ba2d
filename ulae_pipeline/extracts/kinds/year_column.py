"""Whether a table is by accident year, report year or calendar year."""

import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.wide import titled_origin
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Unreadable, listed


def year_column(block: Block, columns: Columns) -> tuple[int, str]:
    """The column of years that the table is by, and what kind of years they are."""
    for role in ORIGINS:
        if role in columns.keys:
            return columns.keys[role], role
    if "year" in columns.keys and not columns.has("calendar_year"):
        return columns.keys["year"], titled_origin(block) or _kind_of_plain_years(block, columns)
    index = columns.first("calendar_year", "statement_year")
    if index is not None and not columns.has(*AGES):
        return index, "calendar_year"
    unknown = unused_columns(block, [*columns.measures, columns.company, columns.line])
    raise Unreadable(
        "No column gives the accident year or the calendar year."
        + (f" The others are {listed([block.headers[i] for i in unknown])}." if unknown else ""),
        'Head one accident_year or calendar_year, or map it, as in "Period" = "calendar_year" '
        f"under [columns]. To skip the table, set {block.where.setting('ignore = true')}.",
        row=block.header_row,
    )


def _kind_of_plain_years(block: Block, columns: Columns) -> str:
    if columns.has(*AGES):
        return "accident_year"
    if not columns.has("valuation_year"):
        return "calendar_year"
    years, valuations = (
        distinct(block.columns[columns.keys[r]]) for r in ("year", "valuation_year")
    )
    pairs = pd.DataFrame({"year": years.codes, "valuation": valuations.codes}).drop_duplicates()
    if pairs["year"].duplicated().any():
        return "accident_year"
    header = block.headers[columns.keys["year"]]
    raise Unreadable(
        f"The years in {header!r} could be accident years or calendar years.",
        f'Set {block.where.mapping(header, "accident_year")}, or "calendar_year".',
        row=block.header_row,
    )


def refuse_policy_years(block: Block, columns: Columns) -> None:
    """The methods assume that a year's claims have all happened by its end."""
    if columns.has("policy_year") and not columns.has(*ORIGINS):
        header = block.headers[columns.keys["policy_year"]]
        raise Unreadable(
            f"The table is by {header!r}, and the methods need accident or report years.",
            f"To take them as accident years, set {block.where.mapping(header, 'accident_year')}; "
            f"to skip the table, {block.where.setting('ignore = true')}.",
            row=block.header_row,
        )

"""Whether a table is by accident year, report year or calendar year."""

import re

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.wide import titled_origin
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, is_total
from ulae_pipeline.extracts.labels.measures import is_other_quantity, parse_label
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Unreadable, listed

_POLICY_YEARS = re.compile(
    r"\b((policy|underwriting|uw|u w|treaty) (years?|yr)|years? of account)\b"
)
_RESERVES = ("case", "ibnr", "reserve")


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
    if columns.has("valuation_year"):
        years, valued = (
            distinct(block.columns[columns.keys[r]]) for r in ("year", "valuation_year")
        )
        pairs = pd.DataFrame({"year": years.codes, "valuation": valued.codes}).drop_duplicates()
        if pairs["year"].duplicated().any():
            return "accident_year"
    elif not _may_be_by_accident_year(block, columns):
        return "calendar_year"
    header = block.headers[columns.keys["year"]]
    raise Unreadable(
        f"The years in {header!r} could be accident years or calendar years.",
        f'Set {block.where.own_mapping(header, "accident_year")}, or "calendar_year".',
        row=block.header_row,
    )


def _may_be_by_accident_year(block: Block, columns: Columns) -> bool:
    """Reserves at several year-ends do not add up, to a total or with payments to an ultimate."""
    if any("calendar" in words(title) for title in (*block.titles, *block.names)):
        return False
    headers = {at: block.headers[at] for at in columns.measures}
    labels = {at: parse_label(block.options.mapped(text) or text) for at, text in headers.items()}
    of_loss = {at: label for at, label in labels.items() if label.subject not in ("ulae", "count")}
    paid, reserves, ultimates = (
        [at for at, label in of_loss.items() if label.state in states]
        for states in (("paid",), _RESERVES, ("ultimate",))
    )
    if any(each.subject == "ulae" and each.state in (None, "paid") for each in labels.values()):
        return bool(paid and reserves and ultimates) and _add_up(
            block, paid + reserves, ultimates[0]
        )
    if (paid and reserves and ultimates) or any(labels[at].cumulative for at in paid):
        return True
    if not reserves:
        return False
    years = distinct(block.columns[columns.keys["year"]])
    totals = block.keeping(years.where([is_total(text) for text in years.texts]))
    return any(any(distinct(totals.columns[at]).texts) for at in reserves)


def _add_up(block: Block, parts: list[int], whole: int) -> bool:
    decimal = block.likely_decimal
    total, *addends = (parse_column(block.columns[at], decimal).values for at in (whole, *parts))
    is_given = np.abs(total) > 0
    is_sum = np.abs(np.nansum(addends, axis=0) - total) <= 2e-3 * np.abs(total)
    return bool(is_given.sum() > 1 and is_sum[is_given].all())


def refuse_policy_years(block: Block, columns: Columns) -> None:
    """The methods assume that a year's claims have all happened by its end."""
    if columns.has(*ORIGINS):
        return
    if columns.has("policy_year"):
        header = block.headers[columns.keys["policy_year"]]
        fault = f"The table is by {header!r}"
    elif title := _policy_year_title(block, columns):
        header = block.headers[columns.keys.get("year", 0)]
        fault = f"The table is titled {title!r}"
    else:
        return
    raise Unreadable(
        f"{fault}, and the methods need accident or report years.",
        f"To take them as accident years, set {block.where.mapping(header, 'accident_year')}; "
        f"to skip the table, {block.where.setting('ignore = true')}.",
        row=block.header_row,
    )


def _policy_year_title(block: Block, columns: Columns) -> str | None:
    own = (*block.titles, *block.names)
    if columns.has("calendar_year") or titled_origin(block) or any(map(is_other_quantity, own)):
        return None
    return next((title for title in own if _POLICY_YEARS.search(words(title))), None)

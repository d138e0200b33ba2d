"""Whether a table is by accident year, report year or calendar year."""

import re

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.cells.years import parse_age, parse_moments
from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.maturity import RESERVES, Maturity, label_of
from ulae_pipeline.extracts.kinds.periods import holds_years
from ulae_pipeline.extracts.kinds.wide import titled_origin
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, is_total, key_role
from ulae_pipeline.extracts.labels.measures import is_other_quantity
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.header_rows import is_period
from ulae_pipeline.extracts.report import Report, Unreadable, Where, listed

_POLICY_YEARS = re.compile(
    r"\b((policy|underwriting|uw|u w|treaty) (years?|yr)|years? of account)\b"
)
_POLICY_BASIS = re.compile(r"(policy|underwriting|uw|u w|treaty|risks? attaching)( basis)?")


def year_column(block: Block, columns: Columns) -> tuple[int, str]:
    """The column of years that the table is by, and what kind of years they are."""
    for role in ORIGINS:
        if role in columns.keys:
            return columns.keys[role], role
    if "year" in columns.keys and not columns.has("calendar_year"):
        said = titled_origin(block) or _bases_in_columns(block, columns).get("origin")
        return columns.keys["year"], said or _kind_of_plain_years(block, columns)
    index = columns.first("calendar_year", "statement_year")
    if index is not None and not columns.has(*AGES):
        return index, "calendar_year"
    unknown = unused_columns(block, [*columns.measures, columns.company, columns.line])
    raise Unreadable(
        "No column gives the accident year or the calendar year."
        + (f" The others are {listed([block.headers[i] for i in unknown])}." if unknown else ""),
        "Head one accident_year or calendar_year, or say which it is.",
        row=block.header_row,
        answers=[
            block.where.reading_as(f"{header!r} holds {kind.replace('_', ' ')}s.", header, kind)
            for header in [block.headers[at] for at in unknown if holds_years(block, at)][:2]
            for kind in ("accident_year", "calendar_year")
        ],
    )


def note_plain_years(block: Block, columns: Columns, report: Report) -> None:
    if not titled_origin(block) and not _bases_in_columns(block, columns):
        message = (
            f"{block.where}: its years are taken as accident years, and not calendar years. It has "
            "one valuation date, and ever less of the loss is paid toward the latest year."
        )
        report.note("warning", "read_as", message)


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
    elif _is_titled_calendar(block):
        return "calendar_year"
    elif (maturity := _maturity(block, columns)).is_by_accident_year:
        return "accident_year"
    elif not (maturity.may_be_by_accident_year or _may_be_by_accident_year(block, columns)):
        return "calendar_year"
    header = block.headers[columns.keys["year"]]
    raise Unreadable(
        f"The years in {header!r} could be accident years or calendar years.",
        "Say which.",
        row=block.header_row,
        answers=[
            block.where.reading_as(f"They are {kind} years.", header, f"{kind}_year")
            for kind in ("accident", "calendar")
        ],
    )


def _is_titled_calendar(block: Block) -> bool:
    return any("calendar" in words(title) for title in (*block.titles, *block.names))


def _maturity(block: Block, columns: Columns) -> Maturity:
    texts = distinct(block.columns[columns.keys["year"]])
    years = np.array([m.year or 0 if m else 0 for m in parse_moments(texts.texts)])[texts.codes]
    labels = [label_of(block.headers[at], block) for at in columns.measures]
    cells = [
        parse_column(block.columns[at], block.likely_decimal).values for at in columns.measures
    ]
    return Maturity(block, labels, years, np.reshape(cells, (len(cells), len(years))).T)


def _may_be_by_accident_year(block: Block, columns: Columns) -> bool:
    """Reserves at several year-ends do not add up, to a total or with payments to an ultimate."""
    labels = {at: label_of(block.headers[at], block) for at in columns.measures}
    of_loss = {at: label for at, label in labels.items() if label.subject not in ("ulae", "count")}
    paid, reserves, ultimates = (
        [at for at, label in of_loss.items() if label.state in states]
        for states in (("paid",), RESERVES, ("ultimate",))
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
    origin, where = columns.first(*ORIGINS), block.where
    if origin is not None and block.options.mapped(block.headers[origin]):
        return
    if origin is None and columns.has("policy_year"):
        header = block.headers[columns.keys["policy_year"]]
        # Such a header means the same throughout its file.
        fault, where = f"The table is by {header!r}", Where(where.file)
    elif origin is None and (title := _policy_year_title(block, columns)):
        header = block.headers[columns.keys.get("year", 0)]
        fault = f"The table is titled {title!r}"
    elif (origin is not None or not columns.has("calendar_year")) and (
        column := _bases_in_columns(block, columns).get("policy")
    ):
        header = block.headers[columns.keys.get("year", 0) if origin is None else origin]
        fault = f"The column {column!r} says that these are policy years"
    else:
        return
    raise Unreadable(
        f"{fault}, and the methods need accident or report years.",
        "A policy year's claims have not all happened by its end.",
        row=block.header_row,
        answers=[where.reading_as("Take them as accident years.", header, "accident_year")],
    )


def _bases_in_columns(block: Block, columns: Columns) -> dict[str, str]:
    """What the cells of a column such as Basis say: its header for policy years, or the origin."""
    found = {}
    for index in unused_columns(block, columns.keys.values()):
        header = block.headers[index]
        if is_period(header) or block.options.mapped(header):
            continue
        top = block.columns[index][: 1 if index in columns.measures else 5000]
        texts = [words(text) for text in distinct(top).texts[:20] if text]
        is_basis = bool({"basis", "year", "period"} & set(words(header).split()))
        roles = {key_role(f"{text} year" if is_basis else text) or key_role(text) for text in texts}
        if "policy_year" in roles or any(
            _POLICY_YEARS.search(text) or (is_basis and _POLICY_BASIS.fullmatch(text))
            for text in texts
        ):
            found["policy"] = header
        elif len(roles) == 1 and roles <= set(ORIGINS):
            found["origin"] = str(roles.pop())
    return found


def _policy_year_title(block: Block, columns: Columns) -> str | None:
    own = (*block.titles, *block.names)
    if columns.has("calendar_year") or titled_origin(block) or any(map(is_other_quantity, own)):
        return None
    if columns.has("valuation_year", *AGES) or any(map(parse_age, block.headers)):
        own += block.surroundings
    return next((title for title in own if _POLICY_YEARS.search(words(title))), None)

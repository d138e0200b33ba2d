"""Whether a table is by accident year, report year or calendar year."""

import re

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.cells.years import parse_moments
from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.periods import holds_years
from ulae_pipeline.extracts.kinds.wide import titled_origin
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, is_total, key_role
from ulae_pipeline.extracts.labels.measures import Label, is_other_quantity, parse_label
from ulae_pipeline.extracts.labels.qualified import part_label
from ulae_pipeline.extracts.labels.titles import valuation_in_titles
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.header_rows import is_period
from ulae_pipeline.extracts.report import Report, Unreadable, Where, listed
from ulae_pipeline.model.keys import Floats

_POLICY_YEARS = re.compile(
    r"\b((policy|underwriting|uw|u w|treaty) (years?|yr)|years? of account)\b"
)
_POLICY_BASIS = re.compile(r"(policy|underwriting|uw|u w|treaty|risks? attaching)( basis)?")
# How many times further from paid the latest accident year is than the oldest.
_STEEPNESS = 4
_RESERVES = ("case", "ibnr", "reserve")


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
    elif _is_less_paid_each_year(block, columns):
        is_dated = valuation_in_titles(block.titles + block.surroundings)
        if is_dated and not any(
            each.subject == "ulae" for each in _labels(block, columns).values()
        ):
            return "accident_year"
    elif not _may_be_by_accident_year(block, columns):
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


def _labels(block: Block, columns: Columns) -> dict[int, Label]:
    texts = {
        at: block.options.mapped(block.headers[at]) or block.headers[at] for at in columns.measures
    }
    return {at: (part_label(text) or [parse_label(text)])[0] for at, text in texts.items()}


def _is_titled_calendar(block: Block) -> bool:
    return any("calendar" in words(title) for title in (*block.titles, *block.names))


def _is_less_paid_each_year(block: Block, columns: Columns) -> bool:
    """A book's reserves keep in step with its payments. An accident year's turn into them."""
    if _is_titled_calendar(block):
        return False
    labels = _labels(block, columns)
    of_loss = {
        at: each.state for at, each in labels.items() if each.subject not in ("ulae", "count")
    }
    texts = distinct(block.columns[columns.keys["year"]])
    years = np.array([m.year or 0 if m else 0 for m in parse_moments(texts.texts)])[texts.codes]

    def by_year(*states: str) -> Floats:
        indices = [at for at, state in of_loss.items() if state in states]
        cells = [parse_column(block.columns[at], block.likely_decimal).values for at in indices]
        rows = pd.DataFrame(dict(enumerate(cells)), index=years)[years > 0]
        return np.asarray(rows.sum(axis=1, min_count=1).groupby(level=0).sum(min_count=1))

    paid, unpaid = by_year("paid"), by_year(*_RESERVES)
    if np.isnan(unpaid).all():
        unpaid = by_year("reported", "case incurred", "incurred", "ultimate") - paid
    if len(paid) < 2 or not (paid[-1] < paid[-2] and unpaid[-1] > max(unpaid[0], 0)):
        return False
    return bool(unpaid[-1] * paid[0] > _STEEPNESS * unpaid[0] * paid[-1])


def _may_be_by_accident_year(block: Block, columns: Columns) -> bool:
    """Reserves at several year-ends do not add up, to a total or with payments to an ultimate."""
    if _is_titled_calendar(block):
        return False
    labels = _labels(block, columns)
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
    for index in unused_columns(block, [*columns.measures, *columns.keys.values()]):
        header = block.headers[index]
        if is_period(header) or block.options.mapped(header):
            continue
        texts = [words(text) for text in distinct(block.columns[index][:5000]).texts[:20] if text]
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
    return next((title for title in own if _POLICY_YEARS.search(words(title))), None)

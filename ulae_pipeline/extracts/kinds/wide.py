"""Turn a table with ages or years across its top into one row for each figure."""

import re
from dataclasses import replace

import numpy as np

from ulae_pipeline.extracts.cells.numbers import is_number, parse_column
from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.cells.years import is_end_of_time, parse_moment
from ulae_pipeline.extracts.kinds.blank_labels import filled_down
from ulae_pipeline.extracts.kinds.columns import is_measure_label
from ulae_pipeline.extracts.kinds.data_rows import without_year_totals
from ulae_pipeline.extracts.kinds.maturity import Maturity, label_of
from ulae_pipeline.extracts.kinds.melting import melted
from ulae_pipeline.extracts.kinds.periods import holds_years
from ulae_pipeline.extracts.kinds.triangle_edges import mended_ages, without_rows_beneath
from ulae_pipeline.extracts.labels.keys import AGES, ORIGINS, YEAR_ROLES, is_summary_of_years
from ulae_pipeline.extracts.labels.measures import Label, mentions_measure
from ulae_pipeline.extracts.layout.block import Block, role_of
from ulae_pipeline.extracts.layout.header_rows import is_period
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.settings.reading import IGNORE

_AXES = (*YEAR_ROLES, *AGES)


def period_columns(block: Block) -> list[int]:
    return [
        index
        for index, header in enumerate(block.headers)
        if is_period(header) and not block.options.mapped(header)
    ]


def titled_origin(block: Block) -> str | None:
    """Whether the titles say that plain years are accident years or report years."""
    for title in map(words, (*block.titles, *block.names)):
        if re.search(r"\b(report|created) years?\b", title):
            return "report_year"
        if re.search(r"\baccident years?\b", title) and "calendar" not in title:
            return "accident_year"
    return None


def made_long(block: Block, report: Report) -> Block:
    """The block's other columns, then what stood across the top, then the figures."""
    across = period_columns(block)
    roles = {i: role_of(header, block.options) for i, header in enumerate(block.headers)}
    roles = {index: role for index, role in roles.items() if index not in across}
    _check_other_columns(block, across, report)
    leading = [index for index in roles if index < across[0]]
    keys = {role: index for index, role in roles.items() if role and role not in _AXES}
    # Premiums may look like years, so a column that is headed as one comes first.
    axes = [index for index in reversed(leading) if _is_axis(block, index, roles[index])]
    down = min(
        axes,
        key=lambda at: (roles[at] is None, mentions_measure(block.headers[at])),
        default=None,
    )
    mended = {}
    # The corner above the years, or above the only labels, may hold the table's title.
    corner = leading[0] if down is None and len(leading) == 1 else down
    if corner is not None and not roles[corner] and mentions_measure(block.headers[corner]):
        block = replace(block, titles=(block.headers[corner], *block.titles))
    for index in leading:
        if index != down and (roles[index] is None or roles[index] in _AXES):
            texts = distinct(block.columns[index]).texts
            if any(is_measure_label(text, block) for text in texts):
                keys.setdefault("measure", index)
    if down is None:
        top = _years_across_labels(block, keys, [roles[index] for index in leading], across)
    else:
        if holds_years(block, down) or roles[down] in ORIGINS:
            block = without_rows_beneath(block, down, across, report)
        block = without_year_totals(block, [down], across, report)
        mended = mended_ages(block, down, across, report)
        own, top = _axes(block, down, roles[down], across)
        keys[own] = down
    block = filled_down(block, [index for index in keys.values() if index != down], report)
    return melted(block, keys, top, across, report, mended)


def _check_other_columns(block: Block, across: list[int], report: Report) -> None:
    """Figures among or after the ages may be an age whose header we cannot read."""
    for index in range(across[0], len(block.headers)):
        header = block.headers[index]
        if index in across or block.options.mapped(header) or is_summary_of_years(header):
            continue
        has_figures = any(map(is_number, distinct(block.columns[index]).texts))
        if has_figures and (index < across[-1] or header[:1].isdigit()):
            problem = block.where.problem(
                "This header stands with the ages or years, but is not one.",
                "Correct it.",
                row=block.header_row,
                value=header,
                answers=[block.where.reading_as("Leave the column out.", header, IGNORE)],
            )
            report.refuse(problem)


def _is_axis(block: Block, index: int, role: str | None) -> bool:
    texts = [t for t in distinct(block.columns[index]).texts if t and not is_summary_of_years(t)]
    if role in AGES and texts and all(map(is_period, texts)):
        return True
    years = sum(parse_moment(text) is not None for text in texts)
    return (role is None or role in _AXES) and 2 * years >= len(texts) and years > 0


def _axes(block: Block, down: int, role: str | None, across: list[int]) -> tuple[str, str]:
    """What runs down the side of a triangle, and what runs across its top."""
    origin = role if role in ORIGINS else titled_origin(block) or "accident_year"
    real = [index for index in across if not is_end_of_time(block.headers[index])]
    are_years = [parse_moment(block.headers[index]) is not None for index in real]
    if any(are_years) and not all(are_years):
        headers = listed([block.headers[index] for index in across], 14)
        raise Unreadable(
            f"Ages and years are mixed across the top: {headers}.",
            "Use one or the other.",
            row=block.header_row,
        )
    if not any(are_years):
        if role in ("calendar_year", "valuation_year"):
            raise Unreadable(
                f"Ages run across the top, but {block.headers[down]!r} is not a year of origin.",
                "Say so if it is one.",
                row=block.header_row,
                answers=[block.where.reading_as("It is one.", block.headers[down], origin)],
            )
        return origin, role if role in AGES else "age"
    if role in AGES and not holds_years(block, down):
        return role, origin
    if block.options.own.across in ORIGINS:
        return "valuation_year", str(block.options.own.across)
    if role not in ORIGINS and _lies_below_diagonal(block, down, across):
        return "valuation_year", origin
    return origin, "valuation_year"


def _lies_below_diagonal(block: Block, down: int, across: list[int]) -> bool:
    """Figures cannot precede their accident year, which shows which way round a triangle is."""

    def year(text: str) -> float:
        moment = parse_moment(text)
        return moment.year if moment and moment.year else np.nan

    side = distinct(block.columns[down])
    years = np.array([year(text) for text in side.texts])[side.codes]
    below = above = False
    for index in across:
        has_figure = np.abs(parse_column(block.columns[index], ".").values) > 0
        below |= bool((has_figure & (years > year(block.headers[index]))).any())
        above |= bool((has_figure & (years < year(block.headers[index]))).any())
    return below and not above


def _years_across_labels(
    block: Block, keys: dict[str, int], corner: list[str | None], across: list[int]
) -> str:
    """A ledger, with measures, lines or categories down its side."""
    if not all(parse_moment(block.headers[index]) for index in across):
        raise Unreadable(
            "Ages run across the top, but no column holds accident years.",
            "Write four-digit years down the side.",
            row=block.header_row,
        )
    if not keys and len(block.rows) > 1 and across[0]:
        header = block.headers[0]
        raise Unreadable(
            f"Years run across the top, but it is not clear what the rows in {header!r} are.",
            "Say what they are.",
            row=block.header_row,
            answers=[
                block.where.reading_as(f"Each is a {role}.", header, role)
                for role in ("line", "company", "category", "measure")
            ],
        )
    said = (block.options.own.across, *corner)
    stated = next((role for role in said if role in (*ORIGINS, "calendar_year")), None)
    stated = stated or titled_origin(block)
    if not stated and "measure" in keys and _matures(block, keys["measure"], across):
        raise Unreadable(
            "The years across the top could be accident years or calendar years.",
            "Say which.",
            row=block.header_row,
            answers=[
                block.where.answer(f"They are {kind} years.", f'across = "{kind}_year"')
                for kind in ("accident", "calendar")
            ],
        )
    return stated or "calendar_year"


def _matures(block: Block, measure: int, across: list[int]) -> bool:
    if any("calendar" in words(title) for title in (*block.titles, *block.names)):
        return False
    column = distinct(block.columns[measure])
    labels = [
        label_of(text, block) if is_measure_label(text, block) else Label() for text in column.texts
    ]
    moments = (parse_moment(block.headers[index]) for index in across)
    years = np.array([each.year or 0 if each else 0 for each in moments])
    cells = [parse_column(block.columns[index], block.likely_decimal).values for index in across]
    by_row = [labels[code] for code in column.codes]
    return Maturity(block, by_row, years, np.array(cells)).may_be_by_accident_year

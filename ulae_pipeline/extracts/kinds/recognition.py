"""Decide what kind of table a block is, and hand it to that kind's reader."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.aggregates import read_long, read_segments_across, read_wide
from ulae_pipeline.extracts.kinds.cas_database import is_cas_database, read_cas_database
from ulae_pipeline.extracts.kinds.columns import (
    Columns,
    columns_of,
    is_measure_label,
    with_constants_as_titles,
)
from ulae_pipeline.extracts.kinds.numbered_years import with_years_for_numbers
from ulae_pipeline.extracts.kinds.other_tables import is_optional, why_not_ours
from ulae_pipeline.extracts.kinds.periods import holds_years
from ulae_pipeline.extracts.kinds.ratios import NotAnInput
from ulae_pipeline.extracts.kinds.segments_across import has_segments_across
from ulae_pipeline.extracts.kinds.statement_cells import read_exhibit_lines, read_statement_cells
from ulae_pipeline.extracts.kinds.wide import period_columns
from ulae_pipeline.extracts.labels.keys import ORIGINS, YEAR_ROLES
from ulae_pipeline.extracts.labels.measures import is_other_quantity, mentions_measure
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.header_rows import is_age_to_age
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.findings import Severity

_WORKING = re.compile("ratio|factor|ldf|age.to.age|average|severit", re.IGNORECASE)


class TableKind(NamedTuple):
    name: str
    recognises: Callable[[Block, Columns], bool]
    read: Callable[[Block, Columns, Report], list[Reading]] | None


def _is_statement(label: str) -> Callable[[Block, Columns], bool]:
    def recognises(block: Block, columns: Columns) -> bool:
        others = ("column", "value", "row", "statement_year")
        return columns.has(label) and not columns.measures and sum(map(columns.has, others)) >= 2

    return recognises


def _is_wide(block: Block, columns: Columns) -> bool:
    across = period_columns(block)
    if not across or (len(across) == 1 and columns.measures):
        return False
    if block.options.own.measure or any(holds_years(block, index) for index in range(across[0])):
        return True
    labels = (text for column in block.columns[: across[0]] for text in distinct(column).texts)
    return any(is_measure_label(text, block) for text in labels) or any(
        map(mentions_measure, (*block.titles, *block.names, *block.headers))
    )


def _is_long(block: Block, columns: Columns) -> bool:
    if columns.has(*YEAR_ROLES):
        return bool(columns.measures) or columns.has("value")
    # A file of measures without years is at fault. On a sheet it is more likely a summary.
    return bool(columns.measures) and (not block.where.sheet or len(columns.measures) > 2)


# The first that recognises a table takes it.
KINDS = (
    TableKind("a list of claims", lambda _, columns: columns.has("claim"), None),
    TableKind("statement cells", _is_statement("part"), read_statement_cells),
    TableKind("exhibit lines", _is_statement("exhibit"), read_exhibit_lines),
    TableKind("the CAS database", is_cas_database, read_cas_database),
    TableKind("a wide table", _is_wide, read_wide),
    TableKind("a table with segments across", has_segments_across, read_segments_across),
    TableKind("a long table", _is_long, read_long),
)


def read_block(block: Block, report: Report) -> list[Reading]:
    """The block's rows. Whatever yields none is either refused or reported as not used."""
    if down := block.options.own.down:
        block = replace(block, options=block.options.mapping(block.headers[0], down))
    columns = columns_of(block)
    if is_optional(block):
        trial = Report()
        try:
            readings = _read(block, columns, trial)
        except Unreadable:
            readings = []
        if readings and not trial.problem_count:
            report.findings += trial.findings
            return readings
        severity, reason = _why_not_used(block, None)
        report.note(severity, "table_not_used", f"{block.where} was not used: {reason}.")
        return []
    return _read(block, columns, report)


def _read(block: Block, columns: Columns, report: Report) -> list[Reading]:
    problems = report.problem_count
    kind = next((kind for kind in KINDS if kind.recognises(block, columns)), None)
    if len(block.rows) and (not kind or kind.read in (read_wide, read_segments_across, read_long)):
        if reason := why_not_ours(block, columns):
            report.note("info", "table_not_used", f"{block.where} was not used: {reason}.")
            return []
        block = with_constants_as_titles(block, columns)
        is_triangle = len(period_columns(block)) > 1 and columns.has(*ORIGINS, "policy_year")
        if is_triangle or (kind and not any(map(is_other_quantity, block.titles))):
            block = with_years_for_numbers(block, columns, report)
            kind = kind or next((each for each in KINDS if each.recognises(block, columns)), None)
    try:
        readings = (
            kind.read(block, columns, report) if kind and kind.read and len(block.rows) else []
        )
    except NotAnInput as found:
        report.note("info", "table_not_used", f"{block.where} was not used: {found}.")
        return []
    if not readings and report.problem_count == problems:
        severity, reason = _why_not_used(block, kind)
        report.note(severity, "table_not_used", f"{block.where} was not used: {reason}.")
    return readings


def _why_not_used(block: Block, kind: TableKind | None) -> tuple[Severity, str]:
    if not len(block.rows):
        # The sheets of an input workbook that were left as they came.
        return "info" if block.where.sheet else "warning", "it has a header and no rows"
    if kind and not kind.read:
        return "warning", (
            f"it looks like {kind.name}, which needs a claim_id with a date, or an accident_date "
            "with a report_date; map its headers under [columns] in ulae.toml"
        )
    if sum(map(is_age_to_age, block.headers)) > 1:
        return "info", "it holds development factors"
    if other := next(filter(is_other_quantity, (*block.titles, *block.names)), None):
        return "info" if _WORKING.search(other) else "warning", (
            f"{other!r} is not one of the measures that are read; if it is an input, "
            f"set {block.where.setting('measure')}"
        )
    return "warning", (
        "it has no figures under a known title or header. Its headers are "
        f"{listed(block.headers, 12)}; map those that are inputs under [columns] in ulae.toml"
    )

"""One measure, with years down the side and lines, companies or categories across the top."""

from ulae_pipeline.extracts.kinds.columns import Columns, unused_columns
from ulae_pipeline.extracts.kinds.data_rows import without_short_rows, without_year_totals
from ulae_pipeline.extracts.kinds.melting import melted
from ulae_pipeline.extracts.labels.keys import YEAR_ROLES, is_total
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.labels.measures import header_label, mentions_measure
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, Unreadable, listed

_SEGMENTS = ("line", "company", "category")


def has_segments_across(block: Block, columns: Columns) -> bool:
    if not columns.has(*YEAR_ROLES) or not (across := _across(block, columns)):
        return False
    if block.options.own.across in _SEGMENTS:
        return True
    if columns.measures or columns.has("value"):
        return False
    if any(mentions_measure(block.headers[index]) for index in across):
        return False
    return bool(block.options.own.measure) or any(map(header_label, block.titles + block.names))


def with_segments_down(block: Block, columns: Columns, report: Report) -> Block:
    across = _across(block, columns)
    names = [block.headers[index] for index in across]
    are_lines = all(is_total(name) or line_in_titles([name]) for name in names)
    said = block.options.own.across
    role = said if said in _SEGMENTS else ("line" if are_lines else None)
    if role is None:
        where = block.where
        answers = [where.answer(f"Each is a {each}.", f'across = "{each}"') for each in _SEGMENTS]
        if len(names) == 1:
            answers.insert(0, where.reading_as("It holds the figures.", names[0], "value"))
        raise Unreadable(
            f"It is not clear what the columns {listed(names)} are.",
            "Say what they are.",
            row=block.header_row,
            answers=answers,
        )
    years = [columns.keys[each] for each in YEAR_ROLES if each in columns.keys]
    block = without_year_totals(without_short_rows(block, report), years, across, report)
    return melted(block, columns.keys, role, across, report)


def _across(block: Block, columns: Columns) -> list[int]:
    others = unused_columns(block, columns.keys.values())
    return [index for index in others if not block.options.mapped(block.headers[index])]

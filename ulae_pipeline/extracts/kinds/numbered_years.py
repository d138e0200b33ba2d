"""Years that are numbered 1, 2, 3, as papers and anonymised data have them."""

from ulae_pipeline.extracts.cells.text import distinct
from ulae_pipeline.extracts.kinds.columns import Columns
from ulae_pipeline.extracts.kinds.wide import period_columns
from ulae_pipeline.extracts.labels.keys import ORIGINS
from ulae_pipeline.extracts.labels.measures import mentions_measure
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.blocks import UNNAMED
from ulae_pipeline.extracts.report import Report, Unreadable, Where


def with_years_for_numbers(block: Block, columns: Columns, report: Report) -> Block:
    index = columns.first(*ORIGINS, "calendar_year", "year", "policy_year")
    is_corner = block.headers[0].endswith(UNNAMED) or mentions_measure(block.headers[0])
    if index is None and is_corner and period_columns(block)[:1] == [1]:
        index = 0
    if index is None or not (numbers := _numbers(block, index)):
        return block
    last = block.options.own.valuation_year
    if last is None:
        answer = Where(block.where.file).answer(
            "The last of them is this year.", "valuation_year = 2024", asks="that year"
        )
        raise Unreadable(
            f"The years in {block.headers[index]!r} are numbered {numbers[0]} to {numbers[-1]}.",
            "Say which year the last one is.",
            row=block.header_row,
            answers=[answer],
        )
    shift = last - numbers[-1]
    message = (
        f"{block.where}: years {numbers[0]} to {numbers[-1]} are taken as {numbers[0] + shift} "
        f"to {last}, following valuation_year."
    )
    report.note("info", "read_as", message)
    valuations = (columns.keys.get(role) for role in ("valuation_year", "calendar_year"))
    for at in {index, *(at for at in valuations if at is not None and _numbers(block, at))}:
        texts = distinct(block.columns[at]).texts
        block = block.with_texts(at, [str(int(t) + shift) if _is_count(t) else t for t in texts])
    return block


def _numbers(block: Block, index: int) -> list[int]:
    """In order, if they run without a break and no year stands among them."""
    if not any(map(_is_count, distinct(block.columns[index][:3]).texts)):
        return []
    texts = [text for text in distinct(block.columns[index]).texts if text[:1].isdigit()]
    numbers = sorted({int(text) for text in texts if _is_count(text)})
    is_run = len(numbers) > 1 and numbers[-1] - numbers[0] == len(numbers) - 1
    return numbers if is_run and all(map(_is_count, texts)) else []


def _is_count(text: str) -> bool:
    return text.isdecimal() and len(text) < 3

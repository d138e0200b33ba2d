"""The columns of a claim table that are not read, and whether they should have been."""

import re

from ulae_pipeline.extracts.cells.text import distinct, folded, squeezed, words
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.dates import holds_dates
from ulae_pipeline.extracts.claims.reading.headers import Meanings, mentions_amount
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.settings.reading import IGNORE

_SAMPLE_ROWS = 1000
_QUALIFIER = re.compile(r"\b(void|voided|reversal|reversed|debit|credit|dr cr|sign|currency)\b")


def unused_columns(block: ClaimBlock, meanings: Meanings) -> list[int]:
    return [
        at
        for at, header in enumerate(block.headers)
        if header
        and at not in (*meanings.keys.values(), *meanings.amounts)
        and block.options.columns.get(squeezed(header)) != IGNORE
    ]


def unused_figures(block: ClaimBlock, meanings: Meanings) -> list[str]:
    unused = (at for at in unused_columns(block, meanings) if not holds_dates(block, at))
    return [block.headers[at] for at in unused if _holds_figures(block, at)]


def note_unused(block: ClaimBlock, meanings: Meanings, report: Report) -> list[str]:
    """Headers are named and values never, since they may be about people. Returns spare dates."""
    unused = unused_columns(block, meanings)
    has_amounts = bool(meanings.amounts) or "amount" in meanings.keys

    def may_be_an_amount(at: int) -> bool:
        is_named = mentions_amount(block.headers[at]) and "date" not in folded(block.headers[at])
        return (is_named or not has_amounts) and _holds_figures(block, at)

    if named := [block.headers[at] for at in unused if may_be_an_amount(at)]:
        message = (
            f"{block.where}: {listed(named)} not used. If one is loss or DCC, map it to "
            "paid_loss, case_loss or the like under [columns] in ulae.toml. Paid ULAE belongs in a "
            "calendar table."
        )
        report.note("warning", "column_not_used", message)
    others = [block.headers[at] for at in unused if block.headers[at] not in named]
    is_moving = "transaction_date" in meanings.keys
    if doubtful := [each for each in others if is_moving and _QUALIFIER.search(words(each))]:
        message = (
            f"{block.where}: {listed(doubtful)} not used, and may change what an amount means. "
            'If not, map it to "ignore" under [columns] in ulae.toml.'
        )
        report.note("warning", "column_not_used", message)
    dates = [block.headers[at] for at in unused if holds_dates(block, at)]
    if dates and not is_moving and not meanings.keys.keys() & {"report_date", "report_year"}:
        message = (
            f"{block.where} has no report date, and does not use {listed(dates)}. If one is "
            "the day that the claim was reported, map it to report_date under "
            "[columns] in ulae.toml."
        )
        report.note("warning", "column_not_used", message)
        doubtful += dates
    if others := [each for each in others if each not in doubtful]:
        message = f"{block.where}: not used, and not kept: {listed(others, 40)}."
        report.note("info", "column_not_used", message)
    return dates


def _holds_figures(block: ClaimBlock, index: int) -> bool:
    sample = "".join(distinct(block.columns[index][:_SAMPLE_ROWS]).texts)
    return bool(sample) and not set(sample) - set("0123456789.,()-$ e")

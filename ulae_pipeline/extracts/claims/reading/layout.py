"""Find a table of claims on a sheet, and set aside its titles, totals and notes."""

import re
from dataclasses import replace
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.dates import DATE_LIKE
from ulae_pipeline.extracts.claims.reading.headers import (
    YEAR_ROLES,
    Meanings,
    meaning_of,
    meanings_of,
)
from ulae_pipeline.extracts.labels.keys import is_total
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.layout.odd_rows import note_text_amid, refuse_uneven_rows, text_line
from ulae_pipeline.extracts.layout.row_kinds import is_figure
from ulae_pipeline.extracts.layout.sheet import CellSheet, take
from ulae_pipeline.extracts.options import OptionFinder, Options
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Flags, Ints

_ROWS_SEARCHED = 40
# Any further rows without a date are told apart by their figures, which is faster.
_MOST_ODD_ROWS = 50_000
_COUNT = re.compile(
    r"((claim|record|row)s? )?count\b.*|(number|no\.?|#) of (claims|records)\b.*"
    r"|[\d,]+ (claims|records)",
    re.IGNORECASE,
)
_ANCHORS = ("transaction_date", "accident_date", "report_date", *YEAR_ROLES, "valuation_date")

__all__ = ["ClaimBlock", "as_claims", "claim_block", "find_header"]


class ClaimHeader(NamedTuple):
    row: int
    body: int  # the first row below it
    labels: list[str]
    meanings: Meanings
    titles: tuple[str, ...]


def find_header(sheet: CellSheet, options: Options) -> ClaimHeader | None:
    rows = list(sheet.rows_at(np.arange(min(sheet.height, _ROWS_SEARCHED))).values())
    best: ClaimHeader | None = None
    for at, cells in enumerate(rows):
        if sum(map(is_figure, cells)) > 1 and best:
            break
        choices = [(cells, 1)]
        if at + 1 < len(rows) and not any(map(is_figure, rows[at + 1])):
            choices.append((_joined(cells, rows[at + 1], options), 2))
        for labels, height in choices:
            meanings = meanings_of(labels, options)
            merit = (meanings.recognised, -height)
            if meanings.are_claims and (
                not best or merit > (best.meanings.recognised, best.row - best.body)
            ):
                titles = map(text_line, rows[:at])
                best = ClaimHeader(at, at + height, labels, meanings, tuple(filter(None, titles)))
    return best


def claim_block(sheet: CellSheet, finder: OptionFinder, report: Report) -> ClaimBlock | None:
    """The sheet's table of claims, if that is what it holds."""
    where = sheet.where
    header = find_header(sheet, finder.find(where.file, where.sheet))
    if header is None:
        return None
    options = finder.find(where.file, where.sheet, header.titles)
    is_claim = np.arange(sheet.height) >= header.body
    totals, notes = [], {}
    for row, cells in sheet.rows_at(_odd_rows(sheet, header)).items():
        filled = [cell for cell in cells if cell]
        if _is_total(cells, header.meanings):
            totals.append(cells)
        elif _is_note(filled, cells, header.meanings):
            notes[row] = text_line(filled)
        elif filled and not set(filled) <= set(header.labels):
            continue
        is_claim[row] = False
    positions, top = np.flatnonzero(is_claim), range(header.row, header.body)
    fewest = max(header.meanings.amount_columns, default=0) + 1
    if (uneven := refuse_uneven_rows(sheet, where, top, positions, report, fewest=fewest)).any():
        positions = positions[~uneven]
    amid = note_text_amid(where, notes, positions, report)
    return ClaimBlock(
        where=where,
        options=options,
        convention=sheet.convention,
        headers=header.labels,
        columns=[take(column, positions) for column in sheet.columns],
        rows=positions + 1,
        header_row=header.row + 1,
        titles=header.titles[::-1],
        names=tuple(filter(None, (where.sheet, _stem(where.file)))),
        surroundings=tuple(text for row, text in notes.items() if row not in amid),
        totals=tuple(totals),
    )


def as_claims(block: Block) -> Block:
    """A table that needed no finding, such as a Parquet file, as claims if it is that."""
    if not meanings_of(block.headers, block.options).are_claims:
        return block
    return replace(ClaimBlock(**vars(block)), names=(_stem(block.where.file),))


def _stem(file: str) -> str:
    return re.sub(r"(\.[A-Za-z]\w*)+$", "", PurePosixPath(file).name)


def _joined(top: list[str], bottom: list[str], options: Options) -> list[str]:
    """Headers over two rows: wrapped, or with a merged cell such as Paid above its parts."""
    labels, group = [], ""
    for above, below in zip(top, bottom, strict=True):
        group = above or group
        readings = [f"{group} {below}".strip(), below] if below else [above]
        known = (each for each in readings if meaning_of(each, options))
        labels.append(next(known, f"{above} {below}".strip()))
    return labels


def _odd_rows(sheet: CellSheet, header: ClaimHeader) -> Ints:
    """The rows without a date where every claim has one."""
    keys = header.meanings.keys
    index = next((keys[role] for role in _ANCHORS if role in keys), None)
    column = sheet.columns[keys["claim_id"] if index is None else index]
    odd = np.flatnonzero(~_matches(column, DATE_LIKE))
    return np.asarray(odd[odd >= header.body][:_MOST_ODD_ROWS])


def _matches(column: pa.ChunkedArray, pattern: str) -> Flags:
    encoded = pc.dictionary_encode(column, null_encoding="encode").combine_chunks()
    found = pc.match_substring_regex(encoded.dictionary, pattern).fill_null(False)
    return np.asarray(found.to_numpy(zero_copy_only=False)[encoded.indices.to_numpy()])


def _is_total(cells: list[str], meanings: Meanings) -> bool:
    """Labelled as one, or nothing but amounts."""
    dated = (meanings.keys.get(role) for role in _ANCHORS[:3])
    if any(at is not None and re.search(DATE_LIKE, cells[at]) for at in dated):
        return False
    amounts = set(meanings.amount_columns)
    filled = {at for at, cell in enumerate(cells) if cell}
    is_bare = bool(filled) and filled <= amounts and all(is_figure(cells[at]) for at in filled)
    # A claim may be described as a total loss.
    number = cells[meanings.keys["claim_id"]] if "claim_id" in meanings.keys else ""
    if _COUNT.fullmatch(number or next(filter(None, cells), "")):
        return True
    is_numbered = re.search(r"\d{4}", number) is not None and not is_total(number)
    return is_bare or (any(map(is_total, cells)) and not is_numbered)


def _is_note(filled: list[str], cells: list[str], meanings: Meanings) -> bool:
    amounts = meanings.amount_columns
    return 0 < len(filled) <= 2 and not any(is_figure(cells[at]) for at in amounts)

"""Rows with amounts and no date: a claim, a total under any label, or neither."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.numbers import parse_column
from ulae_pipeline.extracts.cells.text import cell_text, distinct
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.headers import Meanings
from ulae_pipeline.extracts.layout.sheet import take
from ulae_pipeline.model.keys import Flags, Floats, Ints

_NUMBERS_SAMPLED = 50_000
_ROUNDING = 1.0


def sort_dateless(
    block: ClaimBlock, meanings: Meanings, is_dateless: Flags
) -> tuple[ClaimBlock, Flags, Flags]:
    """The block without the totals among them, the rows that it kept, and which are no claims."""
    at = np.flatnonzero(is_dateless)
    is_described = np.zeros(len(at), dtype=bool)
    for role in meanings.keys.keys() & {"status", "transaction_type", "close_date"}:
        is_described |= ~distinct(take(block.columns[meanings.keys[role]], at)).blank()
    is_numbered = is_described
    if "claim_id" in meanings.keys:
        numbers = block.columns[meanings.keys["claim_id"]]
        dated = np.flatnonzero(~is_dateless)[:_NUMBERS_SAMPLED]
        usual = set(_shapes(take(numbers, dated))) - {""}
        shapes = _shapes(take(numbers, at))
        is_code = [" " not in shape and bool({*shape} & {*"9X"}) for shape in shapes]
        is_numbered = np.isin(shapes, list(usual)) | (is_described & is_code) | (not usual)
    is_claim = is_numbered & is_described
    sums, is_total = _row_sums(block, meanings), np.zeros(len(is_dateless), dtype=bool)
    # A subtotal holds any claims that have no date, and none of the other subtotals.
    for is_addend in (is_claim, is_numbered):
        addends = sums.copy()
        addends[at[~is_addend]] = 0.0
        # A row that is numbered like a claim may well equal one other claim.
        is_total[at] |= _adds_up(block, addends, sums[at], at, 1 + is_numbered) & ~is_claim
    is_stray = np.zeros(len(is_dateless), dtype=bool)
    is_stray[at] = ~is_numbered
    cells = (take(column, np.flatnonzero(is_total)).to_pylist() for column in block.columns)
    totals = ([cell_text(cell) for cell in row] for row in zip(*cells, strict=True))
    kept = replace(block.keeping(~is_total), totals=(*totals, *block.totals))
    return kept, ~is_total, is_stray[~is_total]


def _shapes(numbers: pa.ChunkedArray) -> list[str]:
    """`A-9` for both GL-1042 and P-7, but not for `Policy 7` or `6 claims`."""
    shapes = pc.utf8_trim_whitespace(numbers.cast(pa.string()).fill_null(""))
    for run, mark in ((r"\pL+", "A"), (r"\d+", "9"), (r"(A9|9A)[A9]*", "X")):
        shapes = pc.replace_substring_regex(shapes, run, mark)
    return list(shapes.to_pylist())


def _row_sums(block: ClaimBlock, meanings: Meanings) -> Floats:
    """Each column has its own weight, so that two sums agree only if every column's do."""
    sums = np.zeros(len(block.rows))
    for place, at in enumerate(meanings.amount_columns):
        values = parse_column(block.columns[at], block.likely_decimal).values
        sums += np.nan_to_num(values) * np.sqrt(2 + place / np.pi)
    return sums


def _adds_up(block: ClaimBlock, addends: Floats, own: Floats, at: Ints, fewest: Ints) -> Flags:
    """Whether each is the sum of the rows from it to some other break, above it or below."""
    running = np.concatenate([[0.0], np.cumsum(addends)])
    gaps = np.flatnonzero(np.diff(block.rows) > 1) + 1
    breaks = np.unique(np.concatenate([[0, len(addends)], gaps, at, at + 1]))
    breaks = breaks[np.argsort(running[breaks], kind="stable")]
    found = np.zeros(len(at), dtype=bool)
    for start, sign in ((at, -1), (at + 1, 1)):
        wanted = running[start] + sign * own
        nearest = np.searchsorted(running[breaks], wanted - _ROUNDING).clip(max=len(breaks) - 1)
        end = breaks[nearest]
        found |= (np.abs(running[end] - wanted) <= _ROUNDING) & (sign * (end - start) >= fewest)
    return found & (np.abs(own) > 2 * _ROUNDING)

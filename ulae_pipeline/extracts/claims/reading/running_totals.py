"""Payments to date in a transaction file, which would be counted again on every row."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.headers import Meanings
from ulae_pipeline.extracts.claims.table import Days, Kind
from ulae_pipeline.extracts.claims.wording import as_labelled_answer, mapping_answer
from ulae_pipeline.extracts.labels.vocabulary import plain_words
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Ints
from ulae_pipeline.model.settings.reading import IGNORE

_SAMPLE_ROWS = 50_000
_FEWEST_RISES = 10
_RARELY = 0.02
_PAYMENTS = (Kind.LOSS_PAYMENT, Kind.DCC_PAYMENT)


def settle_running_totals(
    block: ClaimBlock,
    meanings: Meanings,
    days: Days,
    frame: pd.DataFrame,
    positions: Ints | None,
    report: Report,
) -> None:
    """They show by never falling. If the user confirms it, each becomes its own step."""
    is_long = positions is None
    paid = [at for at, each in meanings.amounts.items() if each.state == "paid"]
    columns = [meanings.keys["amount"]] if is_long else paid
    is_cumulative = block.options.own.cumulative
    is_vouched = block.options.study.claims.trusted(block.where.file).payments or (
        not is_long and any(meanings.amounts[at].is_mapped for at in paid)
    )
    if not columns or (is_vouched and not is_cumulative):
        return

    def steps(movements: pd.DataFrame) -> pd.Series:
        payments = movements[movements["kind"].isin(_PAYMENTS) & (movements["amount"] != 0)]
        rows = payments.index.to_numpy() if positions is None else positions[payments.index]
        owners = {}
        for role in meanings.keys.keys() & {"claim_id", "claim_part", "line"}:
            cells = block.columns[meanings.keys[role]][: int(rows.max(initial=0)) + 1]
            texts = cells.cast(pa.string()).fill_null("").take(rows)
            owners[role] = pc.dictionary_encode(texts).combine_chunks().indices.to_numpy()
        ordered = payments.assign(day=days[rows], **owners).sort_values(["day", "amount"])
        return ordered.groupby([*owners, "kind", "label"])["amount"].diff()

    sample = steps(frame[:_SAMPLE_ROWS]).dropna()
    rises = int((sample > 0).sum())
    # Weekly benefits stay level and rise now and then. A row for each payment to date must rise.
    only_rises = (
        rises >= _FEWEST_RISES and (sample <= 0 if is_long else sample < 0).mean() < _RARELY
    )
    headers = [block.headers[at] for at in columns]
    is_named = any("cumulative" in plain_words(each, "claims").split() for each in headers)
    if is_cumulative and rises >= (sample < 0).sum():
        moved = steps(frame).dropna()
        frame.loc[moved.index, "amount"] = moved
    elif only_rises or is_named:
        where, dated = block.where, meanings.keys["transaction_date"]
        answers = [
            where.answer("It is what has been paid on the claim so far.", "cumulative = true"),
            as_labelled_answer(where, "Each row is one payment.", "payments"),
        ]
        if not is_long:
            meaning = "The table is a loss run, and that date is only the last activity."
            answers.append(mapping_answer(where, meaning, {block.headers[dated]: IGNORE}))
        message = f"{headers[0]} looks like a running total, and the table has a transaction date."
        block.ask(report, message, answers, [meanings.keys["claim_id"], dated, *columns])

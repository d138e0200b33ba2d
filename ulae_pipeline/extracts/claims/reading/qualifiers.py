"""Columns that change what a transaction's amount means: debit or credit, and void."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import cell_text, distinct, squeezed
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.table import Kind
from ulae_pipeline.extracts.claims.wording import mapping_answer, rows_named
from ulae_pipeline.extracts.labels.vocabulary import phrases
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Flags, Ints

_VOID = re.compile(r"v|void.*|cancell?ed|stop.*|reversed|returned|deleted|rejected")
_CREDIT = re.compile(r"cr?|credit")


def refuse_unsigned_credits(
    block: ClaimBlock, index: int, frame: pd.DataFrame, rows: Ints, report: Report
) -> None:
    """A credit lowers a reserve in some systems and raises it in others, so none is signed here."""
    column = distinct(block.columns[index])
    credits = [text == "-" or bool(_CREDIT.fullmatch(squeezed(text))) for text in column.texts]
    is_credit, amount = column.where(credits)[rows], frame["amount"].to_numpy()
    # Recoveries are given their sign whichever way they are written.
    is_positive = (amount > 0) & (frame["kind"] != Kind.RECOVERY).to_numpy()
    if not (is_positive & is_credit).any() or not (is_positive & ~is_credit).any():
        return
    header = block.headers[index]
    keep = block.where.mapping(header, "ignore")
    if not (amount[frame["kind"] != Kind.RECOVERY] < 0).any():
        block.ask(
            report,
            f"{header} marks debits and credits, and the amounts have no signs.",
            [mapping_answer(block.where, "Every amount is to be added.", {header: "ignore"})],
            [index],
            column.where(credits),
            remedy="Give each decrease a minus sign.",
        )
        return
    message = (
        f"{block.where}: {header} was not used, and some of its credits are positive amounts. "
        f"Give each decrease a minus sign or, if the signs are right, set {keep}."
    )
    report.note("warning", "column_not_used", message)


def leave_out_voided(
    block: ClaimBlock, keys: Mapping[str, int], frame: pd.DataFrame, rows: Ints, report: Report
) -> None:
    """A voided amount never moved, unless a row of its own reverses it."""
    header, column = block.headers[keys["void"]], distinct(block.columns[keys["void"]])
    is_flag = "status" not in squeezed(header)
    voids = [
        bool(
            _VOID.fullmatch(text)
            or (is_flag and (text == "x" or phrases("pieces", "yes").fullmatch(text)))
        )
        for text in map(squeezed, column.texts)
    ]
    amount = frame["amount"].to_numpy()
    is_void = column.where(voids)[rows] & (amount != 0)
    if not is_void.any():
        return

    def claims_and_sizes(wanted: Flags) -> list[tuple[str, float]]:
        claims = block.columns[keys.get("claim_id", 0)].take(rows[wanted]).to_pylist()
        return list(zip(map(cell_text, claims), np.abs(amount[wanted]).tolist(), strict=True))

    is_payment = frame["kind"].isin([Kind.LOSS_PAYMENT, Kind.DCC_PAYMENT]).to_numpy()
    reversals = set(claims_and_sizes(is_payment & (amount < 0)))
    voided = is_void & is_payment
    is_void[voided] = [each not in reversals for each in claims_and_sizes(voided)]
    if is_void.any():
        message = (
            f"{block.where}: {header} marks {amount[is_void].sum():,.2f} as void in "
            f"{rows_named(np.unique(block.rows[rows[is_void]]))}, which was left out. If "
            "such a row reverses another, give it a minus sign; to count it, set "
            f"{block.where.mapping(header, 'ignore')}."
        )
        report.note("warning", "transactions_left_out", message)
        frame.loc[is_void, ["kind", "amount"]] = [int(Kind.IGNORE), 0.0]

"""A transaction file's rows as one kind of movement each, whether it is long or wide."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct, words
from ulae_pipeline.extracts.claims.reading.amounts import Amounts, read_columns
from ulae_pipeline.extracts.claims.reading.codes import cost_named, read_types
from ulae_pipeline.extracts.claims.reading.headers import Meanings
from ulae_pipeline.extracts.claims.reading.layout import ClaimBlock
from ulae_pipeline.extracts.claims.reading.qualifiers import (
    leave_out_voided,
    refuse_unsigned_credits,
)
from ulae_pipeline.extracts.claims.table import Kind, stable_codes
from ulae_pipeline.extracts.labels.vocabulary import plain_words
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import Floats, Ints
from ulae_pipeline.model.settings.claims import ReserveAmounts

_PAYMENT = "(payments?|pay|pmt|checks?|cheques?)"
_UNDONE = re.compile(
    rf"\b(stop {_PAYMENT}|(stopped|cancell?ed|returned|reversed) (\w+ )?{_PAYMENT}"
    rf"|{_PAYMENT} (stopped|cancell?ed|cancellation|returned|reversed))\b"
)
_RESERVES = (Kind.LOSS_RESERVE, Kind.DCC_RESERVE)
_SAMPLE_ROWS = 50_000
_FEWEST_RISES = 10
_RARELY = 0.02


class Movements(NamedTuple):
    """`kind` and `amount`. `label`, or more broadly `bucket`, is the reserve that a row is for."""

    frame: pd.DataFrame
    positions: Ints | None  # each movement's row of the table; None where they are one to one
    reserve_amounts: ReserveAmounts | None
    label: str


def read_movements(block: ClaimBlock, meanings: Meanings, report: Report) -> Movements:
    keys = meanings.keys
    is_typed = "transaction_type" in keys or "cost_type" in keys
    if "amount" in keys and is_typed:
        movements = _long(block, keys["amount"], keys, report)
    elif "amount" in keys and not meanings.amounts:
        header = block.headers[keys["amount"]]
        raise Unreadable(
            f"Nothing says whether {header} is a payment or a reserve.",
            f"Add a transaction_type column, or set {block.where.mapping(header, 'paid_loss')}.",
        )
    else:
        movements = _wide(block, meanings, report)
    if keys.keys() & {"sign", "void"}:
        rows = np.arange(len(block.rows)) if movements.positions is None else movements.positions
        if "sign" in keys:
            refuse_unsigned_credits(block, keys["sign"], movements.frame, rows, report)
        if "void" in keys:
            leave_out_voided(block, keys, movements.frame, rows, report)
    _settle_recoveries(block, movements.frame, report)
    return movements


def _long(block: ClaimBlock, index: int, keys: Mapping[str, int], report: Report) -> Movements:
    types, kinds = read_types(block, keys, report)
    kind = kinds[types.codes]
    amount = read_columns(block, [index], report).get(index, np.full(len(kind), np.nan))
    is_money = (kind != Kind.IGNORE) & (kind < Kind.OPEN)
    is_blank = is_money & np.isnan(amount)
    if not report.problem_count:
        remedy = "Give every payment and reserve transaction its amount."
        block.refuse_cells(report, index, is_blank, "The amount is missing.", remedy)
    if (on_status := ~is_money & (np.abs(amount) > 0) & (kind >= Kind.OPEN)).any():
        message = (
            f"{block.where}: {on_status.sum():,} change(s) of status, such as row "
            f"{block.rows[on_status][0]}, carry {amount[on_status].sum():,.2f} that was not used. "
            "If it is a reserve or a payment, say so under [claims.transaction_types]."
        )
        report.note("warning", "transactions_left_out", message)
    amount = np.where(is_money & ~is_blank, amount, 0.0)
    # Initial reserve and Reserve increase are one reserve; Medical and Indemnity are two.
    costs = [" ".join(re.findall(r"\b(med|ind|bi|pd|leg)", words(text))) for text in types.texts]
    bucket = stable_codes(costs)[types.codes]
    label = stable_codes(map(cost_named, types.texts))[types.codes]
    _sign_recoveries(types.texts, types.codes, kind, amount)
    signed = _sign_decreases(types.texts, types.codes, kind, amount)
    if undone := [text for text in signed if _UNDONE.search(words(text))]:
        # A bank also calls a cheque cancelled once it has been paid.
        message = (
            f"{block.where}: transactions of type {listed(undone)} have no minus sign, and were "
            "subtracted as payments undone. If they are payments made, rename the type."
        )
        report.note("warning", "transaction_types", message)
    is_incurred = any("incurred" in words(text) for text in types.texts)
    frame = pd.DataFrame(
        {"kind": kind, "bucket": bucket, "label": label, "amount": amount}, copy=False
    )
    return Movements(frame, None, "incurred_changes" if is_incurred else None, block.headers[index])


def _sign_recoveries(texts: list[str], codes: Ints, kind: np.ndarray, amount: Floats) -> None:
    """Salvage and subrogation may come from systems that sign them differently."""
    sources = [" ".join(re.findall(r"\b(salv|subro)", words(text))) for text in texts]
    recoveries = np.flatnonzero(kind == Kind.RECOVERY)
    of_rows = np.array(sources)[codes[recoveries]]
    if len(named := set(of_rows) - {""}) > 1:
        unnamed = recoveries[of_rows == ""]
        usual = np.sign(amount[recoveries].sum()) if len(unnamed) else -1.0
        for rows in (recoveries[of_rows == source] for source in named):
            amount[rows] *= -1.0 if amount[rows].sum() * usual < 0 else 1.0


def _sign_decreases(texts: list[str], codes: Ints, kind: np.ndarray, amount: Floats) -> list[str]:
    """A type that names a decrease, and never has a minus sign, leaves the sign to be supplied."""
    lowering = r"\b(decrease|reduction|release|takedown|refund|void(ed)?|reversal)\b"
    signed = []
    for code, text in enumerate(texts):
        if re.search(lowering, words(text)) or _UNDONE.search(words(text)):
            rows = (codes == code) & (kind != Kind.RECOVERY)
            if (amount[rows] >= 0).all() and amount[rows].any():
                amount[rows] *= -1
                signed.append(text)
    return signed


def _wide(block: ClaimBlock, meanings: Meanings, report: Report) -> Movements:
    amounts = Amounts(block, meanings.amounts, report)
    paid, case = amounts.split("paid"), amounts.split("case")
    if paid:
        _refuse_running_totals(block, meanings, paid.whole)
    reserve = case or amounts.split("incurred")
    columns: dict[Kind, Floats | None] = {}
    if paid:
        columns |= {Kind.LOSS_PAYMENT: paid.loss, Kind.DCC_PAYMENT: paid.dcc}
    if reserve:
        columns |= {Kind.LOSS_RESERVE: reserve.loss, Kind.DCC_RESERVE: reserve.dcc}
    if recovered := amounts.recoveries():
        columns[Kind.RECOVERY] = recovered[0]
    if not columns:
        raise Unreadable(
            "The table has a transaction date, and no amount under a known header.",
            "Map its columns to amount and transaction_type, or to paid_loss and case_loss, "
            "under [columns] in ulae.toml.",
        )
    typed = np.zeros(len(block.rows), dtype=np.int8)
    if meanings.keys.keys() & {"transaction_type", "cost_type"}:
        types, kinds = read_types(block, meanings.keys, report)
        typed = kinds[types.codes]
    is_dcc = np.isin(typed, (Kind.DCC_PAYMENT, Kind.DCC_RESERVE))
    status = np.where(typed >= Kind.OPEN, typed, Kind.IGNORE)
    parts = [pd.DataFrame({"kind": status, "label": 0, "amount": 0.0})]
    series: list[tuple[Kind, Floats | None, Any]] = [(k, cells, 0) for k, cells in columns.items()]
    if case and case.addends:
        # Each column is a reserve of its own. A blank in it takes no label, so replaces nothing.
        series = [each for each in series if each[0] < Kind.LOSS_RESERVE] + [
            (kind, amounts.column(at), stable_codes([block.headers[at]]) * ~amounts.blanks[at])
            for kind, addends in zip(_RESERVES, case.addends, strict=True)
            for at in addends
        ]
    for kind, cells, label in series:
        if cells is not None:
            moves = cells != 0
            if kind in _RESERVES:
                # A balance of nothing is news, where a blank is not.
                moves |= amounts.is_filled("case")
            of_row = np.full(len(cells), kind) + (
                is_dcc & (kind in (Kind.LOSS_PAYMENT, Kind.LOSS_RESERVE))
            )
            parts.append(pd.DataFrame({"kind": of_row, "label": label, "amount": cells})[moves])
    frame = pd.concat(parts).sort_index(kind="stable").assign(bucket=0)
    return Movements(
        frame.astype({"kind": "int8", "bucket": "int32", "label": "int32"}).reset_index(drop=True),
        frame.index.to_numpy(),
        "incurred_changes" if reserve and not case else None,
        "; ".join(each.label for each in (paid, reserve) if each),
    )


def _refuse_running_totals(block: ClaimBlock, meanings: Meanings, paid: Floats) -> None:
    """Payments to date would be counted again on every row. They show by never falling."""
    columns = {at: each for at, each in meanings.amounts.items() if each.state == "paid"}
    if any(each.is_mapped for each in columns.values()):
        return
    claims = distinct(block.columns[meanings.keys["claim_id"]][:_SAMPLE_ROWS]).codes
    order = np.argsort(claims, kind="stable")
    steps = np.diff(paid[order])[(np.diff(claims[order]) == 0) & (paid[order][:-1] > 0)]
    only_rises = (steps > 0).sum() >= _FEWEST_RISES and (steps < 0).mean() < _RARELY
    headers = [block.headers[at] for at in columns]
    if only_rises or any(
        "cumulative" in plain_words(header, "claims").split() for header in headers
    ):
        raise Unreadable(
            f"{headers[0]} looks like a running total, and the table has a transaction date.",
            "If each row is a claim's position, map the date to valuation_date under [columns], "
            "or to ignore. If each is a payment, set "
            f"{block.where.mapping(headers[0], 'paid_loss')}.",
        )


def _settle_recoveries(block: ClaimBlock, frame: pd.DataFrame, report: Report) -> None:
    """They become negative amounts, whichever sign the table gives most of them."""
    is_recovery = (frame["kind"] == Kind.RECOVERY).to_numpy()
    if not is_recovery.any():
        return
    total = frame["amount"][is_recovery].sum()
    is_deducted = block.options.study.claims.recoveries == "deduct"
    frame.loc[is_recovery, "amount"] *= (-1.0 if total > 0 else 1.0) * is_deducted
    message = f"{block.where}: recoveries of {abs(total):,.2f} are " + (
        'taken off paid loss, as Schedule P has it. For gross, set recoveries = "ignore" under '
        "[claims]."
        if is_deducted
        else "not taken off paid loss."
    )
    report.note("info", "recoveries", message)

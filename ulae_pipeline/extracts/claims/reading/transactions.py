"""A transaction file's rows as one kind of movement each, whether it is long or wide."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.claims.reading.amounts import Amounts, read_columns
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.codes import cost_named, read_types
from ulae_pipeline.extracts.claims.reading.headers import Meanings
from ulae_pipeline.extracts.claims.reading.qualifiers import (
    leave_out_voided,
    refuse_unsigned_credits,
)
from ulae_pipeline.extracts.claims.reading.running_totals import settle_running_totals
from ulae_pipeline.extracts.claims.reading.unused import unused_figures
from ulae_pipeline.extracts.claims.table import Days, Kind, stable_codes
from ulae_pipeline.extracts.claims.wording import counted, mapping_answer
from ulae_pipeline.extracts.labels.titles import declared_units, units_in_titles
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.settings.claims import ReserveAmounts

_PAYMENT = "(payments?|pay|pmt|checks?|cheques?)"
_UNDONE = re.compile(
    rf"\b(stop {_PAYMENT}|(stopped|cancell?ed|returned|reversed) (\w+ )?{_PAYMENT}"
    rf"|{_PAYMENT} (stopped|cancell?ed|cancellation|returned|reversed))\b"
)
_RESERVES = (Kind.LOSS_RESERVE, Kind.DCC_RESERVE)


class Movements(NamedTuple):
    """`kind` and `amount`. `label`, or more broadly `bucket`, is the reserve that a row is for."""

    frame: pd.DataFrame
    positions: Ints | None  # each movement's row of the table; None where they are one to one
    reserve_amounts: ReserveAmounts | None
    label: str
    units: float | None
    lacks_amount: Flags


def read_movements(block: ClaimBlock, meanings: Meanings, days: Days, report: Report) -> Movements:
    keys = meanings.keys
    is_typed = "transaction_type" in keys or "cost_type" in keys
    if "amount" in keys and is_typed:
        movements = _long(block, keys["amount"], keys, report)
    elif "amount" in keys and not meanings.amounts:
        header = block.headers[keys["amount"]]
        raise Unreadable(
            f"Nothing says whether {header} is a payment or a reserve.",
            "Add a transaction_type column, or say what every row is.",
            answers=[mapping_answer(block.where, "It is a payment.", {header: "paid_loss"})],
        )
    else:
        movements = _wide(block, meanings, report)
    settle_running_totals(block, meanings, days, movements.frame, movements.positions, report)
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
    if (on_status := ~is_money & (np.abs(amount) > 0) & (kind >= Kind.OPEN)).any():
        message = (
            f"{block.where}: {amount[on_status].sum():,.2f} on "
            f"{counted(on_status.sum(), 'change')} "
            f"of status, such as row {block.rows[on_status][0]}, was not used. "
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
    header = block.headers[index]
    units = declared_units(header) or units_in_titles(block.titles)
    return Movements(
        frame, None, "incurred_changes" if is_incurred else None, header, units, is_blank
    )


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
            "Name the column of amounts, and a column of types if it has one.",
            answers=[
                mapping_answer(block.where, f"{header} is {meaning}.", {header: name})
                for header in unused_figures(block, meanings)
                for name, meaning in (("amount", "each row's amount"), ("paid_loss", "loss paid"))
                if name == "paid_loss" or "transaction_type" in meanings.keys
            ],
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
        amounts.units,
        np.zeros(len(frame), dtype=bool),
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

"""Status codes and transaction types."""

import re
from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import numpy.typing as npt

from ulae_pipeline.extracts.cells.text import Distinct, distinct, folded, squeezed, words
from ulae_pipeline.extracts.claims.table import Kind, Status
from ulae_pipeline.extracts.labels.vocabulary import either, look_up, names_in, phrases
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report, listed

Codes = npt.NDArray[np.int8]
Value = TypeVar("Value")

_ACTIONS = names_in("actions")
_ONLY_A_COST = re.compile(rf"({either('costs', 'dcc', 'loss')} ?)+")
_RECOVERY_COST = re.compile(rf"\b{either('actions', 'recovery')} (expenses?|exp|costs?|fees?)\b")


def read_statuses(block: Block, index: int, report: Report) -> Codes:
    column = distinct(block.columns[index])
    chosen = _by_folded(block.options.study.claims.statuses)
    says_open, says_closed = (word in folded(block.headers[index]) for word in ("open", "clos"))

    def status_of(text: str) -> Status | None:
        if name := chosen.get(folded(text)):
            return Status[name.upper()]
        if not squeezed(text):
            return Status.UNKNOWN
        for answer, holds in (("yes", True), ("no", False)) if says_open != says_closed else ():
            if phrases("pieces", answer).fullmatch(squeezed(text)):
                return Status.OPEN if holds == says_open else Status.CLOSED
        found = look_up("statuses", text)
        return Status[found[1].upper()] if found else None

    statuses = [status_of(text) for text in column.texts]
    block.refuse_cells(
        report,
        index,
        _first_rows(column, [each is None for each in statuses]),
        "This status is not known.",
        'Set it to "open", "closed", "reopened" or "notice" under [claims.statuses] in ulae.toml.',
    )
    if notices := [t for t, s in zip(column.texts, statuses, strict=True) if s is Status.NOTICE]:
        message = (
            f"Status {listed(sorted(notices))} is taken as a notice of an incident: a claim "
            "reported, and not open. Set it under [claims.statuses] if it is something else."
        )
        report.note("info", "claim_status", message)
    return np.array([each or 0 for each in statuses], dtype=np.int8)[column.codes]


def read_types(block: Block, keys: Mapping[str, int], report: Report) -> tuple[Distinct, Codes]:
    """Each row's type, with its cost type where there is one, and the kind of each such text."""
    indices = [keys[role] for role in ("transaction_type", "cost_type") if role in keys]
    columns = [distinct(block.columns[at]) for at in indices]
    parts = [[text] for text in columns[0].texts]
    codes = columns[0].codes
    if len(columns) > 1:
        width = len(columns[1].texts)
        pairs, codes = np.unique(codes * np.int64(width) + columns[1].codes, return_inverse=True)
        parts = [[*parts[pair // width], columns[1].texts[pair % width]] for pair in pairs.tolist()]
    types = Distinct(codes, [" ".join(filter(None, each)) for each in parts])
    chosen = _by_folded(block.options.study.claims.transaction_types)
    # In a register of cheques, a type says only what was paid for.
    dated = words(block.headers[keys["transaction_date"]])
    is_register = phrases("actions", "payment").search(dated) is not None
    kinds: list[Kind | None] = []
    left_out, assumed = [], []
    for text, each in zip(types.texts, parts, strict=True):
        name = chosen.get(folded(text))
        labelled = " ".join(words(chosen.get(folded(part), part)) for part in each)
        kinds.append(Kind[name.upper()] if name else _kind_of(labelled, is_register))
        # What it cost to make a recovery, or a recovery of costs: the user must say which.
        is_doubtful = any(_RECOVERY_COST.search(words(part)) for part in each)
        if not name and kinds[-1] is Kind.RECOVERY and is_doubtful:
            kinds[-1] = None
        if not name and phrases("actions", "left_out").search(labelled):
            left_out.append(text)
        is_loss = kinds[-1] in (Kind.LOSS_PAYMENT, Kind.LOSS_RESERVE)
        if not name and is_loss and _has_unknown_words(labelled):
            assumed.append(text)
    is_unknown = [kind is None for kind in kinds]
    for position in np.flatnonzero(_first_rows(types, is_unknown)):
        remedy = (
            "Set it under [claims.transaction_types] in ulae.toml to one of: "
            f"{', '.join(kind.name.lower() for kind in Kind)}."
        )
        report.refuse(
            block.where.problem(
                "This transaction type is not known.",
                remedy,
                row=int(block.rows[position]),
                column=" and ".join(block.headers[at] for at in indices),
                value=types.texts[types.codes[position]],
            )
        )
    if left_out:
        message = (
            f"{block.where}: transactions of type {listed(left_out)} are neither direct loss nor "
            "DCC, and were left out. Give paid ULAE in a calendar table."
        )
        report.note("warning", "transactions_left_out", message)
    if assumed:
        message = (
            f"Transactions of type {listed(assumed, 20)} are taken as loss, not as DCC. Name them "
            "under [claims.transaction_types] to confirm or change that."
        )
        report.note("warning", "transaction_types", message)
    return types, np.array([kind or 0 for kind in kinds], dtype=np.int8)


def _kind_of(text: str, is_register: bool) -> Kind | None:
    actions = [action for action in _ACTIONS if phrases("actions", action).search(text)]
    if "ignore" in text.split() or "left_out" in actions or actions[:2] == ["recovery", "reserve"]:
        return Kind.IGNORE
    is_dcc = phrases("costs", "dcc").search(phrases("costs", "not_dcc").sub("loss", text))
    names_only_a_cost = _ONLY_A_COST.fullmatch(text)
    match actions[0] if actions else "payment" if is_register or names_only_a_cost else None:
        case "recovery":
            return Kind.RECOVERY
        case "reserve":
            return Kind.DCC_RESERVE if is_dcc else Kind.LOSS_RESERVE
        case "payment":
            return Kind.DCC_PAYMENT if is_dcc else Kind.LOSS_PAYMENT
        case "reopen" | "close" | "open" as event:
            return Kind[event.upper()]
        case "status":
            return Kind.IGNORE
    return None


def cost_named(text: str) -> str:
    """A type without its words for what was done: `contents` for Contents Reserve Change."""
    rest = phrases("actions", *_ACTIONS).sub(" ", words(text))
    return " ".join(phrases("costs", "neutral").sub(" ", rest).split())


def _has_unknown_words(text: str) -> bool:
    """Whether it names a cost that is not plainly loss."""
    rest = cost_named(text)
    return bool(rest) and not phrases("costs", "loss").search(rest)


def _by_folded(chosen: Mapping[str, Value]) -> dict[str, Value]:
    return {folded(code): name for code, name in chosen.items()}


def _first_rows(column: Distinct, flags: list[bool]) -> npt.NDArray[np.bool_]:
    """One row for each flagged text, so that a message shows every code and not one many times."""
    first = np.zeros(len(column.codes), dtype=bool)
    rows = np.flatnonzero(column.where(flags))
    first[rows[np.unique(column.codes[rows], return_index=True)[1]]] = True
    return first

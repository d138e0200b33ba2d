"""Status codes and transaction types."""

import re
from collections.abc import Mapping
from typing import TypeVar

import numpy as np
import numpy.typing as npt

from ulae_pipeline.extracts.cells.text import Distinct, distinct, folded, squeezed, words
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.table import Kind, Status
from ulae_pipeline.extracts.claims.wording import claims_answer, mapping_answer
from ulae_pipeline.extracts.labels.vocabulary import either, look_up, names_in, phrases
from ulae_pipeline.extracts.report import Report, listed, quoted
from ulae_pipeline.model.settings.reading import IGNORE

Codes = npt.NDArray[np.int8]
Value = TypeVar("Value")

_ACTIONS = names_in("actions")
_ONLY_A_COST = re.compile(rf"({either('costs', 'dcc', 'loss')} ?)+")
_RECOVERY_COST = re.compile(rf"\b{either('actions', 'recovery')} (expenses?|exp|costs?|fees?)\b")
_MOST_CODES = 60
_STATUS_ANSWERS = {
    "open": "The claim is open.",
    "closed": "The claim is closed.",
    "reopened": "The claim is open again.",
    "notice": "It is only a notice of an incident.",
}
_TYPE_ANSWERS = {
    "loss_payment": "It is a payment of loss.",
    "dcc_payment": "It is a payment of DCC.",
    "recovery": "It is a recovery.",
    "loss_reserve": "It is a reserve for loss.",
    "dcc_reserve": "It is a reserve for DCC.",
    "open": "It opens the claim.",
    "close": "It closes the claim.",
    "reopen": "It reopens the claim.",
    "ignore": "It is to be left out.",
}


def read_statuses(block: ClaimBlock, index: int, report: Report) -> Codes:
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
    unknown = [each is None for each in statuses]
    _ask_codes(block, [index], column, unknown, "status", _STATUS_ANSWERS, report)
    if notices := [t for t, s in zip(column.texts, statuses, strict=True) if s is Status.NOTICE]:
        message = (
            f"Status {listed(sorted(notices))} is taken as a notice of an incident: a claim "
            "reported, and not open. Set it under [claims.statuses] if it is something else."
        )
        report.note("info", "claim_status", message)
    return np.array([each or 0 for each in statuses], dtype=np.int8)[column.codes]


def read_types(
    block: ClaimBlock, keys: Mapping[str, int], report: Report
) -> tuple[Distinct, Codes]:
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
    _ask_codes(block, indices, types, is_unknown, "transaction type", _TYPE_ANSWERS, report)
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


def _ask_codes(
    block: ClaimBlock,
    indices: list[int],
    column: Distinct,
    is_unknown: list[bool],
    what: str,
    meanings: Mapping[str, str],
    report: Report,
) -> None:
    """One question for each code. A column with very many holds something else."""
    within = "statuses" if what == "status" else "transaction_types"
    used = np.unique(column.codes[column.where(is_unknown)]).tolist()
    codes = {folded(column.texts[at]): at for at in used}
    if len(codes) > _MOST_CODES:
        ignored = {block.headers[indices[-1]]: IGNORE}
        answer = mapping_answer(block.where, "The column holds something else.", ignored)
        message = f"{len(codes):,} different values are not known as a {what}."
        remedy = f"Name each under [claims.{within}] in ulae.toml, or leave the column out."
        block.ask(report, message, [answer], indices, column.where(is_unknown), remedy=remedy)
        return
    for code in codes.values():
        answers = (
            claims_answer(meaning, f'{quoted(column.texts[code])} = "{name}"', within=within)
            for name, meaning in meanings.items()
        )
        message = f"This {what} is not known."
        block.ask(report, message, answers, indices, column.codes == code, at_cell=True)

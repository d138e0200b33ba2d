"""What the headers of a claim-level table mean."""

import re
import sys
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.extracts.labels.keys import SEGMENT_ROLES, key_role
from ulae_pipeline.extracts.labels.titles import without_units
from ulae_pipeline.extracts.labels.vocabulary import known_words, look_up, plain_words
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.model.settings.claims import CLAIM_COLUMNS
from ulae_pipeline.model.settings.reading import IGNORE

_LOSS_OR_EXPENSE = re.compile(
    r"(loss|indemnity|ind) ?(/|[ _]or[ _]) ?(expense|exp|alae|dcc)"
    r"([ _](type|code|flag|ind|indicator))?"
)
_LOOSE = ("id", "payment_date", "type", "category", "reported", "closed")
YEAR_ROLES = {
    "accident_year": "accident_date",
    "report_year": "report_date",
    "valuation_year": "valuation_date",
}
DATE_ROLES = tuple(name for name in CLAIM_COLUMNS if name.endswith("_date"))
# The day of the accident in some systems, and that of the report in others.
CLAIM_DATE = "claim_date"

_STATES = ("recovery", "incurred", "case", "paid")
# Any header of a claim file's own has a better claim to a key than one that tables share.
_SHARED_RANK = sys.maxsize


class Amount(NamedTuple):
    state: str  # paid, case, incurred or recovery
    part: str  # total, bare (no word says), loss, part (of loss) or dcc
    is_mapped: bool = False


class Meanings(NamedTuple):
    """Positions of a table's columns. `rivals` have as good a claim to a role as its holder."""

    keys: dict[str, int]
    amounts: dict[int, Amount]
    rivals: dict[str, int]

    @property
    def recognised(self) -> int:
        return len(self.keys) + len(self.amounts)

    @property
    def amount_columns(self) -> list[int]:
        return [*self.amounts, *([self.keys["amount"]] if "amount" in self.keys else [])]

    @property
    def are_claims(self) -> bool:
        has = self.keys.keys()
        if "claim_id" in has:
            return bool(has & {*DATE_ROLES, *YEAR_ROLES, CLAIM_DATE})
        return "accident_date" in has and bool(
            has & {"report_date", "close_date", "status", CLAIM_DATE}
        )


def meanings_of(headers: Sequence[str], options: Options) -> Meanings:
    ranked: list[tuple[int, str, int]] = []
    amounts = {}
    for index, header in enumerate(headers):
        match meaning_of(header, options):
            case Amount() as amount:
                amounts[index] = amount
            case (int() as rank, str() as role):
                ranked.append((rank, role, index))
    amounts |= _abbreviated_payments(headers, amounts, options)
    keys: dict[str, int] = {}
    ranks: dict[str, int] = {}
    rivals = {}
    for rank, role, index in sorted(ranked):
        if ranks.setdefault(role, rank) == rank and keys.setdefault(role, index) != index:
            rivals[role] = index
    _settle_loose_names(keys, headers, amounts)
    return Meanings(keys, amounts, {role: at for role, at in rivals.items() if role in keys})


def _abbreviated_payments(
    headers: Sequence[str], amounts: dict[int, Amount], options: Options
) -> dict[int, Amount]:
    """Pd Loss is paid, not property damage, beside reserves and no other payments nor BI."""
    states = {each.state for each in amounts.values()}
    if "paid" in states or not states or any("bi" in words(each).split() for each in headers):
        return {}
    found = {
        at: _amount(f"paid {words(header)[3:]}")
        for at, header in enumerate(headers)
        if words(header).startswith("pd ") and not options.columns.get(squeezed(header))
    }
    return {at: amount for at, amount in found.items() if amount and at not in amounts}


def meaning_of(header: str, options: Options) -> Amount | tuple[int, str] | None:
    """An amount, or a key's rank and role."""
    mapped = options.columns.get(squeezed(header))
    if not mapped:
        return _by_name(header)
    if mapped in (*CLAIM_COLUMNS, *SEGMENT_ROLES, *YEAR_ROLES, "value") and mapped != "recovery":
        return -2, "amount" if mapped == "value" else mapped
    amount = None if mapped == IGNORE else _amount(mapped)
    return amount and amount._replace(is_mapped=True)


def mentions_amount(header: str) -> bool:
    return bool(
        {*_STATES, "pd", "amount", "amt", "cost"} & {*plain_words(header, "claims").split()}
    )


def mentions_date(header: str) -> bool:
    return bool({"date", "dt", "dte", "on", "day"} & {*words(header).split()})


@lru_cache(maxsize=4096)
def _by_name(header: str) -> Amount | tuple[int, str] | None:
    if _LOSS_OR_EXPENSE.fullmatch(header.casefold()):
        return -1, "cost_type"
    found = look_up("claim_keys", header)
    if not found and (shared := key_role(header)) and shared in (*SEGMENT_ROLES, *YEAR_ROLES):
        found = _SHARED_RANK, shared
    if found and squeezed(header) == squeezed(found[1]):
        return -1, found[1]
    return found or _amount(header)


def _amount(header: str) -> Amount | None:
    said = plain_words(without_units(header), "claims").split()
    if said[-1:] == ["pd"] and not set(said) & set(_STATES):
        said[-1] = "paid"
    states = [state for state in _STATES if state in said]
    if states in (["incurred", "case"], ["recovery", "paid"]):
        del states[1]
    if len(states) != 1 or not set(said) <= known_words("claims"):
        return None
    part = "part" if {"part_of_loss", "pd"} & set(said) else "loss" if "loss" in said else None
    if "dcc" in said:
        return Amount(states[0], "total" if part and "and" in said else "dcc")
    return Amount(states[0], part or ("total" if "total" in said else "bare"))


def _settle_loose_names(
    keys: dict[str, int], headers: Sequence[str], amounts: dict[int, Amount]
) -> None:
    """Headers such as Date and Type mean something only beside certain others."""
    loose = {name: keys.pop(name, None) for name in _LOOSE}
    coverage = keys.pop("coverage", None)

    def offer(role: str, index: int | None) -> None:
        if index is not None:
            keys.setdefault(role, index)

    if "accident_date" in keys or "transaction_date" in keys:
        offer("claim_id", loose["id"])
    if "claim_id" not in keys and "claim_part" in keys:
        keys["claim_id"] = keys.pop("claim_part")
    if "claim_id" in keys:
        offer("report_date", loose["reported"])
        offer("close_date", loose["closed"])
    if "line" not in keys:
        offer("line", keys.pop("segment", None) if coverage is None else coverage)
    keys.pop("segment", None)
    paid_on = loose["payment_date"]
    is_payment = paid_on is not None and squeezed(headers[paid_on]) != "date"
    # A loss run may also give the date of each claim's latest payment or transaction.
    is_position = bool(keys.keys() & {"valuation_date", "status", "close_date"}) or any(
        each.state == "incurred" for each in amounts.values()
    )
    if "amount" in keys or (is_payment and not is_position):
        offer("transaction_date", paid_on)
    if "valuation_date" in keys and not keys.keys() & {"amount", "transaction_type"}:
        keys.pop("transaction_date", None)
    if "transaction_date" in keys:
        offer("cost_type" if "transaction_type" in keys else "transaction_type", loose["type"])
        offer("cost_type", loose["category"])
    else:
        for role in ("transaction_type", "cost_type", "amount", "sign", "void"):
            keys.pop(role, None)
    if {"accident_date", "report_date"} <= keys.keys():
        keys.pop(CLAIM_DATE, None)
    for year, dated in YEAR_ROLES.items():
        if dated in keys:
            keys.pop(year, None)

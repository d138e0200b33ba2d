"""What the headers of a claim-level table mean."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.extracts.labels.keys import key_role
from ulae_pipeline.extracts.labels.titles import without_units
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.model.settings.claims import CLAIM_COLUMNS
from ulae_pipeline.model.settings.reading import IGNORE

_NUMBER = "(id|number|no|num|nbr|nr|ref|reference|key|identifier)"
_CODE = "(code|cd|desc|description|name)?"


def _dated(event: str) -> str:
    return (
        f"(claim|clm)?({event})(date|dt|dte|on|datetime|timestamp)|(date|dt)(of)?(claim)?({event})"
    )


# Of two columns with one role, the one that matches earlier in this list is taken.
_KEYS = (
    ("claim_id", f"(claim|clm){_NUMBER}"),
    ("claim_id", f"claim|(tpa|carrier)?(claim|file|case|occurrence|occ|loss|incident){_NUMBER}"),
    ("claim_part", f"(claimant|clmt|feature|subclaim|exposure){_NUMBER}|(claim)?suffix|feature"),
    ("risk", "risk|risk(id|number|no)"),
    ("risk", f"(policy|pol){_NUMBER}?"),
    ("risk", f"account{_NUMBER}?"),
    ("accident_date", _dated("accident|acc|loss|injury|occurrence|occ") + "|dol|doi|doa"),
    ("accident_date", _dated("incident|event|occurred")),
    ("report_date", _dated("report|reported|rept|rpt|rep|notification|notified|notice")),
    ("report_date", _dated("reportedto(carrier|tpa|insurer)|received|recd|fnol")),
    ("report_date", _dated("open|opened|created|create|entry|entered|setup|registered|lodged")),
    ("reported", "reported|opened"),
    ("close_date", _dated("(last)?(close|closed|closing|closure|cls)")),
    ("close_date", _dated("fin|final|finali[sz](ed|ation)|settled|settlement")),
    ("closed", "closed"),
    ("reopen_date", _dated("(last)?reopen(ed|ing)?")),
    ("valuation_date", _dated("valuation|val|evaluation|eval|valued|snapshot|extract")),
    ("valuation_date", "(valued|evaluated|data|values)?as(of|at)(date|dt)?|valuation|evaluation"),
    ("valuation_date", "(month|period|quarter|year)end(ing)?(date)?"),
    ("transaction_date", _dated("transaction|trans|tran|txn|trx|movement")),
    ("transaction_date", _dated("posting|posted|post|accounting|booking|booked|process(ed)?")),
    ("payment_date", _dated("payment|paid|pay|pmt|check|cheque|activity") + "|date"),
    ("transaction_type", f"(transaction|trans|tran|txn|trx|movement|record)(type|kind){_CODE}"),
    ("transaction_type", "(transaction|trans|tran|txn|trx)(code|cd)?|activity(type)?|action"),
    ("cost_type", f"(cost|payment|pay|reserve|financial|benefit)(type|category|class){_CODE}"),
    ("cost_type", "bucket|component|costcomponent"),
    (
        "sign",
        "(dr(or)?cr|cr(or)?dr|dc|debit(or)?credit|credit(or)?debit)(flag|ind|indicator|code)?",
    ),
    ("void", "(is)?(void|voided|reversed|cancell?ed|stopped)(flag|ind|indicator|yn)?"),
    ("void", f"(payment|pay|pmt|check|cheque|transaction|trans|tran|txn|trx|void)status{_CODE}"),
    ("type", "type|kind"),
    ("category", "category"),
    ("status", f"(claim|clm|file)?(status|stat|sts){_CODE}|open(or)?closed(status)?|oc|claimstate"),
    ("status", "currentstatus|is(open|closed)|(open|closed)(flag|ind|indicator)"),
    ("amount", "(transaction|trans|tran|txn|trx|check|cheque)?(amount|amt|value)"),
    ("coverage", f"(coverage|cov|cvg|lineofcoverage|lineofinsurance)(type|line)?{_CODE}"),
    ("id", "id|ref|reference"),
)
_COMPILED = [(role, re.compile(pattern)) for role, pattern in _KEYS]
_LOSS_OR_EXPENSE = re.compile(
    r"(loss|indemnity|ind) ?(/|[ _]or[ _]) ?(expense|exp|alae|dcc)"
    r"([ _](type|code|flag|ind|indicator))?"
)
_LOOSE = ("id", "payment_date", "type", "category", "reported", "closed")
_SHARED_ROLES = ("naic_code", "company", "company_name", "line", "segment")
YEAR_ROLES = {
    "accident_year": "accident_date",
    "report_year": "report_date",
    "valuation_year": "valuation_date",
}
DATE_ROLES = tuple(name for name in CLAIM_COLUMNS if name.endswith("_date"))

_STATES = {
    "recovery": r"recovery|recoveries|recovered|recov|subro|subrogation|salvage",
    "incurred": r"incurred|incur|incd|inc|reported",
    "case": r"outstanding|o s|os|unpaid|future|remaining|reserves?|reserved|resv?|rsv|case",
    "paid": r"paid|payments?|pmts?",
}
# Medical expense is loss, and so are the fees of the claimant's lawyer.
DCC_WORDS = (
    r"dcce?|alae|allocated|lae|(?<!medical )(?<!med )(?:expenses?|exp)|defen[cs]e|litigation"
    r"|(?<!claimant )(?<!plaintiff )(?:legal|attorneys?|counsel)|experts?"
)
ULAE_WORDS = r"ulae|a and o|ao|aoe|unallocated|adjusting|adjusters?"
_PARTS = (
    r"indemnity|indem|ind|med(?:ical)?(?: exp(?:enses?)?)?|bi|pd|bodily injury|property damage|"
    r"property|comp|compensation|rehab|rehabilitation|voc|vocational|other|collision|lost time"
)
_FILLER = re.compile(
    r"\b(total|tot|amount|amt|to date|itd|ltd|cumulative|cum|net|gross|claims?|current|balance"
    r"|fees?|and|of|in|change|chg|movement)\b"
)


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
    def are_claims(self) -> bool:
        has = self.keys.keys()
        if "claim_id" in has:
            return bool(has & {*DATE_ROLES, *YEAR_ROLES})
        return "accident_date" in has and bool(has & {"report_date", "close_date", "status"})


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
    if mapped in (*CLAIM_COLUMNS, *_SHARED_ROLES, *YEAR_ROLES, "value") and mapped != "recovery":
        return -2, "amount" if mapped == "value" else mapped
    amount = None if mapped == IGNORE else _amount(mapped)
    return amount and amount._replace(is_mapped=True)


def mentions_amount(header: str) -> bool:
    return (
        re.search(rf"\b({'|'.join(_STATES.values())}|pd|amount|amt|cost)\b", words(header))
        is not None
    )


@lru_cache(maxsize=4096)
def _by_name(header: str) -> Amount | tuple[int, str] | None:
    plain = squeezed(header)
    if _LOSS_OR_EXPENSE.fullmatch(header.casefold()):
        return -1, "cost_type"
    for rank, (role, pattern) in enumerate(_COMPILED):
        if pattern.fullmatch(plain):
            return -1 if plain == role.replace("_", "") else rank, role
    shared = key_role(header)
    if shared is not None and shared in (*_SHARED_ROLES, *YEAR_ROLES):
        return -1 if plain == shared.replace("_", "") else len(_KEYS), shared
    return _amount(header)


def _amount(header: str) -> Amount | None:
    rest = words(without_units(header))
    if " " not in rest:
        rest = re.sub("(total|paid|incurred|reserves?|outstanding)", r" \1 ", rest)
    is_total = re.search(r"\btot(al)?\b", rest) is not None

    def take(pattern: str) -> bool:
        nonlocal rest
        rest, count = re.subn(rf"\b({pattern})\b", " ", rest)
        return count > 0

    states = [state for state, pattern in _STATES.items() if take(pattern)]
    if not states and take(r"pd(?=\W*$)"):
        states = ["paid"]
    is_dcc, is_part, is_loss = take(DCC_WORDS), take(_PARTS), take("loss|losses")
    is_joined = take("and")
    if states == ["incurred", "case"] or states == ["recovery", "paid"]:
        del states[1]
    if len(states) != 1 or _FILLER.sub("", rest).strip():
        return None
    if is_dcc:
        return Amount(states[0], "total" if is_joined and (is_loss or is_part) else "dcc")
    if is_part or is_loss:
        return Amount(states[0], "part" if is_part else "loss")
    return Amount(states[0], "total" if is_total else "bare")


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
    for year, dated in YEAR_ROLES.items():
        if dated in keys:
            keys.pop(year, None)

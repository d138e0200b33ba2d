"""What a header or title such as `Cum. Paid Loss & ALAE` measures.

A label is taken apart into what is counted (loss, DCC, ULAE, claims) and its state (paid, case,
reported), so that synonyms combine freely. A header with any unknown word is not recognised:
`Paid Loss Ratio` must never be read as paid loss.
"""

import re
from dataclasses import dataclass
from functools import lru_cache

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.extracts.labels.titles import without_units
from ulae_pipeline.model.settings.reading import MEASURES

_EXPENSE = r"( loss| claims?)?( adjustment| adjusting| adj)?( expenses?| lae)?"
_WITHOUT = "(excl|excluding|ex|without|net of|before)"
_WITH = "(incl|including|with)"
# In order: each phrase becomes one word.
_PHRASES = [
    (re.compile(rf"\b(?:{phrase})\b"), word)
    for phrase, word in (
        (rf"unallocated{_EXPENSE}|a and oe?|a o|a?ao|aoe|ule|adjusting( and)? other", "ulae"),
        (r"claims? (handling|department) (expenses?|costs?)", "ulae"),
        (rf"allocated{_EXPENSE}|alae|dcce|d and cc|defen[sc]e( and)? cost containment", "dcc"),
        (r"(loss|claims?) (adjustment|adjusting|adj) (expenses?|exp)", "lae"),
        (r"losses|indemnity", "loss"),
        (r"bulk and ibnr|ibnr and bulk|bulk|incurred but not reported", "ibnr"),
        (r"(net|gross) of (salvage( and subrogation)?|s and s|recoveries|deductibles?)", ""),
        (r"of reinsurance|direct and assumed(?= gross)", ""),
        (r"direct and assumed|direct", "gross"),
        (rf"{_WITHOUT} (dcc|ulae|lae)", ""),
        (rf"{_WITH} dcc", "loss and dcc"),
        (r"payments?|pd", "paid"),
        (r"(o s|os|outstanding) ulae|ulae (o s|os|outstanding)", "ulae reserve"),
        (r"o s|os|outstanding|oslr", "case"),
        (r"reserves?|rsv|carried|held|booked|unpaid|liability(?= *$)", "reserve"),
        (r"rptd?|rep", "reported"),
        (r"inc d|incd|incur", "incurred"),
        (r"ult", "ultimate"),
        (r"case incurred|paid (and|plus) case", "reported incurred"),
        (r"pure ibnr|true ibnr|ibnyr", "pure"),
        (r"counts?|cnt|number|no|num|nbr", "count"),
        (r"claim", "claims"),
        (r"pending", "open"),
        (r"opened|new(?= claims)", "reported"),
        (r"re opened|re reported", "reopened"),
        (r"settled", "closed"),
        (r"(earned (premiums?|prem)|premiums? earned|ep|nep|gep)", "premium earned"),
        (r"(earned )?exposures?", "exposure"),
        (r"(inception )?to date|since inception|itd|cumul|cum", "cumulative"),
        (r"incr|increments?|(in|during)( the)? (year|period)|ytd", "incremental"),
        (r"(not|non) cumulative", "incremental"),
        (r"(not|non) incremental", "cumulative"),
        (r"(at )?(year end|end of year)|ending", ""),
    )
]
_STATES = {"paid", "case", "ibnr", "pure", "reported", "incurred", "ultimate", "reserve"}
_STATES |= {"open", "closed", "reopened", "earned", "exposure"}
_KNOWN = _STATES | {"loss", "dcc", "ulae", "claims", "count", "premium", "cumulative"}
_KNOWN |= {"incremental", "net", "gross", "and", "of", "the", "total", "amount", "amounts", "amt"}
_KNOWN |= {"expense", "expenses", "usd", "actual", "triangle", "triangles", "data", "basis", "sum"}
_KNOWN |= {"calendar", "cy", "year", "in"}
# A title may carry other words, such as a company's name, but none of these.
_OTHER_QUANTITY = re.compile(
    r"\b(ratios?|factors?|ldfs?|cdfs?|ata|age to age|link|percent|percentage|pct|average|avg|per"
    r"|severity|severities|frequency|rates?|projected|projections?|expected|fitted|completed"
    r"|trended|adjusted|restated|discounted|ceded|salvage|subrogation|recoveries|recoverables?"
    r"|change|difference|patterns?|budget|forecast|plan|lae|cwo?p|cnp|without|beginning|opening"
    r"|to (paid|reported|incurred|ultimate|case))\b"
)
_CANONICAL = {squeezed(name): name for name in MEASURES}
# Names whose first word is ours alone, so that `Prior Paid ALAE` is known too.
_COMPONENTS = {words(n): n for n in MEASURES if n.startswith(("current_", "prior_", "shock_"))}


@dataclass(frozen=True)
class Label:
    """The parts of a measure's name. Any may be absent."""

    state: str | None = None
    subject: str | None = None  # loss, dcc, loss_and_dcc, ulae, count, or the ambiguous "claims"
    cumulative: bool | None = None
    basis: str | None = None  # net or gross
    exact: str | None = None  # our own column name, in any case and spacing
    has_other_words: bool = False


def canonical_name(text: str) -> str | None:
    return _CANONICAL.get(squeezed(_bare(text)))


def is_other_quantity(text: str) -> bool:
    """Whether the text names something that is not an input: a ratio, a projection, a cession."""
    return _OTHER_QUANTITY.search(_normalised(text)) is not None


def mentions_measure(text: str) -> bool:
    return bool(
        set(_normalised(text).split()) & (_STATES | {"loss", "dcc", "ulae", "lae", "premium"})
    )


@lru_cache(maxsize=65536)
def parse_label(text: str) -> Label:
    """The parts that the text names. Its state is `several` where it names more than one."""
    normalised = _normalised(text)
    tokens = set(normalised.split())
    states = tokens & _STATES
    if states == {"incurred", "ibnr"} and re.search(rf"\b{_WITHOUT} ibnr", normalised):
        states, tokens = (
            {"case incurred"},
            tokens - {"excl", "excluding", "ex", "without", "before"},
        )
    elif states == {"incurred", "ibnr"}:
        states, tokens = {"incurred with ibnr"}, tokens - {"incl", "including", "with", "plus"}
    if states & {"case", "ibnr", "pure"}:
        states.discard("reserve")
    if states == {"reported", "incurred"}:
        states = {"case incurred"}
    in_year = "incremental" in tokens
    return Label(
        state="several" if len(states) > 1 else next(iter(states), None),
        subject=_subject(tokens),
        cumulative=not in_year if in_year != ("cumulative" in tokens) else None,
        basis=next((basis for basis in ("net", "gross") if basis in tokens), None),
        exact=canonical_name(text) or _COMPONENTS.get(normalised),
        has_other_words=bool(tokens - _KNOWN),
    )


def header_label(text: str) -> Label | None:
    """The label of a header that names a measure and nothing else."""
    label = parse_label(text)
    if label.exact:
        return label
    is_named = label.state or label.subject in ("loss", "dcc", "ulae", "loss_and_dcc")
    if label.has_other_words or not is_named or "several" in (label.state, label.subject):
        return None
    if label.cumulative is None and re.search(r"\b(cy|calendar)\b", words(text)):
        return Label(label.state, label.subject, False, label.basis)
    return label


def _bare(text: str) -> str:
    # The mark in "# Exported: today" starts a comment, and is not "number of".
    return re.sub(r"[(\[]\d\d?[)\]]|\*+$|^#(?=\s*\w+:)", " ", without_units(text))


@lru_cache(maxsize=65536)
def _normalised(text: str) -> str:
    normalised = words(_bare(text))
    if " " not in normalised:
        # PAIDLOSS, as a database writes it.
        run = r"cum|paid|case|ibnr|reported|incurred|losses|loss|ulae|alae|dcc|net|gross|reserves?"
        if re.fullmatch(f"(?:{run})+", normalised):
            normalised = " ".join(re.findall(run, normalised))
    for phrase, word in _PHRASES:
        normalised = phrase.sub(word, normalised)
    return " ".join(normalised.split())


def _subject(tokens: set[str]) -> str | None:
    if "count" in tokens:
        return "count"
    named = tokens & {"loss", "dcc", "ulae"}
    if named == {"loss", "dcc"} or (named == {"dcc"} and {"claims", "and"} <= tokens):
        return "loss_and_dcc"
    if len(named) > 1:
        return "several"
    if named <= {"loss"} and tokens & {"expense", "expenses"}:
        return "several"
    return next(iter(named), "claims" if "claims" in tokens else None)

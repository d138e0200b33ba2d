"""What a header or title such as `Cum. Paid Loss & ALAE` measures.

A label is taken apart into what is counted (loss, DCC, ULAE, claims) and its state (paid, case,
reported), so that synonyms combine freely. A header with any unknown word is not recognised:
`Paid Loss Ratio` must never be read as paid loss.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from ulae_pipeline.extracts.cells.text import squeezed, words
from ulae_pipeline.extracts.labels.timing import timing_of
from ulae_pipeline.extracts.labels.titles import without_units
from ulae_pipeline.extracts.labels.vocabulary import either, known_words, phrases, plain_words
from ulae_pipeline.model.settings.reading import MEASURES

_STATES = {"paid", "case", "ibnr", "pure", "reported", "incurred", "ultimate", "reserve"}
_STATES |= {"open", "closed", "reopened", "earned", "exposure"}
_WITHOUT_IBNR = re.compile(rf"\b{either('pieces', 'excluding')} ibnr")
_AMOUNTS, _RATIOS = (either("qualifiers", name) for name in ("amounts", "their_ratios"))
_RATIOS_BESIDE = re.compile(
    rf"(\b{_AMOUNTS}) (?:and|with) {_RATIOS}\b"
    rf"|^{_RATIOS} and(?= (?:\w+ ){{1,3}}{_AMOUNTS}\b(?!.* ratios?\b))"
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
    may_be_yearly: bool = False  # as in `Paid per development year`
    is_timing_implied: bool = False  # by words such as Annual, rather than said outright

    def firm(self) -> "Label":
        """Without the timing that it only implies, for where a setting or a title states it."""
        if not self.is_timing_implied:
            return self
        return replace(self, cumulative=None, may_be_yearly=False, is_timing_implied=False)


def canonical_name(text: str) -> str | None:
    return _CANONICAL.get(squeezed(_bare(text)))


def is_other_quantity(text: str) -> bool:
    """Whether the text names something that is not an input: a ratio, a projection, a cession."""
    said, _ = timing_of(_normalised(text))
    return phrases("known", "other_quantities").search(said) is not None


def without_ratios_beside(text: str) -> str:
    """`paid loss`, for `Paid Loss and Loss Ratios`."""
    rest, found = _RATIOS_BESIDE.subn(r"\1", words(text))
    return rest if found else text


def mentions_measure(text: str) -> bool:
    return bool(
        set(_normalised(text).split()) & (_STATES | {"loss", "dcc", "ulae", "lae", "premium"})
    )


@lru_cache(maxsize=65536)
def parse_label(text: str) -> Label:
    """The parts that the text names. Its state is `several` where it names more than one."""
    label = _label(text, _normalised(text))
    if label.has_other_words:
        as_header = _label(text, plain_words(_bare(text), "tables"))
        if as_header.state not in (None, "several") and not as_header.has_other_words:
            return as_header
    return label


def _label(text: str, normalised: str) -> Label:
    timed, may_be_yearly = timing_of(normalised)
    tokens = set(timed.split())
    states = tokens & _STATES
    if states == {"incurred", "ibnr"} and _WITHOUT_IBNR.search(normalised):
        states = {"case incurred"}
        tokens -= {"excl", "excluding", "ex", "without", "before"}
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
        has_other_words=not tokens <= known_words("tables"),
        may_be_yearly=may_be_yearly,
        is_timing_implied=timed != normalised and "incremental" not in normalised,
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
    return plain_words(without_ratios_beside(_bare(text)), "tables", as_header=False)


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

"""Labels that name a measure and qualify it: as a part of it, a movement in it or a ratio."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.labels.measures import (
    Label,
    header_label,
    is_other_quantity,
    mentions_measure,
    without_ratios_beside,
)
from ulae_pipeline.extracts.labels.titles import without_units
from ulae_pipeline.extracts.labels.vocabulary import either, look_up, phrases

# "5% of premium" states a rate, and says nothing of the table's figures.
_RATE = re.compile(rf"\d ?{either('qualifiers', 'percent')}")
_OVER = re.compile(r"[/\u00f7]")


def says(text: str, qualifier: str) -> bool:
    return phrases("qualifiers", qualifier).search(words(text)) is not None


def part_named(text: str) -> str:
    """`medical`, for a text that names that part of loss and nothing else."""
    plain = words(text)
    if not phrases("qualifiers", "part").fullmatch(plain):
        return ""
    found = look_up("parts", plain)
    return found[1].replace("_", " ") if found else plain


@lru_cache(maxsize=65536)
def part_label(text: str) -> tuple[Label, str] | None:
    """The label of the whole, and the part: for `Paid Medical` or `Case Reserves - BI`."""
    said, pattern = words(without_units(text)), phrases("qualifiers", "part")
    parts, whole = pattern.findall(said), header_label(text)
    if len(parts) > 1 and "pd" in parts:
        # In "Pd Medical" it means paid.
        parts.remove("pd")
    if len(parts) != 1 or (whole and parts[0] not in ("indemnity", "pd")):
        return None
    label = header_label(re.sub(rf"\b{parts[0]}\b", " ", said))
    if not label or not label.state or label.subject == "ulae":
        return None
    return replace(label, subject=label.subject or "loss", exact=None), part_named(parts[0])


def part_in(text: str) -> str:
    """The part that a label is of, if any. Alone, PD is paid."""
    found = part_label(
        phrases("qualifiers", "movement").sub(" ", words(without_ratio(text) or text))
    )
    found = part_label(text) or found
    return found[1] if found else part_named(text) * (words(text) != "pd")


def part_in_titles(titles: Sequence[str]) -> str:
    """`medical`, for `WC Medical Paid Losses` or a sheet named Medical."""
    for title in titles:
        if found := part_label(title):
            return found[1]
        rest = phrases("qualifiers", "name_with_part").sub(" ", words(title))
        parts = set(map(part_named, phrases("qualifiers", "part_in_title").findall(rest)))
        if parts or part_named(title) == "pd":
            return "" if len(parts) > 1 else next(iter(parts), "pd")
    return ""


def without_percent_sign(text: str) -> str:
    return re.sub(r"\(?(in )?%\)?\s*$", "", text, flags=re.IGNORECASE)


def movement_label(text: str) -> Label | None:
    """For `Change in case reserves`."""
    rest, found = phrases("qualifiers", "movement").subn(" ", words(without_units(text)))
    label = (part_label(rest) or [header_label(rest)])[0] if found else None
    if not label or label.state not in ("case", "reported", "case incurred", "incurred"):
        return None
    return replace(label, cumulative=False, exact=None, subject=label.subject or "loss")


def is_of_premium(text: str) -> bool:
    """`In % of earned premium`."""
    said = without_ratios_beside(_OVER.sub(" over ", text))
    return says(said, "of_premium") and not _RATE.search(words(text))


def is_percent_of_other(text: str) -> bool:
    """`As a percentage of ultimate`, or only `(%)`."""
    return says(text, "percent") and not _RATE.search(words(text)) and not is_of_premium(text)


def is_quotient(text: str) -> bool:
    """`Paid ALAE / Paid Claims`. The stroke may also mean "and", as in `Loss/ALAE`."""
    sides = _OVER.split(text)
    return sum(mentions_measure(side) or "claims" in words(side) for side in sides) > 1


def without_ratio(text: str) -> str | None:
    """`paid loss`, for `Paid Loss Ratios` or `Paid loss as % of premium`. Otherwise None."""
    is_ratio = says(without_ratios_beside(text), "loss_ratio") and not is_quotient(text)
    if not (is_ratio or is_of_premium(text)):
        return None
    rest = phrases("qualifiers", "of_premium", "by_age").sub(" ", words(_OVER.sub(" over ", text)))
    rest = phrases("qualifiers", "loss_ratio").sub(" loss ", rest)
    rest = re.sub(rf"\b(in )?{either('qualifiers', 'percent')}$", "", rest.strip())
    return None if is_other_quantity(rest) and not movement_label(rest) else rest


def ratio_label(text: str) -> Label | None:
    rest = without_ratio(text) or ""
    label = (part_label(rest) or [header_label(rest) or movement_label(rest)])[0]
    return replace(label, exact=None) if label and label.state else None

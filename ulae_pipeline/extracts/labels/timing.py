"""Whether a label such as `Paid during each development year` is of each period's own figures."""

import re
from functools import lru_cache

from ulae_pipeline.extracts.labels.vocabulary import either, phrases

# "For the year 2024" dates a report, and "Annual Statement" names one.
_UNCLEAR = re.compile(rf"\b{either('timing', 'unclear')}\b(?! (?:\d|{either('pieces', 'ending')}))")
_YEARLY = re.compile(
    rf"\b{either('timing', 'yearly')}\b"
    r"(?=(?: (?:net|gross|total|loss|claims|dcc|and))* (?:paid|closed|reported)\b)"
)


@lru_cache(maxsize=65536)
def timing_of(said: str) -> tuple[str, bool]:
    """A label in our own words, with `incremental` for its timing; and whether that is in doubt."""
    tokens = set(said.split())
    rest, within = phrases("timing", "within").subn(" ", said)
    is_flow = bool(tokens & {"paid", "closed", "reported"}) or not rest.strip()
    if not is_flow or "cumulative" in tokens:
        return said, False
    rest, unclear = _UNCLEAR.subn(" ", rest)
    if not phrases("timing", "of_triangle").search(rest):
        rest, yearly = _YEARLY.subn(" ", rest)
        within += yearly
    if not (within or unclear) or phrases("known", "other_quantities").search(rest):
        return said, False
    # "Losses reported in each year" may be speaking of report years.
    is_clear = "incremental" in tokens or (within > 0 and "reported" not in tokens)
    return " ".join(rest.split() + ["incremental"] * is_clear), not is_clear

"""The canonical column that a label stands for, which depends on the kind of table."""

from ulae_pipeline.extracts.labels.measures import Label
from ulae_pipeline.model.settings.reading import (
    CALENDAR_MEASURES,
    EXPERIENCE_MEASURES,
    IGNORE,
    MOVEMENTS,
    UNPAID,
)

# Read from experience tables, then turned into a case reserve once paid amounts are known.
REPORTED_TOGETHER = "reported_loss_and_dcc"
_COUNTS = {
    "reported": "reported_claims",
    "closed": "closed_claims",
    "open": "open_claims",
    "case": "open_claims",
    "reopened": "reopened_claims",
}


def known_measures(*, by_origin: bool) -> tuple[str, ...]:
    own = (*EXPERIENCE_MEASURES, REPORTED_TOGETHER, *MOVEMENTS) if by_origin else CALENDAR_MEASURES
    return (*own, *UNPAID)


def in_words(name: str) -> str:
    """What a measure is, as an answer says it."""
    if name == IGNORE:
        return "not to be used"
    whole = name.removesuffix("_in_year")
    state, _, of = whole.partition("_")
    of = of.replace("_", " ").replace("dcc", "DCC").replace("ulae", "ULAE")
    said = {
        "reported": f"{of} paid plus case reserves, without IBNR",
        "ultimate": f"ultimate {of}, with IBNR",
        "case": f"case reserves for {of}",
        "ibnr": f"IBNR for {of}",
        "unpaid": f"case reserves and IBNR together, for {of}",
    }.get(state, f"{state} {of}".strip())
    if of == "claims":
        said = f"the number of claims {state}"
    return said if name == whole else f"each year's movement in {said}"


def measure_names(label: Label, *, by_origin: bool, claims_are_money: bool) -> list[str]:
    """The columns that the label could mean: one if it is clear, none if we have no use for it."""
    known = known_measures(by_origin=by_origin)
    if claims_are_money and label.subject == "claims" and label.state == "reported":
        return ["reported_loss", "reported_claims"]
    if label.exact in known:
        return [label.exact]
    names = _candidates(label, by_origin)
    is_flow = label.state in (None, "paid", "reported", "case incurred", "incurred", "closed")
    if by_origin and label.cumulative is False:
        names = [f"{name}_in_year" for name in names]
    elif by_origin and label.may_be_yearly:
        names += [f"{name}_in_year" for name in names]
    elif not by_origin and label.cumulative and is_flow:
        return []
    return [name for name in names if name in known or name == IGNORE]


def _candidates(label: Label, by_origin: bool) -> list[str]:
    state, subject = label.state, label.subject
    if state == "earned":
        return ["earned_premium"]
    if state == "exposure":
        return ["exposure"]
    if subject == "count" or state in ("open", "closed", "reopened"):
        return [_COUNTS[state]] if state in _COUNTS and subject in ("count", "claims", None) else []
    if subject == "ulae":
        return {None: ["paid_ulae"], "paid": ["paid_ulae"], "reserve": ["carried_ulae"]}.get(
            state, []
        )
    if state == "reported" and subject == "claims":
        return ["reported_claims"]
    if state == "reported" and subject is None:
        return ["reported_loss", "reported_claims"]
    if state == "case" and subject == "claims":
        return ["case_loss", "open_claims"]
    of = "loss" if subject in (None, "claims") else subject
    if state == "case incurred":
        return [f"reported_{of}"]
    if state == "pure":
        return [] if of == "dcc" else ["pure_ibnr"]
    if state == "incurred with ibnr":
        return [f"ultimate_{of}" if by_origin else f"incurred_{of}"]
    if state == "incurred" and by_origin:
        # Claim systems leave IBNR out of "incurred", and Schedule P puts it in.
        return [f"reported_{of}", IGNORE if of == "dcc" else f"ultimate_{of}"]
    if state == "reserve":
        return [f"case_{of}", f"ibnr_{of}", f"unpaid_{of}"]
    if state is None:
        return [f"paid_{of}", f"reported_{of}"]
    return [f"{state}_{of}"]

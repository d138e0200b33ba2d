"""Whether an unattended run of a year-end should start."""

from datetime import date
from pathlib import Path

from ulae_pipeline.api.study import Study
from ulae_pipeline.warehouse.publishing import standing


def year_just_ended(today: date, year_end: str) -> int:
    """`year_end` is the month and day. On that day itself, the year has not ended."""
    return today.year if f"{today:%m-%d}" > year_end else today.year - 1


def reason_to_skip(study: Study, as_of: int, out: Path) -> str | None:
    fingerprint, is_closed = standing(out, as_of)
    if is_closed:
        return f"The {as_of} year-end is closed."
    if as_of not in study.year_ends:
        return f"The data for {as_of} has not arrived."
    if awaited := _lagging(study, as_of):
        return f"Not all the data for {as_of} has arrived: {awaited} only to {as_of - 1}."
    if fingerprint == study.record(as_of).fingerprint:
        return f"The {as_of} year-end has been run on these files and settings."
    return None


def _lagging(study: Study, as_of: int) -> str:
    """A ledger may arrive weeks before the statement, and a run on it alone would mislead."""
    extracts = study.extracts
    years = {
        "a statement": extracts.statement_cells.statement_year,
        "experience": extracts.experience_rows.valuation_year,
        "calendar figures": extracts.calendar_rows.calendar_year,
    }
    behind = [kind for kind, own in years.items() if own.max() == as_of - 1]
    return f"the study has {' and '.join(behind)}" if behind else ""

"""Headers of the columns that say what a row is about, and labels of total rows."""

import re
from functools import lru_cache

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.labels.vocabulary import look_up

COMPANY_ROLES = ("naic_code", "company", "company_name")
SEGMENT_ROLES = (*COMPANY_ROLES, "line", "segment")
ORIGINS = ("accident_year", "report_year")
AGES = ("age", "age_months", "age_years")
YEAR_ROLES = (*ORIGINS, "calendar_year", "year", "statement_year", "valuation_year")

_TOTAL = re.compile(
    r"((grand|sub) ?)?totals?( .*)?|.* (sub ?)?totals?|sum|summary|combined|consolidated|overall"
    r"|all( (accident |calendar )?(years?|ays?|lines?( of business)?|lobs?|companies|segments"
    r"|categories))?( combined)?|company ?wide"
)
_STATISTIC = re.compile(
    r"\b(average|avg|mean|median|weighted|wtd|selected|selection|factors?|ldfs?|cdfs?|ratios?|tail"
    r"|diagonal|latest|check|difference|change|increments?|percent|min|max|sum)\b"
)


@lru_cache(maxsize=65536)
def key_role(header: str) -> str | None:
    # An exhibit numbers its columns "(1)", and a triangle's corner names both of its axes.
    first_axis = re.split(r"[\\/]", re.sub(r"\(\d+\)", "", header))[0]
    found = look_up("keys", header) or look_up("keys", first_axis)
    return found[1] if found else None


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(words(label)) is not None


def is_summary_of_years(label: str) -> bool:
    """A label in a year column that totals or averages the rows above it."""
    return is_total(label) or _STATISTIC.search(words(label)) is not None

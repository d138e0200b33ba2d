"""Headers of the columns that say what a row is about, and labels of total rows."""

import re
from functools import lru_cache

from ulae_pipeline.extracts.cells.text import squeezed, words

_YEAR = "(years?|yr|period)"
_DEVELOPMENT = "(development|dev|devt)"
_ENDING = "(end|ending|ended)"
_PATTERNS = {
    "naic_code": "naic(company)?(code|number|no|id)?|cocode|grcode"
    "|(company|co|entity)(code|id|number|no)",
    "company": "company|co|entity|legalentity|insurer|carrier",
    "company_name": "(company|entity|insurer|group|gr)name",
    "line": "lines?|lob|lineofbusiness|businessline|line(name|code|number|no)|lob(name|code)"
    "|(schedulep|schp|annualstatement|statement|reserving|product)line|asl",
    # Taken as the line only where no column has a better claim to it.
    "segment": "(reserving|reserve)?(segment|class)|classofbusiness|coverage|product",
    "accident_year": f"ay|(fiscal)?(accident|acc|acdt|loss|origin|occurrence|incurral|injury)"
    f"{_YEAR}{_ENDING}?(ay)?|origin|yearof(loss|accident|origin|occurrence)"
    "|accident(halfyear|quarter|month)|yearsinwhichlosseswereincurred",
    "report_year": f"ry|(report|reported|rpt|created|notice|notification){_YEAR}(ry)?|yearreported",
    "policy_year": f"py|uwy|yoa|(policy|underwriting|uw|program|treaty|contract){_YEAR}",
    "valuation_year": f"(valuation|val|evaluation|eval)({_YEAR}|date|dt)?{_ENDING}?"
    f"|(valued|evaluated)?as(of|at)(date|year)?|{_DEVELOPMENT}date",
    "age": f"age|lag|maturity|dy|{_DEVELOPMENT}({_YEAR}|age|lag)?",
    "age_months": f"(age|lag|maturity|{_DEVELOPMENT}(age|period)?)(in)?(months?|mos?)"
    f"|monthsof({_DEVELOPMENT}|maturity)|months",
    "age_years": f"(age|lag|maturity)(in)?years|yearsof{_DEVELOPMENT}",
    "calendar_year": f"cy|fy|(calendar|cal|fiscal|financial|accounting|payment|paid|transaction)"
    f"{_YEAR}{_ENDING}?(cy)?|calendar(halfyear|quarter|month)",
    "year": f"{_YEAR}{_ENDING}?|ye|date",
    "statement_year": f"(annual)?(statement|stmt|filing){_YEAR}",
    "category": "(expense|cost|ulae)?category|(expense|cost)(type|class)",
    "measure": "measure|metric|variable|item|datatype|triangle",
    "part": "(schedulep)?part",
    "exhibit": "exhibit",
    "row": "row",
    "column": "(column|col)(number|no)?",
    "value": "values?|amount|amt",
    "claim": "(claim|clm|claimant|occurrence|file)(id|number|no|num|nbr|ref|reference|key)"
    "|(loss|accident|acc|occurrence|injury|report|reported|rept|close|closed)(date|dt)"
    "|dateof(loss|accident|injury)|dol",
}
_COMPILED = {role: re.compile(pattern) for role, pattern in _PATTERNS.items()}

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
    for text in (header, first_axis):
        for role, pattern in _COMPILED.items():
            if pattern.fullmatch(squeezed(text)):
                return role
    return None


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(words(label)) is not None


def is_summary_of_years(label: str) -> bool:
    """A label in a year column that totals or averages the rows above it."""
    return is_total(label) or _STATISTIC.search(words(label)) is not None

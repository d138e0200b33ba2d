"""What is kept of claim-level files, and what is worked out from it."""

from ulae_pipeline.model.table import Table, key, measure

# Values of `closed_year` that are not years.
STILL_OPEN = 0
YEAR_UNKNOWN = -1


class OfSegment(Table):
    company: str = key("The company's code or name; `all` where the input has none.")
    line: str = key("The line of business; `all` where the input has none.")


class ClaimCohorts(OfSegment):
    """Claims at each year-end, grouped by the years of their accident, report and closing."""

    accident_year: int = key("The year of the accident.")
    report_year: int = key("The year of the report.")
    closed_year: int = key("The year of the latest closing; 0 is open and -1 is not known.")
    valuation_year: int = key("The year-end of the valuation.")
    claims: float = measure("How many claims.")
    paid_loss: float = measure("Loss paid to date.")
    paid_dcc: float = measure("DCC paid to date.")
    case_loss: float = measure("Case reserves for loss.")
    case_dcc: float = measure("Case reserves for DCC.")
    size_threshold: float = measure("The size above which a claim's cost is excess.")
    excess_paid: float = measure("Each claim's payments above the threshold, summed.")
    excess_incurred: float = measure("Each claim's paid plus case above the threshold, summed.")


class OpenClaims(OfSegment):
    """The claims that are open, or hold a reserve, at the year-end."""

    valuation_year: int = key("The year-end of the valuation.")
    claim_id: str = key("The claim's number; its row, where the file has no numbers.")
    accident_year: int = key("The year of the accident.")
    report_year: int = key("The year of the report; -1 is not known.")
    case_loss: float = measure("The case reserve for loss.")
    case_dcc: float = measure("The case reserve for DCC.")
    is_individual: bool = key("Whether its DCC is left to an individual estimate.")


class Numbered(OfSegment):
    segment: int = key("The segment's number within the year-end: see `segments`.")


class LateReports(Numbered):
    """The share of each accident year's cost still to be reported, where claim files show it."""

    accident_year: int = key("The accident year; 0 is Prior.")
    unreported_share: float = measure("The share of ultimate cost on claims not yet reported.")


class MeasuredCosts(Numbered):
    """Conger and Nolibos' volumes from claim files, whole and above the size threshold."""

    calendar_year: int = key("The calendar year.")
    ultimate_reported: float = measure("Ultimate cost of the claims reported in the year.")
    ultimate_closed: float = measure("Cost of the claims that last closed in the year.")
    claims_reported: float = measure("Claims reported in the year.")
    claims_closed: float = measure("Claims that last closed in the year.")
    excess_reported: float = measure("The part of ultimate_reported above the threshold.")
    excess_paid: float = measure("Paid in the year above the threshold.")
    excess_closed: float = measure("The part of ultimate_closed above the threshold.")


class MeasuredRemaining(Numbered):
    """What is still to come, and how much of it lies above the threshold."""

    unclosed: float = measure("Ultimate cost of the claims open or unreported.")
    size_threshold: float = measure("The size above which a claim's cost is excess.")
    excess_of_unreported: float = measure("The share of pure IBNR above the threshold.")
    excess_of_unpaid: float = measure("The share of unpaid loss above it.")
    excess_of_unclosed: float = measure("The share of unclosed above it.")


class DccByClaim(Numbered):
    """Resony's formula reserve for DCC on each open claim."""

    claim_id: str = key("The claim's number.")
    created_year: int = key("The year that sets its factor.")
    case_loss: float = measure("The case reserve for loss.")
    factor: float = measure("The created year's reserve factor.")
    formula_dcc: float = measure("The case reserve times the factor.")
    case_dcc: float = measure("The individual estimate of DCC, from the claim file.")
    reserved_by: str = key("formula or individual.", isin=["formula", "individual"])
    reserve: float = measure("The formula's DCC, or the individual estimate.")


def amount_columns(table: type[Table]) -> list[str]:
    """The columns that the `units` setting scales."""
    dtypes = table.dtypes_by_column()
    return [name for name in dtypes if dtypes[name] == "float64" and name != "claims"]

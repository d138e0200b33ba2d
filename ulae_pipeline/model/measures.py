"""The measures that input and derived tables share, each declared once."""

from ulae_pipeline.model.table import Table, measure


class Balances(Table):
    case_loss: float | None = measure("Case reserves for loss.")
    ibnr_loss: float | None = measure("Bulk and IBNR reserves for loss.")
    case_dcc: float | None = measure("Case reserves for DCC.")
    ibnr_dcc: float | None = measure("Bulk and IBNR reserves for DCC.")
    case_loss_and_dcc: float | None = measure("Case reserves, loss and DCC together.")
    ibnr_loss_and_dcc: float | None = measure("Bulk and IBNR reserves, loss and DCC together.")
    pure_ibnr: float | None = measure("The part of IBNR for claims not yet reported.")
    ultimate_unclosed: float | None = measure("Ultimate cost of claims open or unreported.")
    open_claims: float | None = measure("Claims open.")
    carried_ulae: float | None = measure("The ULAE reserve on the books.")


class ExperienceMeasures(Balances):
    paid_loss: float | None = measure("Loss paid to date.")
    paid_dcc: float | None = measure("DCC paid to date.")
    paid_loss_and_dcc: float | None = measure("Loss and DCC paid to date, together.")
    paid_ulae: float | None = measure("ULAE paid to date.")
    reported_claims: float | None = measure("Claims reported to date.")
    closed_claims: float | None = measure("Claims closed to date, net of reopenings.")
    paid_loss_in_year: float | None = measure("Loss paid in the valuation year.")
    paid_dcc_in_year: float | None = measure("DCC paid in the valuation year.")
    paid_loss_and_dcc_in_year: float | None = measure("Loss and DCC paid in the valuation year.")
    paid_ulae_in_year: float | None = measure("ULAE paid in the valuation year.")
    reported_claims_in_year: float | None = measure("Claims reported in the valuation year.")
    closed_claims_in_year: float | None = measure("Claims closed in the valuation year.")
    reported_loss: float | None = measure("Loss paid to date plus case reserves.")
    reported_dcc: float | None = measure("DCC paid to date plus case reserves.")
    ultimate_loss: float | None = measure("Estimated ultimate loss, without DCC.")
    ultimate_loss_and_dcc: float | None = measure("Estimated ultimate loss and DCC, together.")
    earned_premium: float | None = measure("The accident year's earned premium.")
    exposure: float | None = measure("The accident year's earned exposure.")


class ActivityComponents(Table):
    current_reported_loss: float | None = measure("Loss reported on the current accident year.")
    current_paid_dcc: float | None = measure("DCC paid on the current accident year.")
    prior_reported_loss: float | None = measure("Loss reported on earlier accident years.")
    prior_paid_loss: float | None = measure("Loss paid on earlier accident years.")
    prior_paid_dcc: float | None = measure("DCC paid on earlier accident years.")
    shock_activity: float | None = measure("Loss activity from shock events, to exclude.")
    shock_ulae: float | None = measure("ULAE paid on shock events, to exclude.")


class CalendarMeasures(ActivityComponents, Balances):
    paid_ulae: float | None = measure("ULAE paid in the year.")
    paid_loss: float | None = measure("Loss paid in the year.")
    paid_dcc: float | None = measure("DCC paid in the year.")
    paid_loss_and_dcc: float | None = measure("Loss and DCC paid in the year, together.")
    reported_loss: float | None = measure("Paid loss plus the change in case reserves.")
    reported_dcc: float | None = measure("Paid DCC plus the change in its case reserves.")
    reported_loss_and_dcc: float | None = measure("Reported loss and DCC, together.")
    incurred_loss: float | None = measure("Reported loss plus the change in IBNR.")
    incurred_dcc: float | None = measure("Reported DCC plus the change in its IBNR.")
    incurred_loss_and_dcc: float | None = measure("Incurred loss and DCC, together.")
    ultimate_loss: float | None = measure("Ultimate loss of the accident year of the same name.")
    ultimate_reported: float | None = measure("Ultimate cost of the claims reported in the year.")
    ultimate_closed: float | None = measure("Ultimate cost of the claims closed in the year.")
    ultimate_reopened: float | None = measure("Ultimate cost of the claims reopened in the year.")
    reported_claims: float | None = measure("Claims reported in the year.")
    closed_claims: float | None = measure("Claims closed in the year, net of reopenings.")
    reopened_claims: float | None = measure("Claims reopened in the year.")
    single_payment_claims: float | None = measure("Reported claims closed with one payment.")
    days_open: float | None = measure("Days that claims stood open in the year, summed.")
    claim_staff: float | None = measure("Claim staff, in full-time equivalents.")


# Each has a twin named `<measure>_in_year`.
CUMULATIVE = (
    "paid_loss",
    "paid_dcc",
    "paid_loss_and_dcc",
    "paid_ulae",
    "reported_claims",
    "closed_claims",
)


def is_money(name: str) -> bool:
    """Whether the `units` setting scales this measure."""
    return "claim" not in name and name not in {"exposure", "days_open"}

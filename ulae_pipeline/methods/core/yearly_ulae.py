"""One year's ULAE, for methods that reserve a share of it."""

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.book import Grid
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.keys import Floats


def add_yearly_ulae(sheet: Sheet, calendar: Grid, selected: Floats, setting: str) -> None:
    """Adds `yearly_ulae`: the user's figure, else the latest year's payments."""
    summary, as_of = sheet.summary, sheet.book.as_of
    summary.data(
        "latest_ulae",
        f"ULAE paid in {as_of}",
        calendar["paid_ulae"][:, -1],
        "calendar_years.paid_ulae",
    )
    summary.input(
        "selected_ulae", "Selected yearly ULAE", selected, f"{{method}}.{setting}", "amount"
    )
    yearly = summary.formula("yearly_ulae", "Yearly ULAE used", "first(selected_ulae, latest_ulae)")
    sheet.require(known(yearly), f"Needs paid_ulae for {as_of}, or the setting {setting}.")
    sheet.note(~known(selected), f"{setting} is not set, so ULAE paid in {as_of} stands in.")

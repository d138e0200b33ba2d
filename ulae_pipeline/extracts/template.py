"""The input workbook that a user fills in."""

from pathlib import Path

import xlsxwriter

from ulae_pipeline.model.measures import CalendarMeasures, ExperienceMeasures
from ulae_pipeline.model.table import Table

_NAMES = {
    "company": "The company's code or name. Leave it empty for a single company.",
    "line": "The line of business. Leave it empty for a single line.",
}
_EXPERIENCE_KEYS = _NAMES | {
    "accident_year": "A year, or Prior.",
    "valuation_year": "The year at whose end the figures stood.",
}
_CALENDAR_KEYS = _NAMES | {
    "calendar_year": "The year.",
    "category": "An expense category of paid_ulae, such as salaries. Usually empty.",
}
# Most studies need only these, so they come first.
_USUAL = ("paid_ulae", "paid_loss", "paid_dcc", "case_loss", "ibnr_loss", "carried_ulae")
_GUIDANCE = (
    "Fill in either sheet or both. Every measure is optional: more of them enable more methods.",
    "Experience has a row for each accident year at each valuation; calendar, one for each year.",
    "A blank is missing. Write 0 for a figure that is zero.",
    "Keep all amounts in one unit, and all of them net or all gross of reinsurance.",
)


def write_input_template(path: Path) -> None:
    sheets = {
        "experience": _EXPERIENCE_KEYS | _descriptions(ExperienceMeasures),
        "calendar": _CALENDAR_KEYS | _descriptions(CalendarMeasures),
    }
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#DDE6F0", "bottom": 1})
        as_text = book.add_format({"num_format": "@"})  # keeps the zeros of a code such as 00123
        as_figure = book.add_format({"num_format": "#,##0.00;(#,##0.00)"})
        for name, columns in sheets.items():
            sheet = book.add_worksheet(name)
            for at, (column, description) in enumerate(columns.items()):
                is_text = column in (*_NAMES, "category")
                is_year = column in ("accident_year", "valuation_year", "calendar_year")
                style = as_text if is_text else None if is_year else as_figure
                sheet.set_column(at, at, max(len(column) + 3, 14), style)
                sheet.write_string(0, at, column, heading)
                sheet.write_comment(0, at, description)
            sheet.freeze_panes(1, 4)

        notes = book.add_worksheet("notes")
        notes.set_column(0, 0, 110)
        notes.write_column(0, 0, _GUIDANCE)
        row = len(_GUIDANCE)
        for name, columns in sheets.items():
            notes.write_string(row + 1, 0, f"Columns of the {name} sheet", heading)
            notes.write_column(
                row + 2, 0, [f"{column}: {text}" for column, text in columns.items()]
            )
            row += len(columns) + 2


def _descriptions(measures: type[Table]) -> dict[str, str]:
    columns = measures.to_schema().columns
    return {name: columns[name].description for name in dict.fromkeys((*_USUAL, *columns))}

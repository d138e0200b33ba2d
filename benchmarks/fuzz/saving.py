"""Sheets of rows, saved in each format."""

import csv
import io
from datetime import date, datetime
from html import escape

import xlsxwriter

from benchmarks.fuzz.tables import Rows

Sheets = dict[str, Rows]


def as_csv(sheets: Sheets) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(row for rows in sheets.values() for row in [*rows, []])
    return text.getvalue().removesuffix("\r\n").encode()


def as_xlsx(sheets: Sheets) -> bytes:
    file = io.BytesIO()
    options = {"default_date_format": "yyyy-mm-dd", "in_memory": True, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(file, options) as book:
        book.set_properties({"created": datetime(2025, 1, 1)})
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return file.getvalue()


def as_spreadsheet_ml(sheets: Sheets) -> bytes:
    def cell(column: int, value: object) -> str:
        kind = {str: "String", date: "DateTime"}.get(type(value), "Number")
        text = escape(f"{value}T00:00:00.000" if kind == "DateTime" else str(value))
        return f'<Cell ss:Index="{column}"><Data ss:Type="{kind}">{text}</Data></Cell>'

    def table(rows: Rows) -> str:
        lines = ("".join(cell(*x) for x in enumerate(row, 1) if x[1] != "") for row in rows)
        return "".join(f'<Row ss:Index="{at}">{x}</Row>\n' for at, x in enumerate(lines, 1) if x)

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>\n{table(rows)}</Table></Worksheet>\n'
        for name, rows in sheets.items()
    )
    head = f'<?xml version="1.0" encoding="UTF-8"?>\n<Workbook xmlns="{space}" xmlns:ss="{space}">'
    return f"{head}\n{body}</Workbook>\n".encode()


def as_html(sheets: Sheets) -> bytes:
    def line(row: list[object]) -> str:
        span = 3 if len(row) == 1 else 1
        cells = (f'<td colspan="{span}" rowspan="1">{escape(str(x))}</td>' for x in row)
        return f"<tr>{''.join(cells)}</tr>\n"

    tables = (f"<table>\n{''.join(map(line, rows))}</table>\n" for rows in sheets.values())
    head = '<html><head><meta charset="utf-8"></head>'
    return f"{head}<body>\n{'<br>'.join(tables)}</body></html>\n".encode()

"""A known synthetic book, written in a random mix of the layouts that users have."""

import csv
import random
from html import escape
from itertools import pairwise

import openpyxl

LAST_YEAR = 2024


class KnownBook:
    """Triangles as lists of rows, the oldest year first, in whole thousands of dollars."""

    def __init__(self, chance):
        self.years = list(range(LAST_YEAR - chance.randint(3, 6), LAST_YEAR + 1))
        self.premium = [1000 * chance.randint(5000, 9000) for _ in self.years]
        self.paid, self.case, self.ibnr = [], [], []
        for year, premium in zip(self.years, self.premium, strict=True):
            ages = range(LAST_YEAR - year + 1)

            def draw(share, decay, premium=premium, ages=ages):
                sizes = (premium * share * decay**age * chance.uniform(0.85, 1.15) for age in ages)
                return [int(round(size, -3)) for size in sizes]

            payments = draw(0.2, 0.65)
            if len(payments) > 3 and chance.random() < 0.5:
                payments[2] = 0
            self.paid.append([sum(payments[: age + 1]) for age in ages])
            self.case.append(draw(0.25, 0.6))
            self.ibnr.append(draw(0.15, 0.5))
        self.ulae = [int(round(0.1 * each, -3)) for each in self.by_year(steps(self.paid))]

    def by_year(self, rows):
        return [sum(row[n - i] for i, row in enumerate(rows[: n + 1])) for n in range(len(rows))]

    def reserves(self):
        """By the papers' formulas, on the latest three years."""
        ulae, paid = sum(self.ulae[-3:]), sum(self.by_year(steps(self.paid))[-3:])
        reported = paid + sum(self.by_year(steps(self.case))[-3:])
        base = sum(row[-1] for row in self.ibnr) + sum(row[-1] for row in self.case) / 2
        return {"paid_to_paid": ulae / paid * base, "kittel": 2 * ulae / (paid + reported) * base}


def steps(rows):
    return [[now - before for before, now in pairwise([0, *row])] for row in rows]


def added(*triangles):
    return [list(map(sum, zip(*rows, strict=True))) for rows in zip(*triangles, strict=True)]


def measures(book, chance):
    """Each measure's title and figures, in one of the forms that say the same thing."""
    medical = [[int(round(0.4 * each, -3)) for each in row] for row in book.paid]
    indemnity = added(book.paid, [[-each for each in row] for row in medical])
    reported = added(book.paid, book.case)
    ultimate = added(reported, book.ibnr)
    forms = (
        [
            {"Cumulative Paid Loss": book.paid},
            {"Paid Losses": book.paid},
            {"Incremental Paid Loss": steps(book.paid)},
            {"Paid Indemnity": indemnity, "Paid Medical": medical},
        ],
        [
            {"Case Reserves": book.case},
            {"Reported Loss": reported},
            {"Incremental Reported Loss": steps(reported)},
            {"Change in Case Reserves": steps(book.case)},
        ],
        [{"IBNR": book.ibnr}, {"Ultimate Loss": ultimate}],
    )
    return {title: rows for form in forms for title, rows in chance.choice(form).items()}


def as_long_table(book, title, rows, chance):
    leaves_out_zeros = title.startswith("Incremental") and chance.random() < 0.7
    header = chance.choice([["Accident Year", "Valuation Year"], ["AY", "Evaluation Year"]])
    return [[*header, title]] + [
        [year, year + age, figure]
        for year, row in zip(book.years, rows, strict=True)
        for age, figure in enumerate(row)
        if figure or not leaves_out_zeros
    ]


def as_triangle(book, title, rows, chance):
    ages = [12 * (age + 1) for age in range(len(rows))]
    table = [[year, *row] for year, row in zip(book.years, rows, strict=True)]
    quirk = chance.choice(["none", "none", "by year", "mistyped", "factors", "percent"])
    if quirk == "by year":
        ages, table = book.years, [[row[0], *[""] * n, *row[1:]] for n, row in enumerate(table)]
    elif quirk == "mistyped" and len(ages) > 4:
        ages[-1] += 2
    elif quirk == "factors" and min(map(min, rows)) > 0:
        table.append(["Selected factor", *(round(b / a, 3) for a, b in pairwise(rows[0]))])
    elif quirk == "percent" and "$000" not in title:
        title, ages = f"{title} as % of earned premium", ["Earned Premium", *ages]
        table = [
            [row[0], premium, *(100 * each / premium for each in row[1:])]
            for row, premium in zip(table, book.premium, strict=True)
        ]
    return [[title], ["Accident Year", *ages], *table]


def tables(book, chance):
    found = {"ledger": [["Calendar Year", "Paid ULAE"], *zip(book.years, book.ulae, strict=True)]}
    for number, (title, rows) in enumerate(measures(book, chance).items()):
        if chance.random() < 0.1:
            title, rows = f"{title} ($000)", [[each // 1000 for each in row] for row in rows]
        shape = chance.choice([as_long_table, as_triangle])
        found[f"table {number}"] = shape(book, title, rows, chance)
    if chance.random() < 0.3:
        found["staff"] = [["Department", "Year", "Headcount"], ["Claims", LAST_YEAR, 14]]
    return found


def write_csv(path, rows, delimiter=",", mark="."):
    with path.with_suffix(".csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(
            [str(x).replace(".", mark) if isinstance(x, float) else x for x in row] for row in rows
        )


def write_continental(path, rows):
    write_csv(path, rows, ";", ",")


def write_xlsx(path, rows):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append([None if cell == "" else cell for cell in row])
    workbook.save(path.with_suffix(".xlsx"))


def write_html(path, rows):
    cells = ("".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{row}</tr>" for row in cells)
    path.with_suffix(".xls").write_text(f"<html><body><table>{body}</table></body></html>")


def write_spreadsheet_ml(path, rows):
    def cell(value):
        kind = "String" if isinstance(value, str) else "Number"
        return f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    body = "".join(f"<Row>{''.join(map(cell, row))}</Row>" for row in rows)
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    path.with_suffix(".xls").write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">'
        f'<Worksheet ss:Name="Export"><Table>{body}</Table></Worksheet></Workbook>'
    )


def write_book(folder, seed):
    """Gives the book, and the tables as they were written."""
    chance = random.Random(seed)
    book = KnownBook(chance)
    written = tables(book, chance)
    for name, rows in written.items():
        writers = [write_csv, write_continental, write_xlsx, write_html, write_spreadsheet_ml]
        chance.choice(writers)(folder / name, rows)
    return book, written

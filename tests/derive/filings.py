"""Small synthetic statements whose arithmetic can be followed by hand."""

import pandas as pd

from ulae_pipeline.model.schedule_p import PART_1_IDENTITIES, TOTALLED


def part_1(year, line, rows, *, company="00123", two_year=False, pooling=""):
    """`rows` maps an accident year or "Prior" to {column: thousands}; the sums are filled in."""
    labels = ["Prior", *range(year - (1 if two_year else 9), year + 1)]
    table = {label: dict.fromkeys(range(1, 37), 0) | rows.get(label, {}) for label in labels}
    for cells in table.values():
        for column, terms in PART_1_IDENTITIES.items():
            cells[column] = sum(cells[abs(term)] * (1 if term > 0 else -1) for term in terms)
        cells[34] = pooling
    table["Totals"] = {c: sum(cells[c] for cells in table.values()) for c in TOTALLED["1"]}
    return _cells(company, year, "1", line, table)


def triangle_part(year, line, part, rows, *, company="00123"):
    """`rows` maps an accident year or "Prior" to {valuation: value}, held until the next."""
    table = {}
    for label in ["Prior", *range(year - 9, year + 1)]:
        value, table[label] = 0, {}
        for column, valuation in enumerate(range(year - 9, year + 1), start=1):
            value = rows.get(label, {}).get(valuation, value)
            table[label][column] = value if label == "Prior" or valuation >= label else "XXX"
    return _cells(company, year, part, line, table)


def exhibits(year, figures, company="00123"):
    return pd.DataFrame(
        {
            "naic_code": company,
            "statement_year": year,
            "exhibit": exhibit,
            "line": line,
            "column": column,
            "value": value,
        }
        for (exhibit, line, column), value in figures.items()
    )


def _cells(company, year, part, line, table):
    return pd.DataFrame(
        {
            "naic_code": company,
            "statement_year": year,
            "part": part,
            "line": line,
            "row": str(row),
            "column": column,
            "value": str(value or ""),
        }
        for row, cells in table.items()
        for column, value in cells.items()
    )

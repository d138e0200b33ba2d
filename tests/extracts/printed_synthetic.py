"""Synthetic statements: random figures that add up, in the form of the printed blank.

The sums are written out here, and not taken from the product, so that they check it.
"""

import math
import random
from dataclasses import dataclass

PRIOR, TOTALS = 0, 9999
NAME = "Synthetic Mutual Insurance Company"
EVERY_LINE = ["SUMMARY", *"ABCDE", "F1", "F2", "G", "H1", "H2", *"IJKLMNOP", "R1", "R2", *"STU"]
PART_1_BLOCKS = (range(1, 13), range(13, 26), range(26, 37))


@dataclass
class Table:
    part: str
    line: str
    year: int
    rows: dict  # by label, then by column: a number, "" or "XXX"
    is_none: bool = False

    @property
    def columns(self):
        return range(1, len(self.rows[PRIOR]) + 1)

    @property
    def titles(self):
        """The title's lines, as the blank has them."""
        part, _, section = self.part.partition(".")
        if self.line == "SUMMARY":
            return [f"SCHEDULE P - PART {part} - SUMMARY"]
        letter, trigger = self.line[0], self.line[1:]
        name = "LINE NAME" + {"": "", "1": " - OCCURRENCE", "2": " - CLAIMS-MADE"}[trigger]
        if section:
            suffix = {"": "", "1": "A", "2": "B"}[trigger]
            return [f"SCHEDULE P - PART 5{letter} - {name}", f"SECTION {section}{suffix}"]
        return [
            f"SCHEDULE P - PART {part}{letter} - {f'SECTION {trigger} - ' * bool(trigger)}{name}"
        ]


def statement(lines=("SUMMARY", "B", "H2", "J"), year=2019, none=("C",), seed=1):
    """Tables in the statement's order. Lines in `none` are empty and stamped."""
    tables = []
    ordered = [line for line in EVERY_LINE if line in (*lines, *none)]
    for part in "12345":
        for line in ordered:
            if part == "5" and line in ("SUMMARY", *"GIJKLMNOPS"):
                continue
            for name in ("5.1", "5.2", "5.3") if part == "5" else (part,):
                tables.append(table(name, line, year, line in none, seed))
    return tables


def table(part, line, year=2019, is_none=False, seed=1):
    rng = random.Random(f"{part} {line} {year} {seed}")

    def draw():
        if is_none or rng.random() < 0.2:
            return 0
        return rng.randrange(1, 10 ** rng.randint(1, 5)) * (-1 if rng.random() < 0.1 else 1)

    shown = 2 if line in "IJKLST" and year < 2024 else 10
    labels = [PRIOR, *range(year - shown + 1, year + 1)]
    rows = _part_1(labels, draw) if part == "1" else _triangle(part, labels, draw)
    return Table(part, line, year, rows, is_none)


def _part_1(labels, draw):
    rows = {}
    for label in labels:
        c = {column: draw() for column in range(1, 37)}
        c[3] = c[1] - c[2]
        c[11] = c[4] - c[5] + c[6] - c[7] + c[8] - c[9]
        c[24] = sum(c[k] - c[k + 1] for k in (13, 15, 17, 19, 21))
        c[26] = c[4] + c[6] + c[8] + c[13] + c[15] + c[17] + c[19] + c[21]
        c[27] = c[5] + c[7] + c[9] + c[14] + c[16] + c[18] + c[20] + c[22]
        c[28] = c[26] - c[27]
        rows[label] = c | {k: c[k] % 2000 / 10 for k in (29, 30, 31, 34)}
    rows[TOTALS] = {k: sum(rows[label][k] for label in labels) for k in range(1, 37)}
    for label in (PRIOR, TOTALS):
        rows[label] |= dict.fromkeys((1, 2, 3, 12, 26, 27, 28, 29, 30, 31, 34), "XXX")
    return rows


def _triangle(part, labels, draw):
    year, rows = labels[-1], {}
    for label in labels:
        start = label or labels[1] - (len(labels) == 3)
        c = {k: draw() if year - 10 + k >= start else "XXX" for k in range(1, 11)}
        if part == "2":
            c |= {k: "XXX" if c[20 - k] == "XXX" else c[10] - c[20 - k] for k in (11, 12)}
        if part == "3":
            c |= {11: draw(), 12: draw()}
        rows[label] = c
    if part == "2":
        rows[TOTALS] = {k: sum(c[k] for c in rows.values() if c[k] != "XXX") for k in (11, 12)}
    return rows


def label_text(label):
    return {PRIOR: "Prior", TOTALS: "Totals"}.get(label, str(label))


def cells(tables, zero=""):
    """What a reader should find, given how a zero was printed."""
    return {
        (t.part, t.line, label, column): zero if value == 0 else value
        for t in tables
        if not t.is_none
        for label, row in t.rows.items()
        for column, value in row.items()
    }


def as_printed(reading):
    """A reading in the form of `cells`."""
    found = {
        (c.part, c.line, c.row, c.column): (
            "" if c.is_blank and c.value == 0 else "XXX" if math.isnan(c.value) else c.value
        )
        for c in reading.cells.itertuples()
    }
    assert len(found) == len(reading.cells)
    return found


def exhibits():
    """Four small exhibits, summed by hand: title lines, then number, caption and figures."""
    underwriting = "UNDERWRITING AND INVESTMENT EXHIBIT"
    return {
        "Liabilities": (
            ["LIABILITIES, SURPLUS AND OTHER FUNDS"],
            [
                ("1.", "Losses (Part 2A, Line 35, Column 8)", [9000, 8000]),
                ("3.", "Loss adjustment expenses", [2500, 2400]),
                ("7.1", "Income taxes (including $ 77 on\n50 percent of gains)", [-100, 0]),
                *[(f"{n}.", "Other", [10, 0]) for n in (10, 14, 18, 22)],
                ("26.", "Total liabilities excluding protected cells", [11440, 10400]),
                ("28.", "Total liabilities", [11440, 10400]),
            ],
        ),
        "UI Part 2": (
            [underwriting, "PART 2 - LOSSES PAID AND INCURRED"],
            [
                *[(f"{n}.", "Fire", [0] * 8) for n in (1, 5, 9, 13)],
                ("17.1", "Other liability", [5000, 0, 1000, 4000, 7000, 6500, 4500, 61.5]),
                ("19.1, 19.2", "Auto liability", [900, 100, 0, 1000, 1500, 1500, 1000, 70.0]),
                *[(f"{n}.", "Other", [0] * 8) for n in (23, 27)],
                ("31.", "Reinsurance", ["XXX", 20, 0, 20, 500, 0, 520, 9.9]),
                ("35.", "TOTALS", [5900, 120, 1000, 5020, 9000, 8000, 6020, 44.4]),
                ("3401.", "Write-in", [1] * 8),
            ],
        ),
        "UI Part 2A": (
            [underwriting, "PART 2A - UNPAID LOSSES AND LOSS ADJUSTMENT EXPENSES"],
            [
                ("1.", "Fire", [4000, 0, 500, 3500, 6000, 0, 500, 9000, 2500]),
                *[(f"{n}.", "Other", [0] * 9) for n in range(4, 35, 3)],
                ("35.", "TOTALS", [4000, 0, 500, 3500, 6000, 0, 500, 9000, 2500]),
            ],
        ),
        "UI Part 3": (
            [underwriting, "PART 3 - EXPENSES"],
            [
                ("1.", "Claim adjustment services:", []),
                ("1.1", "Direct", [1200, 0, 0, 1200]),
                ("1.2", "Reinsurance assumed", [0] * 4),
                ("1.3", "Reinsurance ceded", [200, 0, 0, 200]),
                ("1.4", "Net (1.1 + 1.2 - 1.3)", [1000, 0, 0, 1000]),
                ("2.8", "Net commission", [0, 300, 0, 300]),
                *[(f"{n}.", "Other", [100, 50, 5, 155]) for n in (4, 8, 12, 16)],
                ("19.", "Totals (Lines 3 to 18)", [400, 200, 20, 620]),
                ("22.", "Real estate taxes", [0] * 4),
                ("25.", "Total expenses incurred", [1400, 500, 20, 1920]),
                ("26.", "Less unpaid expenses - current year", [2500, 0, 0, 2500]),
                ("27.", "Add unpaid expenses - prior year", [2400, 0, 0, 2400]),
                ("30.", "TOTAL EXPENSES PAID", [1300, 500, 20, 1820]),
            ],
        ),
    }

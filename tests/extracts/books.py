"""One synthetic book, the layouts in which tests write it, and a user who follows answers."""

import tomllib
from itertools import accumulate, pairwise

PAID = {2021: [400, 750, 900, 960], 2022: [420, 800, 970], 2023: [450, 830], 2024: [500]}
CASE = {2021: [600, 330, 140, 50], 2022: [650, 340, 150], 2023: [700, 380], 2024: [720]}
IBNR = {2021: [300, 150, 70, 30], 2022: [310, 170, 80], 2023: [340, 190], 2024: [360]}
PREMIUM = {2021: 2000, 2022: 2500, 2023: 4000, 2024: 5000}


def added(*books):
    return {y: [sum(c) for c in zip(*(b[y] for b in books), strict=True)] for y in books[0]}


def scaled(book, factor):
    return {year: [round(cell * factor, 9) for cell in row] for year, row in book.items()}


def movements(book):
    return {year: [b - a for a, b in pairwise([0, *row])] for year, row in book.items()}


def running(book):
    return {year: list(accumulate(row)) for year, row in book.items()}


def over_premium(book, times):
    return {y: [round(times * cell / PREMIUM[y], 9) for cell in row] for y, row in book.items()}


REPORTED = added(PAID, CASE)
ULTIMATE = added(REPORTED, IBNR)


def cells(book):
    return {(y, y + lag): cell for y, row in book.items() for lag, cell in enumerate(row)}


def latest(book):
    return {(year, 2024): row[-1] for year, row in book.items()}


def text(rows):
    return "".join(",".join(f'"{c}"' if "," in str(c) else str(c) for c in r) + "\n" for r in rows)


def grid(title, book, *, corner="AY", ages=(12, 24, 36, 48), premium=None):
    beside = {year: [PREMIUM[year]] if premium else [] for year in PREMIUM}
    rows = [[year, *beside.get(year, []), *row] for year, row in book.items()]
    titles = [[line] for line in title.split("\n") if line]
    return [*titles, [corner, *filter(None, [premium]), *ages], *rows]


def triangle(*args, **kwargs):
    return text(grid(*args, **kwargs))


def long_table(columns, title=""):
    keys = cells(next(iter(columns.values())))
    rows = [[*key, *(cells(book)[key] for book in columns.values())] for key in keys]
    return text([*([[title]] if title else []), ["AY", "Valuation", *columns], *rows])


def merged(settings, lines):
    def overlay(under, over):
        if not isinstance(over, dict):
            return over
        return under | {key: overlay(under.get(key, {}), value) for key, value in over.items()}

    return overlay(settings, tomllib.loads(lines))


def following(error, *wanted):
    """The settings from each problem's first answer that has one of those texts in its lines."""
    settings = {}
    for problem in error.problems:
        lines = next((a.lines for a in problem.answers if any(w in a.lines for w in wanted)), None)
        assert lines, str(problem)
        settings = merged(settings, lines)
    return settings

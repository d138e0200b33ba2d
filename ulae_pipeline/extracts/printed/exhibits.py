"""The statement's pages that give expense paid and carried: read, footed, and cut to our lines."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from ulae_pipeline.extracts.printed.columns import PrintedColumns, find_columns
from ulae_pipeline.extracts.printed.figures import whole_figures
from ulae_pipeline.extracts.printed.identity import page_headers
from ulae_pipeline.extracts.printed.page import PrintedPage, TextLine, UncertainTable, squeeze
from ulae_pipeline.model.schedule_p import rounding_tolerance

# A title is among a page's first lines.
TITLE_LINES = 8

_NUMBER = r"\d{1,2}(?:\.\d{1,2})?"
_NUMBERED = re.compile(rf"({_NUMBER}(?: ?[,&] ?\d\d\.\d)*)[. ]*([A-Za-z].*)")
# Line numbers skip, but never by more than this; wrapped text may start with any number.
_LONGEST_STEP = 4


@dataclass(frozen=True, kw_only=True)
class Exhibit:
    name: str
    title: str  # a pattern for the squeezed line
    first_caption: str
    last_caption: str
    last_line: str | None  # None where it has changed over the years
    width: int
    amounts: range
    # Each total and its terms, with a minus sign on those subtracted. `a:b` is lines a to b.
    across: dict[int, tuple[int, ...]] = field(default_factory=dict)
    down: dict[str, str] = field(default_factory=dict)  # empty: the last line sums the rest
    lines_kept: tuple[str, ...] = ()  # empty: the last, and each that has a figure
    columns_kept: range


_UNDERWRITING = "(?:UNDERWRITINGANDINVESTMENTEXHIBIT)?"
EXHIBIT_FORMS = (
    Exhibit(
        name="Liabilities",
        title="LIABILITIESSURPLUSANDOTHERFUNDS",
        first_caption="LOSSES",
        last_caption="TOTALLIABILITIES",
        last_line=None,
        width=2,
        amounts=range(1, 3),
        lines_kept=("1", "3"),
        columns_kept=range(1, 3),
    ),
    Exhibit(
        name="UI Part 2",
        title=f"{_UNDERWRITING}PART2LOSSESPAIDANDINCURRED",
        first_caption="FIRE",
        last_caption="TOTAL",
        last_line="35",
        width=8,
        amounts=range(1, 8),
        across={4: (1, 2, -3), 7: (4, 5, -6)},
        columns_kept=range(1, 8),
    ),
    Exhibit(
        name="UI Part 2A",
        title=f"{_UNDERWRITING}PART2AUNPAIDLOSSESANDLOSSADJUSTMENTEXPENSES",
        first_caption="FIRE",
        last_caption="TOTAL",
        last_line="35",
        width=9,
        amounts=range(1, 10),
        across={4: (1, 2, -3), 8: (4, 5, 6, -7)},
        columns_kept=range(1, 10),
    ),
    Exhibit(
        name="UI Part 3",
        title=f"{_UNDERWRITING}PART3EXPENSES",
        first_caption="CLAIMADJUSTMENT",
        last_caption="TOTALEXPENSESPAID",
        last_line="30",
        width=4,
        amounts=range(1, 5),
        across={4: (1, 2, 3)},
        down={
            "1.4": "1.1 1.2 -1.3",
            "19": "3:18",
            "25": "1.4 2.8 19 20.5 21:24",
            "30": "25 -26 27 -28 29",
        },
        lines_kept=("1.1", "1.2", "1.3", "1.4", "25", "26", "27", "30"),
        columns_kept=range(1, 2),
    ),
)

Rows = dict[str, dict[int, float]]  # figures by line and column; a blank is absent


class ExhibitCell(NamedTuple):
    line: str
    column: int
    value: float


def exhibit_on(page: PrintedPage) -> Exhibit | None:
    for line in page.lines[:TITLE_LINES]:
        for exhibit in EXHIBIT_FORMS:
            if re.fullmatch(exhibit.title, line.squeezed):
                return exhibit
    return None


def exhibit_pages(pages: list[PrintedPage]) -> list[PrintedPage]:
    """The pages under an exhibit's title, less those that only repeat it, as write-ins do."""
    by_exhibit: dict[tuple[str, int | None], list[tuple[PrintedPage, bool]]] = defaultdict(list)
    for page in pages:
        if not page.is_sheet and (exhibit := exhibit_on(page)):
            year = next((header.year for header in page_headers(page)), None)
            has_form = _first_line(page.lines, exhibit) is not None
            by_exhibit[exhibit.name, year].append((page, has_form))
    found = {key for key, group in by_exhibit.items() if any(has_form for _, has_form in group)}
    found |= {(name, None) for name, _ in found}
    return [
        page
        for key, group in by_exhibit.items()
        for page, has_form in group
        if has_form or key not in found
    ]


def _first_line(lines: list[TextLine], exhibit: Exhibit) -> int | None:
    first = re.compile(f"\\d{{1,5}}{exhibit.first_caption}")
    return next((at for at, line in enumerate(lines) if first.match(line.squeezed)), None)


def read_exhibit(page: PrintedPage, exhibit: Exhibit) -> list[ExhibitCell]:
    """The lines that reserving uses, once the page adds up. Nothing if it is filed as NONE."""
    lines = [line for line in page.lines if not line.is_none_stamp]
    start = _first_line(lines, exhibit)
    if start is None:
        if len(lines) < len(page.lines):
            return []
        raise UncertainTable("its first line is not that of a property-casualty statement.")
    title = next(i for i, line in enumerate(lines) if re.fullmatch(exhibit.title, line.squeezed))
    columns = find_columns(lines[title:start], exhibit.width)
    if columns is None or columns.numbers != range(1, exhibit.width + 1):
        raise UncertainTable(f"column numbers 1 to {exhibit.width} were not found above it.")
    rows = _rows(lines[start:], columns, exhibit)
    last = list(rows)[-1]
    if missing := [line for line in (*exhibit.lines_kept, *exhibit.down) if line not in rows]:
        raise UncertainTable(f"line {missing[0]} was not found.")
    _foot(rows, exhibit)
    with_figures = [line for line in rows if any(_amount(rows, line, c) for c in exhibit.amounts)]
    if not with_figures:
        if len(lines) < len(page.lines):
            return []
        raise UncertainTable("it holds no figures and is not marked NONE.")
    return [
        ExhibitCell(line, column, rows[line].get(column, 0.0))
        for line in exhibit.lines_kept or dict.fromkeys([*with_figures, last])
        for column in exhibit.columns_kept
    ]


def line_number(line: str) -> float:
    """17.1 for that line, and 19.1 for the joint line `19.1, 19.2`."""
    return float(line.partition(",")[0])


def _rows(lines: list[TextLine], columns: PrintedColumns, exhibit: Exhibit) -> Rows:
    rows: Rows = {}
    current, is_last = "0", False
    for line in lines:
        words = whole_figures(line.words)
        label = " ".join(word.text for word in words if columns.is_label(word))
        # A landscape page may have its page number in the margin, level with a line.
        match = _NUMBERED.fullmatch(label) or _NUMBERED.fullmatch(label.partition(" ")[2])
        if match and _follows(number := ", ".join(re.findall(_NUMBER, match[1])), current):
            if is_last:
                break
            current, is_last = number, squeeze(match[2]).startswith(exhibit.last_caption)
        figures = rows.setdefault(current, {})
        under_columns = [word for word in words if not columns.is_label(word)]
        for column, cell in columns.cells(under_columns, f"line {current}", None).items():
            if column in figures:
                raise UncertainTable(f"line {current} has two figures in column {column}.")
            figures[column] = cell.value
        if is_last and figures:
            break
    if not is_last or exhibit.last_line not in (None, current):
        raise UncertainTable(f"its total was not found{f' on line {exhibit.last_line}' * is_last}.")
    return rows


def _follows(number: str, current: str) -> bool:
    before, after = line_number(current), line_number(number)
    return before < after < int(before) + _LONGEST_STEP + 1


def _amount(rows: Rows, line: str, column: int) -> float:
    value = rows.get(line, {}).get(column, 0.0)
    return 0.0 if math.isnan(value) else value


def _foot(rows: Rows, exhibit: Exhibit) -> None:
    def check(line: str, column: int, terms: list[float], source: str) -> None:
        printed = _amount(rows, line, column)
        if abs(printed - sum(terms)) > rounding_tolerance(len(terms)):
            raise UncertainTable(
                f"it does not add up. Line {line}, column {column} reads {printed:,.0f}, "
                f"against {sum(terms):,.0f} from the other {source}."
            )

    for line in rows:
        for column, across in exhibit.across.items():
            terms = [math.copysign(1, term) * _amount(rows, line, abs(term)) for term in across]
            check(line, column, terms, "columns")
    *body, last = rows
    totals = {line: _terms(formula, rows) for line, formula in exhibit.down.items()}
    for total, signed in (totals or {last: [(1, line) for line in body]}).items():
        for column in exhibit.amounts:
            check(total, column, [sign * _amount(rows, n, column) for sign, n in signed], "lines")


def _terms(formula: str, rows: Rows) -> list[tuple[int, str]]:
    terms = []
    for term in formula.split():
        first, _, last = term.partition(":")
        if last:
            terms += [(1, line) for line in rows if int(first) <= line_number(line) <= int(last)]
        else:
            terms.append((-1 if term.startswith("-") else 1, term.removeprefix("-")))
    return terms

"""Synthetic statements as sheets: read exactly, or refused by sheet, row and column."""

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from tests.extracts.printed_synthetic import (
    EVERY_LINE,
    NAME,
    PART_1_BLOCKS,
    as_printed,
    cells,
    label_text,
    statement,
    table,
)
from ulae_pipeline.extracts.printed import is_printed_schedule_p, read_printed_sheets
from ulae_pipeline.model.errors import InputError

HEADER = f"ANNUAL STATEMENT FOR THE YEAR 2019 OF THE {NAME} (NAIC #01234)"


def block(t, columns=None, label=lambda number, text: [f"{number}. {text}"], headed=True):
    columns = columns or t.columns
    margin = [""] * len(label(1, "Prior"))
    years = [t.year - 10 + k for k in range(1, 11)] if t.part != "1" else ["Direct", "Ceded"]
    rows = [[*margin, *map(float, columns)], [*margin, *years]] if headed else []
    for number, (key, row) in enumerate(t.rows.items(), start=1):
        rows.append([*label(number, label_text(key)), *(row.get(k) or "" for k in columns)])
    return [*rows, ["NONE"] if t.is_none else []]


def sheet(t, header=HEADER, **options):
    spans = PART_1_BLOCKS if t.part == "1" else [t.columns]
    body = [row for columns in spans for row in block(t, columns, **options)]
    return [[header], *([title] for title in t.titles), *body]


def a_table_a_sheet(tables):
    return [sheet(t) for t in reversed(tables)]


def all_on_one_sheet(tables):
    rows, previous = [], None
    for t in tables:
        headed = t.part in ("1", "5.1") or t.part != previous
        rows += sheet(t, label=lambda number, text: ["", float(number), text], headed=headed)
        previous = t.part
    return [rows]


def wide(tables):
    return [[[HEADER], [" - ".join(t.titles)], *block(t, label=lambda _, x: [x])] for t in tables]


def part_1_over_three_sheets(tables):
    sheets = []
    for t in tables:
        if t.part == "1":
            sheets.append([[HEADER], t.titles, *block(t, PART_1_BLOCKS[0])])
            sheets += [block(t, span, lambda n, _: [f"{n}."]) for span in PART_1_BLOCKS[1:]]
        else:
            sheets.append(sheet(t))
    return sheets


def text_with_leaders(tables):
    def text(cell):
        if isinstance(cell, int) and not 2000 < cell < 2020:
            return f"....{cell:,}" if cell > 0 else f" ({-cell:,})"
        return {"XXX": "..X X X..", "": "......"}.get(cell, str(cell))

    return [[[text(cell) for cell in row] for row in sheet(t)] for t in tables]


def read(*sheets, company=None):
    named = {f"S{number}": rows for number, rows in enumerate(sheets, start=1)}
    return read_printed_sheets("book.xlsx", named, company=company, statement_year=None)


def refusal(*sheets):
    with pytest.raises(InputError) as raised:
        read(*sheets)
    return str(raised.value)


@pytest.mark.parametrize(
    "layout", [a_table_a_sheet, all_on_one_sheet, wide, part_1_over_three_sheets, text_with_leaders]
)
def test_layouts_give_the_same_cells(layout):
    tables = statement()
    sheets = layout(tables)
    reading = read(*sheets)
    assert all(map(is_printed_schedule_p, sheets))
    assert as_printed(reading) == cells(tables)
    assert (set(reading.cells.company), reading.company_name) == ({"01234"}, NAME)
    assert reading.findings == []


def test_every_line_in_two_years_of_statements():
    by_year = {year: statement(EVERY_LINE, year, none=()) for year in (2023, 2024)}
    sheets = [sheet(t, header="") for tables in by_year.values() for t in tables]
    found = read(*sheets, company="X").cells
    for year, tables in by_year.items():
        figures = [value for value in cells(tables, zero=0).values() if value != "XXX"]
        assert found.value[found.statement_year == year].sum() == pytest.approx(sum(figures))
    assert found.query("line == 'J'").groupby("statement_year").row.nunique().tolist() == [4, 12]


def test_a_converted_workbook_with_merged_cells(tmp_path):
    t = table("5.2", "H2")
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        page = book.add_worksheet()
        page.merge_range(1, 1, 2, 20, "\n".join([HEADER, *t.titles]).replace(" - ", " – "))
        for k in t.columns:
            page.merge_range(3, 2 * k, 3, 2 * k + 1, f"{k}\n\n{2009 + k}")
        for at, row in enumerate(block(t, headed=False), start=4):
            for k, value in enumerate(row):
                page.write(at, 2 * k + 1, value)
    rows = CalamineWorkbook.from_path(tmp_path / "book.xlsx").get_sheet_by_index(0)
    reading = read(rows.to_python(skip_empty_area=False))
    assert as_printed(reading) == cells([t])
    corner = reading.cells.query("row == 2019 and column == 1")
    assert corner[["place", "source_row", "source_column"]].values.tolist() == [
        ["sheet S1", 15, "D"]
    ]


def test_a_broken_sum_is_passed_on_unless_the_reading_is_in_doubt():
    t = table("1", "B")
    t.rows[2015][21] += 100
    assert as_printed(read(sheet(t))) == cells([t])
    assert "does not add up" in refusal(*part_1_over_three_sheets([t]))


def test_blanks_may_stand_for_xxx_but_figures_may_not():
    t = table("3", "B")
    t.rows[2013][3] = ""
    assert as_printed(read(sheet(t))) == cells([t])
    t.rows[2013][3] = 5
    assert "sheet S1, row 9, column D: Schedule P Part 3, line B" in refusal(sheet(t))


def test_a_row_that_slipped_to_the_right_is_refused():
    t = table("3", "B")
    t.rows[2013][12] = 0
    rows = sheet(t)
    rows[8].insert(1, "")
    assert "2013, column 4 reads XXX where a figure belongs" in refusal(rows)


def test_figures_beside_a_table_are_reported():
    t = table("4", "B")
    rows = sheet(t)
    rows[6] += ["", 1.07, "my factor"]
    reading = read(rows)
    assert as_printed(reading) == cells([t])
    assert [finding.check for finding in reading.findings] == ["printed_side_figures"]


@pytest.mark.parametrize(
    ("row", "column", "text", "reason"),
    [
        (6, 5, "#REF!", "row 7, column F"),
        (6, 5, "1,23", "is not a figure"),
        (6, 5, "1.234", "may separate thousands or decimals"),
        (6, 0, "3. 2012", "consecutive years"),
        (3, 10, 2020, "column 10 is headed 2020"),
        (1, 0, "SCHEDULE P - PART 4H - OTHER LIABILITY", "occurrence or claims-made"),
        (1, 0, "SCHEDULE P - PART 4H - SECTION 1 - CLAIMS-MADE", "occurrence or claims-made"),
        (1, 0, "SCHEDULE P - PART 4 - COMMERCIAL AUTO", "neither the Summary nor"),
        (1, 0, "SCHEDULE P - PART 5B - AUTO", "section 1, 2 or 3"),
        (1, 0, "SCHEDULE P - PART 4B (in whole dollars)", "not in thousands"),
        (1, 0, "SCHEDULE P - PART 3B", "columns were not found: 11, 12"),
        (1, 0, "", "nothing says which part and line"),
        (0, 0, "", "key company"),
    ],
)
def test_what_is_unclear_is_refused(row, column, text, reason):
    rows = sheet(table("4", "B"))
    rows[row][column] = text
    assert reason in refusal(rows)


def test_every_bad_sheet_is_listed():
    message = refusal(sheet(table("1", "A"))[:-15], sheet(table("4", "B"))[:-3])
    assert [line.split(":")[0].split(", ")[1] for line in message.splitlines()] == [
        "sheet S1",
        "sheet S2",
    ]


def test_part_6_is_claimed_and_reported_as_unused():
    part_6 = [["SCHEDULE P - PART 6C - COMMERCIAL AUTO"], ["SECTION 1"], *block(table("4", "C"))]
    reading = read(part_6)
    assert is_printed_schedule_p(part_6)
    assert reading.cells.empty
    assert [finding.check for finding in reading.findings] == ["printed_sheets_unused"]


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [["Schedule P - Part 3B paid"], ["AY", 12, 24, 36], ["Prior", 1, 2, 3], [2018, 4, 5, ""]],
        [["Schedule P - Part 3B"], ["AY", *range(1, 11)], *([y, 7] for y in range(2010, 2020))],
        [["naic_code", "part", "row", "column", "value"], *[[1, 1, "Prior", 1, "XXX"]] * 5],
        block(table("4", "B")),
    ],
)
def test_other_tables_are_not_claimed(rows):
    assert not is_printed_schedule_p(rows)

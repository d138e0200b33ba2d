"""Every refusal has a way forward, all questions come at once, and following the answers works."""

import pytest

from tests.extracts.books import (
    CASE,
    PAID,
    REPORTED,
    cells,
    following,
    grid,
    long_table,
    merged,
    movements,
    scaled,
    text,
    triangle,
)
from ulae_pipeline.model.errors import InputError

LEDGER = {"ledger.csv": "calendar_year,paid_ulae\n2024,90\n"}
REFUSED = {
    "no measure": triangle("", PAID),
    "incurred": triangle("Incurred", REPORTED),
    "falling": triangle("Paid Loss", movements(PAID)),
    "policy years": triangle("Paid Loss", PAID, corner="Treaty Year"),
    "no valuation": "AY,Paid Loss\n2023,900\n2024,400\n",
    "no years": "Periode,Paid Loss,IBNR\n2024,400,90\n",
    "calendar years by age": triangle("Paid Loss", PAID, corner="Calendar Year"),
    "an odd header": "Paid Loss\nAY,12,Memo,24\n2023,400,7,700\n2024,450,8,\n",
    "unknown rows": "Paid Loss\nRegion,2023,2024\nNord,400,450\nSud,300,350\n",
    "unknown columns": "Paid Loss\nYear,Nord,Sud\n2024,400,300\n",
    "a running total": "Cumulative figures\ncalendar_year,Paid Loss\n2024,900\n",
    "two columns": "calendar_year,Net Paid Loss,Gross Paid Loss\n2024,500,600\n",
    "two rows": "calendar_year,paid_loss\n2024,500\n2024,500\n",
    "the decimal mark": "calendar_year;paid_dcc\n2024;3.200\n",
    "day or month": "AY,Valuation,Paid Loss\n2023,01/02/2024,900\n",
    "M": "($M)\ncalendar_year,paid_loss\n2024,0.001\n",
    "thousands": "calendar_year,paid_ulae\n2023,90000\n",
    "a bad cell": "calendar_year,paid_loss\n2023,x\n2024,y\n",
    "quarters": triangle("Paid Loss", PAID, ages=(3, 6, 9, 12)),
    "a conflict": "calendar_year,paid_ulae\n2024,95\n",
    "a damaged file": b"PK\x03\x04 and no more",
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_first_answers_and_leaving_it_out_both_work(read, refused, name):
    files = LEDGER | {"t.xlsx" if isinstance(REFUSED[name], bytes) else "t.csv": REFUSED[name]}
    error = refused(files)
    asked = InputError(each for each in error.problems if each.answers)
    assert asked.problems
    assert len(read(files, **following(asked, "")).extracts.calendar_rows)
    own = InputError(each for each in asked.problems if each.file != "ledger.csv")
    assert read(files, **following(own, '"]\nignore = true')).calendar("paid_ulae")[2024] in (
        90,
        95,
    )


def test_a_files_questions_come_together(read, refused):
    rows = [[year - 2020, *(cell / 1000 for cell in row)] for year, row in movements(PAID).items()]
    table = text([["In $M"], ["Underwriting Year", 1, 2, 3, 4], *rows])
    error = refused(table)
    assert len(error.problems) == 5
    wanted = ("valuation_year", "accident_year", "paid_loss", "millions", "cumulative = false")
    study = read(table, **following(error, *wanted))
    assert study.experience("paid_loss_in_year") == pytest.approx(
        cells(scaled(movements(PAID), 1000))
    )


def test_one_question_is_put_once_for_all_its_tables(read, refused):
    book = {
        "t.xlsx": {n: grid(n, b, corner="UW Year") for n, b in (("Paid", PAID), ("Case", CASE))}
    }
    (problem,) = refused(book).problems
    assert read(book, **merged({}, problem.answers[0].lines)).experience("case_loss") == cells(CASE)


def test_a_problem_shows_its_headers_and_its_row(refused):
    rows = "".join(f"{year},{'x' if year == 2020 else 5}\n" for year in range(2005, 2024))
    (problem,) = refused(f"Year,Paid ULAE\n{rows}").problems
    assert problem.cells[:2] == (("Year", "Paid ULAE"), ("2005", "5"))
    assert problem.cells[-1] == ("2020", "x")


def test_leaving_a_table_out_leaves_its_neighbours(read, refused):
    sheets = {"S": [*grid("Paid Loss", PAID), [], *grid("Loss", CASE)]}
    settings = following(refused({"t.xlsx": sheets}), "ignore = true")
    assert read({"t.xlsx": sheets}, **settings).experience("paid_loss") == cells(PAID)


def test_an_answer_for_a_title_reaches_no_other_table(read, refused):
    sheets = {"S": [*grid("Case Incurred ALAE", PAID), [], *grid("Incurred", REPORTED)]}
    study = read({"t.xlsx": sheets}, **following(refused({"t.xlsx": sheets}), "reported_loss"))
    assert (study.experience("reported_dcc"), study.experience("reported_loss")) == (
        cells(PAID),
        cells(REPORTED),
    )


def test_sheets_of_the_same_measures_are_lines_or_one_is_chosen(read, refused):
    book = {
        "t.xlsx": {name: grid("Paid Loss", scaled(PAID, n + 1)) for n, name in enumerate("ABC")}
    }
    error = refused(book)
    assert len(error.problems) == 1
    assert read(book, **following(error, "only_sheets")).experience("paid_loss") == cells(PAID)
    paid = read(book, **following(error, "line =")).experience("paid_loss", "line")
    assert paid["C", 2024, 2024] == 1500
    assert "No sheet" in str(refused(book, files={"t.xlsx": {"only_sheets": "D"}}))


def test_a_table_that_is_not_found_can_be_named_by_its_cells(read, refused):
    table = triangle(
        "Bezahlt", PAID, corner="Jahr", ages=("erstes", "zweites", "drittes", "viertes")
    )
    error = refused(table)
    assert error.problems[0].cells
    settings = following(error, 'across = "age"')
    answer = refused(table, **settings).problems[0].answers[0]
    assert read(table, **merged(settings, answer.lines)).experience("paid_loss") == cells(PAID)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [[year, *row] for year, row in PAID.items()],
            {"cells": "B2:F5", "down": "accident_year", "across": "age", "measure": "paid_loss"},
        ),
        (
            [
                ["Alter", *PAID],
                *([12 * n + 12, *(r[n] for r in PAID.values() if len(r) > n)] for n in range(4)),
            ],
            {"cells": "$b$2:f6", "down": "age", "across": "accident_year", "measure": "paid_loss"},
        ),
        (
            [[*key, cell] for key, cell in cells(PAID).items()],
            {
                "cells": "B2:D11",
                "columns": {"B": "accident_year", "C": "valuation_year", "D": "paid_loss"},
            },
        ),
    ],
)
def test_a_range_says_what_its_rows_columns_and_figures_are(read, rows, said):
    sheet = [["junk", 1, 2], *(["x", *row] for row in rows), [], ["junk", 7, 8, 9]]
    study = read(
        {"t.xlsx": {"S": sheet}}, files={"t.xlsx": {"ranges": {"mine": {"sheet": "S", **said}}}}
    )
    assert study.experience("paid_loss") == cells(PAID)


def test_a_range_replaces_only_the_table_that_it_touches(read):
    table = long_table({"Case": CASE}) + "\n" + triangle("Paid Loss", PAID) + "2O25,9\n"
    named = {"cells": "A14:E18", "measure": "paid_loss"}
    study = read(table, files={"t.csv": {"ranges": {"paid": named}}})
    assert (study.experience("case_loss"), study.experience("paid_loss")) == (
        cells(CASE),
        cells(PAID),
    )


@pytest.mark.parametrize("named", [{"cells": "A90:C99"}, {"cells": "A1:C3", "sheet": "S"}])
def test_a_range_that_is_not_there_is_refused(refused, named):
    assert "ranges" in str(refused(LEDGER, files={"ledger.csv": {"ranges": {"r": named}}}))

"""Layouts that resemble others, and must not be read as them."""

import tomllib

import pandas as pd
import pytest

from ulae_pipeline.model.keys import ALL

LEDGER = "calendar_year,paid_ulae\n2023,19\n"


def triangle(title, first=100, corner="AY"):
    return [[title], [corner, 12, 24], [2022, first, 150], [2023, 110]]


@pytest.mark.parametrize(
    "between",
    [
        [["Note: derived by summing incremental payments"], []],
        [["Balances, and no changes in the year"], []],
        [[], ["Source: ceded reinsurance system"], []],
        [["* Amounts exclude ALAE"]],
    ],
)
def test_a_footnote_says_nothing_of_the_next_triangle(read, between):
    study = read({"t.xlsx": {"S": triangle("Case Loss", 70) + between + triangle("Paid Loss")}})
    assert study.experience("paid_loss") == {
        (2022, 2022): 100,
        (2022, 2023): 150,
        (2023, 2023): 110,
    }


def test_a_note_under_a_title_is_about_its_own_triangle(read):
    title, *body = triangle("Paid Loss")
    rows = [*triangle("Case Loss"), [], title, ["Note: incremental"], *body]
    assert read({"t.xlsx": {"S": rows}}).experience("paid_loss_in_year")[2022, 2023] == 150


@pytest.mark.parametrize(
    ("said", "measure"), [("incremental", "paid_loss"), ("cumulative", "paid_loss_in_year")]
)
def test_not_reverses_a_title(read, said, measure):
    study = read({"t.xlsx": {"S": triangle(f"Paid Loss (not {said})")}})
    assert study.experience(measure)[2022, 2023] == 150


def test_ulae_on_a_row_with_no_line_is_company_wide(read):
    study = read("line,year,paid_ulae,paid_loss\nBI,2023,,100\nPD,2023,,200\n,2023,30,\n")
    assert study.calendar("paid_ulae", "line") == {(ALL, 2023): 30}
    assert study.calendar("paid_loss", "line") == {("BI", 2023): 100, ("PD", 2023): 200}


def test_a_blank_line_is_refused_without_a_habit_of_blanks(refused):
    assert "line is blank" in str(refused("line,year,paid_ulae\nBI,2022,5\nPD,2022,9\n,2023,30\n"))
    frame = pd.DataFrame({"line": ["BI", None], "year": [2022, 2023], "paid_ulae": [5, 6]})
    assert "line is blank" in str(refused({"t.parquet": frame}))


@pytest.mark.parametrize(
    "table",
    [
        "Year,Paid Loss,Case Reserves,IBNR,Ultimate\n2022,160,70,30,260\n2023,120,130,70,320\n",
        "Year,Paid ULAE,Paid Loss,Case Reserves,Ultimate\n2022,9,160,70,230\n2023,8,120,130,250\n",
        "Year,Paid Loss,Case Reserves\n2022,160,70\n2023,120,130\nTotal,280,200\n",
        "Year,Paid to Date,Case Reserves\n2022,160,70\n2023,120,130\n",
    ],
)
def test_a_summary_headed_year_is_asked_about(read, refused, table):
    assert '[files."t.csv".columns]\n    "Year" = "accident_year"' in str(refused(table))
    own = {"columns": {"Year": "accident_year"}, "valuation_year": 2023}
    study = read(table, files={"t.csv": own})
    assert study.experience("case_loss") == {(2022, 2023): 70, (2023, 2023): 130}


def test_a_ledger_headed_year_is_by_calendar_year(read):
    ledger = "Year,A&O Paid,Paid Loss,Case Reserves\n2022,9,90,70\n2023,8,80,60\nTotal,17,170,130\n"
    assert read(ledger).calendar("case_loss") == {2022: 70, 2023: 60}


def by_line(*rows):
    return "line,year,paid_ulae,paid_loss,case_loss\nBI,2023,10,100,200\nPD,2023,30,200,400\n" + (
        "\n".join(rows)
    )


def test_a_line_whose_name_starts_with_total_is_kept_unless_it_is_a_sum(read):
    study = read(by_line("Total Loss Protection,2023,7,50,60"))
    assert study.calendar("paid_ulae", "line")["Total Loss Protection", 2023] == 7
    assert "is kept" in study.said("total_rows", "warning")
    study = read(by_line("Total Motor,2023,40,300,600", "GL,2023,1,2,3"))
    assert (sum(study.calendar("paid_ulae", "line").values()), study.warnings) == (41, [])
    study = read(by_line("Total Motor,2023,45,350,650"))
    assert sum(study.calendar("paid_ulae", "line").values()) == 40
    assert "left out as a total" in study.said("total_rows", "warning")
    assert "taken as a total" in read("line,year,paid_ulae\nTotal Cover,2023,1\n").warnings[0]


@pytest.mark.parametrize("more", [0, 12])
def test_a_line_that_is_the_sum_of_others_is_a_warning(read, more):
    others = [f"L{n},2023,1000,{9000 + n},7000" for n in range(more)]
    study = read(by_line("Countrywide,2023,40,300,600", *others))
    assert "Countrywide equals the sum of BI, PD" in study.said("total_rows", "warning")
    assert read(by_line("GL,2023,40,300,700", *others)).warnings == []


@pytest.mark.parametrize("corner", ["Year", None])
def test_policy_years_in_a_title_are_asked_about(read, refused, corner):
    book = {"t.xlsx": {"S": triangle("Paid Loss by Underwriting Year", corner=corner)}}
    header = corner or "A (no header)"
    assert f'"{header}" = "accident_year"' in str(refused(book))
    assert read(book, columns={header: "accident_year"}).experience("paid_loss")[2022, 2023] == 150


def test_the_remedy_for_a_sheet_of_stacked_triangles_names_the_sheet(read, refused):
    sheets = {
        name: [*triangle("Paid Loss", first), [], *triangle("Case Loss", first)]
        for name, first in (("East", 100), ("West", 120))
    }
    said = str(refused({"t.xlsx": sheets}))
    assert 'sheets."West"]\n    line = "West"' in said
    lines = {"t.xlsx": {"sheets": {name: {"line": name} for name in sheets}}}
    study = read({"t.xlsx": sheets}, files=lines)
    assert study.experience("case_loss", "line")["West", 2022, 2022] == 120


def test_our_own_results_are_passed_over(read):
    subtitle = ["Acme. Valued at 31 December 2023. Undiscounted"]
    book = {
        "Summary": [["Loss adjustment expense reserves"], subtitle],
        "Reconciliation": [["Methods"], subtitle, ["Year", "Paid ULAE"], [2023, 999]],
        "Added": [["Year", "Paid ULAE"], [2022, 16]],
    }
    reserves = "as_of,company,line,basis,expense,method,status,reserve,reason\n2023,a,b,,,,,5,\n"
    study = read({"l.csv": LEDGER, "sent.xlsx": book, "old.csv": reserves})
    assert study.calendar("paid_ulae") == {2022: 16, 2023: 19}
    assert study.said("file_not_used", "info").count("earlier run") == 2


def test_fiscal_years_of_two_digits(read):
    assert read("Fiscal Year,ULAE\nFY21,10\nFY 22,16\n").calendar("paid_ulae") == {
        2021: 10,
        2022: 16,
    }


def test_a_row_of_units_under_the_headers(read):
    study = read("Year,Paid ULAE,Paid Loss\n,$,$000\n2023,9000,100\n")
    assert study.calendar("paid_ulae") == {2023: 9000}
    assert study.calendar("paid_loss") == {2023: 100_000}


def test_misnamed_settings_are_a_warning(read):
    study = read({"l.csv": LEDGER, "ulae.toml.txt": "units = 1000\n"})
    assert "must be named ulae.toml" in study.said("file_not_used", "warning")


def test_a_table_of_something_else_below_ours_is_not_read_as_more_of_it(refused):
    text = "Calendar Year,Paid ULAE\n2022,1\n2023,2\n\nOffice,Staff\n2024,30\n"
    assert {problem.row for problem in refused({"a.csv": text}).problems} == {5}


def test_an_error_in_place_of_an_age_does_not_lose_its_column(refused):
    text = "Paid Loss\nAccident Year,#DIV/0!,24,36\n2022,70,130,170\n2023,75,139,\n2024,80,,\n"
    assert "#DIV/0!" in [problem.value for problem in refused({"a.csv": text}).problems]


@pytest.mark.parametrize(("answer", "case"), [(0, 300), (1, 550)])
def test_a_prior_row_beneath_the_total_is_asked_about(read, refused, answer, case):
    text = "As of 12/31/2024\nAY,Case Reserve,IBNR\n2023,100,20\n2024,200,70\nTotal,300,90\n"
    study = {"a.csv": f"{text}Prior,250,80\nChange,50,10\n"}
    (problem,) = refused(study).problems
    # A range does not take the title above it, so it is told its valuation.
    found = read(study, **tomllib.loads(f"{problem.answers[answer].lines}\nvaluation_year = 2024"))
    assert sum(found.experience("case_loss").values()) == case


def test_a_valuation_a_generation_after_the_rest_holds_the_ultimates(read):
    rows = "2023,2023,100\n2023,2024,150\n2024,2024,110\n2023,2050,180\n2024,2050,200\n"
    found = read({"a.csv": f"accident_year,valuation_year,Reported Loss\n{rows}"})
    assert found.experience("ultimate_loss") == {(2023, 2024): 180, (2024, 2024): 200}

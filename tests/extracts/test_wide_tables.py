"""Triangles and ledgers with ages or years across the top."""

from datetime import date

import pytest

from ulae_pipeline.model.keys import PRIOR

BODY = "2021,100,150,170\n2022,110,160,\n2023,120,,\n"
TRIANGLE = "AY,12,24,36\n" + BODY
PAID = {
    (2021, 2021): 100,
    (2021, 2022): 150,
    (2021, 2023): 170,
    (2022, 2022): 110,
    (2022, 2023): 160,
    (2023, 2023): 120,
}


def grid(title, first=100):
    return [[title], ["AY", 12, 24], [2022, first, first + 50], [2023, first + 10]]


@pytest.mark.parametrize(
    "table",
    [
        TRIANGLE,
        ",12,24,36\n" + BODY,
        "Origin,1,2,3\n" + BODY,
        "Origin,0,1,2\n" + BODY,
        "AY \\ Age,12 months,24 months,36 months\n" + BODY,
        "Accident,Months of development\nYear,12,24,36\n" + BODY,
        "Accident Year,Months of development\n,12,24,36\n" + BODY,
        "AY,12,24,36\n2021,100,150,170\n2022,110,160\n2023,120\n",
        "AY,12,24,36\n2021,100,150,170\n2022,110,160,-\n2023,120,0,0\n",
        "AY,12,24,36\n2021,100,150,170\n2022,110,160,XXX\n2023,120,#N/A,#N/A\n",
        TRIANGLE + "Total,330,310,170\nAverage,110,155,170\n",
        TRIANGLE + "\nAY,12-24,24-36\n2021,1.5,1.133\n2022,1.455,\nSelected,1.48,1.13\n",
        "AY,2021,2022,2023\n2021,100,150,170\n2022,XXX,110,160\n2023,0,-,120\n",
        "AY,2021,2022,2023,2024\n2021,100,150,170,0\n2022,,110,160,0\n2023,,,120,0\n",
        "AY,12/31/2023,12/31/2022,12/31/2021\n2021,170,150,100\n2022,160,110,\n2023,120,,\n",
        "Age,2021,2022,2023\n12,100,110,120\n24,150,160,\n36,170,,\n",
        "Valuation,2021,2022,2023\n2021,100,,\n2022,150,110,\n2023,170,160,120\n",
    ],
)
def test_layouts_of_one_triangle(read, table):
    study = read("Paid Losses\n" + table)
    assert study.experience("paid_loss") == PAID
    assert study.extracts.latest_year == 2023
    assert study.warnings == []


def test_each_figure_keeps_its_row_and_column(read, refused):
    rows = read("Paid Loss\n" + TRIANGLE).extracts.experience_rows.set_index("paid_loss")
    assert rows.loc[160, ["source_row", "source_column"]].tolist() == [4, "24"]
    (problem,) = refused("Paid Loss\n" + TRIANGLE.replace("160", "16O")).problems
    assert (problem.row, problem.column, problem.value) == (4, "24", "16O")


def test_true_zeros_stay_and_gaps_stay_missing(read):
    text = "Case reserves\nAY,12,24,36,48\n2020,9,,-2,0\n2021,0,0,0,\n2023,0,,,\n"
    zeros = dict.fromkeys([(2020, 2023), (2021, 2021), (2021, 2022), (2021, 2023), (2023, 2023)], 0)
    assert read(text).experience("case_loss") == {(2020, 2020): 9, (2020, 2022): -2, **zeros}


def test_balances_that_run_off_to_zero_are_not_padding(read):
    study = read("Case reserves\nAY,2021,2022,2023\n2021,9,4,0\n2022,,5,0\n")
    assert study.experience("case_loss")[2022, 2023] == 0


def test_a_completed_square_does_not_move_the_valuation(read):
    square = "AY,12,24\n2022,100,150\n2023,110,165\n"
    study = read("Paid loss\n" + square)
    assert study.extracts.latest_year == 2023
    assert "projections" in study.said("future_cells", "warning")
    assert (2023, 2024) not in read("Paid loss as of 12/31/2023\n" + square).experience("paid_loss")


def test_triangles_one_to_a_sheet_stacked_and_side_by_side(read):
    beside = [
        [*left, *[None] * (4 - len(left)), *right]
        for left, right in zip(grid("Paid ALAE", 10), grid("Reported Claim Counts", 5), strict=True)
    ]
    stacked = [*grid("Cumulative Paid Loss"), [], *grid("Case Reserves", 300)]
    ratios = [[], ["Paid to Reported Ratios"], ["AY", 12, 24], [2022, 0.3, 0.4], [2023, 0.3]]
    study = read({"t.xlsx": {"Loss": stacked + ratios, "More": beside, "IBNR": grid(None, 700)}})
    firsts = {
        "paid_loss": 100,
        "case_loss": 300,
        "paid_dcc": 10,
        "reported_claims": 5,
        "ibnr_loss": 700,
    }
    assert {name: study.experience(name)[2022, 2022] for name in firsts} == firsts
    assert "Paid to Reported Ratios" in study.said("table_not_used")


def test_sheets_named_for_lines_and_their_total(read):
    sheets = {
        "Workers Comp": grid("Paid Loss"),
        "GL": grid("Paid Loss", 200),
        "Total": grid("Paid Loss", 300),
    }
    paid = read({"t.xlsx": sheets}).experience("paid_loss", "line")
    assert {key[0]: value for key, value in paid.items() if key[2] == 2022} == {
        "Workers Comp": 100,
        "GL": 200,
    }


def test_sheets_with_other_names_need_their_lines_set(read, refused):
    book = {"t.xlsx": {"East": grid("Paid Loss"), "West": grid("Paid Loss", 200)}}
    assert 'sheets."West"' in str(refused(book))
    sheets = {name: {"line": name} for name in ("East", "West")}
    assert (
        read(book, files={"t.xlsx": {"sheets": sheets}}).experience("paid_loss", "line")[
            "West", 2022, 2022
        ]
        == 200
    )


def test_keys_and_measures_down_the_side(read):
    text = "LOB,Measure,AY,12,24\nAuto,Paid loss,2022,1,2\nAuto,Case,2022,3,4\nGL,Case,2022,5,6\n"
    assert read(text).experience("case_loss", "line")["GL", 2022, 2023] == 6


@pytest.mark.parametrize("title", ["", "Incurred Losses\n", "Paid and Reported Loss\n"])
def test_an_unclear_triangle_asks_for_its_measure(read, refused, title):
    assert "measure =" in str(refused(title + TRIANGLE))
    study = read(title + TRIANGLE, files={"t.csv": {"measure": "reported_loss"}})
    assert study.experience("reported_loss") == PAID


def test_a_setting_can_name_one_of_several_stacked_tables(read):
    book = {"t.xlsx": {"s": [*grid("Paid Loss"), [], *grid("Incurred Loss", 300)]}}
    files = {"t.xlsx": {"titles": {"incurred": {"measure": "reported_loss"}}}}
    assert read(book, files=files).experience("reported_loss")[2022, 2022] == 300


def test_increments_are_read_as_such_or_asked_about(read, refused):
    table = "AY,12,24,36\n2021,100,50,-5\n2022,110,50,\n2023,120,,\n"
    assert "cumulative = false" in str(refused("Paid Loss\n" + table))
    for study in (
        read("Incremental Paid Loss\n" + table),
        read("Paid Loss\n" + table, cumulative=False),
    ):
        assert study.experience("paid_loss_in_year")[2021, 2023] == -5
        assert "paid_loss" not in study.extracts.experience_rows


@pytest.mark.parametrize(
    "table",
    [
        "AY,3,6,9\n" + BODY,
        "AY,12,24,33\n" + BODY,
        "AY,2023-06-30,2023-09-30,2023-12-31\n" + BODY,
        "AY,1,2,3,4,5\n2022,1,2,3,4,5\n2023,1,,,,\n",
    ],
)
def test_ages_must_be_twelve_months_apart(refused, table):
    assert "not twelve months apart" in str(refused("Paid loss\n" + table))


def test_ages_of_6_and_18_months_are_a_june_valuation(read):
    study = read("Paid loss\nAY,6,18,30\n" + BODY)
    assert (study.experience("paid_loss"), study.extracts.year_end) == (PAID, "06-30")


def test_a_prior_row_needs_a_year_to_count_ages_from(read, refused):
    labelled = "Paid loss\n" + TRIANGLE.replace("2021", "2021 & Prior")
    assert read(labelled).experience("paid_loss")[PRIOR, 2023] == 170
    assert "& Prior" in str(refused("Paid loss\n" + TRIANGLE.replace("2021", "Prior")))


def test_a_mistyped_age_or_year_is_refused(refused):
    assert refused("Paid loss\nAY,12,2A,36\n" + BODY).problems[0].value == "2A"
    assert refused("Paid loss\n" + TRIANGLE.replace("2022", "2O22")).problems[0].value == "2O22"


def test_a_ledger_with_years_across_the_top(read):
    rows = [
        [None, date(2022, 12, 31), date(2023, 12, 31)],
        ["Paid ULAE", 9, 11],
        ["Paid losses", 90, 100],
        ["Ratio", 0.1, 0.11],
    ]
    study = read({"t.xlsx": {"s": rows}})
    assert study.calendar("paid_ulae") == {2022: 9, 2023: 11}
    assert study.calendar("paid_loss") == {2022: 90, 2023: 100}


def test_a_ledger_of_one_measure_by_line(read):
    study = read("A&O paid\nLine,2022,2023,Total\nAuto,1,2,3\nGL,3,4,7\nTotal,4,6,10\n")
    expected = {("Auto", 2022): 1, ("Auto", 2023): 2, ("GL", 2022): 3, ("GL", 2023): 4}
    assert study.calendar("paid_ulae", "line") == expected


def test_the_name_of_a_study_is_not_the_name_of_a_measure(read, refused):
    study = read({"t.xlsx": {"Paid Loss": grid("2023 ULAE Reserve Review")}})
    assert study.experience("paid_loss")[2022, 2022] == 100
    assert "measure =" in str(refused({"t.xlsx": {"Paid Loss": grid("Exhibit 2: Case reserves")}}))


def test_a_premium_column_is_not_the_triangles_title(read):
    study = read("Paid Loss\nAY,Earned Premium,12,24\n2022,500,100,150\n2023,600,110,\n")
    assert study.experience("paid_loss")[2022, 2023] == 150
    assert "Earned Premium" in study.said("column_not_used", "warning")


def test_a_title_may_stand_in_the_corner(read):
    study = read(f"Paid Loss,12,24,36\n{BODY}\nCase Reserves,12,24,36\n{BODY}")
    assert study.experience("paid_loss") == study.experience("case_loss") == PAID


def test_policy_years_are_not_taken_for_accident_years(read, refused):
    text = "Paid Loss\nPolicy Year,12,24,36\n" + BODY
    assert "need accident or report years" in str(refused(text))
    assert read(text, columns={"Policy Year": "accident_year"}).experience("paid_loss") == PAID


def test_a_dash_inside_a_cumulative_triangle_is_zero_with_a_warning(read):
    study = read("Paid Loss\n" + TRIANGLE.replace("100", "-"))
    assert study.experience("paid_loss")[2021, 2021] == 0
    assert "rows 3" in study.said("dashes", "warning")


def test_lines_or_categories_across_the_top(read, refused):
    study = read("Paid ULAE\nYear,Auto,GL,Total\n2023,2,3,5\n")
    assert study.calendar("paid_ulae", "line") == {("Auto", 2023): 2, ("GL", 2023): 3}
    text = "Paid ULAE\nYear,Salaries,Rent\n2023,7,3\n"
    assert "across =" in str(refused(text))
    study = read(text, files={"t.csv": {"across": "category"}})
    assert study.calendar("paid_ulae", "category") == {("Rent", 2023): 3, ("Salaries", 2023): 7}


def test_the_measure_may_follow_the_studys_name(read):
    assert read("ULAE Reserve Study - Paid Loss\n" + TRIANGLE).experience("paid_loss") == PAID


@pytest.mark.parametrize(
    "title", ["Paid Loss Adjustment Expense", "Paid Loss & Expense", "Paid LAE"]
)
def test_expense_of_no_stated_kind_is_not_loss(refused, title):
    assert "measure" in str(refused(f"{title}\n{TRIANGLE}"))


def test_a_title_that_only_says_paid_among_unknown_words_is_a_warning(read):
    assert "taken as paid_loss" in read("Commissions paid\n" + TRIANGLE).said("read_as", "warning")
    assert read("Auto Paid 2023\n" + TRIANGLE).warnings == []

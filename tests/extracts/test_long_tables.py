"""Experience and calendar tables with a row for each key."""

import pandas as pd
import pytest

from ulae_pipeline.model.keys import ALL, PRIOR

EXPERIENCE = "accident_year,valuation_year,paid_loss\n"


def test_figures_keep_their_place_and_a_blank_is_missing(read):
    study = read("AY,As of,Paid Loss,O/S,IBNR\nPrior,2023,5,,\n2022,2023,0,7,\n")
    rows = study.extracts.experience_rows
    assert study.experience("paid_loss") == {(PRIOR, 2023): 5, (2022, 2023): 0}
    assert study.experience("case_loss") == {(2022, 2023): 7}
    assert "ibnr_loss" not in rows
    assert rows[["company", "line", "origin", "source_row"]].values.tolist() == [
        [ALL, ALL, "accident", 2],
        [ALL, ALL, "accident", 3],
    ]
    assert ["case_loss", "O/S"] in study.extracts.source_columns[
        ["column", "header"]
    ].values.tolist()


def test_synonyms(read):
    headers = {
        "A&O Paid": "paid_ulae",
        "Paid ALAE": "paid_dcc",
        "CumPaidLoss": "paid_loss",
        "Paid Loss & ALAE": "paid_loss_and_dcc",
        "Incremental Paid Losses": "paid_loss_in_year",
        "Case Incurred": "reported_loss",
        "DCC Case Reserves": "case_dcc",
        "Bulk & IBNR": "ibnr_loss",
        "Unpaid Adjusting and Other Expense": "carried_ulae",
        "# Claims Reported": "reported_claims",
        "Outstanding Claim Count": "open_claims",
        "Net Earned Premium": "earned_premium",
    }
    figures = range(100, 100 + len(headers))
    text = f"Accident Yr,Eval Year,{','.join(headers)}\n2023,2023,{','.join(map(str, figures))}\n"
    row = read(text).extracts.experience_rows.iloc[0]
    assert [row[name] for name in headers.values()] == list(figures)


def test_lookalike_columns_are_not_used_and_a_near_miss_is_a_warning(read):
    study = read("year,paid_ulae,Paid Loss Ratio,Ceded Paid Loss,paid_los,Memo\n2023,1,2,3,4,x\n")
    assert "paid_loss" not in study.extracts.calendar_rows
    (warning,) = study.warnings
    assert '"paid_los" = "paid_loss"' in warning
    assert "Memo" in study.said("column_not_used", "info")


def test_a_column_map_settles_the_rest(read):
    columns = {"Jahr": "calendar_year", "kosten": "paid_ulae", "Paid": "ignore"}
    study = read("Jahr,Kosten,Paid\n2023,5,6\n", columns=columns)
    assert study.calendar("paid_ulae") == {2023: 5}
    assert "paid_loss" not in study.extracts.calendar_rows


@pytest.mark.parametrize(
    ("headers", "unclear"),
    [("Paid,Incurred", "Incurred"), ("Paid Claims,Reported Claims", "Reported Claims")],
)
def test_an_ambiguous_header_is_asked_about(read, refused, headers, unclear):
    text = f"AY,Valuation,{headers}\n2023,2023,50,80\n"
    assert f'"{unclear}" = "reported_loss"' in str(refused(text))
    study = read(text, columns={unclear: "reported_loss"})
    assert study.experience("reported_loss") == {(2023, 2023): 80}


def test_two_columns_for_one_measure_are_refused(refused):
    assert "Both" in str(refused("year,Net Paid Loss,Gross Paid Loss\n2023,5,6\n"))


def test_reported_loss_and_dcc_becomes_a_case_reserve(read):
    study = read("AY,Valuation,Paid Loss & ALAE,Reported Loss & ALAE\n2023,2023,50,80\n")
    assert study.experience("case_loss_and_dcc") == {(2023, 2023): 30}


def test_an_exhibit_with_titles_stacked_headers_totals_and_footnotes(read):
    rows = [
        [None, "Synthetic Mutual"],
        [None, "Line of business:", "Auto"],
        [],
        [None, "Calendar", None, "Paid", None, "Ceded"],
        [None, "Year", None, "Loss", "ULAE", "Paid Loss"],
        [None, "(1)", None, "(2)", "(3)", "(4)"],
        [None, 2022, None, 1000, 90, 400],
        [],
        [None, "2023*", None, "$1,100", " - ", 410],
        [None, "Total", None, 2100, 90, 810],
        [None, "(2)", None, "From the ledger, 2023 edition"],
    ]
    study = read({"t.xlsx": {"Exhibit 1": rows}})
    assert study.calendar("paid_loss", "line") == {("Auto", 2022): 1000, ("Auto", 2023): 1100}
    assert study.calendar("paid_ulae") == {2022: 90, 2023: 0}
    assert study.warnings == []


def test_a_title_says_what_a_bare_paid_column_is_of(read, refused):
    assert read("ULAE\nYear,Paid\n2023,5\n").calendar("paid_ulae") == {2023: 5}
    assert "paid_ulae or paid_loss" in str(refused("ULAE study\nYear,Paid\n2023,5\n"))
    assert read("ULAE study\nYear,Paid,ULAE\n2023,50,5\n").calendar("paid_loss") == {2023: 50}


def test_measures_named_in_a_column(read):
    study = read("year,metric,value\n2023,Paid ULAE,5\n2023,Paid loss,60\n2023,Rent,9\n")
    assert (study.calendar("paid_ulae"), study.calendar("paid_loss")) == ({2023: 5}, {2023: 60})
    assert "Rent" in study.said("column_not_used")


def test_all_problems_are_listed_with_their_places(refused):
    error = refused(
        {
            "a.csv": EXPERIENCE + "2020.7,2021,1\n2021,2020,2\n2021,2021,inf\n",
            "b.parquet": pd.DataFrame({"year": [2020.5], "paid_ulae": [float("inf")]}),
        }
    )
    assert {(each.file, each.row, each.column, each.value) for each in error.problems} == {
        ("a.csv", 2, "accident_year", "2020.7"),
        ("a.csv", 3, "valuation_year", "2020"),
        ("a.csv", 4, "paid_loss", "inf"),
        ("b.parquet", 1, "year", "2020.5"),
        ("b.parquet", 1, "paid_ulae", "inf"),
    }


def test_problems_of_one_kind_are_capped_with_a_count(refused):
    problems = refused("year,paid_ulae\n" + "".join(f"{1990 + n},x\n" for n in range(30))).problems
    assert len(problems) == 9
    assert "22 more" in problems[-1].message


def test_a_table_without_its_years_is_refused(refused):
    assert "acident_year" in str(refused("acident_year,valuation_year,paid_loss\n2020,2020,1\n"))


def test_a_single_diagonal_needs_its_valuation(read, refused):
    table = "AY,paid_loss\n2022,9\n2023,4\n"
    expected = {(2022, 2023): 9, (2023, 2023): 4}
    assert "valuation_year" in str(refused(table))
    assert read("Valued as of December 31, 2023\n" + table).experience("paid_loss") == expected
    assert (
        read(table, files={"t.csv": {"valuation_year": 2023}}).experience("paid_loss") == expected
    )


def test_report_years_are_marked(read):
    rows = read("Created Year,Age,case_loss\n2022,24,9\n").extracts.experience_rows
    assert rows[["origin", "valuation_year"]].values.tolist() == [["report", 2023]]


def test_a_june_year_end_keeps_its_date(read, refused):
    june = EXPERIENCE + "2022,6/30/2022,1\n2022,6/30/2023,2\n"
    assert read(june).extracts.year_end == "06-30"
    assert "12-31" in str(refused({"a.csv": june, "b.csv": "year,paid_ulae\n2023-12-31,1\n"}))


def test_fiscal_years_given_by_their_first_day(read):
    study = read(EXPERIENCE + "2021-07-01,2022-06-30,1\n2021-07-01,2023-06-30,2\n")
    assert study.experience("paid_loss") == {(2022, 2022): 1, (2022, 2023): 2}


@pytest.mark.parametrize(
    "rows",
    ["2022,2022-12-31,1\n2022,2023-09-30,2\n", "2018,2018,1\n2018,2020,2\n2018,2022,3\n"],
)
def test_valuations_must_be_twelve_months_apart(refused, rows):
    assert "not twelve months apart" in str(refused(EXPERIENCE + rows))


def test_total_rows_are_never_segments(read):
    study = read(
        "company,line,year,paid_loss\nA,Auto,2023,10\nA,GL,2023,20\nA,Total,2023,30\n"
        "B,Auto,2023,5\nB,B Total,2023,5\nAll companies,Auto,2023,15\nGrand total,,,35\n"
    )
    expected = {("A", "Auto", 2023): 10, ("A", "GL", 2023): 20, ("B", "Auto", 2023): 5}
    assert study.calendar("paid_loss", "company", "line") == expected
    assert study.warnings == []


def test_a_figure_given_only_in_total_is_company_wide_and_a_gap_is_a_warning(read):
    study = read("line,year,paid_loss,paid_ulae\nAuto,2023,100,\nGL,2023,200,\nTotal,2023,350,30\n")
    assert study.calendar("paid_ulae", "line") == {(ALL, 2023): 30}
    assert study.calendar("paid_loss", "line") == {("Auto", 2023): 100, ("GL", 2023): 200}
    assert "rows 4" in study.said("total_rows", "warning")


def test_a_last_row_without_a_year_is_a_total_only_if_it_adds_up(read, refused):
    assert len(read("year,paid_ulae\n2022,10\n2023,20\n,30\n").extracts.calendar_rows) == 2
    assert refused("year,paid_ulae\n2022,10\n2023,20\n,25\n").problems[0].row == 4


def test_labels_written_once_for_a_group_are_filled_down(read, refused):
    study = read("line,year,paid_ulae\nAuto,2022,1\n,2023,2\nGL,2022,3\n,2023,4\n")
    assert study.calendar("paid_ulae", "line")["GL", 2023] == 4
    assert "blank" in str(refused("line,year,paid_ulae\nAuto,2021,1\nAuto,2022,1\n,2023,2\n"))


def test_categories_hold_ulae_alone(read):
    study = read(
        "year,category,paid_ulae,paid_loss\n2023,Salaries,7,100\n2023,Rent,3,100\n2023,Total,10,\n"
    )
    assert study.calendar("paid_ulae", "category") == {("Rent", 2023): 3, ("Salaries", 2023): 7}
    assert study.calendar("paid_loss", "category") == {("", 2023): 100}


def test_two_equal_postings_are_neither_added_nor_merged_unasked(read, refused):
    ledger = "year,paid_ulae\n2023,5\n2023,5\n"
    assert "repeated_rows" in str(refused(ledger))
    for choice, paid in (("add", 10), ("once", 5)):
        study = read(ledger, files={"t.csv": {"repeated_rows": choice}})
        assert study.calendar("paid_ulae") == {2023: paid}


def test_a_copied_experience_row_counts_once_unless_a_column_tells_them_apart(read, refused):
    assert read(EXPERIENCE + "2023,2023,5\n" * 2).experience("paid_loss") == {(2023, 2023): 5}
    by_state = "state," + EXPERIENCE + "TX,2023,2023,5\nOK,2023,2023,5\n"
    assert "differ in state" in str(refused(by_state))


def test_a_text_row_amid_the_data_is_refused(refused):
    assert refused(EXPERIENCE + "2022,2022,1\nsee,the,memo\n2022,2023,2\n").problems[0].row == 3


def test_a_heading_says_what_a_bare_ulae_column_is(read):
    assert read("Reserves\n\nYear,ULAE\n2023,5\n").calendar("carried_ulae") == {2023: 5}
    assert read("Paid\n\nYear,Loss,ULAE\n2023,50,5\n").calendar("paid_loss") == {2023: 50}


def test_plain_years_beside_one_valuation_are_asked_about(refused):
    text = "Year,As of,paid_ulae\n2022,2023,1\n2023,2023,2\n"
    assert "accident years or calendar years" in str(refused(text))


def test_a_company_may_be_called_like_a_header(read):
    study = read("company,year,paid_ulae\nAX,2023,5\nAY,2023,12\nCY,2023,24\n")
    assert list(study.calendar("paid_ulae", "company").values()) == [5, 12, 24]


def test_a_company_with_only_a_total_keeps_it(read):
    study = read("company,line," + EXPERIENCE + "A,Auto,2023,2023,1\nB,Total,2023,2023,2\n")
    assert study.experience("paid_loss", "company", "line")["B", ALL, 2023, 2023] == 2


def test_a_budget_is_a_warning(read):
    assert "used as actual" in read({"budget.csv": "year,paid_ulae\n2024,5\n"}).said(
        "read_as", "warning"
    )

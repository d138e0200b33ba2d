"""The figures settle what the words leave open, and stop what they contradict."""

import pytest

from tests.extracts.books import (
    CASE,
    IBNR,
    PAID,
    REPORTED,
    ULTIMATE,
    added,
    cells,
    following,
    latest,
    long_table,
    movements,
    scaled,
    text,
    triangle,
)

UNPAID = added(CASE, IBNR)
COUNTS = {2021: [50, 58, 60, 60], 2022: [52, 61, 63], 2023: [55, 64], 2024: [57]}


@pytest.mark.parametrize(
    ("columns", "measure", "book"),
    [
        (
            {"Paid": PAID, "Incurred": REPORTED, "IBNR": IBNR, "Ultimate": ULTIMATE},
            "reported_loss",
            REPORTED,
        ),
        ({"Paid": PAID, "Loss Reserves": CASE, "Case Incurred": REPORTED}, "case_loss", CASE),
        ({"Reported Loss": REPORTED, "Reserves": IBNR, "Ult Loss": ULTIMATE}, "ibnr_loss", IBNR),
        (
            {"Paid": PAID, "O/S": CASE, "Unpaid Loss": UNPAID, "Ultimate": ULTIMATE},
            "ibnr_loss",
            IBNR,
        ),
        (
            {"Paid": PAID, "Reserves": CASE, "IBNR": IBNR, "Total Incurred": ULTIMATE},
            "case_loss",
            CASE,
        ),
        ({"Paid Loss": PAID, "Case": CASE, "Reported Claims": REPORTED}, "reported_loss", REPORTED),
        ({"Reported": scaled(REPORTED, 0.0013)}, "reported_loss", scaled(REPORTED, 0.0013)),
        (
            {"Paid": movements(PAID), "Case": CASE, "Reported Loss": REPORTED},
            "paid_loss_in_year",
            movements(PAID),
        ),
    ],
)
def test_an_identity_settles_an_open_label(read, columns, measure, book):
    study = read(long_table(columns))
    assert study.experience(measure) == pytest.approx(cells(book))
    assert "is taken as" in study.said("settled_by_figures")


def test_tables_in_other_files_settle_it_too(read):
    books = {"Paid Loss": PAID, "Case Reserves": CASE, "IBNR": IBNR, "Incurred Losses": ULTIMATE}
    study = read({f"{n}.csv": triangle(*each) for n, each in enumerate(books.items())})
    assert study.experience("ultimate_loss") == cells(ULTIMATE)


def test_two_readings_that_both_add_up_are_asked_about_together(read, refused):
    table = long_table({"Paid": PAID, "Reserves": CASE, "Incurred": REPORTED})
    error = refused(table)
    assert {each.value for each in error.problems} == {"Reserves", "Incurred"}
    study = read(table, **following(error, "case_loss", "reported_loss"))
    assert study.experience("case_loss") == cells(CASE)


def test_reported_claims_beside_their_count_are_an_amount(read):
    study = read(long_table({"Reported Claims": REPORTED, "No. of Claims Reported": COUNTS}))
    assert study.experience("reported_loss") == cells(REPORTED)
    assert study.experience("reported_claims") == cells(COUNTS)


@pytest.mark.parametrize(
    ("title", "header", "settings"),
    [
        ("", "Case Reserve", {"cumulative": False}),
        ("Incremental activity", "Outstanding", {}),
        ("", "Change in Case Reserves", {"cumulative": False}),
        ("", "O/S Movement", {"cumulative": False}),
    ],
)
def test_movements_in_case_reserves_are_added_up(read, title, header, settings):
    table = long_table({"Paid Loss": movements(PAID), header: movements(CASE)}, title)
    assert read(table, **settings).experience("case_loss") == cells(CASE)


def test_balances_beside_increments_stay_balances(read):
    table = long_table({"Paid Loss": movements(PAID), "Case": CASE, "IBNR": IBNR})
    study = read(table, cumulative=False)
    assert (study.experience("case_loss"), study.experience("ibnr_loss")) == (
        cells(CASE),
        cells(IBNR),
    )
    assert study.warnings == []


def test_ibnr_beside_movements_in_case_is_asked_about(read, refused):
    columns = {"Paid Loss": PAID, "Case": CASE, "IBNR": IBNR}
    table = long_table({name: movements(book) for name, book in columns.items()})
    settings = following(refused(table, cumulative=False), "ibnr_loss_in_year")
    assert read(table, cumulative=False, **settings).experience("ibnr_loss") == cells(IBNR)


CONTRADICTIONS = {
    "movements as balances": (
        long_table({"Paid Loss": PAID, "case_loss": movements(CASE)}),
        "case_loss_in_year",
        "case_loss",
        CASE,
    ),
    "increments called cumulative": (
        triangle("Cumulative Paid Loss", movements(PAID) | {2023: [450, 200]}),
        "paid_loss_in_year",
        "paid_loss_in_year",
        movements(PAID) | {2023: [450, 200]},
    ),
    "an ultimate called reported": (
        long_table({"Paid": PAID, "Case": CASE, "Reported Loss": ULTIMATE}),
        "ultimate_loss",
        "ultimate_loss",
        ULTIMATE,
    ),
    "paid in thousands": (
        long_table({"Paid Loss": PAID, "Reported Loss": scaled(REPORTED, 1000)}),
        "thousands",
        "paid_loss",
        scaled(PAID, 1000),
    ),
    "paid in millions": (
        long_table({"Paid Loss": PAID, "O/S": scaled(CASE, 1e6)}),
        "millions",
        "paid_loss",
        scaled(PAID, 1e6),
    ),
    "case in thousands": (
        long_table({"Paid Loss": scaled(PAID, 1000), "Case": CASE}),
        "thousands",
        "case_loss",
        scaled(CASE, 1000),
    ),
    "reported in thousands": (
        long_table({"Paid Loss": scaled(PAID, 1000), "Case Incurred": REPORTED}),
        "thousands",
        "reported_loss",
        scaled(REPORTED, 1000),
    ),
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_a_contradiction_stops_the_run_and_either_answer_goes_on(read, refused, name):
    table, answer, measure, book = CONTRADICTIONS[name]
    error = refused(table)
    assert "do not fit their labels" in str(error)
    assert read(table, **following(error, answer)).experience(measure) == cells(book)
    assert len(read(table, **following(error, "as_labelled")).extracts.experience_rows) == 10


def test_a_ledger_in_two_units_is_stopped(read, refused):
    ledger = "calendar_year,paid_loss,case_loss\n2023,900,1400000\n2024,1000,1600000\n"
    study = read(ledger, **following(refused(ledger), "thousands"))
    assert study.calendar("paid_loss") == {2023: 900_000, 2024: 1_000_000}


SALVAGED = {2021: [900, 860, 820, 810], 2022: [950, 880, 850], 2023: [990, 930], 2024: [1000]}
OWED_BACK = {2021: [200, -15, -5, 0], 2022: [210, -12, -4], 2023: [220, -14], 2024: [230]}
RELEASED = {
    2021: [1500, 1200, 1050, 1000],
    2022: [1600, 1300, 1100],
    2023: [1700, 1200],
    2024: [1800],
}


@pytest.mark.parametrize(
    "columns",
    [
        {"Paid Loss": SALVAGED, "Case": OWED_BACK},
        {"Paid Loss": PAID, "Case": CASE, "IBNR": scaled(IBNR, -1)},
        {"Paid Loss": PAID, "Reported Loss": RELEASED},
        {"Paid Loss": scaled(PAID, 0.02), "Case": CASE, "IBNR": scaled(IBNR, 5)},
        {"Paid Loss": PAID, "Case": CASE, "Reported Loss": scaled(REPORTED, 1.01)},
    ],
)
def test_untidy_books_are_read_as_they_stand(read, columns):
    study = read(long_table(columns))
    assert (study.experience("paid_loss"), study.warnings) == (cells(columns["Paid Loss"]), [])


@pytest.mark.parametrize("title", ["", "Exhibit 4\n"])
def test_the_measure_setting_does_not_say_that_it_is_cumulative(read, refused, title):
    table = title + triangle("", movements(PAID))
    own = {"files": {"t.csv": {"measure": "paid_loss"}}}
    assert "cumulative = false" in str(refused(table, **own))


def by_year(*headers, title=""):
    books = {"Paid": PAID, "Outstanding": CASE, "IBNR": IBNR, "Case Incurred": REPORTED}
    rows = [[year, *(books[name][year][-1] for name in headers)] for year in PAID]
    return title + text([["Year", *headers], *rows])


@pytest.mark.parametrize("headers", [("Paid", "Outstanding", "IBNR"), ("Paid", "Case Incurred")])
def test_years_that_are_ever_less_paid_are_accident_years(read, refused, headers):
    study = read(by_year(*headers, title="Evaluated at 31 December 2024\n"))
    assert study.experience("paid_loss") == latest(PAID)
    table = by_year(*headers)
    settings = following(refused(table), '"accident_year"', "valuation_year")
    assert read(table, **settings).experience("paid_loss") == latest(PAID)


def test_a_dated_ledger_in_run_off_stays_a_ledger(read):
    ledger = "As of 12/31/2024\nYear,Paid Loss,Case\n2022,900,2000\n2023,700,1400\n2024,400,1000\n"
    assert read(ledger).calendar("case_loss")[2024] == 1000


@pytest.mark.parametrize(
    ("header", "value"),
    [("Basis", "Policy Year"), ("Year Type", "UW"), ("View", "Underwriting yr")],
)
def test_policy_years_named_in_a_column_are_asked_about(read, refused, header, value):
    table = f"{header},Year,Age,Paid Loss\n{value},2023,12,5\n{value},2023,24,9\n"
    error = refused(table)
    assert "policy years" in str(error)
    assert read(table, **following(error, "accident_year")).experience("paid_loss")[2023, 2024] == 9


@pytest.mark.parametrize(
    "counts",
    [
        "Open Claims\n2023,2024,9,,0\n2024,2024,5,7,2",
        "Claims Closed,Claims Reported\n2023,2024,9,,4,4\n2024,2024,5,7,1,3",
    ],
)
def test_closed_claims_hold_no_reserve(read, counts):
    study = read(f"AY,Valuation,Paid Loss,Case,{counts}\n")
    assert study.experience("case_loss") == {(2023, 2024): 0, (2024, 2024): 7}


def test_a_blank_reserve_beside_open_claims_stays_missing(read):
    study = read("AY,Valuation,Case,Open Claims\n2023,2024,,1\n2024,2024,7,2\n")
    assert study.experience("case_loss") == {(2024, 2024): 7}


@pytest.mark.parametrize(
    ("columns", "answer", "measure", "book"),
    [
        ({"Paid Loss": PAID, "Case": CASE, "IBNR": movements(IBNR)}, "_in_year", "ibnr_loss", IBNR),
        (
            {"Paid": PAID, "Case": CASE, "Ultimate": scaled(ULTIMATE, 1000)},
            "thousands",
            "case_loss",
            scaled(CASE, 1000),
        ),
        (
            {"Paid Loss": scaled(PAID, 1000), "Paid ALAE": scaled(PAID, 0.1)},
            "thousands",
            "paid_dcc",
            scaled(PAID, 100),
        ),
    ],
)
def test_one_answer_mends_a_table_of_several_columns(read, refused, columns, answer, measure, book):
    table = long_table(columns)
    study = read(table, **following(refused(table), answer))
    assert study.experience(measure) == pytest.approx(cells(book))


def test_accident_years_across_the_top_are_asked_about(read, refused):
    rows = [[name, *latest(book).values()] for name, book in (("Paid Loss", PAID), ("Case", CASE))]
    table = text([["As of 12/31/2024"], ["Item", *PAID], *rows])
    study = read(table, **following(refused(table), "accident_year"))
    assert study.experience("case_loss") == latest(CASE)


def test_a_column_that_says_incremental_on_every_row(read):
    table = "Type,AY,Age,Paid Loss\nIncremental,2023,12,5\nIncremental,2023,24,9\n"
    assert read(table).experience("paid_loss_in_year")[2023, 2024] == 9

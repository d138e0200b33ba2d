"""A reserve may be a balance or a movement, and may be case reserves or all that is unpaid."""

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
# A long-tailed book, whose payments are still high and whose reserves are still being built.
SLOW = {2021: [200, 300, 280, 250], 2022: [210, 320, 290], 2023: [220, 330], 2024: [240]}
BUILT = {2021: [900, 1600, 2100, 2200], 2022: [950, 1700, 2150], 2023: [980, 1750], 2024: [990]}
PEAKED = BUILT | {2021: [900, 1600, 2100, 1800]}


@pytest.mark.parametrize("book", [BUILT, PEAKED])
@pytest.mark.parametrize(
    ("title", "settings"), [("Incremental amounts", {}), ("", {"cumulative": False})]
)
def test_movements_that_are_mostly_positive_are_asked_about(read, refused, book, title, settings):
    table = long_table({"Paid Loss": SLOW, "Case Reserve": movements(book)}, title)
    error = refused(table, **settings)
    for answer, case in (('"case_loss_in_year"', book), ('"case_loss"', movements(book))):
        study = read(table, **settings, **following(error, answer))
        assert study.experience("case_loss") == cells(case)


def test_a_triangle_in_a_study_of_increments_is_asked_about(read, refused):
    files = {"p.csv": triangle("Paid Loss", SLOW), "c.csv": triangle("Case", movements(BUILT))}
    settings = following(refused(files, cumulative=False), "case_loss_in_year")
    assert read(files, cumulative=False, **settings).experience("case_loss") == cells(BUILT)


def test_a_reserve_that_is_taken_down_as_payments_end_is_asked_about(refused):
    table = long_table({"Paid Loss": movements(PAID), "Case": movements(PEAKED)})
    assert "case_loss_in_year" in str(refused(table, cumulative=False))


@pytest.mark.parametrize(
    "columns",
    [
        {"paid_loss_in_year": SLOW, "case_loss": BUILT},
        {"Paid Loss": SLOW, "Ending Case Reserve": BUILT},
        {"Paid Loss": SLOW, "Case Balance": BUILT},
        {"Paid Loss": movements(PAID), "Case": BUILT},
    ],
)
def test_words_or_figures_that_show_a_balance_need_no_question(read, columns):
    study = read(long_table(columns), cumulative=False)
    assert (study.experience("case_loss"), study.warnings) == (cells(BUILT), [])


def diagonal(columns):
    rows = [[year, *(book[year][-1] for book in columns.values())] for year in PAID]
    return text([["As of 12/31/2024"], ["AY", *columns], *rows])


@pytest.mark.parametrize("layout", [long_table, diagonal])
@pytest.mark.parametrize("header", ["Outstanding", "O/S Losses"])
def test_outstanding_that_is_ultimate_less_paid_is_not_taken_for_case(read, layout, header):
    study = read(layout({"Paid": PAID, header: UNPAID, "Ultimate": ULTIMATE}))
    assert study.extracts.experience_rows.filter(["case_loss"]).dropna().empty
    assert "case reserves and IBNR together" in study.said("settled_by_figures")
    assert "nothing splits them" in study.said("column_not_used", "warning")


def test_ibnr_beside_it_leaves_the_case_reserves(read):
    table = long_table({"Paid": PAID, "Outstanding": UNPAID, "IBNR": IBNR, "Ultimate": ULTIMATE})
    assert read(table).experience("case_loss") == cells(CASE)


NEWEST_ONLY = scaled(IBNR, 0) | {2024: [360]}


@pytest.mark.parametrize(
    ("columns", "settings"),
    [
        ({"Case Outstanding": CASE, "Ultimate": REPORTED}, {}),
        ({"Outstanding": CASE, "Ultimate": REPORTED}, {"columns": {"Outstanding": "case_loss"}}),
        ({"Outstanding": CASE, "Ultimate": REPORTED, "IBNR": scaled(IBNR, 0)}, {}),
        ({"Outstanding": CASE, "Ultimate": REPORTED, "Reported Loss": REPORTED}, {}),
        ({"Outstanding": CASE, "Ultimate": added(REPORTED, NEWEST_ONLY)}, {}),
    ],
)
def test_outstanding_otherwise_stays_case(read, columns, settings):
    study = read(long_table({"Paid": PAID} | columns), **settings)
    assert (study.experience("case_loss"), study.warnings) == (cells(CASE), [])


def test_ibnr_that_is_part_of_another_column_is_not_counted_twice(read, refused):
    table = diagonal({"Paid": PAID, "Outstanding": UNPAID, "of which IBNR": IBNR})
    mapped = {"of which IBNR": "ibnr_loss"}
    answered = following(refused(table, columns=mapped), "unpaid_loss")
    study = read(table, columns=mapped | answered.pop("columns", {}), **answered)
    assert study.experience("case_loss") == latest(CASE)
    assert study.experience("ibnr_loss") == latest(IBNR)

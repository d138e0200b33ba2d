import pandas as pd
import pytest
from pytest import approx

from tests.support import messages, outcome, reserve, run, triangle

LINES = pd.DataFrame(
    {
        "line": ["auto", "auto", "home", "home"],
        "calendar_year": [2019, 2020, 2019, 2020],
        "paid_loss": [250, 300, 90, 100],
        "reported_claims": [9, 10, 28, 30],
        "closed_claims": [9, 20, 28, 20],
        "open_claims": [35, 25, 5, 15],
        "case_loss": [0, 400, 0, 80],
        "ibnr_loss": 0,
    }
)
LEDGER = {"calendar_year": [2020], "paid_ulae": [80]}


def allocated(settings):
    calendar = run(settings, lines=LINES, ledger=LEDGER).calendar
    return calendar[calendar.calendar_year == 2020].paid_ulae.tolist()


def test_without_bases_the_company_ratio_serves_each_line():
    results = run(lines=LINES, ledger=LEDGER)
    assert [reserve(results, "paid_to_paid", line) for line in ("auto", "home")] == approx([40, 8])
    assert results.calendar.paid_ulae.sum() == approx(80)
    assert messages(results, "company_ratio")


@pytest.mark.parametrize(
    ("bases", "expected"),
    [
        ({"claims_incurred": 1.0}, [20, 60]),
        ({"claims_opened_and_closed": 1.0}, [30, 50]),
        ({"time_open": 1.0}, [60, 20]),
        ({"loss_paid": 1.0}, [60, 20]),
        ({"claims_incurred": 0.75, "loss_paid": 0.25}, [30, 50]),
    ],
)
def test_company_ulae_to_line(bases, expected):
    assert allocated({"allocation": {"to_line": bases}}) == approx(expected)


def test_difficulty_weights_a_line():
    settings = {
        "allocation": {"to_line": {"claims_incurred": 1.0}},
        "lines": {"auto": {"allocation": {"difficulty": 3.0}}},
    }
    assert allocated(settings) == approx([40, 40])


def test_a_missing_base_is_reported():
    settings = {"allocation": {"to_line": {"time_open": 1.0}}}
    results = run(settings, lines=LINES[["line", "calendar_year", "paid_loss"]], ledger=LEDGER)
    assert messages(results, "allocation_base_missing")


def test_to_accident_year_by_claim_counts():
    losses = triangle(2019, reported_claims=[[8, 10], [12]], closed_claims=[[4, 9], [4]])
    results = run(
        {"allocation": {"to_accident_year": "claim_counts"}}, losses=losses, ledger=LEDGER
    )
    # Reported, closed and open: 2 + 5 + 1 against 12 + 4 + 8.
    assert results.table("ulae_by_accident_year").allocated_in_year.dropna().tolist() == approx(
        [20, 60]
    )


def test_in_run_off_the_opening_share_follows_the_payments():
    results = run(
        losses=triangle(2017, paid_loss=[[500, 900, 1000, 1100], [500, 900, 1200]]), ledger=LEDGER
    )
    assert results.table("ulae_by_accident_year").allocated_in_year.dropna().tolist() == approx(
        [20, 60]
    )


CATEGORIES = {
    "calendar_year": 2020,
    "category": ["operations", "independent adjusters"],
    "paid_ulae": [60, 40],
}
LOSSES = {
    "calendar_year": [2020],
    "paid_loss": 1000,
    "incurred_loss": 1400,
    "case_loss": 500,
    "ibnr_loss": 100,
}


def test_each_category_has_its_own_method_and_opening_share():
    settings = {
        "categories": {
            "operations": {"method": "kittel"},
            "independent adjusters": {"opening_share": 0.0},
        }
    }
    results = run(settings, ledger=CATEGORIES, losses=LOSSES)
    assert reserve(results, "expense_categories") == approx(60 / 1200 * 350 + 40 / 1000 * 600)
    assert reserve(results, "paid_to_paid") == approx(100 / 1000 * 350)
    assert not messages(results, "fees_billed_late")


def test_fees_billed_late_are_pointed_out():
    assert (
        "opening_share = 0"
        in messages(run(ledger=CATEGORIES, losses=LOSSES), "fees_billed_late")[0]
    )


def test_categories_that_leave_out_some_ulae_do_not_apply():
    results = run(ledger=CATEGORIES, losses=LOSSES | {"paid_ulae": 150})
    assert "do not add up" in outcome(results, "expense_categories").reason


def test_the_companys_own_losses_serve_where_the_lines_have_none():
    results = run(lines=LINES.drop(columns="paid_loss"), ledger=LEDGER | {"paid_loss": 400})
    assert reserve(results, "paid_to_paid", "auto") == approx(40)


def test_a_line_that_stops_with_reserves_held_is_not_left_out_of_the_company():
    lines = LINES.assign(case_loss=[300, 400, 70, 80]).iloc[:3]
    results = run(lines=lines, ledger={"calendar_year": [2019, 2020], "paid_ulae": [34, 80]})
    assert outcome(results, "paid_to_paid", "auto").ratio == approx(34 / 340)
    assert messages(results, "year_passed_over")


def test_the_companys_earlier_years_do_not_dilute_a_lines_own():
    lines = LINES.assign(paid_ulae=[None, 30, None, 50])
    results = run(lines=lines, ledger={"calendar_year": [2019], "paid_ulae": 68})
    assert outcome(results, "paid_to_paid", "home").ratio == approx(0.5)


def test_count_methods_go_on_when_another_line_has_no_counts():
    auto = triangle(
        2019,
        paid_loss=[[100, 200], [200]],
        reported_claims=[[10, 10], [10]],
        open_claims=[[5, 0], [5]],
    )
    home = triangle(2019, paid_loss=[[100, 100], [100]])
    results = run(
        losses=pd.concat([auto.assign(line="auto"), home.assign(line="home")]), ledger=LEDGER
    )
    # Auto takes 60 of the 80, for 10 opened, 10 closed and 5 pending. Five are left to close.
    assert reserve(results, "claim_staffing", "auto") == approx(60 / 25 * 5)

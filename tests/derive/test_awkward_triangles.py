"""Data that breaks other reserving tools. Each expected value is worked by hand."""

import pandas as pd
import pytest
from pytest import approx

from tests.support import messages, outcome, reserve, run, triangle
from ulae_pipeline import InputError


def developed(rows, **more):
    return run(losses=triangle(2018, paid_dcc=rows, **more))


def paid_by_year(results, name="paid_loss"):
    return {
        row.calendar_year: getattr(row, name)
        for row in results.calendar.itertuples()
        if pd.notna(getattr(row, name))
    }


def test_a_true_zero_counts_in_the_link_ratio():
    results = developed([[0, 10, 20], [10, 20], [10]])
    assert reserve(results, "dcc_development") == approx(20 * (2 - 1) + 10 * (3 * 2 - 1))


def test_a_true_zero_on_the_latest_diagonal_is_not_a_missing_year():
    results = developed([[10, 20, 30], [10, 20], [0]])
    assert reserve(results, "dcc_development") == approx(10)
    by_year = results.by_accident_year.query("method == 'dcc_development'")
    assert by_year.reserve.tolist() == approx([0, 10, 0])


def test_an_accident_year_with_no_claims():
    losses = triangle(
        2018,
        paid_loss=[[100, 200, 300], [0, 0], [100]],
        paid_dcc=[[10, 30, 60], [0, 0], [10]],
        ultimate_loss=[[None, None, 300], [None, 0], [300]],
    )
    results = run(losses=losses)
    assert reserve(results, "dcc_development") == approx(50)
    assert reserve(results, "dcc_ratio") == approx(0.2 * 300 - 10)


def test_an_accident_year_that_is_not_listed_is_reported():
    results = run(losses=triangle(2018, paid_loss=[[100, 200, 300], [], [100]]))
    assert paid_by_year(results) == {2018: 100, 2019: 100, 2020: 200}
    assert "2019" in messages(results, "missing_accident_year")[0]


def test_a_missing_cell_does_not_turn_two_years_into_one():
    rows = [[10, 20, 30, 33], [10, None, 36], [20, 50], [10]]
    results = run(losses=triangle(2018, paid_loss=rows, paid_dcc=rows))
    assert paid_by_year(results) == {2018: 10, 2019: 20}
    assert "2019 at 2020" in messages(results, "missing_cell")[0]
    first, second, third = 70 / 30, 1.5, 1.1
    by_hand = 36 * (third - 1) + 50 * (second * third - 1) + 10 * (first * second * third - 1)
    assert reserve(results, "dcc_development") == approx(by_hand)


def test_a_missing_valuation_does_not_turn_two_years_into_one():
    results = run(
        losses=triangle(2018, paid_loss=[[10, None, 30, 35], [None, 25, 40], [12, 30], [15]])
    )
    assert paid_by_year(results) == {2018: 10, 2021: 5 + 15 + 18 + 15}
    assert "2019" in messages(results, "missing_valuation")[0]


def test_a_year_missing_from_the_latest_diagonal_is_not_left_out_of_the_base():
    losses = triangle(
        2018,
        paid_loss=[[10, 20], [10, 20], [10]],
        case_loss=[[50, 40], [50, 40], [50]],
        ibnr_loss=[[0, 0], [0, 0], [0]],
    )
    results = run({"methods": {"paid_to_paid": {"ratio": 0.1}}}, losses=losses)
    assert outcome(results, "paid_to_paid").status == "not_applicable"
    assert "2018 at 2020" in messages(results, "missing_cell")[0]


def test_paid_and_case_with_different_gaps():
    losses = triangle(
        2017,
        paid_loss=[[10, 20, 30, 32], [10, 20, 30], [10, 20], [10]],
        case_loss=[[30, None, 5, 0], [30, 20, 5], [30, 20], [30]],
        ibnr_loss=[[0, 0, 0, 0], [0, 0, 0], [0, 0], [0]],
    )
    results = run(
        losses=losses, ledger={"calendar_year": [2018, 2019, 2020], "paid_ulae": [2, 3, 8]}
    )
    assert paid_by_year(results, "reported_loss") == {2017: 40, 2020: 32}
    assert outcome(results, "paid_to_paid").ratio == approx(13 / (20 + 30 + 32))
    assert outcome(results, "kittel").ratio == approx(8 / 32)


def test_a_new_line_beside_a_mature_one():
    mature = triangle(
        2018,
        paid_loss=[[60, 100, 100], [60, 100], [60]],
        case_loss=[[40, 0, 0], [40, 0], [40]],
        ibnr_loss=[[0, 0, 0], [0, 0], [0]],
        paid_dcc=[[1, 2, 2], [1, 2], [1]],
    )
    new = triangle(2020, paid_loss=[[10]], case_loss=[[90]], ibnr_loss=[[0]], paid_dcc=[[1]])
    results = run(
        losses=pd.concat([mature.assign(line="old"), new.assign(line="new")]),
        ledger={"line": ["old", "new"], "calendar_year": 2020, "paid_ulae": [10, 5.5]},
    )
    assert reserve(results, "kittel", "new") == approx(0.1 * 45)
    assert reserve(results, "kittel", "old") == approx(0.1 * 20)
    assert reserve(results, "dcc_development", "old") == approx(1)
    assert outcome(results, "dcc_development", "new").status == "not_applicable"


def test_negative_increments_give_a_negative_reserve_with_a_finding():
    results = developed([[100, 90, 90], [200, 180], [50]])
    assert reserve(results, "dcc_development") == approx(-5)
    assert messages(results, "negative_reserve")


def test_a_zero_denominator_is_not_applicable():
    results = developed([[0, 10, 20], [0, 20], [5]])
    assert "from 12 months" in outcome(results, "dcc_development").reason
    ledger = {
        "calendar_year": [2020],
        "paid_ulae": 5,
        "paid_loss": 0,
        "case_loss": 10,
        "ibnr_loss": 0,
    }
    assert "zero or negative" in outcome(run(ledger=ledger), "paid_to_paid").reason


def test_a_year_with_no_payments_counts_in_a_weighted_average_but_has_no_ratio():
    ledger = {
        "calendar_year": [2019, 2020],
        "paid_ulae": [5, 10],
        "paid_loss": [0, 100],
        "case_loss": 10,
        "ibnr_loss": 0,
    }
    assert outcome(run(ledger=ledger), "paid_to_paid").ratio == approx(0.15)
    assert outcome(
        run({"averaging": {"average": "simple"}}, ledger=ledger), "paid_to_paid"
    ).ratio == approx(0.1)


def test_a_single_diagonal_develops_only_on_selected_factors():
    losses = triangle(2018, paid_dcc=[[None, None, 30], [None, 20], [10]])
    assert outcome(run(losses=losses), "dcc_development").status == "not_applicable"
    selected = {"methods": {"dcc_development": {"factors": [2.0, 1.5, 1.2, 1.1]}}}
    by_hand = 30 * (1.32 - 1) + 20 * (1.98 - 1) + 10 * (3.96 - 1)
    assert reserve(run(selected, losses=losses), "dcc_development") == approx(by_hand)


def test_in_year_and_cumulative_forms_give_the_same_result():
    in_year = run(losses=triangle(2018, paid_dcc_in_year=[[10, 10, 10], [10, 10], [5]]))
    assert reserve(in_year, "dcc_development") == approx(20 * 0.5 + 5 * 2)


def test_a_prior_row_is_differenced_and_never_developed():
    prior = pd.DataFrame(
        {"accident_year": "Prior", "valuation_year": [2019, 2020], "paid_loss": [500, 530]}
    )
    results = run(losses=pd.concat([prior, triangle(2019, paid_loss=[[10, 25], [12]])]))
    assert paid_by_year(results) == {2020: 30 + 15 + 12}


def test_a_year_end_other_than_december_keeps_its_date():
    losses = {
        "accident_year": [2019, 2019, 2020],
        "valuation_year": ["2019-06-30", "2020-06-30", "2020-06-30"],
        "paid_dcc": [10, 20, 10],
    }
    results = run(losses=losses)
    assert set(results.reconciliation.valuation_date) == {"2020-06-30"}
    assert reserve(results, "dcc_development") == approx(10)


def test_valuations_not_twelve_months_apart_are_refused():
    losses = {
        "accident_year": [2019, 2019, 2020],
        "valuation_year": ["2019-12-31", "2020-09-30", "2020-09-30"],
        "paid_dcc": [10, 20, 10],
    }
    with pytest.raises(InputError, match=r"twelve months|12 months"):
        run(losses=losses)


def test_a_ledger_beside_a_triangle_without_prior_is_questioned():
    tables = {
        "losses": triangle(2019, paid_loss=[[60, 100], [60]]),
        "ledger": {"calendar_year": [2020], "paid_ulae": 10},
    }
    assert "starts at 2019" in messages(run(**tables), "no_prior_row")[0]
    assert not messages(run({"from_inception": True}, **tables), "no_prior_row")


def test_prior_may_start_a_year_before_the_first_accident_year():
    prior = {"accident_year": "Prior", "valuation_year": [2018, 2019], "paid_loss": [500, 530]}
    results = run(losses=pd.concat([pd.DataFrame(prior), triangle(2019, paid_loss=[[10]])]))
    assert paid_by_year(results) == {2019: 40}

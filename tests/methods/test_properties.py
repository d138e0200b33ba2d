"""What must hold on any book."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.methods.books import LAST, ExactBook
from tests.support import reserve, run
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.simulate import SCENARIOS, simulate_book

few = settings(max_examples=4)
seeds = st.integers(0, 300)
scenarios = st.sampled_from(sorted(SCENARIOS))
growths = st.floats(-0.2, 0.3)
shares = st.floats(0.2, 0.8)
trends = st.floats(0, 0.08)
LATE = (0.6, 0.9, 1, 1)
KEYS = {"company", "line", "accident_year", "valuation_year", "calendar_year"}


def simulated(seed, scenario, company="A"):
    book = simulate_book(seed, scenario, company=company, claims_per_year=300)
    return {"experience": book.experience("gross"), "calendar": book.calendar("gross")}


def answers(results, company="A"):
    reserves = results.reserves.query("company == @company").reserve
    return [*reserves, *results.reconciliation.query("company == @company").selected]


@few
@given(seeds, scenarios, st.sampled_from([0.001, 7.0, 1000.0]))
def test_scaling_money_scales_every_reserve(seed, scenario, factor):
    tables = simulated(seed, scenario)
    scaled = {
        name: frame.assign(
            **{c: frame[c] * factor for c in frame.columns if c not in KEYS and is_money(c)}
        )
        for name, frame in tables.items()
    }
    expected = np.array(answers(run(**tables))) * factor
    assert np.isfinite(expected).sum() > 15
    np.testing.assert_allclose(answers(run(**scaled)), expected, rtol=1e-6, atol=1e-6 * factor)


@few
@given(seeds, scenarios, scenarios)
def test_row_order_and_other_segments_change_nothing(seed, scenario, other_scenario):
    tables = simulated(seed, scenario)
    other = simulate_book(seed + 1, other_scenario, company="B", years=14, claims_per_year=200)
    others = {"experience": other.experience("gross"), "calendar": other.calendar("gross")}
    mixed = {
        name: pd.concat([others[name], tables[name]]).sample(frac=1, random_state=seed)
        for name in tables
    }
    np.testing.assert_allclose(answers(run(**mixed)), answers(run(**tables)), rtol=1e-9, atol=1e-6)


@few
@given(seeds, scenarios)
def test_conger_nolibos_at_even_weights_is_kittel_on_claims_made(seed, scenario):
    results = run({"claims_made": True}, **simulated(seed, scenario))
    assert reserve(results, "conger_nolibos") == approx(reserve(results, "kittel"))


@few
@given(seeds, scenarios)
def test_accident_years_add_up_to_each_reserve(seed, scenario):
    results = run(**simulated(seed, scenario))
    sums = results.by_accident_year.query("method != 'selected'").groupby("method").reserve.sum()
    reserves = results.reserves.dropna(subset="reserve").set_index("method").reserve
    assert sums[reserves.index].tolist() == approx(reserves.tolist(), abs=1e-6)


def with_ulae(book, cost, chosen=None, **more):
    return run(chosen, rows=book.known(paid_ulae_in_year=cost, **more))


def by_dollars(book, opening):
    return 0.1 * book.severity * (opening * book.opened + (1 - opening) * book.settled)


@few
@given(shares)
def test_a_steady_book_suits_the_classical_methods(opening):
    book = ExactBook(reported=LATE)
    cost = by_dollars(book, opening)
    results = with_ulae(book, cost, {"opening_share": opening})
    for method in ("paid_to_paid", "expected_paid", "kittel", "bill", "fixed_distribution"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method


def test_five_percent_is_right_when_a_tenth_of_claims_come_a_year_late():
    book = ExactBook(reported=(0.9, 1, 1, 1))
    cost = by_dollars(book, 0.5)
    # It leaves out the late claims' own payments, which the share can be set to cover.
    results = with_ulae(book, cost, {"methods": {"five_percent": {"late_share": 0.1}}})
    assert reserve(results, "five_percent") == approx(book.unpaid(cost))


@few
@given(growths)
def test_kittel_and_bill_are_right_under_growth(growth):
    book = ExactBook(growth)
    cost = by_dollars(book, 0.5)
    results = with_ulae(book, cost)
    for method in ("kittel", "bill", "conger_nolibos_simplified"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method


@few
@given(growths, shares)
def test_methods_that_follow_each_age_are_right_under_growth_and_late_reports(growth, opening):
    book = ExactBook(growth, LATE)
    cost = by_dollars(book, opening)
    results = with_ulae(book, cost, {"opening_share": opening})
    forms = ("conger_nolibos", "conger_nolibos_expected", "conger_nolibos_development")
    for method in (*forms, "ulae_development", "runoff_ratios"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method


@few
@given(growths)
def test_loss_activity_is_right_when_cost_follows_activity(growth):
    book = ExactBook(growth, LATE)
    cost = 0.05 * book.severity * (book.opened + book.settled * (book.age > 1))
    assert reserve(with_ulae(book, cost), "loss_activity") == approx(book.unpaid(cost))


@few
@given(growths, trends)
@pytest.mark.parametrize(
    ("method", "options", "weights"),
    [
        ("johnson", {}, (2, 1, 0)),
        ("johnson", {"weights": [1.0, 1.0, 0.0], "open_at": "start"}, (0, 1, 1)),
        ("claim_staffing", {}, (1, 1, 1)),
        ("brian", {"relative_costs": {"new": 3.0, "closing": 2.0}}, (3, 1, 2)),
    ],
)
def test_count_methods_are_right_when_cost_follows_counts(method, options, weights, growth, trend):
    book = ExactBook(growth, LATE)
    work = weights[0] * book.opened + weights[1] * book.pending + weights[2] * book.settled
    cost = book.inflated(0.4 * work, trend)
    assert reserve(with_ulae(book, cost, {"methods": {method: options}}), method) == approx(
        book.unpaid(cost)
    )


def test_brian_with_single_payments_and_reopenings():
    book = ExactBook(0.1, LATE)
    single, reopened = 0.2 * book.opened, 0.05 * book.settled
    cost = (
        0.5 * single
        + (book.opened - single)
        + 4 * reopened
        + (book.settled + reopened - single)
        + book.pending
    )
    counts = book.known(single_payment_claims=single, reopened_claims=reopened, paid_ulae=cost)
    calendar = counts.groupby("valuation_year")[
        ["single_payment_claims", "reopened_claims", "paid_ulae"]
    ].sum()
    results = run(
        {"methods": {"brian": {"relative_costs": {"single_payment": 0.5, "reopening": 4.0}}}},
        rows=book.known(),
        calendar=calendar.rename_axis("calendar_year").reset_index(),
    )
    assert reserve(results, "brian") == approx(book.unpaid(cost))


def test_claim_staffing_measures_workload_from_headcount():
    book = ExactBook(0.1, LATE)
    staff = (book.opened + book.pending + book.settled) / 300
    by_year = book.known(claim_staff=staff).groupby("valuation_year").claim_staff.sum()
    calendar = {
        "calendar_year": by_year.index,
        "claim_staff": by_year.to_numpy(),
        "paid_ulae": 60 * by_year.to_numpy(),
    }
    results = run(
        {"methods": {"claim_staffing": {"workload": 200.0}}}, rows=book.known(), calendar=calendar
    )
    assert reserve(results, "claim_staffing") == approx(book.unpaid(staff) * 300 / 200 * 60)


@few
@given(growths)
def test_dcc_methods_are_right_when_dcc_follows_one_pattern(growth):
    book = ExactBook(growth, LATE)
    cost = book.severity * book.settled * 0.05 * book.age
    rows = book.known(paid_dcc_in_year=cost, case_dcc=0.1 * book.rows.case_loss)
    results = run({"methods": {"resony": {"oldest_age": 3}}}, rows=rows)
    for method in (name for name, method in METHODS.items() if method.expense == "dcc"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method
    assert results.as_of == LAST

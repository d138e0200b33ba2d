"""What must hold on any book."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.methods.books import LAST, ExactBook
from tests.support import reserve, run
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.simulate import SCENARIOS, simulate_book

growths = st.floats(-0.2, 0.3)
shares = st.floats(0.2, 0.8)
trends = st.floats(0, 0.08)
BRIEF = {"detail_limit": 1}
LATE = (0.6, 0.9, 1, 1)
KEYS = {"company", "line", "accident_year", "valuation_year", "calendar_year"}


@pytest.fixture(scope="module")
def tables():
    """Six synthetic books in each scenario. Each is a company, so that one run tries them all."""
    books = [
        simulate_book(seed, scenario, company=f"{seed:02}", years=8 + seed % 7, claims_per_year=200)
        for seed, scenario in enumerate(6 * sorted(SCENARIOS))
    ]
    return {
        "experience": pd.concat(book.experience("gross") for book in books),
        "calendar": pd.concat(book.calendar("gross") for book in books),
    }


@pytest.fixture(scope="module")
def results(tables):
    return run(BRIEF, **tables)


def answers(results, companies=None):
    figures = ((results.reserves, "reserve"), (results.reconciliation, "selected"))
    return np.concatenate(
        [rows[name][rows.company.isin(companies or rows.company)] for rows, name in figures]
    )


@pytest.mark.parametrize("factor", [0.001, 7.0, 1000.0])
def test_scaling_money_scales_every_reserve(tables, results, factor):
    scaled = {
        name: frame.assign(
            **{c: frame[c] * factor for c in frame.columns if c not in KEYS and is_money(c)}
        )
        for name, frame in tables.items()
    }
    expected = answers(results) * factor
    assert np.isfinite(expected).mean() > 0.6
    found = answers(run(BRIEF, **scaled))
    np.testing.assert_allclose(found, expected, rtol=1e-6, atol=1e-6 * factor)


@pytest.mark.parametrize("length", range(3))
def test_row_order_and_other_segments_change_nothing(tables, results, length):
    """Those that are kept have fewer years than some that are left out."""
    kept = [f"{seed:02}" for seed in range(length, 48, 7)]
    fewer = {
        name: frame[frame.company.isin(kept)].sample(frac=1, random_state=length)
        for name, frame in tables.items()
    }
    found = answers(run(BRIEF, **fewer))
    np.testing.assert_allclose(found, answers(results, kept), rtol=1e-9, atol=1e-6)


def test_conger_nolibos_at_even_weights_is_kittel_on_claims_made(tables):
    reserves = run(BRIEF | {"claims_made": True}, **tables).reserves.groupby("method").reserve
    assert reserves.get_group("conger_nolibos").tolist() == approx(
        reserves.get_group("kittel").tolist()
    )


def test_accident_years_add_up_to_each_reserve(results):
    keys = ["company", "method"]
    sums = results.by_accident_year.query("method != 'selected'").groupby(keys).reserve.sum()
    reserves = results.reserves.dropna(subset="reserve").set_index(keys).reserve
    assert sums[reserves.index].tolist() == approx(reserves.tolist(), abs=1e-6)


def with_ulae(book, cost, chosen=None, **more):
    return run(chosen, rows=book.known(paid_ulae_in_year=cost, **more))


def by_dollars(book, opening):
    return 0.1 * book.severity * (opening * book.opened + (1 - opening) * book.settled)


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


@given(growths)
def test_kittel_and_bill_are_right_under_growth(growth):
    book = ExactBook(growth)
    cost = by_dollars(book, 0.5)
    results = with_ulae(book, cost)
    for method in ("kittel", "bill", "conger_nolibos_simplified"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method


@given(growths, shares)
def test_methods_that_follow_each_age_are_right_under_growth_and_late_reports(growth, opening):
    book = ExactBook(growth, LATE)
    cost = by_dollars(book, opening)
    results = with_ulae(book, cost, {"opening_share": opening})
    forms = ("conger_nolibos", "conger_nolibos_expected", "conger_nolibos_development")
    for method in (*forms, "ulae_development", "runoff_ratios"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method


@given(growths)
def test_loss_activity_is_right_when_cost_follows_activity(growth):
    book = ExactBook(growth, LATE)
    cost = 0.05 * book.severity * (book.opened + book.settled * (book.age > 1))
    assert reserve(with_ulae(book, cost), "loss_activity") == approx(book.unpaid(cost))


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


@given(growths)
def test_dcc_methods_are_right_when_dcc_follows_one_pattern(growth):
    book = ExactBook(growth, LATE)
    cost = book.severity * book.settled * 0.05 * book.age
    rows = book.known(paid_dcc_in_year=cost, case_dcc=0.1 * book.rows.case_loss)
    results = run({"methods": {"resony": {"oldest_age": 3}}}, rows=rows)
    for method in (name for name, method in METHODS.items() if method.expense == "dcc"):
        assert reserve(results, method) == approx(book.unpaid(cost)), method
    assert results.as_of == LAST

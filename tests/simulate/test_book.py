"""The tables, the truth and the scenarios."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from ulae_pipeline.model.errors import InputError
from ulae_pipeline.model.extract_tables import CalendarRows, ExperienceRows
from ulae_pipeline.simulate import (
    PROFILES,
    SCENARIOS,
    Assumptions,
    Department,
    Scenario,
    build_book,
    draw_assumptions,
    simulate_book,
    transactions,
)
from ulae_pipeline.simulate.grid import in_year

PLAIN = Assumptions(profile=PROFILES["auto_liability"], loss_trend=0.0, wage_trend=0.0)


def book_with(**scenario):
    return build_book(replace(PLAIN, scenario=Scenario(**scenario)), 3)


def first_year_counts(book):
    table = book.experience()
    new = table[table["accident_year"] == table["valuation_year"].astype(str)]
    return new.set_index("valuation_year")["reported_claims"]


def by_year_end(book, name):
    return book.experience().groupby("valuation_year")[name].sum()


@pytest.fixture(scope="module")
def steady():
    return book_with()


def test_truth_is_the_later_payments_on_earlier_accidents(books):
    for book in books:
        # Moving the last year-end on lets the claim file show the whole run-off.
        hindsight = replace(book, assumptions=replace(book.assumptions, last_year=2150))
        moves = transactions(hindsight)
        accident, paid = moves["accident_date"].dt.year, moves["transaction_date"].dt.year
        for row in book.truth().itertuples():
            later = moves[(accident <= row.year) & (paid > row.year)]
            sums = later.groupby("transaction_type", observed=False)["amount"].sum()
            assert (row.unpaid_loss, row.unpaid_dcc) == (sums["loss_payment"], sums["dcc_payment"])


def test_true_ulae_is_the_cost_of_the_work_left():
    only_paying = Department(
        opening=0, maintaining=0, closing=0, reopening=0, paying=1, noise=0, ulae_ratio=0.1
    )
    truth = build_book(replace(PLAIN, department=only_paying), 3).truth()
    expected = 0.1 * (truth["unpaid_loss"] + truth["unpaid_dcc"])
    np.testing.assert_allclose(truth["unpaid_ulae"], expected, rtol=1e-4)

    only_opening = replace(only_paying, paying=0, opening=1, size_elasticity=0)
    book = build_book(replace(PLAIN, department=only_opening), 3)
    cost_of_one = book.calendar()["paid_ulae"].iloc[-1] / (book.claims.report // 1 == 2025).sum()
    unreported = (book.claims.report >= 2026).sum()
    assert book.true_reserve() == pytest.approx(cost_of_one * unreported, rel=1e-4)


def test_upkeep_is_the_area_under_a_cost_that_rises_with_age():
    upkeep = Department(
        opening=0, closing=0, reopening=0, paying=0, noise=0, size_elasticity=0, age_slope=0.5
    )
    never_reopens = replace(PLAIN.profile, reopen_share=0.0)
    book = build_book(replace(PLAIN, profile=never_reopens, department=upkeep), 3)
    closed = pd.Series(book.events.time).groupby(book.events.claim).max().to_numpy()
    lifetime = closed - book.claims.report
    so_far = np.clip(2026 - book.claims.report, 0, lifetime)
    whole, spent = ((age + 0.25 * age**2).sum() for age in (lifetime, so_far))
    unpaid_share = book.true_reserve() / book.spending.caused.sum()
    assert unpaid_share == pytest.approx(1 - spent / whole, rel=1e-4)


@pytest.mark.parametrize("basis", ["gross", "net"])
def test_tables_use_public_columns_and_agree_with_the_truth(books, basis):
    for book in books:
        experience, calendar, truth = (
            book.experience(basis),
            book.calendar(basis),
            book.truth(basis),
        )
        assert set(experience) <= set(ExperienceRows.dtypes_by_column())
        assert set(calendar) | set(book.ledger()) <= set(CalendarRows.dtypes_by_column())
        totals = experience.groupby("valuation_year").sum(numeric_only=True)
        for name in ("paid_loss", "paid_dcc", "paid_ulae"):
            assert totals[name].diff().dropna().tolist() == truth[name].tolist()
        assert calendar["paid_ulae"].tolist() == truth["paid_ulae"].tolist()
        assert (totals["reported_claims"] - totals["closed_claims"]).equals(totals["open_claims"])


def test_categories_and_accident_years_add_up_to_what_the_department_spent(steady):
    ledger = steady.ledger()
    spent = steady.spending.caused.sum(axis=0)
    assert (ledger["paid_ulae"] > 0).all()
    assert ledger.groupby("calendar_year")["paid_ulae"].sum().tolist() == (
        steady.calendar()["paid_ulae"].tolist()
    )
    assert in_year(steady.accounts.gross["paid_ulae"].sum(axis=0)).tolist() == spent.tolist()


def test_booked_reserves_are_near_the_truth_but_not_it(steady):
    booked = (by_year_end(steady, "case_loss") + by_year_end(steady, "ibnr_loss")).iloc[1:]
    errors = np.abs(booked.to_numpy() / steady.truth()["unpaid_loss"] - 1)
    assert 0.005 < errors.mean() < 0.15


def test_large_claims_are_reported_and_closed_later(steady):
    claims = steady.claims
    closed = pd.Series(steady.events.time).groupby(steady.events.claim).max().to_numpy()
    large = claims.size > np.median(claims.size)
    for delay in (claims.report - claims.accident, closed - claims.report):
        assert delay[large].mean() > 1.4 * delay[~large].mean()


def test_a_claims_made_line_has_no_unreported_claims(books):
    table = books[2].experience()
    assert (table.groupby("accident_year")["reported_claims"].nunique() == 1).all()


@pytest.mark.parametrize("growth", [0.0, 0.2, -0.15])
def test_growth_compounds_over_the_latest_years(growth):
    counts = first_year_counts(book_with(growth=growth, years=5))
    assert counts[2025] / counts.loc[:2020].mean() == pytest.approx((1 + growth) ** 5, rel=0.2)


def test_run_off_stops_new_accidents_but_not_the_work():
    book = book_with(run_off=True, years=2)
    assert (first_year_counts(book) > 0).tolist() == [True] * 8 + [False] * 2
    assert book.calendar()["paid_ulae"].iloc[-1] > 0


def test_loss_inflation_acts_on_the_day_of_payment(steady):
    inflated = book_with(extra_loss_inflation=0.1, years=4)
    rise = inflated.truth()["paid_loss"] / steady.truth()["paid_loss"]
    np.testing.assert_allclose(rise, [1] * 6 + [1.1 ** (n + 0.5) for n in range(4)], rtol=0.01)


def test_wage_inflation_raises_only_the_count_driven_cost(steady):
    inflated = book_with(extra_wage_inflation=0.1, years=4)
    assert inflated.truth()["paid_loss"].equals(steady.truth()["paid_loss"])
    rise = inflated.truth()["paid_ulae"] / steady.truth()["paid_ulae"]
    expected = [1] * 6 + [0.25 + 0.75 * 1.1 ** (n + 0.5) for n in range(4)]
    np.testing.assert_allclose(rise, expected, rtol=0.01)


def test_a_catastrophe_adds_claims_on_one_day():
    moves = transactions(book_with(catastrophe=0.8, event_years_ago=1))
    per_day = moves[moves["transaction_type"] == "open"]["accident_date"].value_counts()
    assert per_day.index[0].year == 2024
    assert per_day.iloc[0] == pytest.approx(800, abs=12)
    assert per_day.iloc[1] < 20


def test_case_strengthening_moves_case_reserves_and_nothing_that_is_paid(steady):
    stronger = book_with(case_strengthening=0.3, event_years_ago=1)
    rise = by_year_end(stronger, "case_loss") / by_year_end(steady, "case_loss")
    np.testing.assert_allclose(rise, [1] * 9 + [1.3] * 2, rtol=1e-3)
    pd.testing.assert_frame_equal(stronger.truth(), steady.truth())


def test_named_scenarios_change_the_same_insurer_in_the_way_they_say():
    drawn = {name: draw_assumptions(11, name, "general_liability") for name in SCENARIOS}
    assert len({replace(each, scenario=Scenario()) for each in drawn.values()}) == 1
    scenario = {name: each.scenario for name, each in drawn.items()}
    assert scenario["steady"] == Scenario()
    assert scenario["shrinkage"].growth < 0 < scenario["growth"].growth
    assert scenario["run_off"].run_off
    assert scenario["loss_inflation"].extra_loss_inflation > 0
    assert scenario["wage_inflation"].extra_wage_inflation > 0
    assert scenario["catastrophe"].catastrophe > 0
    assert scenario["case_strengthening"].case_strengthening > 0


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_drawn_books_are_complete_and_have_something_to_reserve_for(scenario):
    for seed in range(4):
        book = simulate_book(seed, scenario, claims_per_year=300)
        assert 0 < book.true_reserve(basis="net") <= book.true_reserve()
        for basis in ("gross", "net"):
            figures = book.experience(basis).select_dtypes("number")
            assert (figures.drop(columns=["earned_premium", "exposure"]) >= 0).all(axis=None)


def test_assumptions_that_reach_outside_the_book_are_refused():
    with pytest.raises(ValueError, match="warm-up"):
        replace(PLAIN, profile=replace(PLAIN.profile, warm_up_years=5))
    with pytest.raises(ValueError, match="2026 is outside"):
        replace(PLAIN, scenario=Scenario(catastrophe=1.0, event_years_ago=-1))


def test_a_book_without_claims_is_refused():
    with pytest.raises(InputError, match="no claims"):
        simulate_book(1, claims_per_year=0)

import math

import pandas as pd
import pytest

import ulae_pipeline
from tests.review.books import GROWING, STEADY, book, selection, together, weights, without
from tests.support import messages, reserve, run

USUAL = {"claim_effort": 0.8, "conger_nolibos": 0.2}
LINES = {
    "ratio": {"methods": {"paid_to_paid": {"ratio": 0.12}}},
    "slip": {"methods": {"paid_to_paid": {"ratio": 12.0}}},
    "own_weights": {"methods": {"conger_nolibos": {"weights": [0.4, 0.6]}}},
    "three": {"methods": {m: {"ratio": 0.1} for m in ("paid_to_paid", "kittel", "bill")}},
    "chosen": {"selection": {"weights": {"paid_to_paid": 1.0}, "reason": "As last year."}},
    "amount": {"selection": {"amount": 40.0}},
    "negative": {"selection": {"weights": {"conger_nolibos_expected": 1.0}}}
    | {"methods": {"conger_nolibos_expected": {"ratio": 0.05}}},
    "negative_unchosen": {"methods": {"conger_nolibos_expected": {"ratio": 0.05}}},
}


@pytest.fixture(scope="module")
def results():
    books = [book(STEADY, line=line) for line in ("X", *LINES)]
    books.append(book(STEADY, line="stronger", case={2020: 1.4}))
    books.append(book([2.0] * 20, line="older"))
    return run({"lines": LINES}, **together(*books))


def findings(results, line):
    return set(results.findings.check[results.findings.line == line])


def test_the_default_is_a_weighted_sum_of_the_methods_shown(results):
    assert weights(results) == USUAL
    rows = results.table("selection_weights").merge(results.reserves)
    summed = (rows.weight * rows.reserve).groupby([rows.line, rows.expense]).sum()
    selected = results.reconciliation.set_index(["line", "expense"]).selected
    assert summed.to_dict() == pytest.approx(selected.drop(("amount", "ulae")).to_dict())


def test_it_does_not_depend_on_the_rest_of_the_study(results):
    alone = run({"detail_limit": 1}, **together(book(STEADY), book([1.0] * 3, line="Y")))
    for name in ("selected", "selected_low", "selected_high", "reason"):
        assert getattr(selection(alone), name) == pytest.approx(getattr(selection(results), name))


def test_the_range_by_hand(results):
    row = selection(results)
    # The mix's own doubt, 50 open claims, and a ratio without scatter.
    factor = math.exp(1.2816 * math.sqrt(0.17**2 + 1 / 50))
    assert row.selected_low == pytest.approx(row.selected / factor)
    assert row.selected_high == pytest.approx(row.selected * factor)


def test_the_users_selection_wins_and_has_a_range(results):
    chosen, stated, default = (selection(results, line=n) for n in ("chosen", "amount", "X"))
    # 100 / 1,100 of half the case reserves of 220 and all the IBNR of 220.
    assert (chosen.selected, chosen.reason) == (pytest.approx(30), "As last year.")
    assert (stated.selected, stated.selected_by) == (40, "user")
    assert stated.selected_low < default.selected_high < 40 < stated.selected_high
    assert stated.selected_high / 40 > default.selected_high / default.selected


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("ratio", {"paid_to_paid": 0.5, "claim_effort": 0.4, "conger_nolibos": 0.1}),
        ("own_weights", {"claim_effort": 0.5, "conger_nolibos": 0.5}),
    ],
)
def test_a_method_with_the_users_own_figures_takes_half(results, line, expected):
    assert weights(results, line=line) == expected
    assert "Your own figures" in selection(results, line=line).reason


def test_weights_stay_round_and_add_up(results):
    found = weights(results, line="three")
    assert sorted(found.values()) == [0.1, 0.15, 0.15, 0.2, 0.4]


@pytest.mark.parametrize(
    ("line", "method"), [("slip", "paid_to_paid"), ("negative_unchosen", "conger_nolibos_expected")]
)
def test_a_wild_or_negative_method_is_left_out_aloud(results, line, method):
    assert weights(results, line=line) == USUAL
    assert method in selection(results, line=line).reason
    assert "method_left_out" in findings(results, line)


def test_a_negative_method_that_the_user_chose_is_kept_with_a_warning(results):
    row = selection(results, line="negative")
    assert row.selected < 0
    assert pd.isna(row.selected_low)
    assert "negative_method_selected" in findings(results, "negative")


def test_dcc_leaves_case_reserves_when_they_shift(results):
    assert weights(results, "dcc")["dcc_reported_development"] == 0.6
    assert "dcc_reported_development" not in weights(results, "dcc", "stronger")
    for line in ("X", "stronger"):
        assert selection(results, "dcc", line).selected == pytest.approx(40)


def test_without_counts_it_rests_on_loss_and_minds_growth():
    tables = together(book(STEADY), book(GROWING, line="G", opening=0.5))
    results = run(**without(tables, "reported_claims", "closed_claims"))
    assert weights(results) == {"conger_nolibos": 0.5, "expected_paid": 0.5}
    assert weights(results, line="G") == {"conger_nolibos": 1.0}
    assert "Growth makes paid_to_paid high" in selection(results, line="G").reason


def test_a_ledger_too_short_to_fit_leans_more_on_conger_nolibos():
    tables = book(STEADY)
    results = run(experience=tables["experience"], calendar=tables["calendar"].tail(4))
    assert weights(results) == {"claim_effort": 0.6, "conger_nolibos": 0.4}


def one_year(**figures):
    usual = {"paid_ulae": 10, "paid_loss": 100, "case_loss": 200, "ibnr_loss": 50}
    return run(calendar=[{"line": "X", "calendar_year": 2020} | usual | figures])


def test_one_calendar_year_gives_paid_to_paid_with_a_wide_range():
    results = one_year()
    row = selection(results)
    assert (row.selection, row.selected) == ("paid_to_paid", pytest.approx(15))
    assert row.selected_high > 1.4 * row.selected
    assert results.table("hindsight").reserve.isna().all()


def test_when_every_method_is_negative_it_says_so():
    results = one_year(paid_ulae=-10)
    assert selection(results).reason.startswith("Every method that applies is negative.")
    assert messages(results, "negative_method_selected")


def test_a_selection_above_unpaid_loss_is_a_warning():
    assert messages(one_year(paid_ulae=200), "selection_above_unpaid_loss")


def test_measured_reported_costs_give_conger_nolibos_half():
    tables = book(STEADY)
    tables["calendar"]["ultimate_reported"] = 1100.0
    assert weights(run(**tables)) == {"claim_effort": 0.5, "conger_nolibos": 0.5}


def test_configured_categories_count_unless_growth_distorts_them():
    tables = together(book(STEADY), book(GROWING, line="G"))
    half = tables["calendar"].assign(paid_ulae=tables["calendar"].paid_ulae / 2)
    tables["calendar"] = pd.concat([half.assign(category=name) for name in ("staff", "legal")])
    results = run({"categories": {"legal": {"opening_share": 0.0}}}, **tables)
    assert weights(results)["expense_categories"] == 0.5
    assert weights(results, line="G") == USUAL
    assert "categories get no weight" in selection(results, line="G").reason


def test_one_filed_statement(real):
    results = ulae_pipeline.load_study(real / "statement-cells").run()
    row = selection(results, line="H2")
    assert weights(results, line="H2") == {"conger_nolibos": 0.5, "expected_paid": 0.5}
    assert row.selected == pytest.approx((5_794_447 + reserve(results, "expected_paid", "H2")) / 2)
    assert "not known by line" in row.reason
    assert results.table("sensitivity").reserve.notna().all()

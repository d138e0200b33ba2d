import math

import pandas as pd
import pytest

import ulae_pipeline
from tests.review.books import GROWING, STEADY, book, selection, together, weights, without
from tests.support import messages, outcome, run
from ulae_pipeline.lineage.explanation import explain

USUAL = {"claim_effort": 0.5, "loss_effort": 0.5}
STUDY = {"opening": 0.4, "maintaining": 0.1, "closing": 0.1, "paying": 0.4, "reason": "Timed."}
LINES = {
    "ratio": {"methods": {"paid_to_paid": {"ratio": 0.12, "reason": "Rounded."}}},
    "slip": {"methods": {"paid_to_paid": {"ratio": 12.0}}},
    "unit_cost": {"methods": {"johnson": {"unit_cost": 0.4}}},
    "timed": {"time_study": STUDY},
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
    error = outcome(results, "loss_effort", "X").standard_error
    apart = math.log(row.claim_effort / row.loss_effort)
    # The mix's deviation, what the ledger leaves open, the two methods' gap, and 50 open claims.
    factor = math.exp(1.2816 * math.sqrt(0.05**2 + error**2 + (0.75 * apart) ** 2 + 1 / 50))
    assert row.selected_low == pytest.approx(row.selected / factor)
    assert row.selected_high == pytest.approx(row.selected * factor)


def test_a_steady_ledger_leaves_the_opening_share_as_unsure_as_it_began(results):
    # A share of a half moves 0.4 × √2 / 4 for a deviation of 0.4 in each logarithm, and all unpaid
    # loss is on known claims, so the reserve moves twice as much.
    assert outcome(results, "loss_effort", "X").standard_error == pytest.approx(0.4 / 2**0.5)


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
        ("ratio", {"paid_to_paid": 1.0}),
        ("slip", {"paid_to_paid": 1.0}),
        ("unit_cost", {"johnson": 1.0}),
        ("three", dict.fromkeys(("paid_to_paid", "kittel", "bill"), 1 / 3)),
    ],
)
def test_a_selected_ratio_or_cost_makes_its_method_the_selection(results, line, expected):
    assert weights(results, line=line) == pytest.approx(expected)
    assert selection(results, line=line).selected_by == "user"


def test_such_a_selection_keeps_its_reason_and_a_slip_is_a_warning(results):
    row = selection(results, line="ratio")
    assert row.selected == pytest.approx(0.12 * 330)
    assert row.reason.endswith("Rounded.")
    assert "selection_far_from_history" in findings(results, "slip")


def test_a_selected_ratio_that_gives_a_negative_reserve_gets_no_weight(results):
    assert weights(results, line="negative_unchosen") == USUAL
    assert "selected_method_not_applicable" in findings(results, "negative_unchosen")


def test_one_time_study_feeds_every_method_that_has_shares(results):
    def summary(method):
        return results.working(method, line="timed")["summary"].value

    assert summary("paid_to_paid").opening_share == summary("loss_effort").opening == 0.4
    assert summary("conger_nolibos_simplified").opening == 0.4
    assert summary("conger_nolibos")[["opening", "maintaining", "closing"]].tolist() == (
        pytest.approx([0.4, 0.5, 0.1])
    )
    shares = summary("claim_effort")[["opening", "maintaining", "closing", "paying"]]
    assert shares.tolist() == [0.4, 0.1, 0.1, 0.4]
    assert weights(results, line="timed") == {"claim_effort": 0.75, "loss_effort": 0.25}
    assert "lines.timed.time_study" in " ".join(explain(results, "paid_to_paid", line="timed"))


def test_a_lines_own_opening_share_replaces_the_companys_time_study():
    settings = {"time_study": STUDY, "lines": {"X": {"opening_share": 0.7}}}
    summary = run(settings, **book(STEADY)).working("conger_nolibos")["summary"].value
    assert (summary.opening, summary.closing) == (0.7, 0)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"time_study": {"opening": 0.4, "closing": 0.4}}, "add up to 0.8"),
        ({"time_study": STUDY, "opening_share": 0.5}, "differ"),
    ],
)
def test_a_time_study_that_contradicts_itself_is_refused(settings, said):
    with pytest.raises(ulae_pipeline.InputError, match=said):
        run(settings, **book(STEADY))


def test_a_negative_method_that_the_user_chose_is_kept_with_a_warning(results):
    row = selection(results, line="negative")
    assert row.selected < 0
    assert pd.isna(row.selected_low)
    assert "negative_method_selected" in findings(results, "negative")


def test_dcc_leans_on_payments_when_case_reserves_shift(results):
    assert weights(results, "dcc") == {"dcc_cape_cod": 1.0}
    assert selection(results, "dcc").selected == pytest.approx(40)
    # Case DCC of 28 and the usual 20 still to be reported, against 40 by payments.
    assert selection(results, "dcc", "stronger").selected == pytest.approx((48 + 40) / 2)


def test_without_counts_it_rests_on_loss():
    results = run(**without(book(STEADY), "reported_claims", "closed_claims"))
    assert weights(results) == {"loss_effort": 1.0}


def test_counts_alone_give_a_default_with_a_warning():
    tables = book(STEADY)
    amounts = [name for name in tables["experience"] if name.endswith(("_loss", "_dcc"))]
    results = run(**without(tables, *amounts))
    assert weights(results) == {"brian": 0.5, "claim_staffing": 0.5}
    assert "case_loss" in messages(results, "weak_default")[0]


def one_year(**figures):
    usual = {"paid_ulae": 10, "paid_loss": 100, "case_loss": 200, "ibnr_loss": 50}
    return run(calendar=[{"line": "X", "calendar_year": 2020} | usual | figures])


def test_one_calendar_year_gives_a_wide_range():
    results = one_year(ibnr_loss=0)
    row = selection(results)
    assert row.selected == pytest.approx(10)
    assert row.selected_high > 1.4 * row.selected
    assert results.table("hindsight").reserve.isna().all()


@pytest.mark.parametrize(
    ("figures", "named"),
    [({"paid_ulae": -10}, "paid_ulae"), ({"ibnr_loss": -250}, "before anticipated salvage")],
)
def test_no_default_is_negative_and_the_reason_names_the_input(figures, named):
    results = one_year(**figures)
    row = selection(results)
    assert pd.isna(row.selected)
    assert named in row.reason
    assert named in messages(results, "no_reserve")[0]


def test_a_selection_above_unpaid_loss_is_a_warning():
    assert messages(one_year(paid_ulae=200), "selection_above_unpaid_loss")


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
    assert weights(results, line="H2") == {"loss_effort": 1.0}
    # On claims-made cover only the measure of a year's work parts it from Kittel's figure.
    assert row.selected == pytest.approx(5_794_447, rel=0.1)
    assert pd.isna(selection(results, "dcc", "H2").selected)
    assert "not known by line" in row.reason
    assert results.table("sensitivity").reserve.notna().all()

import pandas as pd
import pytest
from pytest import approx

from tests.support import messages, outcome, reserve, run
from ulae_pipeline import InputError, load_study

BOOKS = pd.DataFrame(
    {
        "company": company,
        "line": line,
        "calendar_year": 2020,
        "paid_ulae": 10,
        "paid_loss": 100,
        "incurred_loss": 300,
        "case_loss": 1000,
        "ibnr_loss": 0,
        "carried_ulae": 40,
    }
    for company in ("007", "NA")
    for line in ("auto", "home")
)


def problems(settings):
    with pytest.raises(InputError) as raised:
        run(settings, books=BOOKS)
    return [str(problem) for problem in raised.value.problems]


def test_a_company_wins_over_a_line_and_its_own_line_over_both():
    settings = {
        "opening_share": 0.1,
        "lines": {"home": {"opening_share": 0.2}},
        "companies": {"NA": {"opening_share": 0.3, "lines": {"auto": {"opening_share": 0.4}}}},
    }
    rows = run(settings, books=BOOKS).reserves.query("method == 'paid_to_paid'")
    assert list(zip(rows.company, rows.line, strict=True)) == [
        ("007", "auto"),
        ("007", "home"),
        ("NA", "auto"),
        ("NA", "home"),
    ]
    assert rows.reserve.tolist() == approx([90, 80, 60, 70])


def test_a_reason_reaches_the_results_but_does_not_outlive_its_selection():
    settings = {
        "methods": {"paid_to_paid": {"ratio": 0.12, "reason": "Stable book."}},
        "lines": {"home": {"methods": {"paid_to_paid": {"ratio": 0.2}}}},
    }
    results = run(settings, books=BOOKS[BOOKS.company == "NA"])
    assert outcome(results, "paid_to_paid", "auto").reason == "Stable book."
    assert outcome(results, "paid_to_paid", "home").reason == ""
    assert outcome(results, "five_percent", "home").ratio == 0.2


def test_the_users_weights_make_the_selection():
    settings = {
        "selection": {"weights": {"paid_to_paid": 0.25, "kittel": 0.75}, "reason": "Growth."}
    }
    row = run(settings, books=BOOKS[:1]).reconciliation.iloc[0]
    assert (row.paid_to_paid, row.kittel) == approx((50, 25))
    assert (row.selected, row.carried, row.difference) == approx((31.25, 40, -8.75))
    assert (row.selected_by, row.reason) == ("user", "Growth.")
    assert row.low <= 25 < 50 <= row.high


def test_weight_on_a_method_that_does_not_apply_is_reported():
    results = run(
        {"selection": {"weights": {"paid_to_paid": 0.5, "johnson": 0.5}}}, books=BOOKS[:1]
    )
    assert results.reconciliation.selected[0] == approx(50)
    assert "johnson" in messages(results, "selected_method_not_applicable")[0]


def test_units_scale_amounts():
    assert reserve(run({"units": 1000}, books=BOOKS[:1]), "paid_to_paid") == approx(50_000)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (
            {"opening_shar": 0.5},
            "key opening_shar: This key is not known here. Did you mean opening_share?",
        ),
        ({"methods": {"kitel": {}}}, "Did you mean kittel?"),
        (
            {"methods": {"kittel": {"ratoi": 0.1}}},
            "key methods.kittel.ratoi: This key is not known here. Did you mean ratio?",
        ),
        ({"lines": {"auto": {"patterns": {"paid": {"tial": 1.1}}}}}, "Did you mean tail?"),
        (
            {"lines": {"hom": {"opening_share": 0.5}}},
            "No line in the data has this name. Did you mean home?",
        ),
        ({"companies": {"07": {"opening_share": 0.5}}}, "Did you mean 007?"),
        (
            {"opening_share": 50},
            "key opening_share, value '50': Input should be less than or equal to 1.",
        ),
        ({"methods": {"kittel": {"ratio": "0.1"}}}, "valid number"),
        ({"methods": {"kittel": {"latest": 0}}}, "key methods.kittel.latest, value '0'"),
        ({"methods": {"conger_nolibos": {"weights": [0.6, 0.6]}}}, "add up to 1.2, not 1"),
        ({"selection": {"weights": {"resony": 1.0}}}, "No ULAE method has this name."),
        ({"selection": {"amount": 5.0}}, "each of 4 segments"),
        ({"categories": {"legal": {"opening_share": 0.0}}}, "No category in the ledger"),
        ({"methods": 3}, "key methods"),
    ],
)
def test_a_bad_setting_is_named_with_its_remedy(settings, expected):
    (problem,) = problems(settings)
    assert expected in problem


def test_problems_in_settings_and_files_come_together(tmp_path):
    (tmp_path / "ulae.toml").write_text("basis = 'nett'\nclaims_mde = true\n", encoding="utf-8-sig")
    (tmp_path / "ledger.csv").write_text("calendar_year,paid_ulae\n2020,ten\n")
    with pytest.raises(InputError) as raised:
        load_study(tmp_path)
    assert [problem.file for problem in raised.value.problems] == [
        "ulae.toml",
        "ulae.toml",
        "ledger.csv",
    ]


def test_a_file_that_is_not_toml(tmp_path):
    (tmp_path / "ulae.toml").write_text("[methods.kittel]\nratio = 15.6%\n")
    with pytest.raises(InputError, match="line 2"):
        load_study(tmp_path)

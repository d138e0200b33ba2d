"""The synthetic demo, against the truth that its simulation recorded."""

import json

import pytest

import ulae_pipeline
from ulae_pipeline.api.study import demo_path
from ulae_pipeline.methods.registry import METHODS


@pytest.fixture(scope="module")
def demo():
    return ulae_pipeline.load_study().run()


@pytest.fixture(scope="module")
def truth():
    return json.loads((demo_path() / "truth.json").read_text())["lines"]


def test_every_method_applies_to_some_line(demo):
    applied = set(demo.reserves.method[demo.reserves.status == "ok"])
    assert applied == set(METHODS)


def test_differencing_gives_the_known_payments(demo, truth):
    rows = demo.calendar.query("paid_ulae_source == 'accident years'")
    years = set(range(2017, 2026))
    found = rows.groupby("line").calendar_year.agg(set).to_dict()
    assert found == {"A": years, "D": years, "H2": years, "J": years - {2024}}
    for row in rows.itertuples():
        for name in ("paid_ulae", "paid_loss", "paid_dcc"):
            known = truth[row.line]["gross"][name][str(row.calendar_year)]
            # Twenty cells, each rounded to a thousand.
            assert getattr(row, name) == pytest.approx(known, abs=10_000)


def test_the_change_from_two_years_to_ten_is_a_finding(demo):
    found = demo.findings[demo.findings.check == "two_year_to_ten_year"]
    assert found.line.tolist() == ["J"]
    assert "2024" in found.message.iat[0]


def test_diagnostics_find_each_lines_story(demo):
    flagged = demo.table("diagnostics").query("is_flagged")
    stories = {("A", "shock_year"), ("D", "growth"), ("H1", "growth"), ("H2", "case_adequacy")}
    assert stories <= set(zip(flagged.line, flagged.diagnostic, strict=True))
    assert "J" not in set(flagged.line)


def test_hindsight_follows_dcc_to_what_was_truly_unpaid(demo, truth):
    rows = demo.table("hindsight").query("expense == 'dcc' and method == 'carried'")
    row = rows.set_index(["line", "valuation_year"]).loc["A", 2020]
    assert row.paid_since == pytest.approx(truth["A"]["gross"]["unpaid_dcc"]["2020"], abs=10_000)
    # Before 2024 J's Prior takes in each year after two, so older years cannot be followed.
    assert rows.query("line == 'J' and valuation_year == 2020").paid_since.isna().tolist() == [True]

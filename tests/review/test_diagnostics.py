import numpy as np
import pandas as pd
import pytest

from tests.review.books import GROWING, STEADY, book, together
from tests.support import run


@pytest.fixture(scope="module")
def results():
    dearer = book(STEADY, line="dearer")
    dearer["calendar"]["paid_ulae"] *= 1.05 ** np.arange(12)
    return run(
        **together(
            book(STEADY, line="steady"),
            book(GROWING, line="growing"),
            book([0.9**year for year in range(8)], line="shrinking"),
            book([1.0] * 7 + [0.0], line="run_off"),
            book([1.0] * 8 + [2.0, 1.0], line="shock"),
            book(STEADY, line="stronger", case={2019: 1.4, 2020: 1.4}),
            book([0.5, 0.5], line="young"),
            book([1, 4, 1, 5, 0.5, 3, 1, 6, 1, 3], line="lumpy", opening=0.75),
            dearer,
        )
    )


@pytest.fixture(scope="module")
def found(results):
    return results.table("diagnostics").set_index(["line", "diagnostic"]).sort_index()


def test_a_steady_book_raises_nothing(found):
    assert found.loc["steady"].value.notna().all()
    assert not found.loc["steady"].is_flagged.any()


@pytest.mark.parametrize(
    ("line", "diagnostic", "value", "says"),
    [
        ("growing", "growth", 0.2, "too high a ratio"),
        ("shrinking", "growth", -0.1, "too low a ratio"),
        ("run_off", "run_off", 0.0, "kittel"),
        ("shock", "shock_year", 1.0, "in 2019"),
        ("stronger", "case_adequacy", 0.4, "dcc_reported_development and resony are high"),
        ("dearer", "ratio_trend", 0.05, "makes paid_to_paid low"),
        ("dearer", "kittel_ratio_trend", 0.05, "makes kittel low"),
        ("dearer", "conger_nolibos_ratio_trend", 0.05, "makes conger_nolibos low"),
        ("young", "thin_data", 2, "2 calendar years"),
        ("young", "few_claims", 25, "Claims open: 25"),
    ],
)
def test_each_condition_is_measured_and_its_effect_named(found, line, diagnostic, value, says):
    row = found.loc[line, diagnostic]
    assert row.is_flagged
    assert row.value == pytest.approx(value, abs=1e-9)
    assert says in row.message


def test_growth_is_neither_a_shock_nor_a_shift_in_case_reserves(found):
    assert found.loc["growing"].query("is_flagged").index.tolist() == ["growth"]


def test_what_cannot_be_tested_is_not_passed(found):
    row = found.loc["young", "case_adequacy"]
    assert pd.isna(row.value)
    assert row.message.startswith("Not tested")


def test_weights_are_found_where_volume_moves(results):
    row = results.table("fitted_weights").set_index("line").loc["lumpy"]
    assert row.is_identified
    assert row.opening == pytest.approx(0.75, abs=0.02)
    assert row.opening + row.maintaining + row.closing == pytest.approx(1)


@pytest.mark.parametrize(("line", "says"), [("steady", "in step"), ("young", "Not fitted")])
def test_elsewhere_the_prior_stands(results, line, says):
    row = results.table("fitted_weights").set_index("line").loc[line]
    assert not row.is_identified
    assert (row.opening, row.maintaining, row.closing) == (0.5, 0.5, 0.0)
    assert says in row.message


def test_the_prior_is_the_users():
    settings = {"methods": {"conger_nolibos": {"weights": [0.6, 0.3, 0.1]}}}
    row = run(settings, **book(STEADY)).table("fitted_weights").iloc[0]
    assert (row.prior_opening, row.maintaining, row.closing) == pytest.approx((0.6, 0.3, 0.1))

"""Scripts are written against these names. One may be added, and none may go."""

import inspect
import subprocess
import sys

import pytest

import ulae_pipeline
from tests.support import PAPERS
from ulae_pipeline import InputError, Results, Study

METHODS = """
    paid_to_paid five_percent expected_paid kittel bill loss_activity conger_nolibos
    conger_nolibos_expected conger_nolibos_development conger_nolibos_simplified fixed_distribution
    runoff_ratios ulae_development brian johnson claim_staffing expense_categories resony
    dcc_development dcc_reported_development dcc_ratio dcc_ratio_additive dcc_bornhuetter_ferguson
"""
COLUMNS = {
    "reserves": "as_of company line basis expense method status reserve reason ratio note",
    "reconciliation": "as_of company line expense low high selected carried difference basis "
    f"valuation_date selected_low selected_high selected_by selection reason {METHODS}",
    "calendar": "as_of company line calendar_year paid_ulae paid_loss paid_dcc reported_loss "
    "incurred_loss ultimate_reported ultimate_closed case_loss ibnr_loss case_dcc ibnr_dcc "
    "pure_ibnr open_claims carried_ulae loss_includes_dcc paid_ulae_source",
    "findings": "severity company line check message",
    "by_accident_year": "as_of company line expense method accident_year reserve",
}


@pytest.fixture(scope="module")
def study():
    return ulae_pipeline.load_study(PAPERS / "bill")


@pytest.fixture(scope="module")
def results(study):
    return study.run()


@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (ulae_pipeline.load_study, ["path", "settings"]),
        (ulae_pipeline.study_from_frames, ["settings", "tables"]),
        (Study.run, ["self", "as_of"]),
        (Study.with_settings, ["self", "overrides"]),
        (Results.table, ["self", "name"]),
        (Results.working, ["self", "method", "company", "line"]),
    ],
)
def test_signatures(function, parameters):
    assert list(inspect.signature(function).parameters)[: len(parameters)] == parameters


@pytest.mark.parametrize("table", COLUMNS)
def test_result_columns(results, table):
    assert set(COLUMNS[table].split()) <= set(getattr(results, table).columns)


def test_every_method_has_a_row_for_every_segment(results):
    reserves = results.reserves
    assert set(METHODS.split()) <= set(reserves.method)
    assert (reserves.groupby("method").size() == 4).all()
    blocked = reserves[reserves.status == "not_applicable"]
    assert blocked.reserve.isna().all()
    assert (blocked.reason != "").all()


def test_asking_for_what_is_not_there(study, results):
    with pytest.raises(InputError, match="Did you mean triangles"):
        results.table("triangle")
    with pytest.raises(InputError, match="more than one line"):
        results.working("kittel")
    with pytest.raises(InputError, match="Needs reported"):
        results.working("johnson", line="case_1")
    with pytest.raises(InputError, match="no figures valued at 1990"):
        study.run(1990)
    with pytest.raises(InputError, match="Pass it to load_study"):
        study.with_settings({"units": 1000})


def test_a_notebook_never_imports_dagster():
    code = (
        "import sys, ulae_pipeline; ulae_pipeline.load_study(sys.argv[1]).run().table('hindsight');"
        "print('dagster' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, PAPERS / "deemer"], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "False"

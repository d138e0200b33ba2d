"""A change makes stale what it bears on, and nothing else."""

import dagster as dg
import pandas as pd
import pytest

from tests.operation.runs import made_by, materialize
from tests.operation.support import BASE, YEAR, sql
from ulae_pipeline import load_study
from ulae_pipeline.api.pipeline import INPUTS_OF, SETTINGS_OF, STEPS
from ulae_pipeline.api.settings import check_settings
from ulae_pipeline.api.versions import settings_digests
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.own_runs import STALE_ONLY_JOB
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.settings.excerpt import under
from ulae_pipeline.model.settings.scope import Scope

# Bill's method takes Kittel's selections.
FOLLOWS_KITTEL = {
    *("kittel", "bill", "reconciliation", "hindsight", "sensitivity", "gap_to_carried"),
    *("reserve_change", "gross_and_net", "schedule_p", "future_payments"),
}


def changed(before, after):
    return {name for name in before if before[name] != after[name]}


def code_versions(study):
    specs = build_definitions(Workplace(study, study / "out")).resolve_all_asset_specs()
    return {spec.key.to_user_string(): spec.code_version for spec in specs}


def select_kittels_ratio(study):
    with (study / "ulae.toml").open("a") as settings:
        settings.write("[methods.kittel]\nratio = 0.25\n")


def test_dagster_is_told_of_a_new_ratio_and_of_new_figures(study):
    before = code_versions(study)
    (study / "synthetic.csv").touch()
    select_kittels_ratio(study)
    assert changed(before, code_versions(study)) == FOLLOWS_KITTEL | set(FOLDER_ASSETS)
    (study / "more.csv").write_text("calendar_year,paid_ulae\n2020,5\n")
    assert changed(before, code_versions(study)) == set(before)


def test_the_stale_job_does_just_the_stale_work_and_publishes(study, tmp_path):
    out, instance = tmp_path / "new", dg.DagsterInstance.ephemeral()

    def data_versions():
        run = materialize(study, out, job=STALE_ONLY_JOB, instance=instance)
        assert run.success
        return {name: each.tags["dagster/data_version"] for name, each in made_by(run).items()}

    first = data_versions()
    assert first.keys() == {*INPUTS_OF, *FOLDER_ASSETS}
    select_kittels_ratio(study)
    second = data_versions()
    assert changed(second, first) == second.keys() == FOLLOWS_KITTEL | set(FOLDER_ASSETS)
    assert sql(out, "SELECT reserve FROM reserves WHERE method = 'kittel'") == [(0.25 * BASE,)]
    assert data_versions() == {}
    (out / "2024" / "reserves.csv").unlink()
    assert data_versions().keys() == set(FOLDER_ASSETS)


def digests(tables):
    return settings_digests(check_settings(tables))


@pytest.mark.parametrize(
    ("more", "stale"),
    [
        ({"lines": {"B": {"methods": {"kittel": {"ratio": 0.2}}}}}, FOLLOWS_KITTEL),
        ({"companies": {"C": {"methods": {"kittel": {"ratio": 0.2}}}}}, FOLLOWS_KITTEL),
        ({"companies": {"C": {"lines": {"A": {"discount": {"rate": 0.04}}}}}}, {"future_payments"}),
        ({"selection": {"amount": 5}}, FOLLOWS_KITTEL - {"kittel", "bill"}),
        ({"schedule": {"enabled": True}}, set()),
        ({"units": 1000}, set(INPUTS_OF)),
    ],
)
def test_a_setting_of_one_line_or_company_reaches_only_its_readers(more, stale):
    before = {"lines": {"A": {"claims_made": True}}}
    after = before | more | {"lines": before["lines"] | more.get("lines", {})}
    assert changed(digests(before), digests(after)) == stale


def test_the_order_of_patterns_for_files_counts(study):
    patterns = [("*.csv", {"units": 1}), ("syn*", {"units": 1000})]
    one, other = (load_study(study, {"files": dict(patterns[::way])}) for way in (1, -1))
    assert one.record(YEAR).fingerprint != other.record(YEAR).fingerprint
    assert changed(one.versions(YEAR).of_whole_run, other.versions(YEAR).of_whole_run) == set(
        INPUTS_OF
    )


def test_a_time_study_reaches_the_methods_that_it_feeds():
    stale = changed(digests({}), digests({"time_study": {"opening": 0.5, "paying": 0.5}}))
    assert {"conger_nolibos", "claim_effort", "kittel"} <= stale
    assert not stale & {"triangles", "resony", "brian"}


_PATTERN = {"latest": 4, "tail": 1.02}
# Between them they set every key. Some keys hide others, so one set would not do.
UNUSUAL = [
    {
        "reason": "Why.",
        "basis": "net",
        "opening_share": 0.6,
        "claims_made": False,
        "include_dcc": False,
        "pure_ibnr_share": 0.4,
        "ceded_share": {"ulae": 0.2, "dcc": 0.3},
        "averaging": {"latest": 2, "average": "simple"},
        "patterns": dict.fromkeys(
            ("paid", "reported", "reported_claims", "closed_claims"), _PATTERN
        ),
        "allocation": {"shares": [0.3, 0.1, 0.6], "to_line": {"loss_paid": 1.0}, "difficulty": 2},
        "methods": {"kittel": {"ratio": 0.2}, "resony": {"latest": 2}},
        "dcc_selection": {"weights": {"dcc_development": 1.0}},
        "discount": {"rate": 0.04, "payout": [0.5, 0.5]},
    },
    {
        "from_inception": False,
        "estimate_ibnr": True,
        "ultimates": {"method": "paid_chain_ladder"},
        "pure_ibnr_of_latest_ultimate": 0.1,
        "time_study": None,
        "allocation": {"to_accident_year": "claim_counts"},
        "categories": {},
        "methods": {
            "conger_nolibos": {"weights": [0.7, 0.2, 0.1], "latest": 2},
            "paid_to_paid": {"latest": 1},
            "dcc_development": {"latest": 2},
        },
        "selection": {"weights": {"kittel": 0.5, "loss_effort": 0.5}},
        "detail_limit": 1,
    },
]


def test_the_unusual_settings_leave_no_key_out():
    assert set(Scope.model_fields) <= {key for settings in UNUSUAL for key in settings}


def only(tables, keys):
    inner = {
        g: {n: only(t, keys) for n, t in tables.get(g, {}).items()}
        for g in tables.keys() & {"lines", "companies"}
    }
    return under(tables, keys) | inner


@pytest.mark.parametrize("settings", UNUSUAL)
def test_no_step_reads_a_setting_that_it_does_not_declare(settings):
    """Otherwise a change to that setting would leave the step's stored rows looking fresh."""
    study = load_study(settings=settings)
    as_of = study.valuation_year()
    outputs = study.outputs(as_of)
    for step in STEPS:
        declared = check_settings(only(study.settings_tables, SETTINGS_OF[step.name]))
        alone = step.run(Book(as_of, declared, {name: outputs[name] for name in step.inputs}))
        pd.testing.assert_frame_equal(alone.findings, outputs[step.name].findings, obj=step.name)
        for table, frame in alone.tables.items():
            assert frame.equals(outputs[step.name].tables[table]), step.name

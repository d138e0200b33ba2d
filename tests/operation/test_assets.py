"""The assets, materialized in whole and in part as the UI does it."""

import json
import shutil

import dagster as dg
import pytest
import yaml

from tests.operation import refresh
from tests.operation.support import (
    BASE,
    NEW,
    OLD,
    YEAR,
    hashes,
    ratio_in,
    ratio_in_warehouse,
    write_study,
)
from tests.support import ROOT, ulae
from ulae_pipeline import __version__
from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.defs import markdown, server
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.partitions import register_year_ends
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.derive.valuation import INPUTS

FOLDER = [each.name for each in FOLDER_ASSETS]
OVERRIDE = {"methods": {"paid_to_paid": {"ratio": NEW}}}


def materialize(study, out, assets=None, settings=None, partition=str(YEAR)):
    job = build_definitions(Workplace(study, out)).resolve_job_def("year_end")
    config = {
        "resources": {"study": {"config": {"settings": settings or {}}}},
        "loggers": {"console": {"config": {"log_level": "CRITICAL"}}},
    }
    with dg.DagsterInstance.ephemeral() as instance:
        register_year_ends(instance, [partition])
        return job.execute_in_process(
            config,
            instance,
            partition_key=partition,
            raise_on_error=False,
            asset_selection=assets and [dg.AssetKey(name) for name in assets],
        )


def refusal(run):
    assert not run.success
    return run.get_step_failure_events()[0].step_failure_data.user_failure_data.description


@pytest.fixture(scope="module")
def in_two_parts(tmp_path_factory, stored_once):
    """The tables under an override, and then the folder, with the files as they were between."""
    root = tmp_path_factory.mktemp("parts")
    study, out = write_study(root / "study"), shutil.copytree(stored_once, root / "out")
    tables = materialize(study, out, list(TABLES_OF), OVERRIDE)
    between = hashes(out)
    assert materialize(study, out, FOLDER, OVERRIDE).success
    return tables, between, out


def test_the_graph_is_as_pinned():
    assert refresh.asset_graph() == refresh.GRAPH.read_text(encoding="utf-8"), refresh.REMEDY


def test_every_asset_is_described_versioned_and_partitioned(study, out):
    definitions = build_definitions(Workplace(study, out))
    dg.Definitions.validate_loadable(definitions)
    for spec in definitions.resolve_all_asset_specs():
        assert spec.description and spec.partitions_def and spec.code_version == __version__
        if spec.key.to_user_string() in TABLES_OF:
            assert all(each.description for each in spec.metadata["dagster/column_schema"].columns)


def test_a_partial_run_is_seen_only_once_it_is_completed(in_two_parts, stored_once):
    _, between, out = in_two_parts
    assert between == hashes(stored_once)
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (NEW, NEW)
    assert json.loads((out / "2024" / "run.json").read_text())["settings"] == OVERRIDE
    assert {path.suffix for path in (out / "2024").iterdir()} >= {".xlsx", ".html"}
    assert not list((out / ".unpublished").iterdir())


def test_the_same_inputs_give_the_same_bytes_by_any_route(in_two_parts, out, study, stored_once):
    def csv_files(out):
        return {name: hash_ for name, hash_ in hashes(out / "2024").items() if name.endswith("csv")}

    assert materialize(study, out, ["kittel", "reconciliation", *FOLDER]).success
    assert csv_files(out) == csv_files(stored_once) != csv_files(in_two_parts[2])


def test_an_asset_shows_its_figure_rows_preview_and_lineage(in_two_parts):
    (made,) = in_two_parts[0].asset_materializations_for_node("paid_to_paid")
    shown = {name: entry.value for name, entry in made.metadata.items()}
    assert (shown["reserve"], shown["dagster/row_count"]) == (f"{NEW * BASE:.0f}", 1)
    assert r"O\'Brien \| \*Mutual\*" in shown["preview"]
    sources = shown["dagster/column_lineage"].deps_by_column["reserve"]
    assert dg.AssetKey("unpaid_losses") in {each.asset_key for each in sources}
    assert r"unpaid\_losses" in shown["column lineage"]
    assert {each.partition for each in in_two_parts[0].get_asset_check_evaluations()} == {"2024"}


@pytest.mark.parametrize(
    "change",
    [
        lambda study: write_study(study, NEW),
        lambda study: write_study(study, OLD, years=[YEAR]),
    ],
    ids=["settings", "files"],
)
def test_a_partial_run_after_a_change_is_refused(out, study, change):
    before = hashes(out)
    change(study)
    run = materialize(study, out, ["reconciliation", *FOLDER])
    assert "from the present files and settings" in refusal(run)
    assert hashes(out) == before


def test_the_reconciliation_refuses_methods_built_on_other_settings(out, study):
    assert materialize(study, out, [*INPUTS, "cross_foots"], OVERRIDE).success
    assert "present files" in refusal(materialize(study, out, ["reconciliation"], OVERRIDE))
    assert ratio_in_warehouse(out) == OLD


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"settings": {"opening_shar": 1}}, "Did you mean opening_share?"),
        ({"partition": "1999"}, "no figures valued at 1999"),
        ({"partition": "../x"}, "is not a year"),
    ],
)
def test_a_slip_in_the_launchpad_is_refused_in_words(out, study, asked, said):
    assert said in refusal(materialize(study, out, list(INPUTS), **asked))


def test_a_closed_year_is_refused_at_the_first_step(out, study):
    ulae("close", YEAR, "--out", out)
    before = hashes(out)
    run = materialize(study, out, [*INPUTS, "cross_foots"], OVERRIDE)
    assert "is closed" in refusal(run)
    assert not run.get_asset_materialization_events()
    assert hashes(out) == before


def test_users_text_is_not_markdown():
    cell = markdown.table(["name"], [["![a](http://b.invalid)\n<i>|"]]).splitlines()[2]
    assert cell == "| \\!\\[a\\]\\(http\\:\u2060\\/\\/b\\.invalid\\)\\\\n\\<i\\>\\| |"


def test_dagster_dev_is_configured_as_the_ui_command_is():
    def read(path):
        return yaml.safe_load((ROOT / path).read_text(encoding="utf-8"))

    at_root, packaged = read("dagster.yaml"), read("ulae_pipeline/defs/instance.yaml")
    assert at_root.pop("storage") == {"sqlite": {"base_dir": "ulae-output/.dagster"}}
    assert at_root == packaged
    assert packaged["telemetry"] == {"enabled": False}
    assert read("workspace.yaml") == server.WORKSPACE

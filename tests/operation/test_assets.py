"""The assets, materialized in whole and in part as the UI does it."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import dagster as dg
import duckdb
import pandas as pd
import pytest
import yaml

from tests.operation import refresh
from tests.operation.runs import made_by, materialize, refusal
from tests.operation.support import (
    BASE,
    NEW,
    OLD,
    YEAR,
    hashes,
    ratio_in,
    ratio_in_warehouse,
    sql,
    write_study,
)
from tests.support import ROOT, ulae
from ulae_pipeline import __version__
from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.defs import markdown, server, year_end
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.folder_assets import FOLDER_ASSETS
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.warehouse import draft

FOLDER = list(FOLDER_ASSETS)
OVERRIDE = {"methods": {"paid_to_paid": {"ratio": NEW}}}


@pytest.fixture(scope="module")
def in_two_parts(tmp_path_factory, stored_once):
    """The tables under an override, and then the folder, with the files as they were between."""
    root = tmp_path_factory.mktemp("parts")
    study, out = write_study(root / "study"), shutil.copytree(stored_once, root / "out")
    tables = materialize(study, out, list(TABLES_OF), OVERRIDE)
    between = hashes(out / "2024"), ratio_in_warehouse(out), ratio_in_warehouse(out, schema="draft")
    assert materialize(study, out, FOLDER, OVERRIDE).success
    return tables, between, out


def test_the_graph_is_as_pinned():
    assert refresh.asset_graph() == refresh.GRAPH.read_text(encoding="utf-8"), refresh.REMEDY


def test_every_asset_is_described_versioned_and_partitioned(study, out):
    definitions = build_definitions(Workplace(study, out))
    dg.Definitions.validate_loadable(definitions)
    for spec in definitions.resolve_all_asset_specs():
        assert (
            spec.description and spec.partitions_def and spec.code_version.startswith(__version__)
        )
        if spec.key.to_user_string() in TABLES_OF:
            assert all(each.description for each in spec.metadata["dagster/column_schema"].columns)


def test_a_partial_run_is_seen_only_once_it_is_completed(in_two_parts, stored_once):
    _, between, out = in_two_parts
    assert between == (hashes(stored_once / "2024"), OLD, NEW)
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (NEW, NEW)
    assert json.loads((out / "2024" / "run.json").read_text())["settings"] == OVERRIDE
    assert {path.suffix for path in (out / "2024").iterdir()} >= {".xlsx", ".html"}


def test_the_same_inputs_give_the_same_bytes_by_any_route(in_two_parts, out, study, stored_once):
    def csv_files(out):
        return {name: hash_ for name, hash_ in hashes(out / "2024").items() if name.endswith("csv")}

    assert materialize(study, out, ["kittel", "reconciliation", *FOLDER]).success
    assert csv_files(out) == csv_files(stored_once) != csv_files(in_two_parts[2])


def test_an_asset_shows_its_figure_rows_preview_and_lineage(in_two_parts):
    made = made_by(in_two_parts[0])["paid_to_paid"]
    shown = {name: entry.value for name, entry in made.metadata.items()}
    assert (shown["reserve"], shown["dagster/row_count"]) == (NEW * BASE, 1)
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
def test_a_year_end_that_is_not_all_of_the_present_study_is_not_published(out, study, change):
    before = hashes(out / "2024")
    change(study)
    run = materialize(study, out, ["reconciliation", *FOLDER])
    assert "from the present files and settings" in refusal(run)
    assert (hashes(out / "2024"), ratio_in_warehouse(out)) == (before, OLD)


def test_a_draft_under_an_override_is_not_published_without_it(out, study):
    assert materialize(study, out, ["paid_to_paid"], OVERRIDE).success
    assert "paid_to_paid" in refusal(materialize(study, out, FOLDER))
    assert ratio_in_warehouse(out) == OLD


def test_rows_deleted_from_the_draft_are_not_published(out, study):
    sql(out, "DELETE FROM draft.reserves WHERE method = 'kittel'", read_only=False)
    assert "settings: kittel." in refusal(materialize(study, out, FOLDER))


def selected_in_draft(out):
    return sql(out, "SELECT selected FROM draft.reconciliation WHERE expense = 'ulae'")[0][0]


def test_an_input_that_is_not_selected_is_loaded_from_the_draft(out, study):
    assert materialize(study, out, ["paid_to_paid"], OVERRIDE).success
    instance = dg.DagsterInstance.ephemeral()
    run = materialize(study, out, ["reconciliation"], instance=instance)
    assert list(made_by(run)) == ["reconciliation"]
    assert selected_in_draft(out) == pytest.approx(NEW * BASE)
    said = " ".join(entry.user_message for entry in instance.all_logs(run.run_id))
    assert "The draft has paid_to_paid from other settings" in said


def test_an_input_whose_own_inputs_have_changed_is_worked_out_again(out, study):
    """The stored method is for one line, and the study now has another before it."""
    ledger = pd.read_csv(study / "synthetic.csv", dtype={"line": str})
    first = ledger.assign(line="001", case_loss=200, ibnr_loss=100)
    pd.concat([first, ledger]).to_csv(study / "synthetic.csv", index=False)
    assert materialize(study, out, ["segments", "reconciliation"]).success
    query = "SELECT line, selected FROM draft.reconciliation WHERE expense = 'ulae'"
    assert dict(sql(out, query)) == pytest.approx({"001": OLD * 200, "007": OLD * BASE})


@pytest.mark.parametrize("selection", ["*paid_to_paid", "paid_to_paid"])
def test_a_selection_works_on_a_new_instance_and_a_new_folder(study, tmp_path, selection):
    out = tmp_path / "new"
    made = made_by(materialize(study, out, selection))
    assert list(made)[-1] == "paid_to_paid"
    assert {asset for (asset,) in sql(out, "SELECT asset FROM draft.versions")} == set(made)
    assert ratio_in_warehouse(out, schema="draft") == OLD
    assert sql(out, "FROM reserves") == sql(out, "FROM runs") == []
    assert not (out / "2024").exists()


def test_every_asset_can_be_selected_with_its_upstream(study, out):
    definitions = build_definitions(Workplace(study, out))
    job = definitions.resolve_job_def("year_end")
    for name in TABLES_OF:
        keys = dg.AssetSelection.assets(name).upstream().resolve(definitions.assets)
        assert job.get_subset(asset_selection=keys).asset_layer.selected_asset_keys == keys


def test_dagsters_own_command_works_on_a_new_instance(study, tmp_path):
    out, home = tmp_path / "new", tmp_path / "home"
    home.mkdir()
    variables = os.environ | {
        "ULAE_STUDY": str(study),
        "ULAE_OUT": str(out),
        "PYTHONPATH": str(ROOT),
    }
    variables |= {"DAGSTER_DISABLE_TELEMETRY": "1", "DAGSTER_HOME": str(home)}
    command = (
        "asset materialize -m ulae_pipeline.defs.definitions --select *kittel --partition 2024"
    )
    done = subprocess.run(
        [sys.executable, "-m", "dagster", *command.split()],
        cwd=tmp_path,
        env=variables,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert sql(out, "SELECT method FROM draft.reserves") == [("kittel",)]


def test_the_files_are_all_reported_when_one_kind_is_selected(out, study):
    assert list(made_by(materialize(study, out, ["report"]))) == FOLDER


def test_a_blocked_write_materializes_nothing(out, study, impatient):
    with duckdb.connect(out / "warehouse.duckdb", read_only=True):
        run = materialize(study, out, ["paid_to_paid"], OVERRIDE)
    assert "Disconnect it" in refusal(run)
    assert not made_by(run)
    assert ratio_in_warehouse(out, schema="draft") == OLD


def test_a_write_that_fails_is_not_reported_and_lets_go_of_the_warehouse(out, study, monkeypatch):
    def failing(*_):
        raise duckdb.IOException("No space left on device")

    monkeypatch.setattr(draft, "insert", failing)
    run = materialize(study, out, ["paid_to_paid"], OVERRIDE)
    assert not run.success and not made_by(run)
    assert ratio_in_warehouse(out, schema="draft") == OLD


def test_a_schema_failure_shows_its_rows_and_blocks_only_its_dependents(out, study, monkeypatch):
    step = year_end._STEPS["paid_to_paid"]

    def overflowing(book):
        made = step.run(book)
        reserves = made.tables[Reserves].assign(reserve=float("inf"))
        return replace(made, tables={**made.tables, Reserves: reserves})

    monkeypatch.setitem(year_end._STEPS, step.name, replace(step, run=overflowing))
    run = materialize(study, out)
    assert "paid_to_paid made 1 row(s) of reserves" in refusal(run)
    (failed,) = (each for each in run.get_asset_check_evaluations() if not each.passed)
    assert (failed.asset_key.path, failed.check_name) == (["paid_to_paid"], "schema")
    assert "| 007 |" in failed.metadata["failing rows"].value
    assert "not_infinite" in failed.description
    blocked = dg.AssetSelection.assets("paid_to_paid").downstream()
    blocked = blocked.resolve(build_definitions(Workplace(study, out)).assets)
    assert set(made_by(run)) == TABLES_OF.keys() - {key.path[0] for key in blocked}
    assert ratio_in_warehouse(out) == ratio_in_warehouse(out, schema="draft") == OLD


def test_rows_that_were_spoilt_in_the_draft_block_a_later_run(out, study):
    sql(out, "UPDATE draft.reserves SET status = 'fine' WHERE method = 'kittel'", read_only=False)
    run = materialize(study, out, ["reconciliation"])
    assert "Column status fails" in refusal(run)
    assert not made_by(run)


def test_every_table_asset_has_a_schema_check_that_passes(in_two_parts):
    checks = [c for c in in_two_parts[0].get_asset_check_evaluations() if c.check_name == "schema"]
    assert [check.asset_key.path[0] for check in checks if check.passed] == list(TABLES_OF)


def test_the_reconciliation_shows_the_answer_and_links_to_the_exhibits(in_two_parts):
    shown = {k: v.value for k, v in made_by(in_two_parts[0])["reconciliation"].metadata.items()}
    assert "| 007 | ULAE | 200 |" in shown["selected against carried"]
    assert shown["all lines, ULAE: selected"] == 200
    assert shown["all lines, ULAE: carried"] == "none for any segment"
    files = {path.as_uri() for path in (in_two_parts[2].resolve() / "2024").iterdir()}
    assert {shown["published report"], shown["published workbook"]} <= files


def test_nothing_private_to_dagster_is_imported():
    sources = [path.read_text(encoding="utf-8") for path in (ROOT / "ulae_pipeline").rglob("*.py")]
    assert not [text for text in sources if re.search(r"\b(dagster\w*|dg)\._", text)]


@pytest.mark.parametrize(
    ("asked", "said"),
    [
        ({"settings": {"opening_shar": 1}}, "Did you mean opening_share?"),
        ({"partition": "1999"}, "no figures valued at 1999"),
    ],
)
def test_a_slip_in_the_launchpad_is_refused_in_words(out, study, asked, said):
    assert said in refusal(materialize(study, out, list(INPUTS), **asked))


def test_a_partition_that_someone_created_must_be_a_year(out, study):
    instance = dg.DagsterInstance.ephemeral()
    instance.add_dynamic_partitions("year_ends", ["../x"])
    assert "is not a year" in refusal(materialize(study, out, partition="../x", instance=instance))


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

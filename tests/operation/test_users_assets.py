"""A data engineer's own assets and definitions, beside ours."""

import lzma
import re
import sys

import dagster as dg
import duckdb
import pandas as pd
import pytest

from tests.operation import refresh
from tests.operation.runs import made_by, materialize, refusal
from tests.operation.support import BASE, NEW, OLD, YEAR, publish, results_for, sql
from tests.support import ROOT, ulae
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.partitions import YEAR_ENDS, register_year_ends
from ulae_pipeline.defs.workplace import Workplace

OVERRIDE = {"methods": {"paid_to_paid": {"ratio": NEW}}}


def reader_of(asset, partitions=YEAR_ENDS):
    """Definitions of an asset named `mine`, which returns what it is given."""

    @dg.asset(partitions_def=partitions, ins={"rows": dg.AssetIn(asset)})
    def mine(rows: pd.DataFrame):
        return rows

    return dg.Definitions([mine], resources={"io_manager": dg.InMemoryIOManager()})


def read(study, out, asset, after=(), settings=None, **more):
    run = materialize(study, out, [*after, "mine"], settings, mine=reader_of(asset), **more)
    assert run.success, refusal(run)
    return run.output_for_node("mine")


def test_an_asset_is_given_a_methods_new_rows_in_the_same_run_and_in_a_later_one(study, out):
    at_once = read(study, out, "paid_to_paid", ["paid_to_paid"], OVERRIDE)
    assert at_once[["as_of", "line", "method", "reserve"]].to_numpy().tolist() == [
        [YEAR, "007", "paid_to_paid", NEW * BASE]
    ]
    pd.testing.assert_frame_equal(read(study, out, "paid_to_paid"), at_once)


def test_an_asset_can_open_the_warehouse_itself_within_the_run(study, out):
    @dg.asset(partitions_def=dg.DynamicPartitionsDefinition(name="year_ends"), deps=["kittel"])
    def mine():
        with duckdb.connect(out / "warehouse.duckdb") as warehouse:
            warehouse.execute("CREATE TABLE mine AS FROM draft.reserves WHERE asset = 'kittel'")

    instance = dg.DagsterInstance.ephemeral()
    register_year_ends(instance, [YEAR])
    mine = dg.Definitions([mine], resources={"io_manager": dg.InMemoryIOManager()})
    override = {"methods": {"kittel": {"ratio": NEW}}}
    assert materialize(
        study, out, ["kittel", "mine"], override, mine=mine, instance=instance
    ).success
    assert sql(out, "SELECT reserve FROM mine") == [(NEW * BASE,)]


def test_an_asset_without_partitions_is_given_every_year_end(study, out):
    publish(out, results_for(NEW, YEAR - 1))
    instance = dg.DagsterInstance.ephemeral()
    register_year_ends(instance, [YEAR - 2, YEAR])
    mine = reader_of("paid_to_paid", partitions=None)
    run = materialize(study, out, ["mine"], partition=None, mine=mine, instance=instance)
    rows = run.output_for_node("mine")
    assert dict(zip(rows.as_of, rows.reserve, strict=True)) == {2023: 200, 2024: 100}


def test_a_closed_year_gives_what_was_signed(study, out):
    assert materialize(study, out, ["paid_to_paid"], OVERRIDE).success
    ulae("close", YEAR, "--out", out)
    assert read(study, out, "paid_to_paid").reserve.tolist() == [OLD * BASE]


def test_a_year_that_the_first_release_stored_is_read(study, tmp_path):
    (tmp_path / "warehouse.duckdb").write_bytes(lzma.decompress(refresh.fixture_of(1).read_bytes()))
    assert read(study, tmp_path, "paid_to_paid").reserve.tolist() == [OLD * BASE]


def test_an_asset_that_was_never_materialized_is_refused_in_words(study, tmp_path):
    run = materialize(study, tmp_path / "new", ["mine"], mine=reader_of("kittel"))
    assert "kittel has not been materialized for 2024" in refusal(run)


def test_a_table_that_is_not_stored_is_worked_out_for_its_reader(study, out):
    lean = {"store_intermediate": False}
    rows = read(study, out, "unpaid_losses", ["unpaid_losses"], lean)
    assert rows.unpaid.tolist() == [1_400]
    assert sql(out, "FROM draft.unpaid_losses") == []
    other = lean | {"pure_ibnr_share": 0.5}
    run = materialize(study, out, ["mine"], other, mine=reader_of("unpaid_losses"))
    assert "store_intermediate = true" in refusal(run)


def test_a_table_that_is_not_stored_is_worked_out_for_a_closed_year(study, out):
    lean = {"store_intermediate": False}
    assert materialize(study, out, settings=lean, job="year_end_stale_only").success
    ulae("close", YEAR, "--out", out)
    assert read(study, out, "unpaid_losses", settings=lean).unpaid.tolist() == [1_400]


def test_an_assets_value_is_loaded_outside_a_run(study, out):
    definitions = build_definitions(Workplace(study, out))
    for partition in (str(YEAR), None):
        rows = definitions.load_asset_value("paid_to_paid", partition_key=partition)
        assert rows.reserve.tolist() == [OLD * BASE]


def test_the_value_of_an_asset_of_files_lists_them(study, out):
    files = read(study, out, "result_files").set_index("file").path
    assert files["reserves.csv"] == str(out / "2024" / "reserves.csv")


def test_our_definitions_merge_with_others_that_have_their_own_ways(study, out):
    @dg.asset(partitions_def=dg.DailyPartitionsDefinition("2024-01-01"), deps=["reconciliation"])
    def daily(): ...

    @dg.asset
    def unrelated(): ...

    theirs = dg.Definitions(
        [daily, unrelated],
        resources={"io_manager": dg.InMemoryIOManager(), "warehouse": "theirs"},
        executor=dg.multiprocess_executor.configured({"max_concurrent": 2}),
    )
    run = materialize(study, out, mine=theirs)
    assert run.success
    assert not made_by(run).keys() & {"daily", "unrelated"}


@pytest.fixture
def example(study, out, monkeypatch):
    """The manual's module, loaded for the tiny study."""
    manual = (ROOT / "docs" / "dagster.md").read_text(encoding="utf-8")
    monkeypatch.setenv("ULAE_STUDY", str(study))
    monkeypatch.setenv("ULAE_OUT", str(out))
    monkeypatch.delitem(sys.modules, "ulae_pipeline.defs.definitions", raising=False)
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], names)
    return names["defs"]


def test_the_manuals_example_runs_with_the_year_end(example):
    dg.Definitions.validate_loadable(example)
    quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
    run = example.resolve_job_def("year_end").execute_in_process(quiet, partition_key=str(YEAR))
    booked = run.output_for_node("journal_entry")
    assert booked[["line", "expense", "selected"]].to_numpy().tolist() == [["007", "ulae", 100]]

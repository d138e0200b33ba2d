import lzma
import re
from dataclasses import replace

import duckdb
import pandas as pd
import pytest

from tests.operation import refresh
from tests.operation.support import (
    BASE,
    COMPANY,
    NEW,
    OLD,
    YEAR,
    hashes,
    publish,
    ratio_in_warehouse,
    results_for,
    sql,
)
from tests.support import reserve, ulae
from ulae_pipeline import InputError
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.warehouse import migrations
from ulae_pipeline.warehouse import stored_results as reader
from ulae_pipeline.warehouse.errors import Blocked
from ulae_pipeline.warehouse.stored_results import stored_results


def change(out, statements):
    sql(out, statements, read_only=False)


def assert_same(stored, original):
    assert stored.record == original.record
    for asset, output in original.outputs.items():
        pd.testing.assert_frame_equal(stored.outputs[asset].findings, output.findings)
        for table, frame in output.tables.items():
            pd.testing.assert_frame_equal(stored.outputs[asset].tables[table], frame)


def test_every_table_reads_back_exactly_and_reading_changes_nothing(out):
    before = hashes(out)
    assert_same(stored_results(out), results_for(OLD))
    assert sql(out, "SELECT company, line FROM segments") == [(COMPANY, "007")]
    assert hashes(out) == before


def test_large_tables_are_read_on_demand(out, monkeypatch):
    monkeypatch.setattr(reader, "ROWS_READ_AT_ONCE", 10)
    replaced = stored_results(out)
    publish(out, results_for(NEW))
    assert_same(stored_results(out), results_for(NEW))
    with pytest.raises(Blocked, match="Another run replaced 2024"):
        _ = replaced.reserves


def test_a_run_leaves_other_years_and_the_users_tables(out):
    change(out, f"CREATE TABLE mine AS SELECT {YEAR - 1} AS as_of")
    publish(out, results_for(NEW, YEAR - 1))
    assert (ratio_in_warehouse(out, YEAR - 1), ratio_in_warehouse(out)) == (NEW, OLD)
    assert sql(out, "FROM mine") == [(YEAR - 1,)]
    assert stored_results(out).as_of == YEAR
    with pytest.raises(InputError, match=r"no results for 2001.*2023, 2024"):
        stored_results(out, 2001)


def test_a_table_that_breaks_its_schema_is_not_stored(out):
    results, before = results_for(NEW), hashes(out)
    made = results.outputs["paid_to_paid"]
    infinite = {**made.tables, Reserves: made.tables[Reserves].assign(reserve=float("inf"))}
    outputs = {**results.outputs, "paid_to_paid": replace(made, tables=infinite)}
    with pytest.raises(InputError, match=r"paid_to_paid made 1 row.*not_infinite"):
        publish(out, replace(results, outputs=outputs))
    assert hashes(out) == before


def test_rows_deleted_in_sql_are_noticed(out):
    change(out, "DELETE FROM reserves WHERE method = 'kittel'")
    with pytest.raises(InputError, match="added or deleted"):
        _ = stored_results(out).reserves


@pytest.mark.parametrize("version", range(1, migrations.format_version() + 1))
def test_a_stored_warehouse_of_each_format_is_read_and_written(version, tmp_path):
    content = lzma.decompress(refresh.fixture_of(version).read_bytes())
    (tmp_path / "warehouse.duckdb").write_bytes(content)
    stored = stored_results(tmp_path).outputs["paid_to_paid"].tables[Reserves]
    assert stored.reserve.tolist() == pytest.approx([OLD * BASE])
    publish(tmp_path, results_for(NEW, YEAR - 1))
    assert (ratio_in_warehouse(tmp_path), ratio_in_warehouse(tmp_path, YEAR - 1)) == (OLD, NEW)


def test_new_tables_and_columns_need_no_migration(out):
    change(
        out,
        "DROP TABLE tie_outs; DELETE FROM contents WHERE in_table = 'tie_outs';"
        "ALTER TABLE reserves DROP ratio;"
        "UPDATE contents SET column_names = replace(column_names, ',ratio,', ',') "
        "WHERE in_table = 'reserves'",
    )
    earlier = stored_results(out)
    assert reserve(earlier, "paid_to_paid") == pytest.approx(OLD * BASE)
    assert earlier.reserves.ratio.isna().all()
    with pytest.raises(InputError, match="did not store tie_outs"):
        earlier.table("tie_outs")
    publish(out, results_for(NEW))
    assert_same(stored_results(out), results_for(NEW))


def test_a_migration_applies_in_memory_to_read_and_once_to_write(out, monkeypatch):
    change(out, "ALTER TABLE reserves RENAME reserve TO amount")
    renaming = "ALTER TABLE reserves RENAME amount TO reserve"
    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, renaming])
    before = hashes(out)
    assert reserve(stored_results(out), "paid_to_paid") == pytest.approx(OLD * BASE)
    assert hashes(out) == before
    publish(out, results_for(NEW, YEAR - 1))
    assert sql(out, "FROM warehouse_format") == [(migrations.format_version(),)]
    assert reserve(stored_results(out), "paid_to_paid") == pytest.approx(OLD * BASE)


def test_a_migration_that_fails_changes_nothing(out, monkeypatch):
    failing = [*migrations.MIGRATIONS, "DELETE FROM reserves", "DROP TABLE absent"]
    monkeypatch.setattr(migrations, "MIGRATIONS", failing)
    with pytest.raises(duckdb.CatalogException):
        publish(out, results_for(NEW))
    assert ratio_in_warehouse(out) == OLD


def test_a_column_of_the_wrong_type_is_not_cast(out):
    change(out, "ALTER TABLE reserves ALTER ratio TYPE BIGINT")
    with pytest.raises(InputError, match=r"reserves\.ratio is BIGINT"):
        publish(out, results_for(NEW))


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (lambda out: change(out, "UPDATE warehouse_format SET version = 99"), "Upgrade ulae"),
        (lambda out: change(out, "DROP TABLE warehouse_format"), "not a ulae warehouse"),
        (lambda out: (out / "warehouse.duckdb").write_text("notes " * 5000), "damaged"),
        (lambda out: (out / "warehouse.duckdb").write_text(""), "damaged"),
    ],
)
def test_a_newer_or_foreign_warehouse_is_refused_untouched(out, study, spoil, said):
    spoil(out)
    before = hashes(out)
    for command in (("run", study), ("close", YEAR), ("explain",)):
        finished = ulae(*command, "--out", out)
        assert finished.status == 2
        assert said in finished.err
    assert hashes(out) == before


def test_the_manual_describes_the_tables_and_its_queries_run(out):
    manual = refresh.MANUAL.read_text(encoding="utf-8")
    assert manual == refresh.manual(), refresh.REMEDY
    queries = re.findall(r"```sql\n(.*?)```", manual, re.DOTALL)
    assert queries
    assert all(sql(out, query) for query in queries)

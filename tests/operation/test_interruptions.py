"""Real kills, failed writes, and other processes in the way."""

import errno
import pickle
import shutil
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import dagster as dg
import pytest

from tests.operation.support import (
    NEW,
    OLD,
    YEAR,
    hashes,
    publish,
    ratio_in,
    ratio_in_warehouse,
    results_for,
    write_study,
)
from tests.support import ROOT, ulae
from ulae_pipeline.defs import instance as history
from ulae_pipeline.defs import launch, year_end
from ulae_pipeline.warehouse import publishing, waiting
from ulae_pipeline.warehouse.errors import Blocked
from ulae_pipeline.warehouse.stored_results import stored_results


@contextmanager
def killed_afterwards(*arguments):
    """Another process, from when it says that it is in place."""
    command = [sys.executable, *map(str, arguments)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as process:
        try:
            assert process.stdout.readline() == "here\n"
            yield process
        finally:
            process.kill()


def publishing_until(point, out):
    pickled = out.with_name("results.pickle")
    pickled.write_bytes(pickle.dumps(results_for(NEW)))
    return killed_afterwards("-m", "tests.operation.victim", out, pickled, point)


def sql_client(out):
    script = (
        "import duckdb, sys; held = duckdb.connect(sys.argv[1], read_only=True);"
        "print('here', flush=True); input()"
    )
    return killed_afterwards("-c", script, out / "warehouse.duckdb")


@pytest.mark.parametrize(
    ("point", "survivor"),
    [
        ("writing", OLD),
        ("after trial", OLD),
        ("before 2024", NEW),
        ("before .2024.new", NEW),
        ("before memo.txt", NEW),
    ],
)
def test_a_kill_leaves_one_whole_run(out, point, survivor):
    folder = out / "2024"
    (folder / "memo.txt").write_text("mine")
    with publishing_until(point, out):
        pass
    assert ratio_in_warehouse(out) == survivor
    # The warehouse commits with the old folder in place, so only a rename can leave it absent.
    assert folder.exists() == (point not in ("after trial", "before .2024.new"))

    assert stored_results(out).record == results_for(survivor).record
    assert ratio_in(folder) == survivor
    assert (folder / "memo.txt").read_text() == "mine"
    assert not list(out.glob(".2024*"))
    if survivor == NEW:
        assert ratio_in(out / "history" / "2024" / "0001") == OLD


@pytest.mark.parametrize("point", ["before .warehouse.duckdb.new", "writing"])
def test_a_first_run_that_is_killed_does_not_stop_the_next(tmp_path, point):
    out = tmp_path / "out"
    with publishing_until(point, out):
        pass
    assert "holds no results" in ulae("explain", "--out", out).err
    publish(out, results_for(OLD))
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (OLD, OLD)


def test_a_second_run_is_told_who_holds_the_folder(out, study, impatient):
    with publishing_until("writing", out) as first:
        second = ulae("run", study, "--out", out)
    assert second.status == 1
    assert f"in use by a test (process {first.pid}" in second.err
    assert "Waiting." in second.err


def test_a_sql_client_is_waited_for_and_then_named(out, impatient):
    with sql_client(out) as client, pytest.raises(Blocked, match="Disconnect") as raised:
        publish(out, results_for(NEW))
    assert f"PID {client.pid}" in str(raised.value)
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (OLD, OLD)


def test_a_run_goes_on_when_the_sql_client_lets_go(out, monkeypatch):
    with sql_client(out) as client:
        monkeypatch.setattr(waiting.log, "warning", lambda *_: client.kill())
        publish(out, results_for(NEW))
        assert client.wait(60) != 0
    assert ratio_in_warehouse(out) == NEW


@pytest.mark.parametrize("most_bytes", [500, 30_000], ids=["in the files", "in the commit"])
def test_a_disk_that_takes_no_more_leaves_the_old_run(out, most_bytes):
    resource = pytest.importorskip("resource", reason="only POSIX can limit a file's size")
    before, results = hashes(out / "2024"), results_for(NEW)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)

    def write(_, folder):
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, limits[1]))
        (folder / "reserves.csv").write_text("x" * 1_000)

    try:
        with pytest.raises(Exception, match="too large"):
            publish(out, results, [write])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert stored_results(out).record == results_for(OLD).record
    assert (hashes(out / "2024"), ratio_in_warehouse(out)) == (before, OLD)
    publish(out, results)
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (NEW, NEW)


def test_a_full_disk_is_said_plainly(out, study, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "no room")

    monkeypatch.setattr(history, "open_instance", full)
    midway = ulae("run", study, "--out", out)
    monkeypatch.setattr(launch.shutil, "disk_usage", lambda _: SimpleNamespace(free=3 << 20))
    at_once = ulae("run", study, "--out", out)
    assert (midway.status, at_once.status) == (1, 1)
    assert "The disk is full" in midway.err
    assert "has 3 MB free" in at_once.err


def test_the_command_succeeds_unaided_after_it_was_killed(out, study):
    script = (
        "import sys; from tests.operation.victim import stand_still;"
        "from ulae_pipeline.defs import checks; from ulae_pipeline.cli.main import main;"
        "checks.findings_check = stand_still; main(sys.argv[1:])"
    )
    with killed_afterwards("-c", script, "run", write_study(study, NEW), "--out", out):
        pass
    assert ratio_in_warehouse(out) == OLD
    assert ulae("run", study, "--out", out).status == 0
    assert (ratio_in(out / str(YEAR)), ratio_in_warehouse(out)) == (NEW, NEW)
    with history.open_instance(out) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS", "FAILURE"]


def test_ctrl_c_while_files_are_written_leaves_the_old_run(out, study, monkeypatch):
    def interrupted(*_):
        raise dg.DagsterExecutionInterruptedError  # as Dagster passes the signal on

    monkeypatch.setattr(publishing, "write_run_file", interrupted)
    assert ulae("run", write_study(study, NEW), "--out", out).status == 130
    assert (ratio_in(out / str(YEAR)), ratio_in_warehouse(out)) == (OLD, OLD)


@pytest.fixture(scope="module")
def with_history(tmp_path_factory):
    root = tmp_path_factory.mktemp("history")
    assert ulae("run", write_study(root / "study"), "--out", root / "out").status == 0
    return root / "out"


def overwrite_past_the_first_page(file):
    content = file.read_bytes()
    file.write_bytes(content[:4096] + b"x" * (len(content) - 4096))


@pytest.mark.parametrize(
    ("file", "damage"),
    [
        ("runs.db", lambda file: file.write_text("notes " * 500)),
        ("runs/index.db", overwrite_past_the_first_page),
    ],
)
def test_a_damaged_history_is_set_aside(with_history, tmp_path, study, file, damage):
    out = shutil.copytree(with_history, tmp_path / "out")
    assert history.is_sound(out / ".dagster")
    damage(out / ".dagster" / "history" / file)
    assert not history.is_sound(out / ".dagster")
    finished = ulae("run", write_study(study, NEW), "--out", out)
    assert finished.status == 0
    assert "set aside as .dagster-damaged-1" in finished.err
    assert (out / ".dagster-damaged-1" / "history" / file).is_file()
    assert ratio_in(out / "2024") == NEW
    with history.open_instance(out) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS"]


def test_an_error_in_a_step_is_reported_and_not_blamed_on_the_history(
    with_history, tmp_path, study, monkeypatch
):
    out = shutil.copytree(with_history, tmp_path / "out")
    monkeypatch.setattr(year_end.YearEnd, "_fetch", lambda *_: 1 / 0)
    finished = ulae("run", study, "--out", out)
    assert (finished.status, "ZeroDivisionError" in finished.err) == (1, True)
    assert not list(out.glob(".dagster-damaged*"))

"""`ulae ui` as it is used: one real server and daemon, a browser, and a synthetic insurer."""

import http.client
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import dagster as dg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.operation.support import wait_for
from tests.support import ROOT, read_result, ulae
from ulae_pipeline.defs.exhibit_server import exhibit_address

pytestmark = pytest.mark.xdist_group("server")

# The statements run past today, so that the schedule, the sensor and the browser each have a year.
ENDED = datetime.now(UTC).year - 1
BROWSED, ARRIVING = ENDED - 1, ENDED + 3
SETTINGS = """
[schedule]
enabled = true
date = "*-*"
time = "*:*"
watch = true
settle_seconds = 2
"""
PATIENCE = 300_000  # milliseconds; it only keeps a broken test from hanging


@pytest.fixture(scope="module")
def ui(tmp_path_factory):
    root = tmp_path_factory.mktemp("ui")
    study, out, elsewhere, log = (root / name for name in ("study", "out", "elsewhere", "log"))
    small = ("--profile", "homeowners", "--claims-per-year", 30, "--years", 5)
    assert ulae("simulate", study, *small, "--last-year", ARRIVING).status == 0
    statement = Path(shutil.move(study / f"schedule_p_{ARRIVING}.csv.gz", root))
    (study / "exhibits.csv").unlink()
    (study / "ulae.toml").write_text(SETTINGS)
    assert ulae("run", study, "--out", out).status == 0

    elsewhere.mkdir()
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    command = [sys.executable, "-m", "ulae_pipeline", "ui", study, "--out", out, "--port", port]
    # Not under pytest's folder, whose path is too long for a socket's.
    with log.open("wb") as output, tempfile.TemporaryDirectory() as temporary:
        places = {"HOME": elsewhere, "USERPROFILE": elsewhere, "TMPDIR": temporary}
        places["PYTHONPATH"] = ROOT
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=elsewhere,
            env=os.environ | {name: str(path) for name, path in places.items()},
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
        try:
            wait_for(lambda: "Open" in log.read_text() or process.poll() is not None, "the UI")
            assert process.poll() is None, log.read_text()
            with dg.DagsterInstance.from_config(str(out / ".dagster")) as instance:
                yield SimpleNamespace(
                    study=study,
                    out=out,
                    port=port,
                    statement=statement,
                    instance=instance,
                    elsewhere=elsewhere,
                    log=log,
                )
        finally:
            _stop(process)


def _stop(process):
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], check=False)
        process.wait()
        return
    process.terminate()
    try:
        assert process.wait(120) == 0
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture
def page():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    if (path := next(filter(None, map(shutil.which, names)), None)) is None:
        if os.environ.get("CI"):
            pytest.fail("Chromium is not on PATH, and CI must not skip the browser test")
        pytest.skip("Chromium is not on PATH")
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-quic", "--disable-gpu"]
        browser = playwright.chromium.launch(executable_path=path, args=quiet, timeout=PATIENCE)
        page = browser.new_page(viewport={"width": 1600, "height": 1000})
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


def finished_run(ui, tags):
    def earliest():
        runs = ui.instance.get_runs(dg.RunsFilter(tags=tags), ascending=True)
        return runs and runs[0].is_finished and runs[0]

    run = wait_for(earliest, f"a run with {tags}")
    assert run.is_success, ui.log.read_text()
    return run


def test_a_year_end_is_materialized_from_the_browser(page, ui):
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    page.route(lambda url: urlsplit(url).hostname != "127.0.0.1", refuse)
    address = f"http://127.0.0.1:{ui.port}"
    assert f"Open {address}/asset-groups" in ui.log.read_text()
    page.goto(f"{address}/asset-groups")
    expect(page.get_by_text("ulae_methods").first).to_be_visible(timeout=PATIENCE)
    page.get_by_role("button", name="Materialize all").click()
    page.get_by_text("Select a partition or create one").click()
    page.get_by_role("menuitem", name=str(BROWSED)).click()
    page.get_by_text("Launch runs to materialize").click()
    page.get_by_role("button", name="Launch 1 run").click()
    page.get_by_role("dialog").wait_for(state="hidden")

    page.goto("about:blank")  # the graph polls, and would slow the run
    run = finished_run(ui, {"dagster/partition": str(BROWSED)})
    page.goto(f"{address}/runs/{run.run_id}")
    expect(page.get_by_text("Success", exact=True).first).to_be_visible(timeout=PATIENCE)
    assert read_result(ui.out, BROWSED, "reconciliation").selected.notna().any()

    from_command_line = finished_run(ui, {"ulae/launched_by": "command_line"})
    page.goto(f"{address}/locations/ulae_pipeline/jobs/year_end/runs")
    expect(page.get_by_text(from_command_line.run_id[:8]).first).to_be_visible(timeout=PATIENCE)

    page.goto(f"{address}/assets/reconciliation?view=partitions&partition={BROWSED}")
    expect(page.get_by_text("selected against carried").first).to_be_visible(timeout=PATIENCE)
    with page.expect_popup() as report:
        page.get_by_role("link", name=f"/{BROWSED}/report").click()
    expect(report.value).to_have_title(re.compile(f"reserves at {BROWSED}"), timeout=PATIENCE)
    assert outside == []


def test_only_exhibits_are_served_and_only_under_this_machines_name(ui):
    (report,) = (ui.out / str(ARRIVING - 1)).glob("report*.html")
    port = urlsplit(exhibit_address(ui.out, ARRIVING - 1, report.name)).port

    def status(name, host=f"127.0.0.1:{port}"):
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            connection.request("GET", f"/{ARRIVING - 1}/{name}", headers={"Host": host})
            return connection.getresponse().status

    assert status(report.name) == 200
    assert status(report.name, host="elsewhere.invalid") == 403
    assert status("run.json") == status("../warehouse.duckdb") == 404


def test_the_daemon_senses_a_new_statement_and_schedules_the_year_just_ended(ui):
    shutil.copy(ui.statement, ui.study)
    sensed = finished_run(ui, {"dagster/sensor_name": "run_on_change"})
    assert sensed.tags["dagster/partition"] == str(ARRIVING)
    assert set(read_result(ui.out, ARRIVING, "reserves").as_of) == {ARRIVING}

    scheduled = finished_run(ui, {"dagster/schedule_name": "run_year_just_ended"})
    fired = datetime.fromisoformat(scheduled.tags[".dagster/scheduled_execution_time"])
    assert scheduled.tags["dagster/partition"] == str(fired.year - 1)
    assert (ui.out / str(fired.year - 1) / "reserves.csv").is_file()


def test_a_second_server_is_refused_and_nothing_is_written_elsewhere(ui):
    same_port = ulae("ui", ui.study, "--out", ui.elsewhere / "out", "--port", ui.port)
    assert same_port.status == 1
    assert f"Port {ui.port} is in use" in same_port.err
    assert list(ui.elsewhere.iterdir()) == []
    assert not (ui.out / ".dagster" / "logs" / "event.log").exists()  # where telemetry gathers

"""The schedule and the sensors, one tick at a time."""

import re
import shutil
import time
from datetime import UTC, datetime
from types import SimpleNamespace

import dagster as dg
import pytest

from tests.operation.support import NEW, OLD, YEAR, write_study
from tests.support import ROOT, ulae
from ulae_pipeline import InputError, load_study
from ulae_pipeline.defs import instance as history
from ulae_pipeline.defs import own_runs, sensors
from ulae_pipeline.defs.factory import build_definitions
from ulae_pipeline.defs.readiness import year_just_ended
from ulae_pipeline.defs.workplace import Workplace

FEBRUARY = datetime(YEAR + 1, 2, 15, 6, tzinfo=UTC)


@pytest.fixture(scope="module")
def empty_home(tmp_path_factory):
    out = tmp_path_factory.mktemp("home")
    with history.open_instance(out):
        return out / ".dagster"


@pytest.fixture
def instance(empty_home, out):
    shutil.copytree(empty_home, out / empty_home.name)
    with history.open_instance(out) as opened:
        yield opened


@pytest.fixture
def scheduled(study, out, instance):
    def tick(when=FEBRUARY):
        definitions = build_definitions(Workplace(study, out))
        context = dg.build_schedule_context(
            instance, when, repository_def=definitions.get_repository_def()
        )
        return outcome(definitions.schedules[0].evaluate_tick(context))

    return tick


@pytest.fixture
def sensed(study, out, instance, monkeypatch):
    """A tick of a sensor, so many seconds after the one before."""
    definitions = build_definitions(Workplace(study, out))
    state = SimpleNamespace(now=0, cursor=None)
    monkeypatch.setattr(sensors, "time", SimpleNamespace(time=lambda: state.now))

    def tick(seconds, name="run_on_change"):
        state.now += seconds
        context = dg.build_sensor_context(
            cursor=state.cursor, definitions=definitions, instance_ref=instance.get_ref()
        )
        result = definitions.resolve_sensor_def(name).evaluate_tick(context)
        state.cursor = result.cursor
        return outcome(result)

    return tick


def outcome(tick):
    return [request.partition_key for request in tick.run_requests] or tick.skip_message


@pytest.mark.parametrize(
    ("today", "year_end", "year"),
    [
        ("2025-01-01", "12-31", 2024),
        ("2025-12-31", "12-31", 2024),
        ("2025-06-30", "06-30", 2024),
        ("2025-07-01", "06-30", 2025),
    ],
)
def test_the_year_just_ended(today, year_end, year):
    assert year_just_ended(datetime.fromisoformat(today), year_end) == year


def test_the_schedule_runs_the_year_just_ended_and_not_the_latest(scheduled):
    assert scheduled(FEBRUARY.replace(year=YEAR)) == [str(YEAR - 1)]


def test_the_schedule_skips_with_a_reason(scheduled, study, out):
    assert "has been run on these files" in scheduled()
    assert "2025 has not arrived" in scheduled(FEBRUARY.replace(year=YEAR + 2))
    write_study(study, NEW)
    assert scheduled() == ["2024"]
    experience = "accident_year,valuation_year,paid_loss\n2022,2022,300\n2022,2023,500\n"
    (study / "triangle.csv").write_text(experience)
    assert "has experience only to 2023" in scheduled()
    ulae("close", YEAR, "--out", out)
    assert "is closed" in scheduled()
    (study / "ulae.toml").write_text("not toml")
    assert "not valid TOML" in scheduled()


def test_the_manuals_schedule_sets_the_date_and_zone(study, out):
    unset = build_definitions(Workplace(study, out))
    assert unset.schedules[0].default_status == dg.DefaultScheduleStatus.STOPPED
    assert unset.sensors[1].default_status == dg.DefaultSensorStatus.STOPPED
    manual = (ROOT / "docs" / "operation.md").read_text(encoding="utf-8")
    (study / "ulae.toml").write_text(re.search(r"```toml\n(.*?)```", manual, re.DOTALL)[1])
    (schedule,) = build_definitions(Workplace(study, out)).schedules
    assert schedule.cron_schedule == "30 7 20 1 *"
    assert schedule.execution_timezone == "America/Chicago"
    assert schedule.default_status == dg.DefaultScheduleStatus.RUNNING


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("date", "02-29"),
        ("date", "15-02"),
        ("date", "15 Feb"),
        ("time", "24:00"),
        ("timezone", "Chicago"),
    ],
)
def test_a_slip_in_the_schedule_names_its_key(study, key, value):
    with pytest.raises(InputError, match=f"key schedule.{key}"):
        load_study(study, {"schedule": {key: value}})


def test_the_sensor_waits_for_a_copy_to_finish_and_runs_once(sensed, study):
    ledger = write_study(study, OLD, [YEAR, YEAR + 1, YEAR + 2]) / "synthetic.csv"
    lines = ledger.read_text().splitlines(keepends=True)
    ledger.write_text("".join(lines[:-1]))
    assert "Waiting" in sensed(0)
    assert "Waiting" in sensed(59)
    ledger.write_text("".join(lines))
    assert "Waiting" in sensed(59)
    assert sensed(60) == ["2026"]
    assert "Nothing has changed" in sensed(600)


def test_the_sensor_follows_the_settings_but_not_into_a_closed_year(sensed, study, out):
    def settled():
        sensed(0)
        return sensed(60)

    assert "has been run" in settled()
    (study / "ulae.toml").write_text("opening_shar = 0.4")
    assert "Did you mean opening_share?" in settled()
    write_study(study, NEW)
    assert settled() == ["2024"]
    ulae("close", YEAR, "--out", out)
    write_study(study, 0.375)
    assert "is closed" in settled()


def test_the_studys_years_become_partitions_in_order(sensed, study, instance):
    sensed(0, "list_year_ends")
    write_study(study, OLD, [YEAR, YEAR + 1, YEAR + 2])
    sensed(30, "list_year_ends")
    assert instance.get_dynamic_partitions("year_ends") == ["2023", "2024", "2025", "2026"]


def test_a_run_that_died_stops_blocking_the_queue(sensed, instance, monkeypatch):
    run = instance.add_run(dg.DagsterRun("year_end", status=dg.DagsterRunStatus.STARTED))
    sensed(0, "list_year_ends")
    assert not instance.get_run_by_id(run.run_id).is_finished
    monkeypatch.setattr(own_runs, "time", SimpleNamespace(time=lambda: time.time() + 600))
    sensed(0, "list_year_ends")
    assert instance.get_run_by_id(run.run_id).is_failure


@pytest.mark.parametrize(
    ("job", "steps", "tags", "is_ours"),
    [
        ("__ASSET_JOB", [own_runs.STEP], {}, True),
        ("mine", None, {}, False),
        ("__ASSET_JOB", ["mine"], {}, False),
        ("year_end", [own_runs.STEP, "mine"], {}, False),
        ("year_end", [own_runs.STEP], {"ulae/output_folder": "another study's"}, False),
    ],
)
def test_only_our_own_runs_are_ended(sensed, instance, monkeypatch, job, steps, tags, is_ours):
    started = dg.DagsterRunStatus.STARTED
    run = instance.add_run(
        dg.DagsterRun(job, status=started, step_keys_to_execute=steps, tags=tags)
    )
    monkeypatch.setattr(own_runs, "time", SimpleNamespace(time=lambda: time.time() + 600))
    sensed(0, "list_year_ends")
    assert instance.get_run_by_id(run.run_id).is_finished == is_ours


def test_a_run_that_the_daemon_launched_is_judged_by_its_plan(
    sensed, instance, study, out, monkeypatch
):
    @dg.asset(deps=["reconciliation"])
    def mine(): ...

    ours = build_definitions(Workplace(study, out))
    runs = []
    for definitions in (ours, dg.Definitions.merge(ours, dg.Definitions([mine]))):
        job = definitions.resolve_job_def("year_end")
        planned = instance.create_run_for_job(job, tags={"dagster/partition": str(YEAR)})
        started = {
            "status": dg.DagsterRunStatus.STARTED,
            "execution_plan_snapshot_id": planned.execution_plan_snapshot_id,
        }
        runs.append(instance.add_run(dg.DagsterRun("year_end", **started)))
    monkeypatch.setattr(own_runs, "time", SimpleNamespace(time=lambda: time.time() + 600))
    sensed(0, "list_year_ends")
    assert [instance.get_run_by_id(run.run_id).is_finished for run in runs] == [True, False]

import hashlib
import json
import shutil
from pathlib import Path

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
    sql,
    write_study,
)
from tests.support import ulae
from ulae_pipeline import __version__, load_study
from ulae_pipeline.warehouse.errors import Blocked


def test_the_run_file_records_inputs_settings_and_version(out, study):
    run = json.loads((out / "2024" / "run.json").read_text())
    extract = hashlib.sha256((study / "synthetic.csv").read_bytes()).hexdigest()
    assert (run["as_of"], run["version"], run["study"]) == (YEAR, __version__, "study")
    assert run["files"] == {"synthetic.csv": extract}
    assert run["settings"] == {"methods": {"paid_to_paid": {"ratio": OLD}}}
    assert run["resolved_settings"]["opening_share"] == 0.5
    assert run["outputs"].items() == {
        each for each in hashes(out / "2024").items() if each[0] != "run.json"
    }


def test_each_replaced_run_is_kept_in_order(out):
    publish(out, results_for(NEW))
    publish(out, results_for(OLD))
    first, second = sorted((out / "history" / "2024").iterdir())
    assert (ratio_in(first), ratio_in(second), ratio_in(out / "2024")) == (OLD, NEW, OLD)
    assert set(hashes(first)) == {"reserves.csv", "reconciliation.csv", "sources.csv", "run.json"}


def test_what_a_person_saved_in_the_folder_survives(out, caplog):
    folder, kept = out / "2024", out / "history" / "2024" / "0001"
    (folder / "audit").mkdir()
    for name in ("memo.docx", "audit/reply.txt", "calendar.csv", "exhibits-Acme.xlsx"):
        (folder / name).write_text(f"my {name}")
    publish(out, results_for(NEW))
    for name in ("memo.docx", "audit/reply.txt"):
        assert (folder / name).read_text() == f"my {name}"
    # These show the old run's figures, and must not sit among the new run's.
    for name in ("calendar.csv", "exhibits-Acme.xlsx"):
        assert (kept / name).read_text() == f"my {name}"
        assert name in caplog.text
    assert not (folder / "exhibits-Acme.xlsx").exists()
    assert (folder / "calendar.csv").read_text().startswith("as_of")


def test_an_unrelated_folder_named_like_the_year_is_not_replaced(tmp_path, study):
    (tmp_path / "out" / "2024").mkdir(parents=True)
    (tmp_path / "out" / "2024" / "reserves.csv").write_text("mine")
    finished = ulae("run", study, "--out", tmp_path / "out")
    assert finished.status == 2
    assert "not replaced" in finished.err
    assert [path.name for path in (tmp_path / "out").rglob("*")] == ["2024", "reserves.csv"]
    assert (tmp_path / "out" / "2024" / "reserves.csv").read_text() == "mine"


def test_a_folder_that_excel_holds_stops_the_run_and_changes_nothing(out, impatient, monkeypatch):
    (out / "2024" / "~$exhibits.xlsx").touch()
    before, rename = hashes(out / "2024"), Path.rename

    def as_on_windows(source, target):
        if any(source.glob("~$*")):
            raise PermissionError(13, "Access is denied")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", as_on_windows)
    with pytest.raises(Blocked, match=r"exhibits\.xlsx in .* is open in Excel"):
        publish(out, results_for(NEW))
    assert (hashes(out / "2024"), ratio_in_warehouse(out)) == (before, OLD)
    assert not list(out.glob(".2024*"))


def test_bad_input_changes_nothing_and_creates_nothing(out, study, tmp_path):
    before = hashes(out)
    (study / "ulae.toml").write_text("opening_shar = 0.4")
    for command in ("run", "ui"):
        assert ulae(command, study, "--out", out).status == 2
        assert ulae(command, study, "--out", tmp_path / "absent").status == 2
    assert hashes(out) == before
    assert not (tmp_path / "absent").exists()


def test_a_path_that_dagster_would_misread_gets_results_but_no_ui(study, tmp_path):
    out = tmp_path / "results" / "Year%20end"
    assert ulae("ui", study, "--out", out).status == 2
    finished = ulae("run", study, "--out", out)
    assert "cannot keep its history" in finished.err
    assert ratio_in(out / "2024") == OLD
    assert list(out.parent.iterdir()) == [out]


def test_a_file_is_not_an_output_folder(study):
    finished = ulae("run", study, "--out", study / "ulae.toml")
    assert finished.status == 2
    assert "It is a file" in finished.err


def test_results_kept_in_the_study_are_not_read_as_extracts(out):
    publish(out, results_for(NEW))
    write_study(out)
    (out / "synthetic.csv").rename(out / "history" / "synthetic.csv")
    extracts = load_study(out).extracts
    assert extracts.sources.file.tolist() == ["history/synthetic.csv"]
    assert not extracts.findings.message.str.contains("0001").any()


def test_a_closed_year_is_refused_until_it_is_reopened(out, study):
    assert "now closed" in ulae("close", YEAR, "--out", out).out
    assert "closed already" in ulae("close", YEAR, "--out", out).out
    assert sql(out, "SELECT as_of FROM runs WHERE closed_at IS NOT NULL") == [(YEAR,)]
    before = hashes(out)
    refused = ulae("run", write_study(study, NEW), "--out", out)
    assert refused.status == 2
    assert "ulae reopen 2024" in refused.err
    assert hashes(out) == before
    assert not (out / ".dagster").exists()

    assert "open again" in ulae("reopen", YEAR, "--out", out).out
    publish(out, results_for(NEW))
    assert (ratio_in(out / "2024"), ratio_in_warehouse(out)) == (NEW, NEW)


@pytest.mark.parametrize(
    "lose", [lambda out: shutil.rmtree(out / "2024"), lambda o: (o / "warehouse.duckdb").unlink()]
)
def test_a_year_stays_closed_without_its_folder_or_the_warehouse(out, study, lose):
    ulae("close", YEAR, "--out", out)
    lose(out)
    assert "is closed" in ulae("run", study, "--out", out).err
    assert "open again" in ulae("reopen", YEAR, "--out", out).out


def test_closing_names_files_edited_since_the_run(out):
    (out / "2024" / "reserves.csv").write_text("edited")
    assert "since the run: reserves.csv" in ulae("close", YEAR, "--out", out).err


@pytest.mark.parametrize("command", ["close", "reopen"])
def test_only_a_year_that_was_run_is_closed_or_reopened(out, tmp_path, command):
    assert "no results for 2019" in ulae(command, 2019, "--out", out).err
    assert ulae(command, YEAR, "--out", tmp_path / "absent").status == 2
    assert not (tmp_path / "absent").exists()

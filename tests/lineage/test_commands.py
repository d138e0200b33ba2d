"""Both commands on what a real run leaves behind."""

import io
import re
import shutil

import pandas as pd
import pytest

from tests.lineage.studies import write_study
from tests.operation.support import publish
from tests.support import run, ulae
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.lineage.explanation import explain
from ulae_pipeline.warehouse.closing import close_year, reopen_year
from ulae_pipeline.warehouse.stored_results import stored_results

BOOK = {
    "company": "[bold]Acme",
    "calendar_year": [2023, 2024],
    "paid_ulae": [10, 14],
    "paid_loss": [100, 140],
    "case_loss": 200,
    "ibnr_loss": 50,
}
SELECTED = '[methods.paid_to_paid]\nratio = 0.2\nreason = "Agreed\\u001b[2J with audit"'


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lineage")
    study = write_study(folder / "study", SELECTED, {"book": pd.DataFrame(BOOK)})
    done = ulae("run", study, "--out", folder / "out")
    assert done.status == 0, done.err
    shutil.rmtree(study)
    return folder / "out"


def test_explain_needs_only_the_warehouse_and_prints_text_as_text(out):
    said = " ".join(ulae("explain", "paid_to_paid", "--out", out).out.split())
    assert "0.2 × 150 = 30" in said
    assert "book.csv: row 3, column case_loss" in said
    assert "company [bold]Acme" in said
    assert "Agreed\\x1b[2J with audit" in said


def test_cells_are_printed_as_csv(out):
    cells = pd.read_csv(io.StringIO(ulae("explain", "paid_to_paid", "--cells", "--out", out).out))
    assert list(cells.columns[:4]) == ["file", "sheet", "row", "column"]
    assert cells[["file", "row", "column", "value", "effect"]].to_numpy().tolist() == [
        ["book.csv", 3, "case_loss", 200, 0.1],
        ["book.csv", 3, "ibnr_loss", 50, 0.2],
    ]


def test_a_closed_year_is_explained_as_it_was_after_the_code_has_changed(
    out, tmp_path, monkeypatch
):
    closed = shutil.copytree(out, tmp_path / "closed")
    before = explain(stored_results(closed), "kittel", in_full=True)
    assert close_year(closed, 2024)
    monkeypatch.setattr(Supplied, "own", lambda *given, own=Supplied.own: 2 * own(*given))
    assert "NOT TRACED" in "".join(explain(stored_results(out), "kittel"))
    assert explain(stored_results(closed), "kittel", in_full=True) == before
    # Closing it again does not trace it with the later code.
    assert reopen_year(closed, 2024) and close_year(closed, 2024)
    assert explain(stored_results(closed), "kittel", in_full=True) == before


def test_a_new_run_drops_the_trace_of_the_one_that_it_replaces(out, tmp_path):
    again = shutil.copytree(out, tmp_path / "again")
    assert close_year(again, 2024) and reopen_year(again, 2024)
    assert stored_results(again).kept_trace("[bold]Acme")
    publish(again, run(book=BOOK | {"case_loss": 300}))
    assert not stored_results(again).kept_trace("[bold]Acme")


def test_explain_refuses_a_year_that_was_not_run(out):
    done = ulae("explain", "--as-of", 2023, "--out", out)
    assert (done.status, done.out) == (2, "")
    assert "2024" in done.err


def test_diff_reads_the_folder_that_a_run_writes(out, tmp_path):
    copy = shutil.copytree(out / "2024", tmp_path / "copy")
    assert "Nothing changed" in ulae("diff", copy, 2024, "--out", out).out
    record = copy / "run.json"
    record.write_text(record.read_text().replace('"ratio": 0.2', '"ratio": 0.1'))
    said = ulae("diff", copy, 2024, "--out", out).out
    assert "methods.paid_to_paid.ratio: 0.1 -> 0.2" in said
    assert "Input files" not in said


def test_explain_with_nothing_named_gives_an_account_of_each_line():
    lines = {
        "line": ["Auto", "Public Liability"],
        "case_loss": [200, 400],
        "carried_ulae": [25, None],
    }
    ledger = {"calendar_year": 2024, "paid_ulae": 10, "paid_loss": 100, "ibnr_loss": 50, **lines}
    results = run({"methods": {"paid_to_paid": {"ratio": 0.2}}}, ledger=ledger)
    said = " ".join(" ".join(explain(results)).split())
    assert re.search(r"line Auto, net ULAE: 30, from paid_to_paid\..*?The books carry 25\.", said)
    assert "line Public Liability, net ULAE: 50, from paid_to_paid." in said
    assert said.endswith('--line "Public Liability"')
    assert (
        explain(results, expense="DCC").count(
            "  There is no selected reserve, since no method applies."
        )
        == 2
    )

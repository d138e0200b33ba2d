"""Which files are written, under what names, and `ulae report`."""

import re
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest

from tests.exhibits.spreadsheets import LEDGER, Values
from tests.operation.support import publish
from tests.support import run, ulae
from ulae_pipeline import InputError
from ulae_pipeline.exhibits.deliverables import write_reports, write_workbooks
from ulae_pipeline.exhibits.file_names import file_stem
from ulae_pipeline.model.file_names import WAREHOUSE_FILE

PAID_TO_PAID = {"selection": {"weights": {"paid_to_paid": 1.0}}}


def ledgers(*companies):
    """The nth company's amounts are n times the ledger's, so its reserve is 25 n."""
    ledger = pd.DataFrame(LEDGER).set_index("calendar_year")
    frames = [(n * ledger).assign(company=name) for n, name in enumerate(companies, start=1)]
    return pd.concat(frames).reset_index()


def write_both(results, folder):
    return write_workbooks(results, folder) + write_reports(results, folder)


@pytest.fixture(scope="module")
def two():
    return run(PAID_TO_PAID, calendar=ledgers("North", "South"))


def test_each_of_a_few_companies_gets_its_own_figures_and_no_others(two, tmp_path):
    paths = write_both(two, tmp_path)
    assert sorted(tmp_path.iterdir()) == paths
    assert [path.name for path in paths] == [
        "exhibits-North.xlsx",
        "exhibits-South.xlsx",
        "report-North.html",
        "report-South.html",
    ]
    assert Values(paths[1]).get("Summary", "All lines", column="Selected") == 50
    assert "North" not in paths[3].read_text(encoding="utf-8")


def test_the_same_results_give_the_same_bytes(two, tmp_path):
    first, second = (write_both(two, tmp_path / name) for name in ("a", "b"))
    assert [path.read_bytes() for path in first] == [path.read_bytes() for path in second]
    properties = openpyxl.load_workbook(first[0]).properties
    assert {str(day.date()) for day in (properties.created, properties.modified)} == {"2025-12-31"}


def test_many_companies_get_a_portfolio_summary(tmp_path):
    calendar = ledgers(*(f"Insurer {n}" for n in range(1, 31)))
    calendar.loc[calendar.company == "Insurer 30", "carried_ulae"] = None
    workbook, page = write_both(run(PAID_TO_PAID, calendar=calendar), tmp_path)
    assert (workbook.name, page.name) == ("portfolio.xlsx", "portfolio.html")
    values = Values(workbook)
    assert values.get("Summary", "Total", column="Selected") == pytest.approx(25 * 465)
    gap = values.get("Summary", "Total", column="Selected less carried, where both")
    assert gap == pytest.approx(5 * 435)
    assert values.get("Summary", "others", column="Selected") == pytest.approx(25 * 15)
    assert values.get("ULAE by segment", "Insurer 30", column="Carried") == "n/a"
    assert "ulae report --company" in page.read_text(encoding="utf-8")


def test_users_text_stays_text(tmp_path):
    texts = ["=7+7", "{=8+8}", "https://example.com/x", "<r><b>b</b></r>", "<script>x</script>"]
    company = "../<i>Acme</i>"
    lines = {
        text: {"reason": text, "selection": {"amount": 30.0, "reason": text}} for text in texts
    }
    calendar = pd.concat(ledgers(company).assign(line=text) for text in texts)
    workbook, page = write_both(run({"lines": lines}, calendar=calendar), tmp_path)
    assert workbook.parent == page.parent == tmp_path
    cells = [cell for sheet in openpyxl.load_workbook(workbook) for row in sheet for cell in row]
    for text in texts:
        own = [cell for cell in cells if text.strip("{=}") in str(cell.value)]
        assert text in {cell.value.strip() for cell in own}
        assert {(cell.data_type, cell.hyperlink) for cell in own} == {("s", None)}
    html = page.read_text(encoding="utf-8")
    assert "&lt;script&gt;x" in html
    assert not re.search("<(script|r|b|i)>", html)


def test_file_names_are_safe_and_distinct_on_any_system():
    names = ["Acme", "ACME", "a/b", "a\\b", "../up", "CON", "nul.", "???", "é", "e\u0301"]
    names += ["保" * 300, "保" * 301]
    stems = [file_stem("report", name, names) for name in names]
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert stem.startswith("report-")
        assert not set(stem) & set('<>:"/\\|?*. ')
        assert len(stem.encode()) < 240
    assert file_stem("report", "Acme Mutual", ["Acme Mutual", "Other"]) == "report-Acme-Mutual"


def test_a_file_that_is_open_in_excel_is_left_whole_with_a_clear_message(
    two, tmp_path, monkeypatch
):
    workbook, _ = paths = write_workbooks(two, tmp_path)
    workbook.write_bytes(b"as it was")

    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(InputError, match=r"exhibits-North\.xlsx.*open in Excel"):
        write_workbooks(two, tmp_path)
    assert workbook.read_bytes() == b"as it was"
    assert sorted(tmp_path.iterdir()) == paths


def test_the_command_works_out_one_company_of_a_large_study_or_refuses(tmp_path):
    out = tmp_path / "out"

    def run_with(*companies):
        results = run({"detail_limit": 1, **PAID_TO_PAID}, calendar=ledgers(*companies))
        publish(out, results, [write_workbooks, write_reports])

    run_with("North", "South")
    unnamed, misspelt = (ulae("report", "--out", out, *a) for a in ((), ("--company", "Soth")))
    assert (unnamed.status, misspelt.status) == (2, 2)
    assert "--company" in unnamed.err
    assert "Did you mean South?" in misspelt.err

    done = ulae("report", "--out", out, "--company", "South", "--as-of", 2025)
    workbook = out / "2025" / "exhibits-South.xlsx"
    assert done.out.splitlines() == [str(workbook), str(out / "2025" / "report-South.html")]
    assert Values(workbook).get("Paid-to-paid", "Base") == 500

    written = workbook.read_bytes()
    workbook.write_bytes(b"the actuary's own changes")
    assert "Rename it" in ulae("report", "--out", out, "--company", "South").err
    assert workbook.read_bytes() == b"the actuary's own changes"
    workbook.write_bytes(written)

    # A run on other data must not leave the earlier exhibits beside its own results.
    run_with("South", "North")
    assert not list(out.glob("2025/*South*"))

    with duckdb.connect(out / WAREHOUSE_FILE) as warehouse:
        warehouse.execute("UPDATE reserves SET reserve = reserve + 1 WHERE company = 'North'")
    refused = ulae("report", "--out", out, "--company", "North")
    assert refused.status == 2
    assert "does not give the stored" in refused.err
    assert not list(out.glob("*/*North*"))

"""`ulae simulate`, and the demo that it writes."""

import gzip
import json
import shlex
from pathlib import Path

import pandas as pd
import pytest
import typer
from typer.testing import CliRunner

from ulae_pipeline.cli.simulate import simulate
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.simulate import PROFILES, SCENARIOS
from ulae_pipeline.simulate.folder import SHAPES

DEMO = Path(__file__).resolve().parents[2] / "data" / "demo"
SMALL = "--profile homeowners --years 2 --claims-per-year 30"

app = typer.Typer()
app.command()(simulate)


def run(folder, options):
    result = CliRunner().invoke(app, [str(folder), *shlex.split(options)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def text_lines(name, content):
    """Compression and line endings differ between platforms; the text does not."""
    return (gzip.decompress(content) if name.endswith(".gz") else content).splitlines()


def test_the_command_in_the_readme_writes_the_same_bytes_again(tmp_path):
    options = f"{SMALL} --by-category " + " ".join(f"--shape {shape}" for shape in SHAPES)
    first = run(tmp_path / "first", f"{options} --seed 0")
    assert set(first) == {
        "README.md",
        "calendar.csv",
        "exhibits.csv",
        "experience.csv",
        "ledger.csv",
        "loss_runs.csv.gz",
        "schedule_p_2024.csv.gz",
        "schedule_p_2025.csv.gz",
        "transactions.csv.gz",
        "truth.json",
    }
    recorded = first["README.md"].decode().split("ulae simulate DIR")[1].splitlines()[0]
    assert run(tmp_path / "again", recorded) == first
    assert run(tmp_path / "other", f"{options} --seed 1")["ledger.csv"] != first["ledger.csv"]


def test_net_tables_agree_with_the_net_truth(tmp_path):
    run(tmp_path, f"{SMALL} --shape tables --net --last-year 2019")
    truth = json.loads((tmp_path / "truth.json").read_text())["lines"]["A"]
    paid = pd.read_csv(tmp_path / "calendar.csv", dtype={"calendar_year": str})
    paid = paid.set_index("calendar_year")["paid_ulae"].to_dict()
    assert list(paid) == ["2018", "2019"]
    assert paid == truth["net"]["paid_ulae"] != truth["gross"]["paid_ulae"]


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--scenario grwoth", "Did you mean growth"),
        ("--profile homeowner", "Did you mean homeowners"),
        (f"{SMALL} --shape table", "Did you mean tables"),
        ("--seed -1", "--seed is -1"),
        ("--years 0", "--years is 0"),
        ("--last-year 25", "--last-year is 25"),
        ("--claims-per-year 0", "--claims-per-year is 0"),
        ("--demo --seed 0", "Leave out --seed"),
        ("--net", "--shape tables alone"),
        ("--net --shape tables --by-category", "--shape tables alone"),
    ],
)
def test_bad_options_write_nothing(tmp_path, options, said):
    with pytest.raises(InputError, match=said):
        run(tmp_path / "out", options)
    assert not (tmp_path / "out").exists()


def test_existing_files_are_left_alone(tmp_path):
    mine = tmp_path / "calendar.csv"
    mine.write_text("mine")
    for target in (tmp_path, mine):
        with pytest.raises(InputError, match="not an empty folder"):
            run(target, SMALL)
    with pytest.raises(InputError, match="cannot be written"):
        run(mine / "below", SMALL)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_help_names_every_choice():
    text = CliRunner().invoke(app, ["--help"], env={"COLUMNS": "200"}).output
    assert [name for name in (*SCENARIOS, *PROFILES, *SHAPES) if name not in text] == []


def test_the_bundled_demo_is_what_the_command_writes(tmp_path):
    written = run(tmp_path, "--demo")
    bundled = {p.name: p.read_bytes() for p in DEMO.iterdir() if p.name != "ulae.toml"}
    assert set(written) == set(bundled)
    stale = [n for n in written if text_lines(n, written[n]) != text_lines(n, bundled[n])]
    assert stale == [], "regenerate the demo as docs/simulator.md describes"


def test_the_demo_ledger_agrees_with_its_statements():
    def paid_to_date(year, column):
        cells = pd.read_csv(DEMO / f"schedule_p_{year}.csv.gz", dtype=str, keep_default_na=False)
        cells = cells.query("part == '1' and line == 'H1' and column == @column")
        return cells.set_index("row")["value"].str.replace(",", "").replace("", "0").astype(int)

    ledger = pd.read_csv(DEMO / "ledger.csv").groupby(["line", "calendar_year"])["paid_ulae"].sum()
    for year in (2017, 2024, 2025):
        earlier = paid_to_date(year - 1, "8")[[str(y) for y in range(year - 9, year)]].sum()
        differenced = paid_to_date(year, "8")["Totals"] - earlier
        assert ledger["H1", year] / 1000 == pytest.approx(differenced, abs=5)
    assert paid_to_date(2025, "9")["Totals"] == 0

import hashlib
import json

import pandas as pd
import pytest

from tests.support import ulae
from ulae_pipeline.exhibits.csv_files import write_csv

NONE = float("nan")


def save(folder, methods, carried=100.0, basis="net", **record):
    """A run's folder. `methods` maps each line to its reserves, of which the first is selected."""
    folder.mkdir(parents=True)
    year = record.setdefault("as_of", 2024)
    keys = {"as_of": year, "company": "007", "basis": basis, "expense": "ulae"}
    reserves = [
        {**keys, "line": line, "method": name, "reserve": reserve, "reason": "Needs counts."}
        for line, by_method in methods.items()
        for name, reserve in by_method.items()
    ]
    selected = pd.DataFrame(reserves).drop_duplicates("line").assign(carried=carried)
    write_csv(pd.DataFrame(reserves), folder / "reserves.csv")
    selected = selected.rename(columns={"method": "selection", "reserve": "selected"})
    write_csv(selected, folder / "reconciliation.csv")
    written = {"reserves.csv": hashlib.sha256((folder / "reserves.csv").read_bytes()).hexdigest()}
    usual = {"version": "1.0", "settings": {}, "files": {"a.csv": "1"}, "outputs": written}
    (folder / "run.json").write_text(json.dumps(usual | record))
    return folder


def diff(*arguments):
    done = ulae("diff", *arguments)
    assert done.status == 0, done.err
    return [" ".join(line.split()) for line in done.out.splitlines()]


def test_causes_then_effects(tmp_path):
    before = save(
        tmp_path / "a",
        {"NA": {"kittel": 100.0, "brian": 5.0}, "=B": {"kittel": 50.0}, "gone": {"kittel": 7.0}},
        files={"a.csv": "1", "b.csv": "2", "c.csv": "3"},
        settings={"lines": {"NA": {"opening_share": 0.5}}},
    )
    after = save(
        tmp_path / "b",
        {"NA": {"kittel": 110.0, "brian": NONE}, "=B": {"kittel": 20.0, "bill": 3.0}},
        carried=NONE,
        files={"a.csv": "9", "moved.csv": "2", "d.csv": "4"},
        settings={"lines": {"NA": {"opening_share": 0.6}}, "units": 1000},
        version="1.1",
    )
    expected = [
        "changed: a.csv",
        "renamed: b.csv to moved.csv",
        "removed: c.csv",
        "added: d.csv",
        "lines.NA.opening_share: 0.5 -> 0.6",
        "units: not set -> 1000",
        "ulae version: 1.0 -> 1.1",
        "007 =B ulae 50 20 -30 -60.0%",
        "007 NA ulae 100 110 +10 +10.0%",
        "All ulae, over the 2 segments that have it in both: 150 -> 130 (-20, -13.3%)",
        "007 NA ulae 100 missing",
        "007 =B kittel 50 20 -30 -60.0%",
        "removed: 007, gone (selected ulae 7)",
        "brian: no longer for 007, NA. Needs counts.",
        "bill: now for 007, =B",
    ]
    assert [line for line in diff(before, after) if line in expected] == expected


def test_nothing_changed(tmp_path):
    runs = [save(tmp_path / name, {"A": {"kittel": 1.0, "bill": NONE}}) for name in "ab"]
    assert diff(*runs)[2:] == [
        "",
        "Nothing changed: the input files, settings and version are the same, and so is every "
        "reserve.",
    ]


def test_a_change_that_moves_no_reserve(tmp_path):
    before = save(tmp_path / "a", {"A": {"kittel": 1.0}})
    after = save(tmp_path / "b", {"A": {"kittel": 1.0}}, files={"a.csv": "2"})
    assert diff(before, after)[-1] == "No reserve changed."


def test_a_change_of_basis_or_of_a_default(tmp_path):
    book = {"A": {"kittel": 1.0}}
    before = save(tmp_path / "a", book, resolved_settings={"x": 3})
    after = save(tmp_path / "b", book, basis="gross", resolved_settings={"x": 5}, version="2.0")
    assert {"007, A: basis net -> gross", "x, by default: 3 -> 5"} <= set(diff(before, after))


def test_a_big_study_is_summarised(tmp_path):
    before = save(tmp_path / "a", {f"L{n}": {"kittel": 100.0} for n in range(1, 41)})
    after = save(tmp_path / "b", {f"L{n}": {"kittel": 100.0 + n} for n in range(1, 41)})
    lines = diff(before, after)
    assert lines[lines.index("Selected reserves") + 2] == "007 L40 ulae 100 140 +40 +40.0%"
    assert {"and 28 smaller; --all lists them", "Segments moved: kittel 40"} <= set(lines)
    assert "007 L1 ulae 100 101 +1 +1.0%" in diff(before, after, "--all")


def test_years_folders_and_history(tmp_path):
    out, other = tmp_path / "out", tmp_path / "other"
    for folder, year, reserve in (
        (out / "2023", 2023, 1.0),
        (out / "2024", 2024, 2.0),
        (out / "history" / "2024" / "0009", 2024, 3.0),
        (out / "history" / "2024" / "0010", 2024, 4.0),
        (other / "2023", 2023, 5.0),
        (other / "2025", 2025, 6.0),
    ):
        save(folder, {"A": {"kittel": reserve}}, as_of=year)

    def compared(*arguments):
        (row,) = (line for line in diff(*arguments, "--out", out) if "A kittel" in line)
        return row.split()[3:5]

    assert compared(2023, 2024) == ["1", "2"]
    assert compared(2024) == compared() == compared(out / "2024") == ["4", "2"]
    assert compared(2023, other) == compared(out, other) == ["1", "5"]
    assert compared(2024, other) == ["2", "6"]


def test_a_result_file_that_was_edited(tmp_path):
    before, after = (save(tmp_path / name, {"A": {"kittel": 1.5}}) for name in "ab")
    edited = after / "reserves.csv"
    edited.write_text(edited.read_text().replace("1.5", "2.5"))
    assert "reserves.csv was edited after its run." in " ".join(diff(before, after))


@pytest.mark.parametrize(
    ("arguments", "spoilt", "words"),
    [
        ([2019, 2024], None, "choose one that it has: 2024"),
        ([2024], None, "replaced none"),
        (["nowhere", 2024], None, "neither a year nor a folder"),
        ([2024, 2024], "run.json", "not the record of a run"),
        ([2024, 2024], "reconciliation.csv", "not as a run writes it"),
    ],
)
def test_refusals(tmp_path, arguments, spoilt, words):
    folder = save(tmp_path / "2024", {"A": {"kittel": 1.0}})
    if spoilt:
        (folder / spoilt).write_text("[1]")
    done = ulae("diff", *arguments, "--out", tmp_path)
    assert done.status == 2
    assert words in done.err

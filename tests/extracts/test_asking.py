"""`ulae check --ask`, with what is typed coming from a pipe."""

import io
import tomllib

import pytest

from tests.support import reserve, ulae
from ulae_pipeline import InputError, load_study
from ulae_pipeline.exhibits.settings_file import write_settings

LEDGER = "calendar_year,paid_ulae,paid_loss\n2024,10,100\n"
RESERVES = "Accident Year,Case Reserves,IBNR\n2023,40,10\n2024,160,40\n"
OWN = "# Signed off by the chief actuary\r\nopening_share = 0.4  # from the time study\r\n"


@pytest.fixture
def study(tmp_path):
    (tmp_path / "ledger.csv").write_text(LEDGER)
    (tmp_path / "reserves.csv").write_text(RESERVES)
    (tmp_path / "ulae.toml").write_bytes(OWN.encode())
    return tmp_path


def answering(monkeypatch, study, *typed):
    monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{each}\n" for each in typed)))
    return ulae("check", study, "--ask")


def test_the_lines_of_a_refusal_can_be_pasted_as_they_are_printed(study):
    refused = ulae("check", study)
    assert refused.status == 2
    lines = [line for line in refused.err.splitlines() if line.startswith("    ")][:2]
    with (study / "ulae.toml").open("a") as file:
        file.write("\n".join(lines))
    assert ulae("check", study).status == 0


def test_an_answer_is_checked_and_written_beside_the_users_comments(study, monkeypatch):
    done = answering(monkeypatch, study, "9", "1", "last year", "2024")
    assert done.status == 0, done.err
    assert "The choices are" in done.out
    written = (study / "ulae.toml").read_bytes().decode()
    assert written.startswith(OWN)
    assert tomllib.loads(written)["files"] == {"reserves.csv": {"valuation_year": 2024}}
    assert reserve(load_study(study).run(), "paid_to_paid") == pytest.approx(0.1 * (50 + 0.6 * 200))


def test_a_question_that_is_left_still_stops_the_check_and_writes_nothing(study, monkeypatch):
    assert answering(monkeypatch, study, "").status == 2
    assert (study / "ulae.toml").read_bytes() == OWN.encode()


def test_a_key_that_is_there_takes_its_new_value_in_place(tmp_path):
    path = tmp_path / "ulae.toml"
    path.write_bytes('# Café\n[files."a.csv"]\nunits = 1  # why\n[selection]\n'.encode("cp1252"))
    write_settings(path, {"files": {"a.csv": {"units": 1000}}})
    assert path.read_bytes().decode("cp1252") == (
        '# Café\n[files."a.csv"]\nunits = 1000  # why\n[selection]\n'
    )


def test_a_file_with_a_repeated_header_is_added_to_but_never_spoilt(tmp_path):
    path = tmp_path / "ulae.toml"
    path.write_text(own := '[files.a]\nunits = 1\n[files.a]\nline = "x"\n')
    with pytest.raises(InputError):
        write_settings(path, {"files": {"a": {"units": 1000}}})
    assert path.read_text() == own
    write_settings(path, {"files": {"a": {"cumulative": True}}})
    assert path.read_text() == f"{own}\n[files.a]\ncumulative = true\n"

"""ulae.toml as editors save it, and as it is once answers have been pasted at its end."""

import tomllib

import pytest
from pytest import approx

from tests.support import outcome, reserve
from ulae_pipeline import InputError, load_study
from ulae_pipeline.api.settings import check_settings
from ulae_pipeline.model.settings.entries import settings_from_text
from ulae_pipeline.model.settings.parse import read_settings_file
from ulae_pipeline.model.settings.text import read_settings_text

REASON = "Selon l\u2019étude des coûts\u00a0: «\u00a0stable\u00a0»."
TEXT = f'[methods.paid_to_paid]\nratio = 0.12\nreason = "{REASON}"\n'
TABLES = {"methods": {"paid_to_paid": {"ratio": 0.12, "reason": REASON}}}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "ulae.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def refusal(path):
    with pytest.raises(InputError) as raised:
        check_settings(read_settings_file(path))
    return str(raised.value)


def test_a_selection_saved_in_a_windows_code_page(saved):
    folder = saved(TEXT.replace("\n", "\r\n").encode("cp1252")).parent
    ledger = "calendar_year,paid_ulae,paid_loss,case_loss,ibnr_loss\n2024,120,1200,3000,1000\n"
    (folder / "ledger.csv").write_text(ledger)
    results = load_study(folder).run()
    assert reserve(results, "paid_to_paid") == approx(0.12 * (3000 / 2 + 1000))
    assert outcome(results, "paid_to_paid").reason == REASON


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_the_file_is_read_and_written_back_as_it_was_saved(saved, encoding, newline):
    content = TEXT.replace("\n", newline).encode(encoding)
    found = read_settings_text(saved(content))
    assert (found.text, found.encoded(found.text)) == (TEXT, content)
    assert read_settings_file(saved(content)) == TABLES


def test_text_that_the_code_page_lacks_is_written_as_utf8(saved):
    found = read_settings_text(saved(TEXT.encode("cp1252")))
    assert read_settings_text(saved(found.encoded(f"{TEXT}# Щит\n"))).text == f"{TEXT}# Щит\n"


def test_a_reason_in_another_script(saved):
    reason = "По результатам исследования расходов на урегулирование убытков."
    assert read_settings_file(saved(f'reason = "{reason}"'.encode("cp1251"))) == {"reason": reason}


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_spaces_and_quotes_from_a_word_processor_change_only_outside_text(saved, encoding):
    text = (
        "[files.“a b.csv”]\n\u00a0\u00a0\u00a0\u00a0line\u00a0=\u00a0\u2018Auto\u2019 # it's “so”\n"
        'a = "say “no”\u00a0"\nb = “Bob\u2019s”\nc = "half”\nd = [“x”, “y”]\ne = \u20130.1\n'
    )
    values = {"line": "Auto", "a": "say “no”\u00a0", "b": "Bob\u2019s", "c": "half"}
    assert read_settings_file(saved(text.encode(encoding))) == {
        "files": {"a b.csv": {**values, "d": ["x", "y"], "e": -0.1}}
    }


def test_a_repeated_header_adds_to_its_table():
    text = """
        claims = { date_order = "day_first" }
        [files."a.csv"]
        units = 1000
        columns.X = "ignore"
        [selection]
        reason = '''
        [files."a.csv"]'''
        [files.'a.csv'] # again
        units = 1000.0
        decimal = ","
        [files."a.csv".columns]
        Y = "paid_loss"
        [claims]
        placeholder_dates = [
            [1],
        ]
    """
    columns = {"X": "ignore", "Y": "paid_loss"}
    assert settings_from_text(text) == {
        "claims": {"date_order": "day_first", "placeholder_dates": [[1]]},
        "files": {"a.csv": {"units": 1000, "columns": columns, "decimal": ","}},
        "selection": {"reason": '        [files."a.csv"]'},
    }


def test_lists_of_tables_are_as_in_any_toml():
    text = "[[a]]\nx = 1\n[a.b]\ny = 2\n[[a]]\nx = 3\n[c]\n"
    assert settings_from_text(f"{text}[c]\n") == tomllib.loads(text)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (
            '[files."a.csv"]\ndecimal = "."\n\n[files."a.csv"]\ndecimal = ","\n',
            "key files.a.csv.decimal: It is given twice, as '.' and as ',', on lines 2 and 5.",
        ),
        ("cumulative = true\ncumulative = 1\n", "as true and as 1, on lines 1 and 2"),
        ("claims = 1\n[claims]\n", "as a value and as a table, on lines 1 and 2"),
        ("a = 1%\nb = x\n", "at line 2"),
        ("\ncompany = «Acme»\n", "straight quotes"),
        ('[files."old\\claims.csv"]\nignore = true\n', "Write / in place of"),
        ("units = " + "9" * 5000, "too long"),
        ("units = " + "[" * 2000, "too long"),
        (b"units = 1 # " + b"-" * 200 + "\nx = 1".encode("utf-16"), "not plain text"),
        ("[time_study]\nclosing = 1\n", "key time_study.opening: [time_study] needs opening"),
        ("[selection]\nweights = 1\n", "key selection.weights"),
    ],
    ids=range(11),
)
def test_a_slip_is_named(saved, content, said):
    assert said in refusal(saved(content))


def test_settings_that_the_editor_named_txt_are_not_lost(tmp_path):
    (tmp_path / "ulae.toml.txt").write_text(TEXT)
    assert "Rename it ulae.toml" in refusal(tmp_path / "ulae.toml")

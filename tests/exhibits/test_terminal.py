import io

import pandas as pd
import pytest
from rich.console import Console

from tests.support import run
from ulae_pipeline.exhibits.terminal import print_summary

YEAR = {
    "calendar_year": 2020,
    "paid_ulae": 10_000,
    "paid_loss": 100_000,
    "case_loss": 300_000,
    "ibnr_loss": 0,
    "carried_ulae": 14_000,
}


def summary(results, folder, width=100):
    screen = io.StringIO()
    print_summary(results, folder, Console(file=screen, width=width))
    return screen.getvalue()


def rows_of(text):
    return [line.split() for line in text.splitlines()]


def test_it_shows_methods_selection_carried_needs_and_files(tmp_path):
    (tmp_path / "report.html").touch()
    text = summary(run(year=pd.DataFrame([YEAR])), tmp_path, width=200)
    for row in (
        ["paid_to_paid", "15,000"],
        ["Selected", "15,000"],
        ["Carried", "14,000"],
        ["Difference", "1,000"],
    ):
        assert row in rows_of(text)
    assert "To enable more methods" in text
    assert str(tmp_path) in text
    assert "report.html" in text


def test_names_are_never_markup_or_control_codes(tmp_path):
    year = pd.DataFrame(
        [YEAR | {"company": "[bold]A\x1b[2J", "line": line} for line in ("[/x]", ":smile:")]
    )
    text = summary(run(year=year), tmp_path)
    assert "\x1b" not in text
    assert all(name in text for name in ("[bold]A", "[/x]", ":smile:"))


@pytest.mark.parametrize("companies", [12, 300])
def test_many_segments_fit_a_narrow_screen(tmp_path, companies):
    year = pd.DataFrame([YEAR | {"company": f"C{number}"} for number in range(companies)])
    text = summary(run(year=year), tmp_path, width=80)
    assert f"{companies} companies" in text
    assert ["paid_to_paid", str(companies), f"{15_000 * companies:,}"] in rows_of(text)
    assert len(text.splitlines()) < 55

"""What the report says, and that it is one self-contained page."""

import hashlib
import re
from html import unescape
from xml.etree.ElementTree import fromstring

import pytest

import ulae_pipeline
from tests.exhibits.spreadsheets import LEDGER
from tests.support import PAPERS, ROOT, run
from ulae_pipeline.exhibits.deliverables import write_reports
from ulae_pipeline.exhibits.report import svg


def page_of(results, folder):
    (path,) = write_reports(results, folder)
    return path.read_text(encoding="utf-8")


def words_of(page):
    return " ".join(unescape(re.sub(r"<[^>]+>", " ", page.partition("<body>")[2])).split())


@pytest.fixture(scope="module")
def demo(demo_results, tmp_path_factory):
    return demo_results, page_of(demo_results, tmp_path_factory.mktemp("report"))


def test_the_conclusion_comes_first(tmp_path):
    selection = {"weights": {"paid_to_paid": 1.0}, "reason": "It is all that the ledger allows"}
    words = words_of(page_of(run({"selection": selection}, calendar=LEDGER), tmp_path))
    # 36 / 360 × (100 + 0.5 × 300), against 20 carried.
    assert (
        "Conclusion The selected ULAE reserve is 25.00. That is 5.00 (25.0%) more than the "
        "carried 20.00. Line"
    ) in words[:400]
    assert "Selected by the actuary: Paid-to-paid. It is all that the ledger allows." in words


def test_a_study_that_supports_no_method_says_so_and_what_is_needed(tmp_path):
    calendar = {name: LEDGER[name] for name in ("calendar_year", "paid_loss")}
    words = words_of(page_of(run(calendar=calendar), tmp_path))
    assert "No ULAE method applies to this data" in words
    assert "Needs paid_ulae" in words


def test_a_papers_figure_prints_as_the_paper_has_it(tmp_path):
    page = page_of(ulae_pipeline.load_study(PAPERS / "deemer").run(), tmp_path)
    assert "34.263" in words_of(page)


def test_the_page_needs_nothing_from_outside(demo):
    _, page = demo
    assert not re.search(r"<(script|link|img|iframe)|src=|url\(|@import|href=\"[^#]", page)


def test_the_demo_has_every_chart_for_a_line(demo):
    _, page = demo
    section = page.partition('id="line-3"')[2].partition("</section>")[0]
    titles = [fromstring(each)[0].text for each in re.findall("<svg.*?</svg>", section)]
    for subject in ("by method", "ratio", "Loss activity", "Hindsight", "Sensitivity", "Run-off"):
        assert any(subject in title for title in titles), subject
    assert "nan" not in re.findall("[a-z]+", page)
    assert "flatters the methods that mirror the allocation" in words_of(
        section.join(["<body>", ""])
    )


def test_a_reviewer_can_tell_what_the_figures_rest_on(demo):
    results, page = demo
    words = words_of(page)
    ledger = hashlib.sha256((ROOT / "data" / "demo" / "ledger.csv").read_bytes()).hexdigest()
    for fact in (ledger, results.record.fingerprint, "31 December 2025", "Gross of reinsurance"):
        assert fact in words
    for message in results.findings.message:
        assert message in words
    assert "Discounted at 4.00%" in words
    assert "do not claim compliance" in words


def test_bars_are_in_proportion_on_both_sides_of_zero():
    bars = [svg.Bar("a", 30.0, "30"), svg.Bar("b", -10.0, "-10")]
    up, down = (
        (float(bar.get("x")), float(bar.get("width")))
        for bar in fromstring(str(svg.bar_chart("t", bars))).iter("rect")
    )
    assert up[1] == pytest.approx(3 * down[1], abs=0.3)
    assert up[0] == pytest.approx(sum(down), abs=0.2)


def test_a_line_is_broken_at_a_missing_year_whatever_order_the_years_come_in():
    chart = svg.line_chart("t", {"a": {2024: 0.1, 2023: 0.2, 2021: 0.1, 2020: 0.3}})
    (path,) = fromstring(str(chart)).iter("path")
    assert re.findall("[A-Z]", path.get("d")) == ["M", "L", "M", "L"]

"""docs/published-figures.md: every row is recomputed, and must be near what was published."""

import re

import pytest

from tests.papers.studies import figure, printed, study, unrounded
from tests.support import ROOT, reserve

ROW = re.compile(
    r"^\| `([\w-]+)` \| *(?:`(\w+)`)? *\| `(\w+)` \| ([^|]+?) "
    r"\| ([\d,.]+) \| ([\d,.]+) \| *([\d,.]*) *\|$"
)
TEXT = (ROOT / "docs" / "published-figures.md").read_text(encoding="utf-8")
ROWS = [match.groups() for line in TEXT.splitlines() if (match := ROW.match(line))]

SIX_PERCENT = {"methods": {"conger_nolibos_simplified": {"pure_ibnr_of_latest_ultimate": 0.06}}}


def computed(results, line, method, what):
    if what == "reserve, pure IBNR at 6%":
        return reserve(study("conger-nolibos").with_settings(SIX_PERCENT).run(), method, line)
    if what == "2017 ultimate":
        return results.working(method)["accident_years"].loc["2017", "ultimate"]
    if what == "reserve":
        return reserve(results, method, line)
    return figure(results, method, {"overall factor": "ratio", "IBNR factor": "ibnr_factor"}[what])


def shown_like(text, value):
    return f"{value:,.{len(text.partition('.')[2])}f}"


def test_every_row_of_the_table_is_read():
    assert len(ROWS) == len(re.findall(r"^\| `", TEXT, re.MULTILINE)) > 40


@pytest.mark.parametrize(("name", "line", "method", "what", "published", "ours", "full"), ROWS)
def test_row(name, line, method, what, published, ours, full):
    value = computed(printed(name), line, method, what)
    assert shown_like(ours, value) == ours
    # Authors round as they go: Bill by up to two cents, the others by a unit in the last place.
    last_place = 10 ** -len(published.partition(".")[2])
    slack = 0.02 if name == "bill" else last_place
    assert value == pytest.approx(float(published.replace(",", "")), abs=slack)
    if full:
        assert shown_like(full, computed(unrounded(name), line, method, what)) == full

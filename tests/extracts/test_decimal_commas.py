"""Figures kept as text with a decimal comma, in formats that otherwise use a point."""

import pandas as pd
import pytest

from benchmarks.fuzz import saving

ROWS = [
    ["Calendar Year", "Paid ULAE", "Paid Loss"],
    [2023, "1.315,44", "13.154"],
    [2024, "1.450,00", "950,5"],
]


@pytest.mark.parametrize(
    "study",
    [
        {"t.xlsx": {"s": ROWS}},
        {"t.xls": saving.as_html({"s": ROWS})},
        {"t.csv": saving.as_csv({"s": ROWS})},
        {"t.parquet": pd.DataFrame(ROWS[1:], columns=ROWS[0])},
    ],
    ids=lambda study: next(iter(study)),
)
def test_text_that_only_a_decimal_comma_can_read(read, study):
    found = read(study)
    assert found.calendar("paid_ulae") == {2023: 1315.44, 2024: 1450}
    assert found.calendar("paid_loss") == {2023: 13154, 2024: 950.5}
    assert "decimal comma" in found.said("decimal_mark", "info")


def test_a_workbooks_own_numbers_keep_their_point_beside_it(read):
    found = read({"t.xlsx": {"s": [*ROWS, [2025, 1.234, 1200.5]]}})
    assert (found.calendar("paid_ulae")[2025], found.calendar("paid_loss")[2025]) == (1.234, 1200.5)


def test_one_slip_does_not_turn_thousands_into_decimals(refused):
    rows = [ROWS[0], [2023, "1,200", "12,34"], [2024, "1,300", "13,500"]]
    assert [each.value for each in refused({"t.xlsx": {"s": rows}}).problems] == ["12,34"]

"""Single cells: figures, years, ages and units."""

import math

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ulae_pipeline.extracts.cells.numbers import parse_column, parse_number
from ulae_pipeline.extracts.cells.years import parse_moment
from ulae_pipeline.extracts.labels.titles import units_in_titles


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("$1,234.50", 1234.5),
        ("(1,234)", -1234),
        ("$ (12)", -12),
        ("($12)", -12),
        ("-$12", -12),
        ("12-", -12),
        ("−12", -12),
        ("1\u00a0234", 1234),
        ("1'234'000", 1234000),
        ("1.5E+03", 1500),
        ("€ 7", 7),
        (" $ - ", 0),
        ("–", 0),
        ("000", 0),
    ],
)
def test_figures_as_accountants_write_them(text, expected):
    assert parse_number(text) == expected
    assert parse_column(pa.chunked_array([[text, "1"]]), ".").values.tolist() == [expected, 1]


@pytest.mark.parametrize(
    "text", ["inf", "1e999", "12%", "1,23", "1.2.3", "(-5)", "5k", "#REF!", "$", "()"]
)
def test_anything_else_is_not_a_figure(text):
    assert parse_column(pa.chunked_array([[text, "1"]]), ".").bad.tolist() == [True, False]


@pytest.mark.parametrize("text", ["XXX", "n/a", "NaN", "NULL"])
def test_marks_of_absence_are_missing_but_not_blank(text):
    figures = parse_column(pa.chunked_array([[text]]), ".")
    assert math.isnan(figures.values[0])
    assert not figures.blank[0]
    assert not figures.bad[0]


@given(st.lists(st.integers(-(10**14), 10**14), min_size=1))
def test_formatted_cents_come_back_under_either_decimal_mark(cents):
    amounts = [each / 100 for each in cents]
    american = [f"({-each:,.2f})" if each < 0 else f"{each:,.2f}" for each in amounts]
    european = [text.translate(str.maketrans(".,", ",.")) for text in american]
    assert parse_column(pa.chunked_array([american]), ".").values.tolist() == amounts
    assert parse_column(pa.chunked_array([european]), ",").values.tolist() == amounts


@pytest.mark.parametrize(
    ("texts", "month_days"),
    [
        (["2020", "2020.0", "2,020", "AY 2020", "CY2020", "2020*", "2020 (a)", "2019/20"], ()),
        (["2020-12-31", "12/31/2020", "31.12.2020", "12/31/20", "20201231", "202012"], ("12-31",)),
        (["31-Dec-20", "Dec-20", "December 31, 2020", "2020Q4", "44196"], ("12-31",)),
        (["2020-06-30 00:00:00", "2020-06-30T23:59:59Z", "Jun 2020", "6/2020"], ("06-30",)),
        (["2020-02-29"], ("02-28",)),
        (["01/02/2020"], ("01-02", "02-01")),
    ],
)
def test_years_and_dates(texts, month_days):
    assert {parse_moment(text) for text in texts} == {(2020, month_days, False)}


@pytest.mark.parametrize(
    "text", ["2014 & Prior", "2014 and prior", "Prior to 2015", "Pre-2015", "<=2014"]
)
def test_prior_labels_keep_their_latest_year(text):
    assert parse_moment(text) == (2014, (), True)


@pytest.mark.parametrize(
    "text", ["2020.7", "20", "20200", "2O20", "2020-13-01", "2018-2020", "Dec 31"]
)
def test_what_is_not_a_year(text):
    assert parse_moment(text) is None


@pytest.mark.parametrize(
    ("title", "units"),
    [
        ("Paid loss ($000)", 1e3),
        ("(000 omitted)", 1e3),
        ("Amounts in thousands of dollars", 1e3),
        ("$000's", 1e3),
        ("in $ millions", 1e6),
        ("In whole dollars", 1),
        ("Limited to $250,000 a claim", None),
        ("Excess of $1 million", None),
        ("Accident year 2000", None),
        ("Exposure in thousands", None),
    ],
)
def test_units_in_a_title(title, units):
    assert units_in_titles([title]) == units

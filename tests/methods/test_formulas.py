"""The formula language, on two segments of which the second has one row fewer."""

import numpy as np
import pytest

from ulae_pipeline.methods.core.evaluate import Figures, evaluate
from ulae_pipeline.methods.core.pruning import without

NAN = np.nan


def sections():
    present = np.array([[True, True, True], [True, True, False]])
    rows = {"x": np.array([[1.0, 2, 4], [3, NAN, 9]]), "used": np.array([[0.0, 1, 1], [1, 0, 1]])}
    summary = {"k": np.array([[2.0], [0.0]]), "x": np.array([[10.0], [20.0]])}
    return {
        "summary": Figures(np.array([0]), np.ones((2, 1), dtype=bool), summary),
        "rows": Figures(np.array([1, 2, 3]), present, rows),
    }


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("x / k", [5, NAN]),
        ("first(x / k, -1)", [5, -1]),
        ("total(rows.x)", [7, NAN]),
        ("total(rows.x, rows.used)", [6, 3]),
        ("mean(rows.x, rows.used)", [3, 3]),
        ("at(rows.x, 3)", [4, NAN]),
        ("at(rows.x, k)", [2, NAN]),
        ("1 if k > 0 else 2", [1, 2]),
        ("1 if x / k > 0 else 2", [1, NAN]),
        ("(1 + k) ** 2", [9, 1]),
    ],
)
def test_single_figures(formula, expected):
    np.testing.assert_array_equal(evaluate(sections(), "summary", "y", formula)[:, 0], expected)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("x + summary.x", [11, 12, 14]),
        ("following(x, 0)", [2, 4, 0]),
        ("x * following(y, k)", [16, 16, 8]),
    ],
)
def test_columns(formula, expected):
    np.testing.assert_array_equal(evaluate(sections(), "rows", "y", formula)[0], expected)


def test_following_stops_at_a_segments_own_last_row():
    assert evaluate(sections(), "rows", "y", "following(x, -1)")[1, 1] == -1


@pytest.mark.parametrize(
    ("formula", "left"),
    [
        ("a + gone - b", "a - b"),
        ("a * (b + 2 * gone)", "a * (b)"),
        ("(a if b > 0 else 0) - total(rows.gone)", "a if b > 0 else 0"),
        ("gone - (a + b)", "-(a + b)"),
        ("first(a + b, gone) - a", "a + b - a"),
        ("first(a + b, gone) * a", "(a + b) * a"),
        ("a + first(a, gone, b)", "a + first(a, b)"),
        ("a * gone", ""),
        ("total(others.gone)", "total(others.gone)"),
    ],
)
def test_a_quantity_that_the_study_lacks_is_left_out(formula, left):
    assert without(formula, frozenset({(None, "gone"), ("rows", "gone")})) == left

"""Development patterns against the chainladder package, on the CAS loss reserve database."""

import warnings
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import ulae_pipeline

KEYS = ["GRCODE", "LOB"]


@pytest.fixture(scope="module")
def database():
    return pd.read_csv(Path(find_spec("chainladder").origin).parent / "utils" / "data" / "clrd.csv")


@pytest.fixture(scope="module")
def positive(database):
    """chainladder reads zero as missing, so the two are compared where nothing is zero."""
    return database[database.groupby(KEYS).CumPaidLoss.transform("min") > 0]


@pytest.fixture(scope="module")
def study(positive):
    return ulae_pipeline.study_from_frames(clrd=positive)


def our_factors(study, options, column):
    patterns = (
        study.with_settings({"patterns": {"paid": options}}).run().table("development_patterns")
    )
    paid = patterns[patterns.pattern == "paid"].astype({"company": int})
    return paid.pivot(index=["company", "line"], columns="age", values=column)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({}, {"average": "volume"}),
        ({"average": "simple"}, {"average": "simple"}),
        ({"latest": 3}, {"average": "volume", "n_periods": 3}),
        ({"average": "simple", "latest": 5, "tail": 1.05}, {"average": "simple", "n_periods": 5}),
    ],
)
def test_factors_to_ultimate_agree(positive, study, ours, theirs):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import chainladder

        triangle = chainladder.Triangle(
            positive,
            origin="AccidentYear",
            development="DevelopmentYear",
            columns="CumPaidLoss",
            index=KEYS,
            cumulative=True,
        )
        fitted = chainladder.Development(**theirs).fit(triangle)
    expected = np.asarray(fitted.cdf_.set_backend("numpy").values)[:, 0, 0, :9] * ours.get(
        "tail", 1
    )
    order = pd.MultiIndex.from_frame(triangle.index.astype({"GRCODE": int}))
    found = our_factors(study, ours, "cumulative").loc[order, 1:9]
    assert len(found) > 300
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_zeros_count_where_chainladder_would_drop_them(database):
    first_two = database[database.DevelopmentLag <= 2].query("AccidentYear < 1997")
    sums = first_two.pivot_table(
        index=KEYS, columns="DevelopmentLag", values="CumPaidLoss", aggfunc="sum"
    )
    has_zero = first_two.query("DevelopmentLag == 1 and CumPaidLoss == 0").set_index(KEYS).index
    expected = (sums[2] / sums[1])[sums.index.isin(has_zero) & (sums[1] != 0)]
    found = our_factors(ulae_pipeline.study_from_frames(clrd=database), {}, "indicated")[1]
    assert len(expected) > 100
    np.testing.assert_allclose(found.loc[expected.index], expected, rtol=1e-12)

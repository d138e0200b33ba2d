import pandas as pd
import pytest

from benchmarks import accuracy
from ulae_pipeline import study_from_frames


def test_the_scores_by_hand():
    truth = pd.DataFrame({"scenario": "steady", "ulae": [100, 200, 400]}, index=list("abc"))
    rows = pd.DataFrame(
        {
            "company": list("abc"),
            "expense": "ulae",
            "selected": [110, 190, 480],
            "selected_low": [90, 150, 410],
            "selected_high": [130, 230, 550],
            "paid_to_paid": [140, 240, 200],
        }
    )
    rows = rows.reindex(columns=list(dict.fromkeys([*rows, *accuracy.METHODS, "carried"])))
    error = accuracy.errors(rows, truth, "ulae")
    assert accuracy.by_scenario(error, truth).steady.tolist() == pytest.approx([0.1, 0.4])
    assert accuracy.against_paid_to_paid(error)[0] == pytest.approx(0.25)
    assert accuracy.coverage(rows, truth, "ulae")["all"] == pytest.approx(2 / 3)


def test_the_default_beats_paid_to_paid_on_simulated_books():
    books = accuracy.simulate(96, first_seed=1000)
    rows = (
        study_from_frames(experience=books.experience, calendar=books.calendar).run().reconciliation
    )
    ratio, _, _ = accuracy.against_paid_to_paid(accuracy.errors(rows, books.truth, "ulae"))
    assert ratio < 0.8
    assert 0.65 < accuracy.coverage(rows, books.truth, "ulae")["all"] < 0.92

from dataclasses import replace

import pandas as pd
import pytest

from benchmarks import accuracy, ideal
from benchmarks.other_books import Department
from ulae_pipeline import study_from_frames
from ulae_pipeline.simulate import build_book, draw_assumptions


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


def test_paid_to_paid_is_right_where_the_second_generator_spends_only_on_paying():
    on_paying = Department((1e-9, 1e-9, 1e-9, 1e3), noise=0.0)
    experience, calendar, truth = accuracy.simulate_others(16, 0, on_paying)
    study = study_from_frames({"opening_share": 0.0}, experience=experience, calendar=calendar)
    error = accuracy.errors(study.run().reconciliation, truth, "ulae").paid_to_paid
    # What is left is the generator's 5% error in booked loss reserves.
    assert error.abs().max() < 0.2
    assert abs(error.mean()) < 0.04


def test_the_ideal_estimator_is_exact_when_told_a_noiseless_department():
    drawn = draw_assumptions(3, "wage_inflation", "auto_liability")
    department = replace(drawn.department, size_elasticity=0.25, noise=1e-9)
    book = build_book(replace(drawn, department=department), seed=3)
    reserves = ideal.ideal_reserves(book, ideal.candidates([department]))
    assert reserves["knowing future payments too"] == pytest.approx(book.true_reserve(), rel=1e-4)

"""However a book is laid out, it gives its own reserves or a refusal, and never another figure."""

import pytest

from tests.extracts.layouts import write_book
from ulae_pipeline import InputError, load_study
from ulae_pipeline.model.result_tables import Reserves

BOOKS = 150
SETTINGS = {"methods": {"kittel": {"include_ibnr_change": False}}}


def outcome(folder, seed):
    book, written = write_book(folder, seed)
    try:
        study = load_study(folder, SETTINGS)
    except InputError as error:
        assert all(problem.file and problem.remedy for problem in error.problems), (seed, error)
        return "refused"
    outputs, expected = study.outputs(study.valuation_year()), book.reserves()
    found = {name: outputs[name].tables[Reserves].reserve.item() for name in expected}
    assert found == pytest.approx(expected), (seed, [rows[:2] for rows in written.values()])
    return "read"


def test_a_book_gives_its_own_reserves_or_is_refused(tmp_path_factory):
    outcomes = [outcome(tmp_path_factory.mktemp("book"), seed) for seed in range(BOOKS)]
    # Refusing everything would pass otherwise.
    assert outcomes.count("read") > 0.6 * BOOKS

"""However a book is laid out, it gives its own reserves or a refusal, and never another figure."""

import pytest

from tests.extracts.layouts import write_book
from ulae_pipeline import InputError, load_study
from ulae_pipeline.model.result_tables import Reserves
from ulae_pipeline.model.settings.entries import settings_from_text

BOOKS = 100
SETTINGS = {"methods": {"kittel": {"include_ibnr_change": False}}}


def is_true(answer, written):
    """Whether it states units, and no unit but those that the tables were written in."""
    said = []
    for file, table in settings_from_text(answer.lines).get("files", {}).items():
        is_in_thousands = "$000" in str(written[file.partition(".")[0]][0])
        for own in [table, *table.get("sheets", {}).values()]:
            stated = [*own.get("column_units", {}).values(), *filter(None, [own.get("units")])]
            said += [unit == ("thousands" if is_in_thousands else "dollars") for unit in stated]
    return bool(said) and all(said)


def outcome(folder, seed):
    book, written = write_book(folder, seed)
    given = []
    while True:
        try:
            study = load_study(folder, SETTINGS)
            break
        except InputError as error:
            assert all(each.file and each.remedy for each in error.problems), (seed, error)
            offered = (answer for problem in error.problems for answer in problem.answers)
            new = [each.lines for each in offered if is_true(each, written)]
            if set(new) <= set(given):
                return "refused"
            (folder / "ulae.toml").write_text("\n".join(given := given + new))
    outputs, expected = study.outputs(study.valuation_year()), book.reserves()
    found = {name: outputs[name].tables[Reserves].reserve.item() for name in expected}
    assert found == pytest.approx(expected), (seed, [rows[:2] for rows in written.values()])
    return "answered" if given else "read"


def test_a_book_gives_its_own_reserves_or_is_refused(tmp_path_factory):
    outcomes = [outcome(tmp_path_factory.mktemp("book"), seed) for seed in range(BOOKS)]
    # Refusing everything would pass otherwise.
    assert outcomes.count("read") > 0.6 * BOOKS
    assert outcomes.count("refused") < 0.05 * BOOKS

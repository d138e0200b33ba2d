"""Published files, read by following the product's own answers. Totals are from their cells."""

import pytest

import ulae_pipeline
from tests.extracts.books import following, merged
from ulae_pipeline.model.errors import InputError


def chosen(folder, wanted, examples=()):
    """The study, and the lines of settings that it took, all from its first refusal."""
    try:
        return ulae_pipeline.load_study(folder), []
    except InputError as error:
        following(error, *wanted)
        offered = (
            next(a.lines for a in each.answers if any(w in a.lines for w in wanted))
            for each in error.problems
        )
        answers = list(offered)
    settings = {}
    for at, lines in enumerate(answers):
        for example, own in dict(examples).items():
            answers[at] = lines.replace(example, own)
        settings = merged(settings, answers[at])
    return ulae_pipeline.load_study(folder, settings), set("\n".join(answers).split("\n"))


def totals(study, year):
    rows = study.extracts.experience_rows
    cells = rows[rows.valuation_year == year].groupby("accident_year").first()
    return cells.sum(numeric_only=True)


@pytest.mark.parametrize(
    ("name", "wanted", "year", "expected"),
    [
        (
            "wcirb-exhibit",
            ['"accident_year"', "valuation_year"],
            2019,
            {
                "paid_loss": 174_878_006_679,
                "case_loss": 17_664_896_318,
                "ibnr_loss": 36_114_653_927,
            },
        ),
        ("wcirb-triangle", ["reported_loss"], 2018, {"reported_loss": 182_245}),
        (
            "dahms",
            ["valuation_year", "reported_loss"],
            2024,
            {"paid_loss": 22_399_976, "reported_loss": 35_804_729},
        ),
        (
            "friedland-xyz",
            [],
            2008,
            {"reported_loss": 449_626_000, "reported_claims": 16_335, "closed_claims": 13_863},
        ),
    ],
)
def test_true_totals_within_five_lines(real, name, wanted, year, expected):
    study, lines = chosen(real / "published" / name, wanted)
    assert len(lines) <= 5
    assert totals(study, year)[list(expected)].to_dict() == pytest.approx(expected, abs=0.5)


def test_one_sheet_of_a_reinsurers_loss_ratios(real):
    wanted = ['"Treaty Year"', "only_sheets", "millions"]
    own = {'"SR GROUP"': '"Property Reinsurance"'}
    study, lines = chosen(real / "published" / "swiss-re", wanted, own)
    assert len(lines) <= 5
    expected = {"paid_loss": 51_786.7, "case_loss": 5_656.7, "ibnr_loss": 4_494.6}
    assert (totals(study, 2023)[list(expected)] / 1e6).to_dict() == pytest.approx(
        expected, abs=0.05
    )

"""What labels say of timing, ratios and parts, on one synthetic book."""

import pytest

from tests.extracts.books import (
    CASE,
    PAID,
    REPORTED,
    cells,
    following,
    long_table,
    movements,
    over_premium,
    scaled,
    triangle,
)

SMALL, MIDDLE, LARGE = (scaled(PAID, share) for share in (0.2, 0.3, 0.5))


@pytest.mark.parametrize(
    "title",
    [
        "Losses paid during each development year",
        "Annual paid losses",
        "Yearly claim payments",
        "Payments made in each period",
        "Paid losses per calendar year",
        "Paid losses\nduring each development period",
    ],
)
def test_rising_payments_of_each_year(read, title):
    assert read(triangle(title, PAID)).experience("paid_loss_in_year") == cells(PAID)


@pytest.mark.parametrize(
    "title",
    [
        "Annual Statement paid losses",
        "Annual Statement for the year 2024\nPaid losses",
        "Paid losses by accident year",
        "Paid losses for each accident year",
        "Paid losses by development year",
        "Paid losses at each year end",
        "Paid losses for the years ended December 31",
        "Annual paid loss triangle",
        "Cumulative paid losses in each development year",
    ],
)
def test_other_words_of_time_are_no_movement(read, title):
    assert read(triangle(title, PAID)).experience("paid_loss") == cells(PAID)


@pytest.mark.parametrize("measure", ["paid_loss", "paid_loss_in_year"])
@pytest.mark.parametrize("title", ["Paid loss per development year", "Paid loss for each year"])
def test_timing_that_may_be_either_is_asked_about(read, refused, title, measure):
    table = triangle(title, PAID)
    study = read(table, **following(refused(table), f'"{measure}"'))
    assert study.experience(measure) == cells(PAID)


@pytest.mark.parametrize(
    "title",
    ["Paid loss and loss ratios", "Loss ratios and paid losses", "Paid losses with % of premium"],
)
def test_a_title_of_amounts_and_ratios(read, title):
    amounts = scaled(PAID, 0.4)
    assert read(triangle(title, amounts, premium="EP")).experience("paid_loss") == cells(amounts)


@pytest.mark.parametrize(
    ("title", "times"),
    [
        ("Paid L/R", 100),
        ("Paid loss and loss ratios", 1),
        ("Paid loss ratios per development year", 100),
        ("Paid losses in % of premium per development year", 100),
    ],
)
def test_ratios_under_other_titles(read, title, times):
    study = read(triangle(title, over_premium(PAID, times), premium="EP"))
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))


@pytest.mark.parametrize(
    "part", ["PIP", "UM/UIM", "Med Pay", "Vocational Rehabilitation", "Wage Loss", "Comprehensive"]
)
@pytest.mark.parametrize("is_mapped", [False, True])
def test_further_parts_join_the_others(read, part, is_mapped):
    table = long_table({"Paid BI": LARGE, "Paid PD": MIDDLE, f"Paid {part}": SMALL})
    study = read(table, columns={f"Paid {part}": "paid_loss"} if is_mapped else {})
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))
    assert study.warnings == []


def test_a_mapped_column_may_be_a_part_or_the_total(read, refused):
    columns = {"Paid Towing": "paid_loss"}
    table = long_table({"Paid BI": SMALL, "Paid PD": SMALL, "Paid Towing": scaled(PAID, 0.6)})
    for answer, share in (("repeated_columns", 1), ("as_labelled", 0.6)):
        study = read(table, columns=columns, **following(refused(table, columns=columns), answer))
        assert study.experience("paid_loss") == pytest.approx(cells(scaled(PAID, share)))
    table = long_table({"Paid BI": LARGE, "Paid PD": LARGE, "Paid Towing": PAID})
    assert read(table, columns=columns).experience("paid_loss") == cells(PAID)


def test_a_cumulative_part_beside_an_incremental_one(read):
    files = {
        "a.csv": triangle("Cumulative Paid Indemnity", MIDDLE),
        "b.csv": triangle("Incremental Paid Medical", movements(scaled(PAID, 0.7))),
    }
    study = read(files)
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))
    assert study.warnings == []
    # Each of the ten sums cites its indemnity, and every medical payment up to its age.
    assert len(study.extracts.source_terms) == 10 + (10 + 6 + 3 + 1)


def test_a_measure_that_lacks_a_part_is_asked_about(read, refused):
    files = {
        "a.csv": triangle("Paid Indemnity", PAID),
        "b.csv": triangle("Reported Indemnity", scaled(REPORTED, 0.4)),
        "c.csv": triangle("Reported Medical", scaled(REPORTED, 0.6)),
    }
    error = refused(files)
    assert "paid_loss has no part for medical" in str(error)
    assert read(files, **following(error, "as_labelled")).experience("paid_loss") == cells(PAID)
    assert "paid_loss" not in read(files, **following(error, "ignore")).extracts.experience_rows


def test_each_line_has_its_own_parts(read):
    files = {
        "wc.csv": long_table({"Paid Indemnity": LARGE, "Paid Medical": LARGE}),
        "gl.csv": long_table({"Paid Indemnity": PAID, "Case Indemnity": CASE}),
    }
    study = read(files, files={"wc.csv": {"line": "WC"}, "gl.csv": {"line": "GL"}})
    assert sum(study.experience("paid_loss", "line").values()) == 2 * sum(cells(PAID).values())


@pytest.mark.parametrize("title", ["Annual paid losses", "Paid loss for each development year"])
def test_stated_timing_outweighs_implied_timing(read, title):
    table = triangle(title, PAID)
    assert read(table, cumulative=True).experience("paid_loss") == cells(PAID)
    assert read(table, cumulative=False).experience("paid_loss_in_year") == cells(PAID)
    assert read(triangle(f"{title}\nCumulative", PAID)).experience("paid_loss") == cells(PAID)

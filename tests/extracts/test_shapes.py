"""Parts, ratios, movements and the other shapes in which one synthetic book circulates."""

import pytest

from tests.extracts.books import (
    CASE,
    IBNR,
    PAID,
    PREMIUM,
    REPORTED,
    ULTIMATE,
    added,
    cells,
    following,
    grid,
    latest,
    long_table,
    movements,
    over_premium,
    scaled,
    text,
    triangle,
)

SMALL, LARGE = scaled(PAID, 0.3), scaled(PAID, 0.7)


def stacked_headers():
    rows = [[*key, *(cells(b)[key] for b in (SMALL, CASE, LARGE, CASE))] for key in cells(PAID)]
    top = [["", "", "Indemnity", "", "Medical", ""], ["AY", "Valuation", *["Paid", "Case"] * 2]]
    return text([*top, *rows])


@pytest.mark.parametrize(
    "files",
    [
        long_table({"Paid Indemnity": SMALL, "Paid Medical": LARGE}),
        long_table({"BI Paid": SMALL, "PD Paid": LARGE}),
        long_table({"Paid Loss - Bodily Injury": SMALL, "Paid Loss - Property Damage": LARGE}),
        long_table({"Ind Paid": SMALL, "Med Paid": LARGE, "Total Paid": PAID}),
        stacked_headers(),
        long_table({"Indemnity": SMALL, "Medical": LARGE}, "Paid Loss"),
        {
            "a.csv": triangle("Paid Indemnity", SMALL),
            "b.csv": triangle("Cumulative Medical Paid", LARGE),
        },
        {
            "a.csv": triangle("WC Indemnity Paid Losses 2024", SMALL),
            "b.csv": triangle("WC Medical Paid Losses 2024", LARGE),
        },
        {
            "a.csv": long_table({"Paid Indemnity": SMALL}),
            "b.csv": long_table({"Paid Medical": LARGE}),
        },
        {"t.xlsx": {"Indemnity": grid("Paid Loss", SMALL), "Medical": grid("Paid Loss", LARGE)}},
        text(
            [
                ["Item", "AY", 12, 24, 36, 48],
                *(
                    [n, y, *r]
                    for n, b in (("Paid BI", SMALL), ("Paid PD", LARGE))
                    for y, r in b.items()
                ),
            ]
        ),
    ],
)
def test_parts_are_added(read, files):
    study = read(files)
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))
    assert study.warnings == []


def test_parts_in_a_ledger_and_a_missing_part(read):
    study = read("Year,ULAE,Paid Indemnity,Paid Medical\n2023,9,40,50\n2024,10,45,\n")
    assert study.calendar("paid_loss") == {2023: 90}
    assert "is missing" in study.said("marked_missing", "warning")


def test_medical_alone_is_not_all_of_loss(read):
    study = read(long_table({"Paid Loss": PAID, "Paid Medical": LARGE, "Case Medical": CASE}))
    assert study.experience("paid_loss") == cells(PAID)
    assert "case_loss" not in study.extracts.experience_rows


def test_any_two_columns_can_be_said_to_be_parts(read, refused):
    table, columns = (
        long_table({"Nord": SMALL, "Sud": LARGE}),
        dict.fromkeys(("Nord", "Sud"), "paid_loss"),
    )
    settings = following(refused(table, columns=columns), "repeated_columns")
    assert read(table, columns=columns, **settings).experience("paid_loss") == pytest.approx(
        cells(PAID)
    )


PERCENT, RATIO = over_premium(PAID, 100), over_premium(PAID, 1)
SIGNED = {year: [f"{cell}%" for cell in row] for year, row in PERCENT.items()}
PREMIUMS = text([["As of 12/31/2024"], ["AY", "Earned Premium"], *PREMIUM.items()])


@pytest.mark.parametrize(
    "files",
    [
        triangle(
            "Development in % of earned premium\nCumulative paid losses",
            PERCENT,
            premium="Earned Premium",
        ),
        triangle("Paid claims as a percentage of net premium", RATIO, premium="NEP"),
        triangle("Paid Loss Ratios", PERCENT, premium="Premiums earned"),
        triangle("Paid losses / earned premium", RATIO, premium="EP"),
        triangle("Paid Loss", SIGNED, premium="Earned Premium"),
        triangle("Paid Loss (%)", PERCENT, premium="Earned Premium"),
        triangle("Paid Loss", PERCENT, premium="Premium")
        + "Note: figures are in per cent of premium\n",
        {"a.csv": triangle("Paid loss ratio", RATIO), "b.csv": PREMIUMS},
        long_table(
            {
                "Earned Premium": {y: [PREMIUM[y]] * len(r) for y, r in PAID.items()},
                "Paid Loss Ratio": RATIO,
            }
        ),
    ],
)
def test_ratios_to_premium_are_multiplied_out(read, files):
    assert read(files).experience("paid_loss") == pytest.approx(cells(PAID))


def test_ratios_take_the_units_of_their_premium(read):
    files = {"a.csv": triangle("Paid loss ratio", RATIO), "b.csv": PREMIUMS}
    study = read(files, files={"b.csv": {"units": 1000}})
    assert study.experience("paid_loss") == pytest.approx(cells(scaled(PAID, 1000)))


def test_ratios_with_no_word_of_it_are_asked_about(read, refused):
    table = triangle("Paid Loss", RATIO, premium="Earned Premium")
    study = read(table, **following(refused(table), "ratio_to_premium"))
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))
    assert "percentages" in str(refused(triangle("As % of ultimate\nPaid Loss", PERCENT)))


@pytest.mark.parametrize(
    "title",
    [
        "Paid ALAE / Paid Claims",
        "Paid DCC ÷ Paid Loss",
        "Paid ALAE to Loss",
        "Paid ALAE/Loss",
        "Paid Loss Ratio",
        "Incurred loss ratio",
    ],
)
def test_working_ratios_are_passed_over(read, title):
    files = {"a.csv": triangle("Paid Loss", PAID), "b.csv": triangle(title, RATIO)}
    assert read(files).extracts.experience_rows.filter(regex="loss|dcc").columns.tolist() == [
        "paid_loss"
    ]
    assert read(files).experience("paid_loss") == cells(PAID)


def test_ratios_yield_to_the_amounts(read):
    rounded = {year: [round(cell, 2) for cell in row] for year, row in RATIO.items()}
    files = {
        "a.csv": triangle("Paid Loss", PAID),
        "b.csv": triangle("Paid LR", rounded, premium="EP"),
    }
    assert read(files).experience("paid_loss") == cells(PAID)


@pytest.mark.parametrize(
    ("title", "book", "measure"),
    [
        ("Incremental Reported Loss", REPORTED, "reported_loss"),
        ("Case incurred losses in the year", REPORTED, "reported_loss"),
        ("Change in case reserves", CASE, "case_loss"),
        ("Incremental Outstanding Losses", CASE, "case_loss"),
    ],
)
def test_movements_are_added_up(read, title, book, measure):
    assert read(triangle(title, movements(book))).experience(measure) == cells(book)


def test_incremental_incurred_is_asked_about(read, refused):
    files = {
        "a.csv": triangle("Paid Loss", PAID),
        "b.csv": triangle("Incremental Incurred Loss", movements(REPORTED)),
    }
    study = read(files, **following(refused(files), "reported_loss_in_year"))
    assert study.experience("reported_loss") == cells(REPORTED)


def test_movements_give_no_balance_without_their_earlier_years(read):
    study = read("AY,Valuation,Change in Case\n2023,2024,-40\n2024,2024,90\n")
    assert study.experience("case_loss") == {(2024, 2024): 90}
    assert "earlier years" in study.warnings[0]


SPARSE = "2021,2021,400\n2021,2022,300\n2022,2022,500\n2022,2024,60\n2023,2023,450\n2024,2024,550\n"


def test_an_export_omits_the_cells_with_no_movement(read):
    paid = read(f"AY,Valuation,Payments in year\n{SPARSE}").experience("paid_loss_in_year")
    assert len(paid) == 10
    assert [paid[key] for key in ((2021, 2023), (2021, 2024), (2022, 2023), (2023, 2024))] == [
        0
    ] * 4


def test_omitted_cells_stay_unknown_if_zeros_are_listed_or_the_user_says_so(read):
    table = f"AY,Valuation,Incremental Paid\n{SPARSE}"
    assert len(read(table + "2021,2023,0\n").experience("paid_loss_in_year")) == 7
    own = {"t.csv": {"omitted": "unknown"}}
    assert len(read(table, files=own).experience("paid_loss_in_year")) == 6


def test_a_balance_stands_through_an_omitted_year(read):
    table = "AY,Valuation,Paid,Case\n2022,2022,5,9\n2022,2024,8,4\n2023,2023,6,7\n2024,2024,3,2\n"
    case = read(table, files={"t.csv": {"omitted": "no_movement"}}).experience("case_loss")
    assert (case[2022, 2023], case[2023, 2024]) == (9, 7)


def with_ultimates(header, real, far):
    rows = [[y, real(y, v), cell] for (y, v), cell in cells(REPORTED).items()]
    rows += [[year, far, cell] for (year, _), cell in latest(ULTIMATE).items()]
    return text([["origin", header, "Reported Loss"], *rows])


def wide_with_ultimates(far):
    padded = {y: [*row, *[""] * (4 - len(row)), ULTIMATE[y][-1]] for y, row in REPORTED.items()}
    return triangle("Reported Loss", padded, ages=(12, 24, 36, 48, far))


@pytest.mark.parametrize(
    "table",
    [
        with_ultimates("valuation", lambda _, v: f"{v}-12-31", "2261-12-31"),
        with_ultimates("valuation", lambda _, v: f"12/31/{v}", "12/31/9999"),
        with_ultimates("valuation", lambda _, v: f"{v}-12-31", "2261-12-31 23:59:59.999999999"),
        with_ultimates("valuation", lambda _, v: v, 2199),
        with_ultimates("development", lambda y, v: 12 * (v - y + 1), 9999),
        wide_with_ultimates(999),
        wide_with_ultimates(9999),
    ],
)
def test_the_end_of_time_holds_the_ultimates(read, table):
    study = read(table)
    assert study.experience("reported_loss") == cells(REPORTED)
    assert (study.experience("ultimate_loss"), study.warnings) == (latest(ULTIMATE), [])


def test_one_far_year_is_a_slip(refused):
    table = long_table({"Paid Loss": PAID}).replace("2022,2023", "2022,2203")
    assert refused(table).problems[0].value == "2203"


@pytest.mark.parametrize(
    "ages", [(12, 24, 63, 48), (12, 24, 36, 84), (21, 24, 36, 48), (1, 2, 2, 4)]
)
def test_one_mistyped_age_is_mended(read, ages):
    study = read(triangle("Paid Loss", PAID, ages=ages))
    assert study.experience("paid_loss") == cells(PAID)
    assert "is read as" in study.said("read_as", "warning")


def test_a_real_gap_in_the_ages_is_not_mended(read):
    book = {2020: [1, 2, 3, 5], 2021: [1, 2, 3], 2022: [1, 2, 3], 2023: [1, 2], 2024: [1]}
    assert (
        read(triangle("Paid Loss", book, ages=(12, 24, 36, 60))).experience("paid_loss")[2020, 2024]
        == 5
    )


@pytest.mark.parametrize("ages", [("X12", "X24", "X36", "X48"), ("X1", "X2", "X3", "X4")])
def test_headers_saved_by_r(read, ages):
    assert read(triangle("Paid Loss", PAID, corner="", ages=ages)).experience("paid_loss") == cells(
        PAID
    )


@pytest.mark.parametrize("header", ["Earned Premium", "Written Premium", "Policies"])
def test_a_column_beside_a_triangle_may_look_like_years(read, header):
    rows = [[year, year - 21, *row] for year, row in PAID.items()]
    table = text([["Paid Loss"], ["AY", header, 12, 24, 36, 48], *rows])
    assert read(table).experience("paid_loss") == cells(PAID)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("corner", ["origin", "Year", ""])
def test_numbered_years_are_asked_about(read, refused, first, corner):
    book = {year - 2021 + first: row for year, row in PAID.items()}
    table = triangle("Paid Loss", book, corner=corner, ages=range(first, first + 4))
    assert read(table, **following(refused(table), "valuation_year")).experience(
        "paid_loss"
    ) == cells(PAID)


def test_numbered_years_in_a_long_table(read):
    table = "origin,dev,Paid Loss\n1,1,5\n1,2,8\n2,1,6\n"
    paid = read(table, files={"t.csv": {"valuation_year": 2024}}).experience("paid_loss")
    assert paid == {(2023, 2023): 5, (2023, 2024): 8, (2024, 2024): 6}


@pytest.mark.parametrize(
    "rows",
    [
        "f_k,1.87,1.21,1.07\nsigma2,3100,78,5\n",
        "\nVolume wtd,1.87,1.21,1.07\nLast 3,1.86,1.2,1.07\nTo ult,2.4,1.29,1.07,1\n",
        "12-24,1.87\n",
        ",1.87,1.21,1.07\n",
    ],
)
def test_rows_of_factors_under_a_triangle(read, rows):
    assert read(triangle("Paid Loss", PAID) + rows).experience("paid_loss") == cells(PAID)


@pytest.mark.parametrize("label", ["2O24", "Current"])
def test_a_last_year_that_is_misnamed_is_not_taken_for_factors(refused, label):
    assert refused(triangle("Paid Loss", PAID).replace("2024", label)).problems[0].value == label


def ten_k(titles, beside, closing, years=tuple(PAID), under=()):
    def rows(book, extra):
        return [[y, *[""] * (y - 2021), *row, *extra(y)] for y, row in book.items()]

    total = sum(latest(ULTIMATE).values()), sum(latest(PAID).values())
    return text(
        [
            [titles[0]],
            ["For the Years Ended December 31,"],
            ["Accident Year", *years, *beside],
            *under,
            *rows(ULTIMATE, lambda year: [IBNR[year][-1], 60][: len(beside)]),
            ["", "", "", "Total", total[0]],
            [],
            [titles[1]],
            ["Accident Year", *years],
            *rows(PAID, lambda _: []),
            ["Total", "", "", "", total[1]],
            [closing, "", "", "", 200],
            ["Liabilities for unpaid claims, net", "", "", "", total[0] - total[1] + 200],
        ]
    )


@pytest.mark.parametrize(
    "note",
    [
        ten_k(
            [
                f"{each} Claims and Allocated Claim Adjustment Expenses, Net of Reinsurance"
                for each in ("Incurred", "Cumulative Paid")
            ],
            ["Total of IBNR Liabilities Plus Expected Development on Reported Claims"],
            "All outstanding liabilities before 2021, net of reinsurance",
        ),
        ten_k(
            ["Incurred losses and ALAE, net", "Cumulative paid losses and ALAE, net"],
            ["IBNR", "Cumulative Number of Reported Claims"],
            "Reserves for accident years prior to 2021",
            years=("2021*", "2022 (unaudited)", "2023*", "2024"),
        ),
        ten_k(
            ["Net incurred loss and allocated LAE", "Net cumulative paid loss and allocated LAE"],
            ["Total IBNR reserves", "Reported claims"],
            "2020 and prior",
            under=[["", "Unaudited", "Unaudited", "Unaudited"]],
        ),
    ],
)
def test_the_development_tables_of_a_10k(read, note):
    study = read(note)
    assert study.experience("case_loss_and_dcc") == latest(CASE)
    assert study.experience("ibnr_loss_and_dcc") == latest(IBNR)
    assert study.experience("paid_loss_and_dcc") == cells(PAID)
    assert any(", 200, was left out" in each for each in study.warnings)


FACTORS = {2021: [1.88, 1.2, 1.07], 2022: [1.9, 1.21], 2023: [1.84]}


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Payroll", [["Class", 2022, 2023], ["Clerical", 100, 110], ["Drivers", 200, 220]]),
        ("Sheet2", [["Payroll by year"], ["Year", "Amount"], [2022, 100], [2023, 110]]),
        ("Sheet2", [["Policy Year", "Payroll"], [2022, 100], [2023, 110]]),
        ("Sheet2", [["Office", 2022, 2023], ["Leeds", 10, 11], ["York", 20, 22]]),
        ("Rates", [["Year", "Value"], [2022, 0.03], [2023, 0.04]]),
        (
            "Notes",
            [["Item", "Comment"], ["Paid loss", "From the ledger"], ["Year", "Accident year"]],
        ),
        ("Notes", [["Year", "Paid Loss"], [2023, "restated in March"]]),
        ("Sheet3", grid("", FACTORS, ages=(12, 24, 36))),
        ("LDF", grid("Paid loss development factors", FACTORS, ages=(1, 2, 3))),
        ("Working", grid("Paid loss link ratios", FACTORS, corner="Policy Year", ages=(3, 6, 9))),
    ],
)
def test_a_sheet_with_nothing_of_ours_is_passed_over(read, name, rows):
    study = read({"t.xlsx": {"Paid": grid("Paid Loss", PAID), name: rows}})
    assert study.experience("paid_loss") == cells(PAID)
    assert f"sheet {name} was not used" in study.said("table_not_used")


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Sheet2", grid("", added(CASE))),
        ("Notes", [["Year", "Paid ULAE"], [2022, 5], [2023, "1O"]]),
    ],
)
def test_a_sheet_that_may_be_ours_still_stops_the_run(refused, name, rows):
    error = refused({"t.xlsx": {"Paid": grid("Paid Loss", PAID), name: rows}})
    assert error.problems[0].place == f"sheet {name}"


def test_a_part_or_a_movement_may_be_a_ratio(read):
    files = {
        "a.csv": triangle("Paid Indemnity", SMALL),
        "b.csv": triangle("Paid Medical as % of premium", over_premium(LARGE, 100), premium="EP"),
        "c.csv": triangle("Change in case / premium", over_premium(movements(CASE), 1)),
    }
    study = read(files)
    assert study.experience("paid_loss") == pytest.approx(cells(PAID))
    assert study.experience("case_loss") == pytest.approx(cells(CASE))


def test_parts_in_different_units_are_not_added(read, refused):
    table = long_table({"Paid Indemnity": scaled(SMALL, 1000), "Paid Medical": LARGE})
    study = read(table, **following(refused(table), "thousands"))
    assert study.experience("paid_loss") == pytest.approx(cells(scaled(PAID, 1000)))

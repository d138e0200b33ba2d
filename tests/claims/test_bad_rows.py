"""A few bad rows do not stop a claim file, and nothing counts before its date."""

import io

import pandas as pd
import pytest

from ulae_pipeline import load_study
from ulae_pipeline.extracts.claims.reading import large_files

HEAD = "Claim No,Loss Date,Report Date,Close Date,Status,Paid Loss,Case Reserve\n"
# 6,000 paid and 4,000 in reserve, on five claims of which three are open.
ROWS = (
    "G-1,02/14/2022,03/21/2022,06/15/2023,Closed,1500,0\n"
    "G-2,07/19/2022,08/20/2022,,Open,1000,1300\n"
    "G-3,03/17/2023,04/20/2023,,Open,900,1100\n"
    "G-4,06/22/2023,07/18/2023,02/16/2024,Closed,2100,0\n"
    "G-5,02/26/2024,03/15/2024,,Open,500,1600\n"
)
LISTING = "Valued as of 12/31/2024\n" + HEAD + ROWS


@pytest.fixture(params=["whole", "streamed"])
def _either_reader(request, monkeypatch):
    if request.param == "streamed":
        monkeypatch.setattr(large_files, "LARGE_BYTES", 0)


def position(study, year=2024):
    return [study.to_date(name)[year] for name in ("paid_loss", "case_loss", "open_claims")]


@pytest.mark.usefixtures("_either_reader")
def test_words_in_a_date_column_leave_the_other_date_to_place_the_claim(load):
    study = load(LISTING.replace("08/20/2022", "(blank)").replace("03/17/2023", "see file"))
    assert study.cells("case_loss") == {(2022, 2024): 1300, (2023, 2024): 1100, (2024, 2024): 1600}
    said = study.said("bad_rows")
    assert "2 rows have a date that cannot be read" in said
    assert "1,900.00 paid and 2,400.00 of reserves" in said
    assert "see file" not in said


@pytest.mark.usefixtures("_either_reader")
@pytest.mark.parametrize("rest", [",,,Open", "??,02/30/2023,,"])
def test_a_claim_with_no_date_stays_in_the_totals(load, rest):
    study = load(LISTING + f"G-6,{rest},230,640\nTotal,,,,,6230,4640\n")
    assert position(study) == [6230, 4640, 4]
    assert "1 row has no usable accident or report date" in study.said("bad_rows")
    assert "G-6), with 230.00 paid and 640.00 of reserves" in study.said("bad_rows")
    assert not study.warned & {"total_rows", "claims_tie_to_source"}


def test_past_a_fifth_of_the_dollars_it_is_an_error(refused, follow):
    listing = LISTING + "G-6,,,,Open,1000,3000\n"
    assert "29% of the table's dollars, and 20% is allowed" in refused(listing)
    assert [position(each) for each in follow(listing)] == [[7000, 7000, 4]]
    assert "1% is allowed" in refused(
        LISTING + "G-6,,,,Open,0,200\n", claims={"bad_row_share": 0.01}
    )


@pytest.mark.usefixtures("_either_reader")
@pytest.mark.parametrize(
    "footer",
    [
        "Report Total (5 claims),,,,,6000,4000",
        "Gesamt,5 Schäden,,,,6000,4000",
        "G-99,,,,,6000,4000",
        "All years,,,,3 open,6000,4000",
    ],
)
def test_a_total_is_known_by_its_figures(load, footer):
    study = load(LISTING + footer + "\n")
    assert position(study) == [6000, 4000, 3]
    assert "add up to them" in study.said("total_rows", "info")
    assert "bad_rows" not in study.warned


def test_subtotals_above_or_below_their_claims(load):
    first, rest = ROWS[: ROWS.index("G-3")], ROWS[ROWS.index("G-3") :]
    one, two = "Policy 2022,,,,,2500,1300\n", "Policy 2023,,,,,3500,2700\n"
    for body in (first + one + rest + two, one + first + two + rest):
        study = load(LISTING.replace(ROWS, body + "Client,,,,,6000,4000\n"))
        assert position(study) == [6000, 4000, 3]
        assert "bad_rows" not in study.warned


def test_a_row_that_is_no_claim_and_no_total_is_left_out(load):
    study = load(LISTING + "Average per claim,,,,,1200,800\n")
    assert position(study) == [6000, 4000, 3]
    assert "neither a claim nor a total (row 8), with 1,200.00 paid" in study.said("bad_rows")


def test_a_claim_without_a_number_is_its_own(load):
    study = load(LISTING + ",02/26/2024,03/15/2024,,Open,10,20\n" * 2)
    assert position(study) == [6020, 4040, 5]


def test_words_for_a_closing_date(load):
    listing = LISTING.replace(",,Open", ",Pending,Open").replace("06/15/2023", "xx")
    study = load(listing, columns={"Status": "ignore"})
    assert position(study) == [6000, 4000, 3]
    assert "1 row has a date that cannot be read" in study.said("bad_rows")


def test_the_status_is_that_at_the_valuation(load):
    later = LISTING.replace("04/20/2023,,Open", "04/20/2023,02/19/2025,Closed")
    study = load(later)
    assert study.to_date("open_claims") == {2022: 2, 2023: 3, 2024: 3}
    assert study.to_date("closed_claims") == {2023: 1, 2024: 2}
    assert not study.warned & {"closed_with_reserve", "claim_dates"}
    reopened = """
        As Of,Claim No,Loss Date,Close Date,Reopen Date,Status,Paid,Reserve
        2024-12-31,A,2024-01-05,2024-06-01,2025-02-01,Reopened,10,0
        2024-12-31,B,2024-01-05,,,Open,10,5
    """
    assert position(load(reopened)) == [20, 5, 1]


@pytest.mark.parametrize("accident", ["12/20/2024", "01/14/2025"])
def test_a_claim_reported_after_the_valuation_is_left_out(load, accident):
    study = load(LISTING + f"G-6,{accident},01/20/2025,,Open,0,700\n")
    assert position(study) == [6000, 4000, 3]
    assert "after the valuation (row 8; G-6), with 0.00 paid and 700.00" in study.said("bad_rows")


@pytest.mark.parametrize(
    ("good", "slip"), [("03/17/2023", "03/17/2032"), ("04/20/2023", "04/20/2032")]
)
def test_a_mistyped_year_gives_way_to_the_other_date(load, good, slip):
    study = load(LISTING.replace(good, slip))
    assert study.cells("case_loss")[2023, 2024] == 1100
    assert "cannot be right" in study.said("bad_rows")


def test_parquet_with_a_null_date(tmp_path):
    frame = pd.read_csv(io.StringIO(HEAD + ROWS + "G-6,,,,Open,230,640\n"), parse_dates=[1, 2, 3])
    frame.to_parquet(tmp_path / "run 2024-12-31.parquet")
    assert load_study(tmp_path).extracts.open_claims.case_loss.sum() == 4640


RUNS = """As Of,Claim No,Loss Date,Status,Paid,Reserve
2022-12-31,A,2021-03-01,Open,1000,500
2022-12-31,B,2022-05-01,Open,30,20
2023-12-31,A,2021-03-01,Open,1200,400
2023-12-31,B,2022-05-01,Closed,60,0
"""


@pytest.mark.parametrize("row", ["2023-12-31,B,", "2023-12-31,B,2032-05-01", "tbc,B,2022-05-01"])
def test_a_loss_run_borrows_from_the_claims_other_valuations(load, row):
    study = load(RUNS.replace("2023-12-31,B,2022-05-01", row))
    assert study.cells("paid_loss") == load(RUNS).cells("paid_loss")
    assert study.cells("paid_loss")[2022, 2023] == 60
    assert study.warned == {"bad_rows"}


def test_earlier_valuations_neither_swell_the_dollars_nor_hide_them(load, refused):
    study = load(RUNS.replace("2022-05-01", ""))
    assert "(rows 3, 5; B), with 60.00 paid and 0.00 of reserves" in study.said("bad_rows")
    head, row = RUNS.partition("\n")[0], "{},A,2011-03-01,Open,10,5"
    runs = [row.format(f"{year}-12-31") for year in range(2011, 2024)]
    assert "50% of the table's dollars" in refused("\n".join([head, *runs, row.format("now")]))


def test_a_row_with_several_flaws(load):
    runs = """
        As Of,Claim No,Line,Loss Date,Report Date,Paid,Reserve
        2021-12-31,A,,xx,2024-01-20,10,5
        2022-12-31,A,WC,2021-03-16,2021-04-16,20,5
        2022-12-31,B,WC,2022-03-16,2022-04-16,900,5
    """
    assert load(runs).cells("paid_loss") == {(2021, 2021): 10, (2021, 2022): 20, (2022, 2022): 900}


def test_a_valuation_column_with_no_dates(follow):
    listing = "As of 2024-12-31\n" + HEAD.replace("Close Date", "As Of")
    (study,) = follow(listing + "G-2,07/19/2022,08/20/2022,,Open,1000,1300\n")
    assert position(study) == [1000, 1300, 1]


MOVES = """Claim No,Loss Date,Trans Date,Type,Amount
A1,2022-01-15,2022-02-01,Payment,1000
A1,2022-01-15,2023-12-30,Payment,500
B1,2022-03-15,2022-04-01,Payment,40
"""


@pytest.mark.usefixtures("_either_reader")
@pytest.mark.parametrize(
    ("row", "paid", "said"),
    [
        (
            "B1,2022-03-15,pending,Payment,7",
            {2022: 1047, 2023: 1547},
            "no transaction or valuation",
        ),
        ("C1,,2023-05-01,Payment,7", {2022: 1040, 2023: 1547}, "no usable accident"),
        ("C1,2032-01-01,2023-05-01,Payment,7", {2022: 1040, 2023: 1547}, "cannot be right"),
        (",2023-01-01,2023-05-01,Payment,7", {2022: 1040, 2023: 1547}, "no claim number"),
        ("C1,,,Payment,7", {2022: 1040, 2023: 1540}, "nothing to show its date"),
    ],
)
def test_bad_transactions(load, row, paid, said):
    study = load(MOVES + row + "\n")
    assert study.to_date("paid_loss") == paid
    assert said in study.said("bad_rows")
    assert "7.00 paid" in study.said("bad_rows")
    assert "claims_tie_to_source" not in study.warned


def test_a_payment_on_a_claim_that_the_listing_lacks(load):
    payments = "Claim No,Check Date,Paid Loss\nG-1,2024-12-30,900\nZ-9,2024-12-30,7\n"
    details = "Claim No,Loss Date,Report Date\nG-1,2022-01-05,2022-01-06\n"
    study = load({"checks.csv": payments, "claims.csv": details})
    assert study.cells("paid_loss") == {(2022, 2024): 900, (2024, 2024): 7}


@pytest.mark.parametrize(
    "title",
    [
        "Data through 12/31/2025",
        "For the period ended December 31st 2025",
        "Cut-off: 31.12.2025 | Printed 01/31/2026",
        "Position 2025-12-31",
    ],
)
def test_a_month_end_in_a_title_is_the_valuation(load, title):
    study = load(f"{title}\n{HEAD}{ROWS}G-6,01/14/2025,01/20/2025,,Open,0,700\n")
    assert position(study, 2025) == [6000, 4700, 4]


def test_a_policy_period_is_no_valuation(refused):
    said = refused(f"Policy period 1/1/2022 through 12/31/2024\n{HEAD}{ROWS}")
    assert "the latest that they show is 2024-03-15" in said


@pytest.mark.usefixtures("_either_reader")
def test_a_row_without_its_line(load):
    rows = """
        Claim No,Line,Loss Date,Trans Date,Type,Amount
        A,WC,2023-01-15,2023-12-30,Payment,100
        B,GL,2023-01-15,2023-12-30,Payment,200
        B,,2023-01-15,2023-12-30,Payment,5
        C,,2023-01-15,2023-12-30,Payment,7
    """
    study = load(rows)
    assert (study.to_date("paid_loss"), study.to_date("paid_loss", "GL")) == (
        {2023: 305},
        {2023: 205},
    )
    assert "(row 5; C), with 7.00 paid and 0.00 of reserves. It is left out" in study.said(
        "bad_rows"
    )


@pytest.mark.usefixtures("_either_reader")
def test_claim_date_is_whichever_the_other_date_leaves(load):
    listing = LISTING.replace("07/19/2022,08/20/2022", "12/19/2022,01/20/2023")
    for old, new in (("Report Date", "Claim Date"), ("Loss Date", "Date of Claim")):
        study = load(listing.replace(old, new))
        assert study.to_date("reported_claims") == {2022: 1, 2023: 4, 2024: 5}
        assert study.cells("case_loss")[2022, 2024] == 1300
    unknown = load(listing.replace("Report Date", "Intake Dt"))
    assert "Intake Dt" in unknown.said("column_not_used")

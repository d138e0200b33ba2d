import pytest

from ulae_pipeline.extracts.claims.reading import large_files

HEAD = "claim_id,accident_date,transaction_date,transaction_type,amount\n"
THROUGH_2022 = {"valuation_date": "2022-12-31"}


def moves(*rows, claim="A", accident="2021-01-15"):
    return "".join(f"{claim},{accident},{row}\n" for row in rows)


LIFE = HEAD + moves(
    "2021-12-01,Open,",
    "2021-12-01,Indemnity Reserve,100",
    "2021-12-01,Expense Reserve,20",
    "2021-12-10,Indemnity Payment,40",
    "2021-12-10,Indemnity Reserve,-40",
    "2022-01-20,Legal Payment,15",
    "2022-01-20,Indemnity Reserve,-60",
    "2022-01-20,Expense Reserve,-20",
    "2022-01-20,Close,",
    "2022-06-01,Subrogation,10",
    "2022-12-26,Reopen,",
    "2022-12-26,Indemnity Reserve,25",
)
QUICK = moves("2022-03-01,Open,", "2022-03-04,Payment,9", "2022-03-04,Close,", claim="B")


def test_a_claims_life(load):
    study = load(LIFE + QUICK, claims={"reserve_amounts": "changes"})
    assert study.to_date("paid_loss") == {2021: 40, 2022: 40 - 10 + 9}
    assert study.to_date("paid_dcc") == {2022: 15}
    assert study.to_date("case_loss") == {2021: 60, 2022: 25}
    assert study.to_date("case_dcc") == {2021: 20}
    assert study.to_date("open_claims") == {2021: 1, 2022: 1}
    assert study.cells("reported_claims", "report")[2022, 2022] == 1
    assert study.flows("reopened_claims") == {2021: 0, 2022: 1}
    assert study.flows("single_payment_claims") == {2021: 0, 2022: 1}
    assert study.flows("days_open") == {2021: 30, 2022: 20 + 5 + 3}
    assert not study.warned


def test_a_file_that_runs_backwards_reads_the_same(load):
    rows = moves("2021-02-01,Open,", "2022-12-30,Close,", "2022-12-30,Reopen,").splitlines()
    for ordered in (rows, rows[::-1]):
        assert load(HEAD + "\n".join(ordered)).to_date("open_claims") == {2021: 1, 2022: 1}


@pytest.mark.parametrize(
    ("amounts", "meaning"),
    [
        ((100, -40, -60), "what is outstanding"),
        ((100, 0, -10), "whole cost"),
        ((100, 60, 0), "new"),
    ],
)
def test_closed_claims_show_what_a_reserve_amount_is(load, amounts, meaning):
    first, second, last = amounts
    rows = moves(
        f"2021-02-01,Reserve,{first}",
        "2021-03-01,Payment,40",
        f"2021-03-01,Reserve,{second}",
        "2022-03-01,Payment,50",
        f"2022-03-01,Reserve,{last}",
        "2022-03-01,Close,",
    )
    study = load(HEAD + rows, claims=THROUGH_2022)
    assert study.to_date("case_loss") == {2021: 60}
    assert meaning in study.said("reserve_amounts", "info")


def test_reserves_that_no_reading_clears_are_refused(refused):
    life = ("2021-02-01,Reserve,100", "2021-03-01,Payment,40", "2021-12-31,Close,")
    assert "reserve_amounts" in refused(HEAD + "".join(moves(*life, claim=n) for n in "ABCDE"))


def test_a_part_year_is_left_out(load):
    months = (f"2021-{month:02}-28,Payment,1" for month in range(1, 13))
    study = load(HEAD + moves(*months, "2022-01-28,Payment,500"))
    assert study.to_date("paid_loss") == {2021: 12}
    assert "1 transaction after 2021-12-31, with 500.00 paid" in study.said("after_year_end")


def test_a_fiscal_year(load):
    study = load(LIFE, claims={"year_end": "06-30", "valuation_date": "2022-06-30"})
    assert study.cells("paid_loss") == {(2021, 2022): 30}
    assert study.extracts.year_end == "06-30"


def test_unknown_types_are_refused_until_they_are_named(load, refused):
    coded = LIFE.replace("Legal Payment", "T7")
    assert "row 7, column transaction_type, value 'T7'" in refused(coded)
    named = load(coded, claims={"transaction_types": {"T7": "dcc_payment"}})
    assert named.to_date("paid_dcc") == {2022: 15}


def test_a_missing_amount_counts_as_the_largest(refused):
    assert "row 5: 1 row has no amount" in refused(LIFE.replace("Payment,40", "Payment,"))


def test_ulae_on_a_claim_is_not_taken_for_dcc(load):
    study = load(LIFE + moves("2022-02-01,Unallocated Expense Payment,99"))
    assert study.to_date("paid_dcc") == {2022: 15}
    assert "transactions_left_out" in study.warned


def test_a_cost_that_is_not_plainly_loss_is_named(load):
    study = load(LIFE + moves("2022-02-01,Surveillance Payment,3", "2022-02-01,Attorney Payment,1"))
    assert study.to_date("paid_dcc") == {2022: 16}
    assert "Surveillance Payment are taken as loss" in study.said("transaction_types")


def test_running_totals_and_stacked_extracts_are_refused(refused):
    rising = moves(*(f"2021-{month:02}-28,{month}0" for month in range(1, 13)))
    assert "running total" in refused("claim_id,loss_date,trans_date,paid\n" + rising)
    twice = moves(*(f"2021-02-01,Payment,5,{year}-12-31" for year in (2021, 2022)))
    assert "more than once" in refused(HEAD.replace("amount", "amount,as_of") + twice)


def test_overlapping_files_count_once_and_equal_payments_twice(load):
    twice = moves("2022-12-30,Payment,7", "2022-12-30,Payment,7")
    study = load({"a.csv": LIFE + twice, "b.csv": HEAD + twice})
    assert study.to_date("paid_loss")[2022] == 30 + 14


def test_amounts_across_and_status_from_reserves(load):
    wide = """
        Claim No,Loss Date,Trans Date,Paid Loss,Paid ALAE,Loss Reserve Change
        A,2021-01-15,2021-02-01,,,100
        A,2021-01-15,2022-12-30,90,5,-100
    """
    study = load(wide)
    assert (study.to_date("paid_loss"), study.to_date("paid_dcc")) == ({2022: 90}, {2022: 5})
    assert (study.to_date("case_loss"), study.to_date("open_claims")) == ({2021: 100}, {2021: 1})


def test_payments_take_their_dates_and_last_reserves_from_a_listing(load):
    files = {
        "claims.csv": """
            as_of,claim_id,line,loss_date,report_date,close_date,total_paid,outstanding
            2022-12-31,A,WC,2021-01-15,2021-02-01,,70,30
            2022-12-31,B,GL,2022-01-15,2022-02-01,2022-12-30,5,0
        """,
        "payments.csv": """
            claim_id,check_date,payment_type,amount
            A,2021-03-01,Medical,30
            A,2022-03-01,Temporary disability,40
            B,2022-12-30,Settlement,5
        """,
    }
    study = load(files)
    assert study.to_date("paid_loss", "WC") == {2021: 30, 2022: 70}
    assert study.to_date("case_loss") == {2022: 30}
    assert "agree" in study.said("claim_files_compared", "info")


def test_a_claim_moves_line_but_coverages_of_one_number_stay_apart(load):
    rows = """
        claim_id,line,accident_date,transaction_date,transaction_type,amount
        M,GL,2021-01-15,2021-02-01,payment,10
        M,WC,2021-01-15,2022-02-01,payment,5
        T,GL,2021-01-15,2021-02-01,payment,100
        T,WC,2021-01-15,2021-02-01,payment,200
    """
    study = load(rows, claims=THROUGH_2022)
    assert study.to_date("paid_loss", "GL") == {2021: 110, 2022: 100}
    assert study.to_date("paid_loss", "WC") == {2021: 200, 2022: 215}
    assert "(M)" in study.said("claims_moved")


def test_an_extract_that_starts_after_its_claims_is_reported(load):
    late = "claim_id,loss_date,report_date,trans_date,type,amount\n"
    study = load(late + "A,2015-01-15,2015-02-01,2021-12-30,payment,5\n")
    assert study.to_date("reported_claims") == {2021: 1}
    assert "transactions_start_late" in study.warned


def test_the_streaming_reader_gives_the_same_figures_and_row_numbers(load, refused, monkeypatch):
    monkeypatch.setattr(large_files, "LARGE_BYTES", 0)
    monkeypatch.setattr("ulae_pipeline.extracts.study_file.as_utf8", None)
    titled = "Synthetic extract\n" + LIFE + "\n" + QUICK + "Total,,,,99\n"
    study = load(titled)
    assert study.to_date("paid_loss") == {2021: 40, 2022: 39}
    assert "add up to them" in study.said("total_rows", "info")
    assert "row 6, column amount, value '4o'" in refused(titled.replace("Payment,40", "Payment,4o"))

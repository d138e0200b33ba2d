from datetime import date

import pytest

HEAD = "valuation_date,claim_id,line,accident_date,report_date,close_date,status,paid,reserve\n"
A_2021 = "2021-12-31,A,WC,2021-03-01,2021-12-01,,O,100,50\n"
A_2022 = "2022-12-31,A,WC,2021-03-01,2021-12-01,2022-01-10,C,160,0\n"
B_2021 = "2021-12-31,B,WC,2021-05-01,2021-05-02,2021-05-12,C,30,0\n"
B_2022 = "2022-12-31,B,WC,2021-05-01,2021-05-02,2021-05-12,C,30,0\n"
RUNS = HEAD + A_2021 + B_2021 + A_2022 + B_2022


def test_triangles_counts_and_days_open(load):
    study = load(RUNS + "2022-12-31,C,WC,2021-12-20,2022-12-26,,O,5,70\n")
    assert study.cells("paid_loss") == {(2021, 2021): 130, (2021, 2022): 195}
    assert study.cells("paid_loss", "report") == {
        (2021, 2021): 130,
        (2021, 2022): 190,
        (2022, 2022): 5,
    }
    assert study.to_date("case_loss") == {2021: 50, 2022: 70}
    assert study.to_date("closed_claims") == {2021: 1, 2022: 2}
    assert study.flows("days_open") == {2021: 30 + 10, 2022: 10 + 5}
    assert not study.warned


def test_interim_valuations_count_reopenings_and_nothing_else(load):
    reopened = "2022-06-30,B,WC,2021-05-01,2021-05-02,,R,999,999\n"
    study = load(RUNS + reopened + "2023-03-31,B,WC,2021-05-01,2021-05-02,,O,999,999\n")
    assert study.to_date("paid_loss") == {2021: 130, 2022: 190}
    assert study.flows("reopened_claims") == {2021: 0, 2022: 1}
    assert study.flows("ultimate_reopened") == {2021: 0, 2022: 30}
    assert study.extracts.latest_year == 2022
    assert "2023-03-31" in study.said("after_year_end")


def test_a_claim_open_again_lowers_the_closed_count(load):
    study = load(HEAD + B_2021 + "2022-12-31,B,WC,2021-05-01,2021-05-02,,Reopened,30,20\n")
    assert study.to_date("closed_claims") == {2021: 1}
    assert study.flows("reopened_claims") == {2021: 0, 2022: 1}


def test_a_vanished_claim_follows_the_run_unless_it_is_said_to_be_closed(load):
    runs = HEAD + A_2021 + B_2021 + A_2022
    voided, closed = load(runs), load(runs, claims={"vanished": "closed"})
    assert voided.to_date("paid_loss") == {2021: 130, 2022: 160}
    assert "(B)" in voided.said("claims_vanished")
    assert "30.00 paid" in voided.said("claims_vanished")
    assert closed.to_date("paid_loss") == {2021: 130, 2022: 190}
    assert closed.warned == {"claims_vanished"}


def test_a_year_that_drops_off_a_rolling_report_is_kept_as_closed(load):
    old = "".join(f"2021-12-31,{n},WC,2017-01-05,2017-01-06,2017-02-01,C,10,0\n" for n in range(5))
    study = load(RUNS + old)
    assert study.cells("paid_loss")[2017, 2022] == 50
    assert "kept as closed" in study.said("claims_vanished")


def test_a_claim_that_changes_line_or_year_stands_where_each_run_has_it(load):
    other = "{}-12-31,G,GL,2021-01-01,2021-01-01,,O,1,1\n"
    moved = "2022-12-31,A,GL,2020-03-01,2021-12-01,,O,160,0\n"
    study = load(HEAD + A_2021 + B_2021 + B_2022 + moved + other.format(2021) + other.format(2022))
    assert study.to_date("paid_loss", "WC") == {2021: 130, 2022: 30}
    assert study.cells("paid_loss", line="GL")[2020, 2022] == 160
    assert study.warned == {"claims_moved"}


def test_one_number_in_two_lines_is_two_claims(load):
    study = load(RUNS + (A_2021 + A_2022).replace("WC", "GL"))
    assert study.to_date("reported_claims") == {2021: 3, 2022: 3}
    assert not study.warned


def test_closing_before_reporting(load):
    study = load(HEAD + A_2021 + A_2022 + "2022-12-31,X,WC,2021-06-01,2022-01-05,2021-12-20,C,7,0")
    assert study.to_date("closed_claims") == {2022: 2}
    assert study.flows("days_open")[2022] == 10
    assert "(X) closed before it was reported" in study.said("claim_dates")


@pytest.mark.parametrize("blank", ["1900-01-01", "12/31/9999", "00/00/0000", "1970-01-01", "NULL"])
def test_a_placeholder_is_no_closing_date(load, blank):
    listing = f"""
        as_of,claim_id,loss_date,date_reported,date_closed,paid
        2021-12-31,A,2021-03-01,2021-03-02,{blank},5
        2021-12-31,B,2021-03-01,2021-03-02,2021-04-01,5
    """
    assert load(listing).to_date("open_claims") == {2021: 1}


def test_a_placeholder_accident_date_gives_way_to_the_report_date(load):
    study = load(
        RUNS.replace("2021-03-01", "1999-09-09"), claims={"placeholder_dates": ["1999-09-09"]}
    )
    assert study.cells("paid_loss") == {(2021, 2021): 130, (2021, 2022): 190}
    assert "(A) has no accident date" in study.said("claim_dates")


AMBIGUOUS = "valuation_date,claim_id,loss_date,status,paid\n2021-06-30,A,{},C,5\n"


def test_an_ambiguous_date_order_is_asked_about(load, refused):
    listing = AMBIGUOUS.format("03/07/2020")
    said = refused(listing)
    assert "c.csv, row 2, column loss_date, value '03/07/2020'" in said
    assert "date_order" in said
    # The years end on 30 June, so 3 July and 7 March are in different ones.
    for order, year in (("day_first", 2021), ("month_first", 2020)):
        assert load(listing, claims={"date_order": order}).cells("paid_loss") == {(year, 2021): 5}


def test_one_telling_date_settles_the_order_and_two_orders_are_refused(load, refused):
    listing = AMBIGUOUS.format("03/07/2020") + "2021-06-30,B,25/07/2020,C,1\n"
    assert load(listing).cells("paid_loss") == {(2021, 2021): 6}
    assert "cannot be" in refused(listing + "2021-06-30,C,07/25/2020,C,1\n")


@pytest.mark.parametrize(
    "written",
    ["20200703", "03JUL2020", "July 3, 2020", "3-Jul-20", "44015", "2020-07-03T09:30:00Z"],
)
def test_forms_of_a_date(load, written):
    assert load(AMBIGUOUS.format(f'"{written}"')).cells("paid_loss") == {(2021, 2021): 5}


def test_a_date_format_setting(load):
    study = load(AMBIGUOUS.format("2020|185"), claims={"date_format": "%Y|%j"})
    assert study.cells("paid_loss") == {(2021, 2021): 5}


def test_the_last_working_day_is_the_year_end(load):
    assert load(RUNS.replace("2022-12-31", "2022-12-30")).to_date("paid_loss")[2022] == 190


def test_what_cannot_be_resolved_is_refused_with_its_place(refused):
    assert "row 2, column status, value 'Z'" in refused(RUNS.replace(",O,", ",Z,"))
    assert "row 2, column paid, value '1x0'" in refused(RUNS.replace("100", "1x0"))
    assert "no usable accident" in refused(
        RUNS.replace("A,WC,2021", "A,WC,2023").replace("2021-12-01", "2023-12-01")
    )
    assert "row 6, column claim_id, value 'B'" in refused(RUNS + B_2022)


def test_repeated_rows_are_parts_or_copies_as_the_user_says(load):
    for rule, paid in (("add", 220), ("once", 190)):
        study = load(RUNS + B_2022, files={"c.csv": {"repeated_rows": rule}})
        assert study.to_date("paid_loss")[2022] == paid
        assert study.to_date("reported_claims")[2022] == 2


def test_the_same_run_in_two_files_counts_once_and_a_different_one_is_refused(load, refused):
    assert load({"a.csv": RUNS, "b.csv": HEAD + B_2022}).to_date("paid_loss")[2022] == 190
    assert "other figures" in refused({"a.csv": RUNS, "b.csv": HEAD + B_2022.replace("30", "31")})


def one_valuation(headers, *rows):
    start = "2021-12-31,{},2021-01-20,2021-01-21,"
    lines = [start.format(number) + row for number, row in enumerate(rows)]
    return "\n".join([f"Eval Date,Claim #,DOL,Date Reported,Status,{headers}", *lines])


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Ind Paid,Med Paid,Exp Paid,Ind Reserve,Med Reserve,Exp Reserve", "60,40,10,30,20,5"),
        ("Total Paid,ALAE Paid,Total Incurred,ALAE Incurred", "110,10,165,15"),
        ("Loss Paid,Legal Paid,Other Expense Paid,Loss O/S,Expense O/S", "100,6,4,50,5"),
        ("Paid BI,Paid PD,Total Loss Paid,Paid DCC,Case Loss,Case DCC", "70,30,100,10,50,5"),
        ("IncurredLoss,IncurredExpense,OutstandingLoss,OutstandingExpense", "150,15,50,5"),
    ],
)
def test_the_usual_ways_of_splitting_amounts(load, headers, row):
    study = load(one_valuation(headers, f"Open,{row}"))
    found = [
        study.to_date(name)[2021] for name in ("paid_loss", "paid_dcc", "case_loss", "case_dcc")
    ]
    assert found == [100, 10, 50, 5]


def test_dcc_that_only_one_side_shows(load):
    study = load(one_valuation("Ind Paid,Exp Paid,Outstanding", "O,100,10,55"))
    assert (study.to_date("paid_dcc"), study.to_date("case_loss")) == ({2021: 10}, {2021: 55})
    assert "dcc_within_loss" in study.warned
    study = load(one_valuation("Total Paid,Ind Reserve,Exp Reserve", "O,110,50,5"))
    assert (study.to_date("paid_loss"), study.to_date("case_loss")) == ({2021: 110}, {2021: 55})


def test_closed_claims_show_whether_incurred_has_dcc(load):
    for closed, held in ((100, 50), (110, 40)):
        run = one_valuation("Loss Paid,ALAE Paid,Incurred", f"C,100,10,{closed}", "O,100,10,150")
        assert load(run).to_date("case_loss") == {2021: held}


def test_medical_expense_is_loss_and_a_last_transaction_date_changes_nothing(load):
    study = load(one_valuation("Ind Paid,Medical Expense Paid,Trans Date", "O,9,1,2021-05-05"))
    assert study.to_date("paid_loss") == {2021: 10}
    assert study.extracts.sources.kind.iat[0] == "claim valuations"


def test_a_blank_amount_is_nothing_and_is_questioned_unless_the_claim_is_closed(load):
    study = load(one_valuation("Paid,Reserve", "C,10,", "O,n/a,5"))
    assert (study.to_date("paid_loss"), study.to_date("case_loss")) == ({2021: 10}, {2021: 5})
    assert "Paid has no figure in row 3" in study.said("blank_amounts")
    assert "Reserve" not in study.said("blank_amounts")


def test_a_flag_for_status(load):
    run = one_valuation("Paid", "N,1", "Y,1", "Y,1").replace("Status", "Closed Flag")
    assert load(run).to_date("open_claims") == {2021: 1}


def test_a_longer_ledger_does_not_move_the_default_year_end(load):
    ledger = "calendar_year,paid_ulae\n2022,20\n2023,5\n"
    assert load({"runs.csv": RUNS, "ledger.csv": ledger}).extracts.latest_year == 2022


def test_a_bare_paid_beside_expense_is_asked_about(refused):
    assert "loss alone, or loss and DCC" in refused(one_valuation("Paid,Expense Paid", "C,100,10"))


@pytest.mark.parametrize("recovery", ["30", "-30"])
def test_recoveries_lower_paid_and_leave_no_negative_reserve(load, recovery):
    run = one_valuation("Total Paid,Recoveries,Total Incurred", f"C,100,{recovery},70", "O,10,0,25")
    study = load(run)
    assert (study.to_date("paid_loss"), study.to_date("case_loss")) == ({2021: 80}, {2021: 15})
    assert "recoveries" in study.warned
    assert load(run, claims={"recoveries": "ignore"}).to_date("paid_loss") == {2021: 110}


def test_amounts_that_disagree_or_look_wrong_are_reported(load):
    study = load(
        one_valuation("Paid,Reserve,Incurred,Deductible Paid", "C,10,5,99,1", "O,9,-2,7,0")
    )
    assert study.to_date("case_loss") == {2021: 3}
    expected = {"claim_amounts_disagree", "closed_with_reserve", "negative_reserves"}
    assert study.warned >= expected | {"column_not_used"}


def sheet(valued, paid, total=None):
    return [
        ["Synthetic Administrator: Loss Run"],
        ["Run Date: 02/14/2023", "", f"Valued as of {valued}"],
        [],
        ["Claim", "Claimant", "Loss", "Claim", "Paid", "", "", "Reserve", ""],
        ["Number", "Name", "Date", "Status", "Medical", "Expense", "Total", "Medical", "Expense"],
        [1001, "Synthetic One", date(2021, 3, 4), "Open", paid, 10, paid + 10, 50, 5],
        ["Subtotal", "", "", "", paid, 10, paid + 10, 50, 5],
        [1002, "Synthetic Two", date(2021, 5, 6), "Closed", 30, 0, 30, 0, 0],
        ["", "Grand Total", "", "", total or paid + 30, 10, paid + 40, 50, 5],
        ["Confidential"],
    ]


def test_workbooks_with_titles_two_header_rows_and_totals(load):
    files = {
        "first.xlsx": {"Detail": sheet("12/31/2021", 100)},
        "second.xlsx": {"Detail": sheet("December 31, 2022", 160)},
    }
    study = load(files)
    assert study.to_date("paid_loss") == {2021: 130, 2022: 190}
    assert study.to_date("case_dcc") == {2021: 5, 2022: 5}
    assert not study.warned
    short = load({"first.xlsx": {"Detail": sheet("12/31/2021", 100, total=900)}})
    assert "adds up to 130.00, not 900.00" in short.said("total_rows")


@pytest.mark.parametrize("name", ["WC run {}-12-31.csv", "run_1231{}.csv", "run {}.csv"])
def test_valuations_in_file_names(load, name):
    run = "claim_id,accident_date,status,paid\nA,2021-03-01,O,{}\n"
    study = load({name.format(2021): run.format(5), name.format(2022): run.format(8)})
    assert study.to_date("paid_loss") == {2021: 5, 2022: 8}


LISTING = """
    claim_id,accident_date,report_date,close_date,paid,reserve
    A,2020-03-01,2020-12-21,2021-01-10,100,0
    B,2020-11-01,2021-02-01,2022-12-29,40,0
    C,2022-05-01,2022-12-30,{},7,{}
"""


def test_a_listing_gives_past_counts_and_only_its_own_amounts(load):
    study = load(LISTING.format("", 20))
    assert study.to_date("reported_claims") == {2020: 1, 2021: 2, 2022: 3}
    assert study.to_date("open_claims") == {2020: 1, 2021: 1, 2022: 1}
    assert study.flows("days_open") == {2020: 10, 2021: 10 + 333, 2022: 363 + 1}
    rows = study.extracts.experience_rows
    assert rows.paid_loss[rows.valuation_year < 2022].isna().all()
    assert study.to_date("paid_loss") == {2022: 147}


def test_a_listing_of_settled_claims_is_paid_at_closing(load):
    study = load(LISTING.format("2022-12-31", 0))
    assert study.to_date("paid_loss") == {2021: 100, 2022: 147}
    assert "paid in the year that it closed" in study.said("claim_listing")


def test_open_claims_valued_within_a_year_are_not_passed_off_as_a_year_end(refused):
    said = refused(
        LISTING.format("", 20), year_end="12-31", claims={"valuation_date": "2023-05-31"}
    )
    assert "valued at no such date" in said


def test_units_scale_the_claims_own_tables_too(load):
    study = load(RUNS, units=1000)
    assert study.to_date("paid_loss")[2022] == 190_000
    assert study.extracts.open_claims.case_loss.tolist() == [50_000]

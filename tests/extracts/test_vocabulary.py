"""What a claim file may say, a table by year may say too."""

import pytest

from ulae_pipeline.extracts.labels.measures import header_label, parse_label

DATES = ["12312023", "31122023", "31 12 2023", "2023 Dec 31", "Sun 31 Dec 2023", "45291.5"]
CLAIM = "Claim No,Loss Date,Status,Paid Loss"


@pytest.mark.parametrize(
    ("header", "measure"),
    [
        ("Paid Defense", "paid_dcc"),
        ("Paid Defense & Cost Containment", "paid_dcc"),
        ("Allocated Loss Adjustment Expenses Paid", "paid_dcc"),
        ("ALAE Pmts LTD", "paid_dcc"),
        ("CUMPAIDALAE", "paid_dcc"),
        ("Case Resv", "case_loss"),
        ("OSLR", "case_loss"),
        ("TOTALOUTSTANDING", "case_loss"),
    ],
)
def test_both_readers_know_a_header(read, header, measure):
    table = f"Accident Year,Date of Valuation,Paid Loss,{header}\n2023,2023-12-31,900,70"
    claims = f"{CLAIM},Date of Valuation,{header}\nA1,2023-03-01,open,900,2023-12-31,70"
    for text in (table, claims):
        assert read(text).experience(measure) == {(2023, 2023): 70}


@pytest.mark.parametrize("day", DATES)
def test_both_readers_know_a_date(read, day):
    table = f"Accident Year,Valuation Date,Paid Loss\n2023,{day},900"
    claims = f"{CLAIM},Valuation Date\nA1,2023-03-01,open,900,{day}"
    for text in (table, claims):
        assert read(text).experience("paid_loss") == {(2023, 2023): 900}


@pytest.mark.parametrize("title", ["Valued on", "Eval date:", "Loss run as of", "Valuation year"])
def test_both_readers_know_a_title(read, title):
    table = f"{title} 12/31/2024\nAccident Year,Paid Loss\n2023,900"
    claims = f"{title} 12/31/2024\n{CLAIM}\nA1,2023-03-01,open,900"
    for text in (table, claims):
        assert read(text).experience("paid_loss")[2023, 2024] == 900


def test_a_name_in_a_title_is_not_taken_for_a_measure():
    label = parse_label("Defense Mutual Ltd - Paid Loss")
    assert (label.subject, label.cumulative) == ("loss", None)


@pytest.mark.parametrize("header", ["Paid Expense", "Paid Legal", "Inc Loss", "ULAE Balance"])
def test_what_is_plain_only_in_a_claim_file_is_not_guessed_in_a_table(header):
    assert header_label(header) is None

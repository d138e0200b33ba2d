"""Columns, types and footers that change what a claim file's amounts mean."""

import pytest

from ulae_pipeline.extracts.claims.reading import large_files


def payments(header, *rows):
    head = f"claim_id,accident_date,transaction_date,transaction_type,amount,{header}\n"
    return head + "".join(f"A,2022-01-15,2022-12-30,{row}\n" for row in rows)


@pytest.mark.parametrize("large_bytes", [0, 2**23])
@pytest.mark.parametrize(
    ("header", "good", "void"), [("Void", "N", "Y"), ("Payment Status", "Cleared", "Voided")]
)
def test_a_voided_payment_is_left_out(load, monkeypatch, large_bytes, header, good, void):
    monkeypatch.setattr(large_files, "LARGE_BYTES", large_bytes)
    study = load(payments(header, f"Payment,100,{good}", f"Payment,30,{void}"))
    assert study.to_date("paid_loss") == {2022: 100}
    assert f"{header} marks 30.00 as void" in study.said("transactions_left_out")


@pytest.mark.parametrize("flags", ["YY", "YN", "NY"])
def test_a_void_with_its_reversal_is_taken_off_once(load, flags):
    rows = ("Payment,100,N", f"Payment,30,{flags[0]}", f"Payment,-30,{flags[1]}")
    assert load(payments("Void", *rows)).to_date("paid_loss") == {2022: 100}


def test_credits_need_their_signs(load, refused):
    assert "DR/CR marks debits" in refused(payments("DR/CR", "Payment,100,DR", "Payment,30,CR"))
    study = load(payments("DR/CR", "Payment,100,DR", "Payment,-30,CR"))
    assert study.to_date("paid_loss") == {2022: 70}


def test_loss_or_expense_is_a_cost_type(load):
    study = load(payments("Loss/Expense", "Payment,100,Loss", "Payment,30,Expense"))
    assert (study.to_date("paid_loss"), study.to_date("paid_dcc")) == ({2022: 100}, {2022: 30})


@pytest.mark.parametrize("undone", ["Stop Payment", "Cancelled Check", "Returned Check"])
def test_a_payment_undone_is_subtracted(load, undone):
    study = load(payments("Payee", "Payment,100,Jo Bloggs", f"{undone},30,Jo Bloggs"))
    assert study.to_date("paid_loss") == {2022: 70}
    assert "subtracted" in study.said("transaction_types")


def test_unused_columns_are_named_by_header_alone(load):
    study = load(payments("Payee,Currency", "Payment,100,Jo Bloggs,CAD"))
    assert "Payee" in study.said("column_not_used", "info")
    assert "Currency" in study.said("column_not_used")
    assert "Bloggs" not in " ".join(study.extracts.findings.message)


RUN = "Claim No,Loss Date,As Of,Status,{}\nA,2022-01-15,2022-12-31,Open,100,10,200,20\n"


def test_pd_is_paid_unless_it_may_be_property_damage(load):
    study = load(RUN.format("Pd Loss,Pd Exp,OS Loss,OS Exp"))
    assert (study.to_date("paid_loss"), study.to_date("paid_dcc")) == ({2022: 100}, {2022: 10})
    study = load(RUN.format("PD Loss,BI Loss,OS Loss,OS Exp"))
    assert study.to_date("paid_loss") == {}
    assert "PD Loss" in study.said("column_not_used")


def test_a_footer_with_a_count_of_claims_is_a_total(load):
    footer = "Claim count: 1,,,,100,10,200,20\n"
    study = load(RUN.format("Paid Loss,Paid Exp,OS Loss,OS Exp") + footer)
    assert study.to_date("case_loss") == {2022: 200}
    assert "add up to them" in study.said("total_rows", "info")

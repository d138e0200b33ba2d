"""Claims with several claimants, or several reserves."""

import pytest

from tests.support import ulae

HEAD = "claim_id,claimant_no,accident_date,transaction_date,transaction_type,amount\n"
SETTINGS = {"valuation_date": "2022-12-31", "reserve_amounts": "balances"}


def moves(*rows, claim="A"):
    """Each row is the claimant, the day in 2022, the type and the amount."""
    return "".join("{},{},2022-01-01,2022-{},{},{}\n".format(claim, *row) for row in rows)


TWO_CLAIMANTS = [(1, "01-10", "Reserve", 500), (2, "01-11", "Reserve", 20)]
SETTLED = [(1, "01-10", "Reserve", 9), (1, "02-01", "Reserve", 0), (1, "02-01", "Close", "")]


@pytest.mark.parametrize(
    ("later", "case", "is_open"),
    [
        ([], 520, 1),
        ([(2, "03-01", "Reserve", 0), (2, "03-01", "Close", "")], 500, 1),
        ([("02", "03-01", "Reserve", 30)], 530, 1),
        ([(2, "03-01", "Close", ""), (1, "04-01", "Close", "")], 520, 0),
        ([("", "03-01", "Close", "")], 520, 0),
    ],
)
def test_each_claimant_has_a_reserve_and_a_closing(load, later, case, is_open):
    study = load(HEAD + moves(*TWO_CLAIMANTS, *later) + moves(*SETTLED, claim="B"), claims=SETTINGS)
    assert study.to_date("case_loss") == {2022: case}
    assert study.to_date("open_claims").get(2022, 0) == is_open
    assert study.flows("reopened_claims") == {2022: 0}


def test_a_system_that_closes_whole_claims_under_the_first_claimant(load):
    claims = (moves(*TWO_CLAIMANTS, (1, "03-01", "Close", ""), claim=each) for each in "ABCDE")
    assert load(HEAD + "".join(claims), claims=SETTINGS).to_date("closed_claims") == {2022: 5}


def test_a_closing_date_on_one_claimant_leaves_the_claim_open(load):
    head = HEAD.replace("\n", ",close_date\n")
    first, second = moves(*TWO_CLAIMANTS).splitlines()
    study = load(f"{head}{first},\n{second},2022-03-01\n", claims=SETTINGS)
    assert study.to_date("open_claims") == {2022: 1}


@pytest.mark.parametrize(
    ("first", "second", "last_of_b", "case"),
    [
        ("Building Reserve", "Contents Reserve", "Building Reserve", 520),
        # The closed claim shows that these two are one reserve.
        ("Reserve Established", "Reserve Revised", "Reserve Revised", 20),
    ],
)
def test_a_balance_replaces_that_of_its_own_type(load, first, second, last_of_b, case):
    rows = moves((1, "01-10", first, 500), (1, "01-11", second, 20))
    rows += moves((1, "01-10", first, 9), (1, "02-01", last_of_b, 0), SETTLED[-1], claim="B")
    assert load(HEAD + rows, claims=SETTINGS).to_date("case_loss") == {2022: case}


@pytest.mark.parametrize(("closing", "case"), [("0,0", 520), ("0,", 20)])
def test_a_blank_balance_is_no_news_unless_closed_claims_show_it_is_nothing(load, closing, case):
    table = f"""
        claim_id,accident_date,transaction_date,status,Paid,Indemnity Reserve,Medical Reserve
        A,2022-01-01,2022-01-10,Open,,500,
        A,2022-01-01,2022-01-11,Open,,,20
        B,2022-01-01,2022-01-10,Open,,9,4
        B,2022-01-01,2022-02-01,Closed,13,{closing}
        """
    assert load(table, claims=SETTINGS).to_date("case_loss") == {2022: case}


def test_salvage_and_subrogation_may_be_signed_differently(load):
    rows = [("Payment", 2000), ("Salvage", -300), ("Subrogation", 500), ("Salvage", 50)]
    study = load(HEAD + moves(*((1, "03-01", *row) for row in rows)), claims=SETTINGS)
    assert study.to_date("paid_loss") == {2022: 2000 - 250 - 500}


def test_the_cost_of_a_recovery_is_not_taken_for_one(load, refused):
    table = HEAD + moves((1, "03-01", "Payment", 2000), (1, "04-01", "Salvage Expense", 70))
    assert "Salvage Expense" in refused(table, claims=SETTINGS)
    named = SETTINGS | {"transaction_types": {"Salvage Expense": "dcc_payment"}}
    assert load(table, claims=named).to_date("paid_dcc") == {2022: 70}


def test_a_claimant_that_drops_off_a_run_is_reported(load):
    study = load(
        """
        claim_id,claimant_no,accident_date,valuation_date,status,paid_loss,case_loss
        A,1,2021-01-05,2021-12-31,Open,100,900
        A,2,2021-01-05,2021-12-31,Closed,3000,0
        A,1,2021-01-05,2022-12-31,Open,600,400
        """
    )
    assert "3,000.00 paid" in study.said("claims_vanished")


def test_runs_of_open_claims_alone_do_not_displace_the_transactions(load):
    runs = "claim_id,accident_date,valuation_date,status,paid_loss,case_loss\n"
    runs += "A,2021-01-01,2021-12-31,Open,0,500\nA,2021-01-01,2022-12-31,Open,0,500\n"
    transactions = HEAD + "A,1,2021-01-01,2021-01-10,Reserve,500\n"
    transactions += moves((1, "01-20", "Payment", 7), *SETTLED, claim="B")
    study = load({"runs.csv": runs, "moves.csv": transactions}, claims=SETTINGS)
    assert study.to_date("paid_loss") == {2022: 7}
    assert "transactions are used" in study.said("claim_files_compared")


def test_a_date_in_the_settings_needs_no_quotes(write, tmp_path):
    files = {"c.csv": HEAD + moves(*SETTLED), "ulae.toml": "[claims]\nvaluation_date = 2022-12-31"}
    finished = ulae("run", write(files), "--out", tmp_path / "out")
    assert finished.status == 0, finished.err
    assert '"valuation_date": "2022-12-31"' in (tmp_path / "out/2022/run.json").read_text()

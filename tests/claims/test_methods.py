"""Five claims, worked by hand.

By report year, paid plus case goes 200, 300, 300 and 500, 750: factors of 1.5 and 1. So developed,
the claims reported in the year after the accident add half, and a third of 2023 is unreported.
By accident year it goes 200, 400, 450 and 400, 800: ultimates of 450, 900 and 900, IBNR of 600.
"""

import pytest

from tests.support import messages, outcome, reserve

RUNS = """\
valuation_date,claim_id,policy_number,accident_date,report_date,status,paid_loss,case_loss
2021-12-31,A,P1,2021-03-01,2021-04-01,open,100,100
2022-12-31,A,P1,2021-03-01,2021-04-01,closed,300,0
2022-12-31,B,P1,2021-11-01,2022-02-01,open,0,100
2022-12-31,C,P2,2022-05-01,2022-06-01,open,200,200
2023-12-31,A,P1,2021-03-01,2021-04-01,closed,300,0
2023-12-31,B,P1,2021-11-01,2022-02-01,closed,150,0
2023-12-31,C,P2,2022-05-01,2022-06-01,open,400,200
2023-12-31,D,P1,2022-12-01,2023-01-15,open,50,150
2023-12-31,E,P1,2023-02-01,2023-03-01,open,100,300
"""
FILES = {"runs.csv": RUNS, "ledger.csv": "calendar_year,paid_ulae\n2021,20\n2022,60\n2023,70\n"}


def test_measured_costs_replace_the_proxies(load):
    weights = {"conger_nolibos": {"weights": [0.5, 0.3, 0.2]}}
    results = load(FILES, methods=weights).study.run()
    assert results.table("unpaid_losses").pure_ibnr.tolist() == pytest.approx([0, 0, 300])
    flows = results.table("claim_cost_flows")
    # 2022's IBNR of 100 goes 75 to C and 25 to D; the 200 left of 2023's goes to E.
    assert flows.ultimate_reported.tolist() == pytest.approx([300, 150 + 675, 225 + 600])
    assert flows.ultimate_closed.tolist() == [0, 300, 150]
    done, to_come = 0.5 * 1950 + 0.3 * 1000 + 0.2 * 450, 0.5 * 300 + 0.3 * 1250 + 0.2 * 1800
    assert reserve(results, "conger_nolibos") == pytest.approx(150 / done * to_come)
    assert outcome(results, "conger_nolibos").note.count("measured from the claim files") == 3
    assert reserve(results, "paid_to_paid") == pytest.approx(0.15 * (300 + 950 / 2))
    assert messages(results, "ibnr_estimated")


def test_the_users_ultimates_win(load):
    own = "accident_year,valuation_year,ultimate_loss\n2021,2023,450\n2022,2023,800\n2023,2023,1200"
    results = load(FILES | {"ultimates.csv": own}).study.run()
    assert results.table("unpaid_losses").ibnr.tolist() == [0, 0, 800]
    assert results.table("claim_cost_flows").ultimate_reported.tolist() == pytest.approx(
        [300, 750, 200 + 800]
    )


def test_a_past_year_end_sees_nothing_later(load):
    earlier = "".join(row for row in RUNS.splitlines(True) if not row.startswith("2023"))
    then, now = (load(FILES | {"runs.csv": runs}).study.run(2022) for runs in (earlier, RUNS))
    assert then.reserves.equals(now.reserves)
    assert reserve(now, "conger_nolibos") > 0


def test_strata_by_size(load):
    results = load(FILES, claims={"size_threshold": 250}).study.run()
    # Above 250 lie 550 of paid plus case: 200 of payments, and 350 of the 650 in reserves.
    development = 300 * 350 / 650
    reported = 550 + development
    unreported = 300 * reported / 1950
    done = (5 + 2) / 2 + (reported + 200) / 2 / 250
    to_come = 1 + 3 / 2 + (unreported + 350 + development + unreported) / 2 / 250
    assert reserve(results, "conger_nolibos_stratified") == pytest.approx(150 / done * to_come)


def test_the_strata_become_dollars_alone_or_counts_alone(load):
    by_size = load(FILES, claims={"size_threshold": 0.001}).study.run()
    expected = 150 / ((1950 + 1000) / 2) * (300 + 1250) / 2
    assert reserve(by_size, "conger_nolibos_stratified") == pytest.approx(expected, rel=1e-4)
    by_count = load(FILES).study.run()
    assert reserve(by_count, "conger_nolibos_stratified") == pytest.approx(150 / 3.5 * 2.5)


def test_formula_dcc_for_each_open_claim(load):
    with_dcc = RUNS.replace("\n", ",0,7\n").replace(",0,7", ",paid_dcc,case_dcc", 1)
    selected = {"oldest_age": 2, "survival_ratios": [0.5], "expense_ratios": [0.1, 0.2]}
    individual = {"individual_claims": ["D"], "individual_risks": ["P2"]}
    results = load(with_dcc, methods={"resony": selected}, claims=individual).study.run()
    claims = results.table("dcc_by_claim").set_index("claim_id").loc[["C", "D", "E"]]
    # The newest year's factor is 0.1 × 0.5 + 0.2 × 0.5.
    assert claims.formula_dcc.tolist() == pytest.approx([200 * 0.2, 150 * 0.15, 300 * 0.15])
    assert claims.reserve.tolist() == pytest.approx([7, 7, 45])
    assert "2 open claim(s)" in messages(results, "individual_estimates")[0]


def test_an_individual_claim_that_does_not_exist_is_refused(refused):
    assert "value 'Z'" in refused(RUNS, claims={"individual_claims": ["Z"]})


def test_an_experience_table_beside_the_claims_is_compared_and_not_added(load):
    table = "accident_year,valuation_year,paid_loss,case_loss\nPrior,2023,{},350\n2023,2023,100,300"
    agreeing = load({"runs.csv": RUNS, "table.csv": table.format(900)})
    assert agreeing.to_date("paid_loss") == {2021: 100, 2022: 500, 2023: 1000}
    assert "agree" in agreeing.said("claims_against_tables", "info")
    differing = load({"runs.csv": RUNS, "table.csv": table.format(700)})
    assert differing.to_date("paid_loss") == {2023: 800}
    assert "900.00 in the claim files and 700.00" in differing.said("claims_against_tables")

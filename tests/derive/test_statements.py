import pandas as pd
import pytest
from pytest import approx

import ulae_pipeline
from tests.derive.filings import exhibits, part_1, triangle_part
from tests.support import messages, outcome, reserve, run

LAST_YEAR = {
    "Prior": {4: 5, 8: 1, 13: 10},
    2010: {4: 300, 5: 30, 8: 40, 9: 4, 13: 20},
    2018: {4: 200, 6: 20, 8: 30, 13: 100, 15: 50},
    2019: {4: 100, 5: 10, 6: 10, 8: 20, 9: 2, 13: 200, 14: 20, 15: 150},
}
THIS_YEAR = {
    "Prior": {4: 25, 5: 5, 8: 3, 9: 1, 13: 5},
    2018: {4: 280, 6: 30, 8: 36, 13: 40, 15: 20},
    2019: {4: 250, 5: 25, 6: 25, 8: 31, 9: 3, 13: 120, 14: 12, 15: 60, 17: 10},
    2020: {4: 120, 5: 12, 6: 5, 8: 25, 9: 2, 13: 220, 14: 22, 15: 170, 19: 15, 21: 60, 22: 6},
}


def pair(line="C", **options):
    return pd.concat([part_1(2019, line, LAST_YEAR), part_1(2020, line, THIS_YEAR, **options)])


def year_row(results, year, line=None):
    rows = results.calendar[results.calendar.calendar_year == year]
    (row,) = (rows if line is None else rows[rows.line == line]).itertuples()
    return row


def test_two_statements_are_differenced_gross_by_default():
    results = run(cells=pair())
    row = year_row(results, 2020)
    # Totals, less last year's sum over the years both show: 2010 has gone into Prior.
    assert row.paid_ulae == (3 + 36 + 31 + 25 - 30 - 20) * 1000
    assert row.paid_loss == (25 + 280 + 250 + 120 - 200 - 100) * 1000
    assert row.paid_dcc == 30_000
    assert row.reported_loss == 375_000 + (385 - 330) * 1000
    assert row.incurred_loss == 430_000 + (250 - 200) * 1000
    assert pd.isna(year_row(results, 2019).paid_ulae)
    assert outcome(results, "paid_to_paid").basis == "gross"
    assert outcome(results, "paid_to_paid").company == "00123"
    assert reserve(results, "paid_to_paid") == approx(45 / 405 * (265 + 395 / 2) * 1000)
    assert results.reconciliation.carried[0] == 60_000
    assert results.table("tie_outs").ties.all()


def test_loss_activity_treats_dcc_with_case_reserves_like_loss():
    # Reported loss 430 and DCC 40, plus prior years' paid loss 255 and DCC 25.
    future = 265 + 660
    assert reserve(run(cells=pair()), "loss_activity") == approx(45 / 750 * future * 1000)


def test_net_takes_off_the_ceded_columns():
    results = run({"basis": "net"}, cells=pair())
    assert year_row(results, 2020).paid_ulae == (45 - (1 + 3 + 2 - 2)) * 1000
    assert year_row(results, 2020).paid_loss == (375 - (5 + 25 + 12 - 10)) * 1000
    assert results.reconciliation.carried[0] == 54_000


def test_claims_made_lines_have_no_pure_ibnr_unless_told_otherwise():
    assert reserve(run(cells=pair("F2")), "paid_to_paid") == approx(45 / 405 * 660 / 2 * 1000)
    told = run({"lines": {"F2": {"claims_made": False}}}, cells=pair("F2"))
    assert reserve(told, "paid_to_paid") == approx(45 / 405 * (265 + 395 / 2) * 1000)


def test_a_ledger_wins_over_differencing_and_the_gap_is_reported():
    ledger = {"company": "00123", "line": ["C"], "calendar_year": 2020, "paid_ulae": 81_000}
    results = run(cells=pair(), ledger=ledger)
    assert outcome(results, "paid_to_paid").ratio == approx(0.2)
    assert "81,000 against 45,000" in messages(results, "supplied_against_derived")[0]


def test_a_company_ledger_is_split_as_the_statements_are():
    ledger = {"calendar_year": [2020], "paid_ulae": 100_000}
    results = run(cells=pd.concat([pair("B"), pair("C")]), ledger=ledger)
    assert [year_row(results, 2020, line).paid_ulae for line in "BC"] == [50_000, 50_000]


TWO_YEARS = {
    2022: {"Prior": {4: 7, 8: 1}, 2021: {4: 90, 8: 9}, 2022: {4: 80, 8: 8, 13: 20}},
    2023: {"Prior": {4: 6, 8: 2}, 2022: {4: 95, 8: 10}, 2023: {4: 85, 8: 9, 13: 22}},
    2024: {
        2021: {4: 97, 8: 11},
        2022: {4: 99, 8: 11},
        2023: {4: 100, 8: 12},
        2024: {4: 88, 8: 9, 13: 25},
    },
}


def test_two_year_lines_and_the_change_to_ten():
    cells = pd.concat(
        part_1(year, "J", rows, two_year=year < 2024) for year, rows in TWO_YEARS.items()
    )
    results = run(cells=cells)
    assert year_row(results, 2023).paid_ulae == (2 + 10 + 9 - 8) * 1000
    assert pd.isna(year_row(results, 2024).paid_ulae)
    assert pd.isna(year_row(results, 2024).paid_loss)
    assert "2024" in messages(results, "two_year_to_ten_year")[0]
    assert reserve(results, "paid_to_paid") == approx(13 / 106 * 12_500)
    assert messages(results, "stale_ratio")


def test_a_change_of_pooling_is_not_differenced():
    results = run(cells=pair(pooling=40))
    assert pd.isna(year_row(results, 2020).paid_ulae)
    assert messages(results, "pooling_change")
    assert outcome(results, "paid_to_paid").status == "not_applicable"


def test_a_skipped_statement_does_not_make_two_years_into_one():
    cells = pd.concat(
        [part_1(2018, "C", {2018: {4: 50, 8: 9, 13: 70}}), part_1(2020, "C", THIS_YEAR)]
    )
    assert pd.isna(year_row(run(cells=cells), 2020).paid_ulae)


def test_a_new_line_starts_from_nothing():
    new = part_1(2020, "D", {2020: {4: 40, 8: 12, 13: 100, 15: 60}})
    results = run(cells=pd.concat([pair(), new]))
    assert year_row(results, 2020, "D").incurred_loss == 200_000
    assert reserve(results, "kittel", "D") == approx(12 / 120 * 110_000)


def test_an_earlier_year_end_ignores_later_statements():
    alone = run(cells=part_1(2019, "C", LAST_YEAR))
    pd.testing.assert_frame_equal(run(as_of=2019, cells=pair()).reserves, alone.reserves)


def one_statement(line="C"):
    paid = {"Prior": {2019: 40, 2020: 60}, 2019: {2019: 100, 2020: 250}, 2020: {2020: 130}}
    incurred = {"Prior": {2011: 100}, 2019: {2019: 400, 2020: 420}, 2020: {2020: 500}}
    ibnr = {2019: {2019: 150, 2020: 50}, 2020: {2020: 200}}
    rows = {
        "Prior": {4: 20, 13: 40},
        2019: {4: 250, 8: 30, 13: 120, 15: 50},
        2020: {4: 130, 8: 25, 13: 170, 15: 200},
    }
    parts = [
        triangle_part(2020, line, part, cells)
        for part, cells in (("2", incurred), ("3", paid), ("4", ibnr))
    ]
    return pd.concat([part_1(2020, line, rows), *parts])


def paid_exhibits(unpaid=580_000, scale=1):
    return exhibits(
        2020,
        {
            ("UI Part 2", "35", 4): 290_000 * scale,
            ("UI Part 3", "30", 1): 55_000 * scale,
            ("Liabilities", "1", 1): unpaid,
        },
    )


def test_one_statement_takes_paid_ulae_from_the_exhibits():
    results = run(cells=one_statement(), exhibits=paid_exhibits())
    row = year_row(results, 2020)
    assert (row.paid_ulae, row.paid_loss, row.incurred_loss) == (45_000, 300_000, 520_000)
    assert row.loss_includes_dcc
    assert reserve(results, "kittel") == approx(45 / 410 * (250 + 330 / 2) * 1000)


def test_the_exhibits_are_net_so_they_do_not_serve_gross():
    results = run({"basis": "gross"}, cells=one_statement(), exhibits=paid_exhibits())
    assert outcome(results, "paid_to_paid").status == "not_applicable"


def test_the_exhibits_are_not_used_when_lines_are_missing():
    results = run(cells=one_statement(), exhibits=paid_exhibits(unpaid=1_160_000, scale=2))
    assert outcome(results, "paid_to_paid").status == "not_applicable"
    assert "lines are missing" in messages(results, "statement_incomplete")[0]


def test_the_summary_gives_the_company_ratio_when_lines_are_missing():
    summary = one_statement("SUMMARY")
    summary["value"] = [str(2 * int(v)) if v.isdigit() else v for v in summary["value"]]
    results = run(cells=pd.concat([one_statement(), summary]), exhibits=paid_exhibits(1_160_000, 2))
    assert set(results.reserves.line) == {"C"}
    assert outcome(results, "paid_to_paid").ratio == approx(90 / 600)
    assert messages(results, "cross_foot_summary")


def test_a_sum_that_is_off_is_a_finding_and_rounding_is_not():
    cells = part_1(2020, "C", THIS_YEAR)
    total = (cells["row"] == "Totals") & (cells["column"] == 4)
    assert not messages(
        run(cells=cells.assign(value=cells["value"].mask(total, "676"))), "cross_foot_totals"
    )
    broken = run(cells=cells.assign(value=cells["value"].mask(total, "775")))
    assert "column 4, row Totals, is 775, against 675" in messages(broken, "cross_foot_totals")[0]
    assert outcome(broken, "conger_nolibos").status == "ok"


def test_blank_cells_may_be_left_out_but_a_lost_figure_is_missing():
    cells = pair()
    sparse = run(cells=cells[cells["value"] != ""])
    assert reserve(sparse, "kittel") == approx(reserve(run(cells=cells), "kittel"))
    lost = (cells.statement_year == 2020) & (cells["row"] == "2019") & (cells["column"] == 13)
    results = run(cells=cells[~lost])
    assert outcome(results, "paid_to_paid").status == "not_applicable"
    assert messages(results, "missing_cells")


def test_own_experience_beside_a_statement_is_compared_and_not_added():
    own = {
        "company": "00123",
        "line": "C",
        "accident_year": [2005, 2019, 2020],
        "valuation_year": 2020,
        "case_loss": [5_000, 120_400, 300_000],
    }
    results = run(cells=pair(), own=own)
    assert year_row(results, 2020).case_loss == 385_000
    assert "300,000 against 220,000" in messages(results, "experience_against_statement")[0]


@pytest.mark.parametrize(("paid_dcc", "said"), [(10_000, "agrees"), (30_000, "differs")])
def test_own_loss_and_dcc_are_compared_with_part_3s_sum(paid_dcc, said):
    cells = pd.concat(
        [
            part_1(2020, "C", THIS_YEAR),
            triangle_part(2020, "C", "3", {2019: {2019: 100, 2020: 250}}),
        ]
    )
    own = {"company": "00123", "line": "C", "accident_year": [2019], "valuation_year": 2019}
    results = run(cells=cells, own=own | {"paid_loss": 90_000, "paid_dcc": paid_dcc})
    assert said in messages(results, "experience_against_statement")[0]


REFERENCE = {
    "paid_to_paid": (780_952, 5_835_567),
    "kittel": (775_449, 5_794_447),
    "loss_activity": (946_431, 11_302_831),
}


@pytest.mark.parametrize("form", ["statement-cells", "statement-pdf"])
def test_the_real_filing_gives_the_reference_figures(real, form):
    results = ulae_pipeline.load_study(real / form).run()
    for method, expected in REFERENCE.items():
        assert [reserve(results, method, line) for line in ("H1", "H2")] == approx(expected, abs=1)
    assert reserve(results, "conger_nolibos", "H2") == approx(5_794_447, abs=1)
    year = results.calendar[results.calendar.calendar_year == 2017]
    assert year[["paid_ulae", "paid_loss", "incurred_loss"]].sum().tolist() == approx(
        [5_603_735, 13_246_000, 13_434_000]
    )
    assert (
        results.table("loss_activity_components").query("calendar_year == 2017").activity.sum()
        == 21_860_000
    )
    assert results.reconciliation.query("expense == 'ulae'").carried.tolist() == [
        181_000,
        2_904_000,
    ]
    assert results.table("cross_foots").failed.sum() == 0
    assert results.table("tie_outs").ties.all()
    for check in (
        "company_ratio",
        "negative_case",
        "negative_ceded",
        "ceded_above_direct",
        "falling_counts",
    ):
        assert messages(results, check)


def test_part_1_alone_gives_conger_nolibos_from_inception(real):
    cells = pd.read_csv(
        real / "statement-cells" / "schedule_p.csv", dtype=str, keep_default_na=False
    )
    results = run(cells=cells[cells.part == "1"])
    assert reserve(results, "conger_nolibos", "H2") == approx(4_076_229, abs=1)
    assert outcome(results, "conger_nolibos", "H2").ratio == approx(0.29551, abs=5e-6)
    assert outcome(results, "kittel", "H2").status == "not_applicable"


def test_an_earlier_year_end_of_one_filing_sees_only_its_earlier_columns(real):
    results = ulae_pipeline.load_study(real / "statement-cells").run(2016)
    assert results.calendar.calendar_year.max() == 2016
    assert results.reconciliation.carried.isna().all()
    assert messages(results, "later_statement")


def doubled_as_summary(cells):
    values = [str(2 * int(value)) if value.isdigit() else value for value in cells["value"]]
    return cells.assign(line="SUMMARY", value=values)


def test_a_company_ledger_is_not_all_charged_to_some_of_the_lines():
    ledger = {"calendar_year": [2020], "paid_ulae": 90_000}
    for cells, ratio in ((one_statement(), 90 / 600), (pair(), 45 / 405)):
        results = run(cells=pd.concat([cells, doubled_as_summary(cells)]), ledger=ledger)
        assert outcome(results, "paid_to_paid").ratio == approx(ratio)
        assert "50.0%" in messages(results, "lines_are_not_whole_company")[0]


def test_lines_without_a_ledger_share_what_the_exhibits_leave():
    results = run(
        cells=pd.concat([one_statement("B"), one_statement("C")]),
        exhibits=paid_exhibits(1_160_000, 2),
        ledger={"line": ["B"], "calendar_year": 2020, "paid_ulae": 30_000},
    )
    assert year_row(results, 2020, "C").paid_ulae == 60_000


def test_supplied_payments_are_compared_with_part_3():
    ledger = {"line": ["C"], "calendar_year": 2020, "paid_loss": 380_000, "paid_dcc": 20_000}
    results = run(cells=one_statement(), ledger=ledger)
    assert "400,000 against 300,000" in messages(results, "supplied_against_derived")[0]


def test_priors_payments_alone_give_no_run_off_ratios():
    assert outcome(run(cells=one_statement()), "runoff_ratios").status == "not_applicable"


def test_the_empty_rows_of_a_new_line_are_not_years_fully_developed():
    new = part_1(2020, "D", {2020: {4: 40, 6: 5, 8: 12, 13: 100, 15: 60, 17: 9}})
    results = run(cells=pd.concat([pair(), part_1(2019, "D", {}), new]))
    for method in ("dcc_development", "ulae_development", "fixed_distribution"):
        assert outcome(results, method, "D").status == "not_applicable"

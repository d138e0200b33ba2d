"""The printed cells, read back as text, against Schedule P's rules and the claim files."""

import numpy as np
import pandas as pd
import pytest

from ulae_pipeline.model.schedule_p import PARTS, own_footings
from ulae_pipeline.simulate import exhibit_lines, loss_runs, statement_cells, transactions

YEARS = range(2022, 2026)
LINES = ("J", "H1", "H2")


def number(text):
    if text == "XXX":
        return np.nan
    return float(text.replace(",", "").replace("(", "-").replace(")", "") or 0)


@pytest.fixture(scope="module")
def cells(books):
    return pd.concat(statement_cells(books, year) for year in YEARS)


@pytest.fixture(scope="module")
def tables(cells):
    parsed = cells.assign(value=cells["value"].map(number))
    return {
        key: table.pivot(index="row", columns="column", values="value")
        for key, table in parsed.groupby(["statement_year", "part", "line"])
    }


@pytest.fixture(scope="module")
def exhibits(books):
    lines = pd.concat(exhibit_lines(books, year) for year in YEARS)
    return lines.set_index(["statement_year", "exhibit", "line", "column"])["value"].to_dict()


def accident_years(table):
    return [row for row in table.index if row.isdigit()]


def paid_by_differencing(tables, year, line, column):
    now, before = tables[year, "1", line], tables[year - 1, "1", line]
    both = [row for row in accident_years(now) if row in before.index]
    return now.loc["Totals", column] - before.loc[both, column].sum()


@pytest.mark.parametrize("print_statement", [statement_cells, exhibit_lines])
def test_a_statement_that_could_not_be_filed_is_refused(books, print_statement):
    with pytest.raises(ValueError, match="2026 is not among"):
        print_statement(books, 2026)
    with pytest.raises(ValueError, match="different line"):
        print_statement([books[0], books[0]], 2025)


def test_every_table_foots(tables):
    checked = 0
    for (year, part, line), table in tables.items():
        rows = ["Prior", *map(str, range(year - 9, year + 1)), "Totals"]
        for footing in own_footings(part, table.reindex(rows).to_numpy()[None]):
            gaps = np.abs(footing.printed - footing.computed)
            assert not (gaps > footing.tolerance).any(), (year, part, line, footing.rule)
            checked += np.isfinite(gaps).sum()
    assert checked > 1500


@pytest.mark.parametrize("line", [*LINES, "SUMMARY"])
def test_parts_2_to_4_tie_to_part_1(tables, line):
    for year in YEARS:
        one, two, three, four = (tables[year, part, line] for part in "1234")
        rows = accident_years(one)
        held = [*rows, "Prior"]
        paid = one[4] - one[5] + one[6] - one[7]
        case = one[13] - one[14] + one[17] - one[18]
        bulk = one[15] - one[16] + one[19] - one[20]
        np.testing.assert_allclose(three[10][rows], paid[rows], atol=2.5)
        np.testing.assert_allclose(four[10][held], bulk[held], atol=2.5)
        np.testing.assert_allclose((two[10] - three[10] - four[10])[held], case[held], atol=3.5)
        assert three[10]["Prior"] - three[9]["Prior"] == pytest.approx(paid["Prior"], abs=3)
        np.testing.assert_allclose(one[35] + one[36], one[24], atol=1.5)


def test_counts_tie_across_parts(tables):
    one, three, with_payment, outstanding, reported = (
        tables[2025, part, "H1"] for part in ("1", "3", "5.1", "5.2", "5.3")
    )
    rows = accident_years(one)
    assert one[12][rows].tolist() == reported[10][rows].tolist()
    assert one[25][[*rows, "Prior"]].tolist() == outstanding[10][[*rows, "Prior"]].tolist()
    assert three[11][rows].tolist() == with_payment[10][rows].tolist()
    assert (three[11] + three[12])[rows].tolist() == (reported[10] - outstanding[10])[rows].tolist()
    assert (three[12][rows] > 0).all()


def test_prior_absorbs_the_year_that_drops_off(tables):
    def prior_and_oldest(part):
        before, now = tables[2024, part, "H1"], tables[2025, part, "H1"]
        return before.loc["Prior"].to_numpy(), before.loc["2015"].to_numpy(), now.loc["Prior"]

    prior, oldest, merged = prior_and_oldest("3")
    together = (prior + oldest)[1:10]
    np.testing.assert_allclose(merged.to_numpy()[:9], together - together[0], atol=2.5)
    assert merged[10] > 1000
    prior, oldest, merged = prior_and_oldest("5.2")
    assert merged.tolist()[:9] == (prior + oldest)[1:].tolist()
    for part in ("5.1", "5.3"):
        prior, oldest, merged = prior_and_oldest(part)
        assert merged.tolist()[:9] == (prior[1:] + np.diff(oldest)).tolist()


def test_the_summary_is_the_sum_of_ten_year_lines(tables):
    for part in "1234":
        summary = tables[2025, part, "SUMMARY"]
        columns = [*range(1, 12), *range(13, 25), 26, 27, 28] if part == "1" else range(1, 11)
        total = sum(tables[2025, part, line] for line in LINES)
        np.testing.assert_allclose(summary[list(columns)], total[list(columns)], atol=2)


def test_a_two_year_line_shows_ten_from_2024(tables):
    assert list(tables[2023, "1", "J"].index) == ["2022", "2023", "Prior", "Totals"]
    assert len(accident_years(tables[2024, "1", "J"])) == 10
    assert tables[2023, "3", "J"].loc["Prior", 1:8].fillna(-1).tolist() == [-1] * 7 + [0]
    unpaid = sum(tables[2023, "1", line].loc["Totals", 24] for line in LINES)
    assert tables[2023, "1", "SUMMARY"].loc["Totals", 24] == pytest.approx(unpaid, abs=2)


def test_the_layout_is_that_of_a_real_filing(cells, real):
    def layout(table, year, line):
        table = table[table["line"] == line]
        rows = [row if not row.isdigit() else int(row) - year for row in table["row"]]
        marks = table["value"].where(table["value"].isin(["XXX", "000"]), "")
        return set(zip(table["part"], rows, table["column"].astype(int), marks, strict=True))

    filed = pd.read_csv(real / "statement-cells/schedule_p.csv", dtype=str, keep_default_na=False)
    ours = cells[cells["statement_year"] == 2025]
    assert list(ours.columns) == list(filed.columns)
    assert set(ours["part"]) == set(PARTS)
    for line in ("H1", "SUMMARY"):
        assert layout(ours, 2025, line) == layout(filed, 2017, line)


def test_differencing_gives_the_known_payments(books, tables):
    for book in books:
        gross, net = (book.truth(basis).set_index("year") for basis in ("gross", "net"))
        for year in YEARS[1:]:
            if (book.line, year) == ("J", 2024):
                continue
            for name, column in (("paid_loss", 4), ("paid_dcc", 6), ("paid_ulae", 8)):
                direct, ceded = (
                    paid_by_differencing(tables, year, book.line, c) for c in (column, column + 1)
                )
                assert direct == pytest.approx(gross[name][year] / 1000, abs=5)
                assert direct - ceded == pytest.approx(net[name][year] / 1000, abs=10)
                assert net[name][year] < gross[name][year]


def test_one_statement_and_its_exhibits_give_company_paid_ulae(books, tables, exhibits):
    for year in YEARS:
        three = tables[year, "3", "SUMMARY"]
        loss_and_dcc = 1000 * (three[10].sum() - three[9].sum())
        everything = exhibits[year, "UI Part 2", "35", 4] + exhibits[year, "UI Part 3", "30", 1]
        known = sum(book.truth("net").set_index("year")["paid_ulae"][year] for book in books)
        assert everything - loss_and_dcc == pytest.approx(known, abs=10_500)
        assert known > 200_000


def test_the_balance_sheet_ties_to_part_1(tables, exhibits):
    for year in YEARS[1:]:
        totals = tables[year, "1", "SUMMARY"].loc["Totals"]
        for line, column in (("1", 35), ("3", 36)):
            held = exhibits[year, "Liabilities", line, 1]
            assert held == pytest.approx(1000 * totals[column], abs=500)
            assert (
                exhibits[year, "Liabilities", line, 2] == exhibits[year - 1, "Liabilities", line, 1]
            )


def test_loss_runs_roll_up_to_the_statements(books, tables):
    columns = {"paid_loss": 4, "paid_dcc": 6, "case_loss": 13, "case_dcc": 17}
    for book in books:
        runs = loss_runs(book)
        for year in YEARS:
            one = tables[year, "1", book.line]
            rows = accident_years(one)
            run = runs[runs["valuation_date"] == f"{year}-12-31"]
            run = run.assign(open=run["status"] == "open", reported=1)
            sums = run.groupby(run["accident_date"].dt.year.astype(str)).sum(numeric_only=True)
            sums = sums.reindex(rows, fill_value=0)
            for name, column in columns.items():
                np.testing.assert_allclose(sums[name] / 1000, one[column][rows], atol=0.5)
            assert sums["reported"].tolist() == one[12][rows].tolist()
            assert run["open"].sum() == one[25]["Totals"]


def test_transactions_roll_up_to_the_latest_loss_run(books):
    names = {
        "loss_payment": "paid_loss",
        "dcc_payment": "paid_dcc",
        "loss_reserve_change": "case_loss",
        "dcc_reserve_change": "case_dcc",
    }
    for book in books:
        moves, runs = transactions(book), loss_runs(book)
        latest = runs[runs["valuation_date"] == "2025-12-31"].set_index("claim_id").sort_index()
        by_type = moves.groupby(["claim_id", "transaction_type"], observed=False)["amount"]
        sums, counts = by_type.sum().unstack(), by_type.size().unstack()
        for kind, name in names.items():
            assert sums[kind].to_dict() == latest[name].to_dict()
        still_open = counts["open"] + counts["reopen"] - counts["close"]
        assert still_open.tolist() == (latest["status"] == "open").tolist()
        assert counts["reopen"].sum() > 0
        assert moves["transaction_date"].max() <= pd.Timestamp("2025-12-31")
        assert (moves["accident_date"] <= moves["report_date"]).all()
        assert (moves["report_date"] <= moves["transaction_date"]).all()

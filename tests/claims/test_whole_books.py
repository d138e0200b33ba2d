import pandas as pd
import pytest

from tests.support import messages, reserve
from ulae_pipeline import load_study, study_from_frames
from ulae_pipeline.api.pipeline import ALWAYS_RUN
from ulae_pipeline.simulate import simulate_book
from ulae_pipeline.simulate.claim_files import loss_runs, transactions
from ulae_pipeline.simulate.statements import statement_cells

MEASURES = ["paid_loss", "paid_dcc", "case_loss", "case_dcc"]
MEASURES += ["reported_claims", "closed_claims", "open_claims"]
KEYS = ["accident_year", "valuation_year"]


@pytest.fixture(scope="module")
def book():
    return simulate_book(3, claims_per_year=150, years=6)


@pytest.mark.parametrize("shape", [transactions, loss_runs])
def test_the_simulators_claims_equal_its_tables(book, shape):
    rows = study_from_frames(claims=shape(book)).extracts.experience_rows
    rows = rows[(rows.origin == "accident") & (rows.valuation_year >= book.years[0] - 1)]
    labels = rows.accident_year.astype(str).where(rows.accident_year >= book.years[0], "Prior")
    rolled = rows.assign(accident_year=labels).groupby(KEYS)[MEASURES].sum()
    expected = book.experience().set_index(KEYS)[MEASURES].sort_index()
    pd.testing.assert_frame_equal(rolled, expected, check_dtype=False, check_exact=True)


def test_transactions_give_the_simulators_reopenings(book):
    rows = study_from_frames(claims=transactions(book)).extracts.calendar_rows
    found = rows.set_index("calendar_year").reopened_claims[list(book.years)]
    assert found.tolist() == book.calendar().reopened_claims.tolist()


def test_claims_beside_their_statements_agree_and_count_once(book):
    cells = pd.concat(statement_cells([book], year) for year in book.years[-2:])
    claims = {"moves": transactions(book), "runs": loss_runs(book)}
    results = study_from_frames(cells=cells, **claims).run()
    (said,) = messages(results, "experience_against_statement")
    assert "agrees with the statement" in said
    (unused,) = messages(results, "own_years_not_used")
    assert "add paid_loss and paid_ulae by calendar year" in unused
    assert "agree" in messages(results, "claim_files_compared")[0]
    alone = study_from_frames(cells=cells).run()
    assert results.calendar.paid_loss.iat[-1] == alone.calendar.paid_loss.iat[-1]
    assert results.table("unpaid_totals").pure_ibnr_source.tolist() == ["claim files"]


def test_formula_dcc_adds_up_to_resonys_reserve_on_known_claims(book):
    results = study_from_frames(
        {"methods": {"resony": {"ibnr_factor": 0.0}}}, c=loss_runs(book)
    ).run()
    assert results.table("dcc_by_claim").reserve.sum() == pytest.approx(reserve(results, "resony"))


def test_other_columns_reach_no_table(book):
    runs = loss_runs(book).assign(claimant_name="SYNTHETIC-SECRET")
    results = study_from_frames(runs=runs[runs.valuation_date.dt.year > book.years[-3]]).run()
    outputs = [results.outputs[name] for name in ALWAYS_RUN]
    frames = [frame for each in outputs for frame in (*each.tables.values(), each.findings)]
    text = "".join(frame.select_dtypes("str").drop_duplicates().to_csv() for frame in frames)
    assert runs.claim_id[runs.case_loss > 0].iat[-1] in text
    assert "SECRET" not in text
    assert "not kept: claimant_name" in text
    assert not any("claimant_name" in frame for frame in frames)


def test_the_public_loss_runs(real, tmp_path):
    source = real / "claims" / "loss-runs.csv.gz"
    (tmp_path / source.name).write_bytes(source.read_bytes())
    (tmp_path / "ledger.csv").write_text("calendar_year,paid_ulae\n2018,800000\n2019,900000\n")
    results = load_study(tmp_path).run()
    latest = results.calendar[results.calendar.calendar_year == 2019]
    assert latest.paid_loss.sum() == pytest.approx(10_732_251.23, abs=0.005)
    assert latest.case_loss.sum() == pytest.approx(10_857_058.16, abs=0.005)
    for method in ("paid_to_paid", "conger_nolibos", "conger_nolibos_stratified", "brian"):
        assert reserve(results, method, "WC") > 0


def test_the_australian_listing(real):
    source = real / "claims" / "australian-injury-claims.csv"
    calendar = load_study(source, {"columns": {"AggClaim": "paid_loss"}}).run().calendar
    claims = pd.read_csv(source)
    settled = claims.groupby(claims.FinDate.str[:4].astype(int)).AggClaim.agg(["sum", "size"])[:-1]
    found = calendar.set_index("calendar_year").loc[settled.index]
    assert found.paid_loss.tolist() == pytest.approx(settled["sum"].tolist())
    assert found.closed_claims.tolist() == settled["size"].tolist()

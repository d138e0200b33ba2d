"""The economies that a large study makes change no figure."""

from importlib.util import find_spec
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest

import ulae_pipeline
from tests.support import read_result, ulae
from ulae_pipeline.exhibits.csv_files import result_frames

CAS = Path(find_spec("chainladder").origin).parent / "utils" / "data"


def synthetic_ledger(database):
    """A twentieth of each year's net premium, which has nothing to do with the losses' own gaps."""
    first = database[database.DevelopmentLag == 1]
    return pd.DataFrame(
        {
            "company": first.GRCODE,
            "line": first.LOB,
            "calendar_year": first.AccidentYear,
            "paid_ulae": 0.05 * first.EarnedPremNet,
        }
    )


@pytest.mark.parametrize(("edition", "segments"), [("clrd", 779), ("clrd2025", 772)])
def test_every_segment_of_the_cas_database_ends_in_a_reserve_or_a_reason(
    edition, segments, tmp_path
):
    database, study, out = pd.read_csv(CAS / f"{edition}.csv"), tmp_path / "study", tmp_path / "out"
    study.mkdir()
    database.to_csv(study / "database.csv", index=False)
    synthetic_ledger(database).to_csv(study / "ledger.csv", index=False)
    is_stored = edition == "clrd"
    (study / "ulae.toml").write_text(f"store_intermediate = {str(is_stored).lower()}")
    finished = ulae("run", study, "--out", out)
    assert finished.status == 0, finished.err
    assert len(finished.out.splitlines()) < 75

    reserves = read_result(out, database.AccidentYear.max(), "reserves")
    is_ok = reserves.status == "ok"
    assert (reserves.groupby("method").size() == segments).all()
    assert np.isfinite(reserves.reserve[is_ok]).all()
    assert reserves.reason[~is_ok].notna().all()
    assert reserves.reserve[~is_ok].isna().all()
    assert is_ok[reserves.method == "paid_to_paid"].mean() > 0.75
    # The command worked these out on two threads, and a notebook does it on one.
    in_a_notebook = ulae_pipeline.load_study(study).run().reserves
    np.testing.assert_allclose(reserves.reserve, in_a_notebook.reserve, rtol=1e-12)

    with duckdb.connect(out / "warehouse.duckdb", read_only=True) as warehouse:
        assert bool(warehouse.sql("FROM triangles LIMIT 1").fetchall()) == is_stored
    company, line = reserves[is_ok].iloc[0][["company", "line"]]
    assert ulae("explain", "--company", company, "--line", line, "--out", out).status == 0


def test_names_held_as_codes_give_the_same_files(monkeypatch):
    study = ulae_pipeline.load_study(settings={"detail_limit": 1})
    plain = result_frames(study.run())
    monkeypatch.setattr("ulae_pipeline.derive.book.ROWS_WORTH_CODING", 6)
    for name, frame in result_frames(study.run()).items():
        pd.testing.assert_frame_equal(frame, plain[name], obj=name)

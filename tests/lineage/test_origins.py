"""Every data figure is traced, and every formula gives its stored figure."""

import shutil

import pytest

import ulae_pipeline
from tests.lineage.studies import calendar, origins, traces
from ulae_pipeline.lineage.origin import Proof


def faults(results, lines=None):
    found = traces(results, lines)
    assert found
    untraced = [
        (*key, figure.name)
        for key, trace in found.items()
        for figure, origin in trace.origins.items()
        if origin.proof is Proof.UNTRACED
    ]
    return untraced + [
        (*key, figure.name)
        for key, trace in found.items()
        for figure, worked in trace.formulas.items()
        if worked.value != pytest.approx(trace.working[figure], nan_ok=True)
    ]


def test_every_method_of_the_demo_is_traced(demo):
    assert faults(demo, ["H1"]) == []


def test_what_is_measured_from_loss_runs_cites_their_file(real, tmp_path):
    shutil.copy(real / "claims" / "loss-runs.csv.gz", tmp_path)
    calendar(None, years=range(2012, 2020), paid_ulae=300_000).to_csv(
        tmp_path / "ledger.csv", index=False
    )
    results = ulae_pipeline.load_study(tmp_path).run()
    assert faults(results) == []
    pure = [origin for key, origin in origins(results).items() if "pure_ibnr" in key[2]]
    cited = {(cell.file, cell.row) for origin in pure for cell in origin.cells}
    assert cited == {("loss-runs.csv.gz", None)}

"""Every data figure is traced, and the cells that are cited are those that give it."""

import math
import shutil

import pytest

import ulae_pipeline
from tests.lineage.studies import STUDIES, calendar, origins, traces, write_study
from ulae_pipeline.lineage.origin import Proof
from ulae_pipeline.model.result_tables import Working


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


@pytest.mark.parametrize("name", STUDIES)
def test_every_route_is_traced(name, tmp_path):
    assert faults(ulae_pipeline.load_study(write_study(tmp_path, *STUDIES[name])).run()) == []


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


def figures(results):
    rows = results[Working]
    names = rows["item"].where(
        rows["row"] == "", rows.section + "." + rows["item"] + ":" + rows.row
    )
    return dict(zip(zip(rows.line, rows.method, names, strict=True), rows["value"], strict=True))


def test_a_figure_moves_as_its_cited_cells_say_and_with_no_others(tmp_path):
    """The pipeline itself is the oracle: some cells are changed, and it is run again."""
    settings, tables = STUDIES["everything by accident year"]
    before = ulae_pipeline.load_study(write_study(tmp_path, settings, tables)).run()
    changed, bumps = tables["triangles"].copy(), {}
    for row, column in ((3, "paid_loss"), (9, "case_dcc"), (12, "paid_ulae"), (18, "open_claims")):
        changed.loc[row, column] += row
        bumps[row + 2, column] = row
    after = ulae_pipeline.load_study(write_study(tmp_path, settings, {"triangles": changed})).run()

    old, new, predicted = figures(before), figures(after), 0
    for key, origin in origins(before).items():
        moves = [
            multiplier * bumps[cell.row, cell.column]
            for cell, multiplier in origin.cells.items()
            if (cell.row, cell.column) in bumps
        ]
        if origin.proof is Proof.SUM or not moves:
            assert new[key] - old[key] == pytest.approx(math.fsum(moves), abs=1e-6), key
            predicted += bool(moves)
    assert predicted > 20

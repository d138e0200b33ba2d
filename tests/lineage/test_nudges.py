"""The promise of `--cells`. The oracle is the pipeline, run on files with one cell nudged.

Each nudge is a copy of the company under another name, so that one run tries them all.
"""

import numpy as np
import pandas as pd
import pytest

import ulae_pipeline
from tests.lineage.routes import simulated
from tests.lineage.studies import STUDIES, number, write_study
from ulae_pipeline.lineage.cell_list import cell_list
from ulae_pipeline.lineage.origin import origin_of
from ulae_pipeline.lineage.segment import Segment
from ulae_pipeline.lineage.trace_tables import SELECTION
from ulae_pipeline.methods.registry import METHODS

KEYS = {"naic_code", "line", "part", "row", "column", "exhibit", "category"}


def figure_cells(tables):
    return [
        (name, row, column)
        for name, frame in tables.items()
        for column in frame
        if column not in KEYS and not column.endswith("_year")
        for row in np.flatnonzero(frame[column].notna() & (frame[column] != "XXX")).tolist()
    ]


def named_by(frame):
    return "naic_code" if "naic_code" in frame else "company"


def reserves(results):
    by_method = results.reserves.set_index(["company", "line", "method"]).reserve
    selected = results.reconciliation.set_index(["company", "line", "expense"]).selected
    return pd.concat([by_method, selected.rename_axis(by_method.index.names)])


def listed_and_moved(folder, settings, tables, cells, step):
    """For each reserve: the cells that are listed, and how far each nudged cell moved it."""
    results = ulae_pipeline.load_study(write_study(folder / "as_given", settings, tables)).run()
    copies = {name: [] for name in tables}
    for position, (nudged, row, column) in enumerate(cells):
        for name, frame in tables.items():
            copies[name].append(copy := frame.assign(**{named_by(frame): f"copy {position}"}))
            if name == nudged:
                copy[column] = copy[column].astype(object)
                copy.iat[row, copy.columns.get_loc(column)] = number(frame[column].iat[row]) + step
    stacked = {name: pd.concat(frames) for name, frames in copies.items()}
    study = write_study(folder / "nudged", f"detail_limit = 1\n{settings}", stacked)
    after = reserves(ulae_pipeline.load_study(study).run()).unstack("company")
    places = [(f"{name}.csv", str(row + 2), column) for name, row, column in cells]

    before = reserves(results).dropna()
    trace = Segment(results, *before.index[0][:2]).traced(*METHODS, SELECTION)
    for (_, line, name), reserve in before.items():
        asset = (
            (name, "reserve") if name in METHODS else (SELECTION, f"{SELECTION}.selected, {name}")
        )
        origin = origin_of(trace, trace.find(asset[0], line, asset[1]), reserve, is_older=False)
        listed = cell_list(trace, [origin]).set_index(["file", "row", "column"]).effect.to_dict()
        moves = after.loc[line, name][[f"copy {n}" for n in range(len(cells))]] - reserve
        moved = zip(places, moves, strict=True)
        yield (
            (line, name),
            {place: listed[place] for place in places if place in listed},
            {place: move for place, move in moved if not abs(move) <= 1e-12 * abs(reserve) + 1e-11},
        )


def check(found):
    assert found
    assert [
        (key, moved.keys() - listed) for key, listed, moved in found if moved.keys() - listed
    ] == []
    idle = sum(len(listed.keys() - moved) for _, listed, moved in found)
    assert idle <= 0.25 * sum(len(listed) for _, listed, _ in found)


@pytest.mark.parametrize("name", STUDIES)
def test_every_cell_that_moves_a_reserve_is_listed_with_its_effect(name, tmp_path):
    settings, tables = STUDIES[name]
    step = 1e-3
    found = list(listed_and_moved(tmp_path, settings, tables, figure_cells(tables), step))
    check(found)
    for key, listed, moved in found:
        effects = {place: effect for place, effect in listed.items() if not np.isnan(effect)}
        slopes = {place: moved.get(place, 0.0) / step for place in effects}
        assert slopes == pytest.approx(effects, rel=2e-3, abs=1e-4), key


@pytest.mark.parametrize("name", ["one statement, gross", "two statements, net"])
def test_a_sample_of_a_statements_cells(name, tmp_path):
    settings, tables = simulated()[name]
    cells = figure_cells(tables)
    sample = [cells[each] for each in np.random.default_rng(0).choice(len(cells), 100, False)]
    check(list(listed_and_moved(tmp_path, settings, tables, sample, step=1)))

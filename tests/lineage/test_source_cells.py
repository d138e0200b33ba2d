"""One more in a cell of a file moves each canonical figure by its slope. All data is synthetic."""

import csv
import io
import math
import re
from dataclasses import replace

import pandas as pd
import pytest

import ulae_pipeline
from ulae_pipeline.extracts import read_extracts
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.terms import cell_terms, column_terms
from ulae_pipeline.lineage.source_cells import Cell, SourceCells
from ulae_pipeline.model.claim_tables import ClaimCohorts, OpenClaims
from ulae_pipeline.model.extract_tables import (
    CalendarRows,
    ClaimSources,
    ExperienceRows,
    SourceColumns,
    SourceTerms,
)
from ulae_pipeline.model.settings.reading import MEASURES, ReadingSettings
from ulae_pipeline.model.step import Output

ADD = {"files": {"t.csv": {"repeated_rows": "add"}}}
BY_YEAR = "accident_year,valuation_year,"
# Every figure is from 100 to 999, which tells it from a key.
STUDIES = {
    "columns in different units": (
        {"t.csv": "calendar_year,paid_ulae,paid_loss ($000),open_claims\n2024,600,500,120"},
        {"units": 1},
    ),
    "rows added": (
        {"t.csv": "calendar_year,paid_ulae\n2023,110\n2024,120\n2024,130\n2024,140"},
        ADD | {"units": 1000},
    ),
    "rows of a triangle added": (
        {"t.csv": "Paid loss\naccident_year,12,24\n2023,100,170\n2023,105,180\n2024,120,"},
        ADD,
    ),
    "a column of values": (
        {"t.csv": "calendar_year,measure,Amount\n2024,Paid ULAE,110\n2024,Paid loss,900"},
        {},
    ),
    "reported less paid in another file, with rows added": (
        {
            "t.csv": f"{BY_YEAR}Reported loss and DCC ($000)\n2024,2024,300\n2024,2024,310",
            "u.csv": f"{BY_YEAR}Paid loss ($),Paid DCC ($)\n2024,2024,200,110",
        },
        ADD | {"units": 1},
    ),
    "reported less paid on some rows": (
        {
            "t.csv": f"{BY_YEAR}Reported loss and DCC,paid_loss_and_dcc,paid_loss,paid_dcc,"
            "case_loss_and_dcc\n2023,2023,400,150,,,\n2023,2024,500,,210,120,\n2024,2024,,,,,330"
        },
        {},
    ),
    "the CAS database": (
        {
            "t.csv": "GRCODE,AccidentYear,DevelopmentYear,IncurLoss_D,CumPaidLoss_D,BulkLoss_D\n"
            "7,2023,2023,900,200,300\n7,2023,2024,950,500,150"
        },
        {"units": 1000},
    ),
}


def written(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def figures(frames):
    """Each figure's table, row and column, by what it is."""
    return {
        (*(row[key] for key in KEYS[table]), name): (table, row, name)
        for table in (ExperienceRows, CalendarRows)
        for row in frames(table).to_dict("records")
        for name in row
        if name in MEASURES and not math.isnan(row[name])
    }


def nudges(files):
    """Each figure's place and value, and the files with one more in it."""
    for file, text in files.items():
        rows = list(csv.reader(io.StringIO(text)))
        headers = next(row for row in rows if len(row) > 1)
        for at, row in enumerate(rows):
            for index, cell in enumerate(row):
                if re.fullmatch(r"\d{3}", cell):
                    more = [*row[:index], str(int(cell) + 1), *row[index + 1 :]]
                    changed = "\n".join(map(",".join, [*rows[:at], more, *rows[at + 1 :]]))
                    yield (file, at + 1, headers[index], int(cell)), files | {file: changed}


def citations(results):
    cells = SourceCells(results)
    return {
        (key, (cell.file, cell.row, cell.column, round(cell.value, 6))): slope
        for key, figure in figures(results.__getitem__).items()
        for cell, slope in cells.of(*figure)
    }


def with_sources(results, tables, said=()):
    stored = results.outputs["sources"]
    findings = pd.concat([stored.findings, pd.DataFrame({"message": said})])
    outputs = {"sources": Output({**stored.tables, **tables}, findings)}
    given = ("experience_rows", "calendar_rows")
    return replace(results, outputs=outputs | {name: results.outputs[name] for name in given})


def check_slopes(tmp_path, files, settings):
    results = ulae_pipeline.load_study(written(tmp_path, files), settings).run(as_of=2024)
    before, moved = figures(results.__getitem__), {}
    for place, nudged in nudges(files):
        read = vars(read_extracts(written(tmp_path, nudged), ReadingSettings(**settings)))
        for key, (_, row, column) in figures(lambda t, read=read: read[t.table_name()]).items():
            if change := row[column] - before[key][1][column]:
                moved[key, place] = change
    assert moved
    assert citations(results) == pytest.approx(moved)


@pytest.mark.parametrize("name", STUDIES)
def test_figures_move_by_their_slopes(name, tmp_path):
    check_slopes(tmp_path, *STUDIES[name])


def test_a_rule_for_a_whole_column_is_stated_once(tmp_path):
    study = ulae_pipeline.load_study(written(tmp_path, STUDIES["the CAS database"][0]))
    assert study.extracts.source_terms.factor.tolist() == [1, -1, -1]


def test_a_cell_is_equal_to_itself_whatever_its_value():
    one, other = (Cell("t.csv", "", 2, "Paid", float("nan")) for _ in range(2))
    assert len({one, other, other._replace(row=3)}) == 2


def test_terms_carry_parts_increments_and_percentages(tmp_path):
    text = f"{BY_YEAR}paid_loss,case_loss,ultimate_loss,earned_premium\n"
    text += "2023,2023,100,300,600,800\n2023,2024,170,200,,"
    results = ulae_pipeline.load_study(written(tmp_path, {"t.csv": text})).run()
    first = results[ExperienceRows][:1]
    terms = [
        column_terms("paid_loss", {"increment": 1}),
        column_terms("paid_loss", {"paid_loss": 1}, years_back=1),
        column_terms("case_loss", {"indemnity": 1, "medical": 1}),
        cell_terms("ultimate_loss", first, first.assign(ratio=75), "ratio", 800 / 100),
        column_terms("ultimate_loss", {"earned_premium": 0.75}, first),
    ]
    stacked = SourceTerms.stack([each.assign(source=0) for each in terms])
    cells = SourceCells(with_sources(results, {SourceTerms: stacked}))
    rows = results[ExperienceRows].to_dict("records")

    def cited(at, column):
        return cells.of(ExperienceRows, rows[at], column)

    assert {(c.row, c.value, by) for c, by in cited(1, "paid_loss")} == {(2, 100, 1), (3, 70, 1)}
    assert {(c.column, by) for c, by in cited(1, "case_loss")} == {("indemnity", 1), ("medical", 1)}
    assert {(c.value, by) for c, by in cited(0, "ultimate_loss")} == {(75, 8), (800, 0.75)}


def test_a_year_of_the_first_release_is_cited_from_its_findings(tmp_path):
    files, settings = STUDIES["reported less paid in another file, with rows added"]
    results = ulae_pipeline.load_study(written(tmp_path, files), settings).run()
    columns = results[SourceColumns].assign(units=math.nan).drop(columns="figures_under")
    is_reported = columns["column"] == "reported_loss_and_dcc"
    columns.loc[is_reported, ["column", "header"]] = ["case_loss_and_dcc", "Reported, less paid"]
    tables = {SourceColumns: columns, SourceTerms: SourceTerms.conform()}
    said = ["t.csv: amounts were multiplied by 1,000 (reported_loss_and_dcc), 1 (paid_ulae)."]
    cells = SourceCells(with_sources(results, tables, said))
    cited = cells.of(ExperienceRows, results[ExperienceRows].iloc[0].to_dict(), "case_loss_and_dcc")
    assert [(cell.column, cell.value, slope, bool(cell.remark)) for cell, slope in cited] == [
        ("Reported", 610, 1000, True),
        ("Paid loss ($)", 200, -1, False),
        ("Paid DCC ($)", 110, -1, False),
    ]


def test_roll_ups_cite_the_claim_files_of_their_line(tmp_path):
    top = "claim_id,line,accident_date,report_date,valuation_date,status,paid_loss,case_loss\n"
    files = {
        f"{line}{year}.csv": f"{top}{line}1,{line},2023-03-01,2023-04-01,{year}-12-31,open,5,7"
        for line, year in (("auto", 2023), ("auto", 2024), ("home", 2024))
    }
    results = ulae_pipeline.load_study(written(tmp_path, files), {"units": 1000}).run()
    assert len(results[ClaimSources]) == 3
    cells, seen = SourceCells(results), []
    for table in (ExperienceRows, ClaimCohorts, OpenClaims):
        for row in results[table].query("case_loss > 0").to_dict("records"):
            cited = cells.of(table, row, "case_loss")
            assert [cell.file for cell, _ in cited] == [f for f in files if row["line"] in f]
            assert {(cell.row, cell.value, slope) for cell, slope in cited} == {(None, 7, 1000)}
            seen += [cell for cell, _ in cited]
    assert len(set(seen)) == len(seen) > 10

"""A method that the exhibits have never seen, which uses all of the formula language."""

from dataclasses import replace

import numpy as np
import pandas as pd

import ulae_pipeline
from tests.exhibits.spreadsheets import LEDGER
from ulae_pipeline.api import pipeline
from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.valuation import run_steps
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.outcome import METHOD_TABLES, method_step
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.settings.section import Reasoned

# By hand, with x = 2 and then cleared. `none` is missing throughout; `blank` is an empty input.
# The rows are 2023 to 2025: whole is 2, 4, 8; gappy is 2, missing, 8; flag is 1, 0, 1.
FORMULAS = [
    ("-x ** 2", -4, "n/a"),
    ("x ** 3 ** 2", 512, "n/a"),
    ("8 - (x - 1)", 7, "n/a"),
    ("8 / (x * 2)", 2, "n/a"),
    ("x / (x - 2)", "n/a", "n/a"),
    ("0 * blank", "n/a", "n/a"),
    ("x > 1", 1, "n/a"),
    ("1 if x < 1 else 5", 5, "n/a"),
    ("1 if x else 5", 5, "n/a"),
    ("none if x == 0 else 3", 3, "n/a"),
    ("1 if first(blank, x) > 3 else 7", 7, "n/a"),
    ("first(none, blank, x, 9)", 2, 9),
    ("first(1 / (x - 2), 6)", 6, 6),
    ("1 + first(blank * 2, x)", 3, "n/a"),
    ("total(rows.whole)", 14, 14),
    ("total(rows.gappy)", "n/a", "n/a"),
    ("total(rows.gappy, rows.flag)", 10, 10),
    ("mean(rows.gappy, rows.flag)", 5, 5),
    ("mean(rows.whole, rows.flag, rows.other)", 8, 8),
    ("total(rows.gappy, rows.other)", "n/a", "n/a"),
    ("at(rows.whole, 2022 + x)", 4, "n/a"),
    ("at(rows.gappy, 2024)", "n/a", "n/a"),
    ("first(at(rows.whole, 2030), 1)", 1, 1),
    ("at(rows.product, 2023)", 128, "n/a"),
]


def compute(sheet, _):
    summary, years = sheet.summary, sheet.book.years
    summary.input("x", "Cleared", 2.0, "{method}.x")
    summary.input("blank", "Blank", np.nan, "{method}.blank")
    summary.data("none", "Never known", np.nan, "calendar_years.paid_dcc")
    rows = sheet.section("rows", "calendar_year", years, np.ones((1, len(years)), dtype=bool))
    rows.data("whole", "Whole", [2, 4, 8], "calendar_years.paid_loss")
    rows.input("gappy", "Gappy", [2, np.nan, 8], "{method}.gappy")
    rows.input("flag", "Flag", [1, 0, 1], "{method}.flag", "flag")
    rows.input("other", "Other", [0, 1, 1], "{method}.other", "flag")
    rows.formula("product", "Product", "whole * following(product, x)")
    for number, (formula, _, _) in enumerate(FORMULAS):
        summary.formula(f"f{number}", formula, formula)
    summary.formula("reserve", "Reserve", "total(rows.whole)")


TRY_OUT = Method(
    name="try_out",
    title="Try-out",
    description="A test.",
    source="None.",
    inputs=(),
    options=Reasoned,
    compute=compute,
)


def run_with_new_method(patch):
    """The ledger's results, as if the method had its line in the registry."""
    study = ulae_pipeline.study_from_frames(calendar=pd.DataFrame(LEDGER))
    results = study.run()
    evidence = {name: results.outputs[name] for name in results.outputs if name != "reconciliation"}
    patch.setitem(METHODS, TRY_OUT.name, TRY_OUT)
    patch.setitem(pipeline.TABLES_OF, TRY_OUT.name, METHOD_TABLES)
    (reconcile,) = (step for step in pipeline.STEPS if step.name == "reconciliation")
    steps = [method_step(TRY_OUT), replace(reconcile, inputs=(*reconcile.inputs, TRY_OUT.name))]
    return Results(results.record, run_steps(steps, evidence, results.as_of, study.settings))

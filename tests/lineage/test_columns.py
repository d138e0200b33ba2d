import json
import re

from tests.lineage.routes import routes
from tests.operation.refresh import REMEDY
from ulae_pipeline.api.pipeline import STEPS, TABLES, TABLES_OF
from ulae_pipeline.lineage.columns import ROUTES_FILE, column_lineage
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.result_tables import WorkingItems

INPUTS_OF = {step.name: step.inputs for step in STEPS}


def test_the_stored_routes_are_those_that_the_steps_take():
    assert json.loads(ROUTES_FILE.read_text(encoding="utf-8")) == routes(), REMEDY


def test_every_pair_is_a_column_of_a_declared_input():
    for asset, tables in TABLES_OF.items():
        lineage = column_lineage(asset)
        assert list(lineage) == list(tables[0].dtypes_by_column())
        for upstream, name in (pair for pairs in lineage.values() for pair in pairs):
            assert upstream in INPUTS_OF[asset]
            table, _, column = name.rpartition(".")
            made = TABLES[table] if table else TABLES_OF[upstream][0]
            assert made in TABLES_OF[upstream]
            assert column in made.dtypes_by_column()


def test_a_method_follows_its_working(demo):
    lineage = column_lineage("paid_to_paid", demo.outputs["paid_to_paid"])
    assert {asset for asset, _ in lineage["ratio"]} == {"calendar_years"}
    assert ("calendar_years", "paid_ulae") in lineage["ratio"]
    assert set(lineage["reserve"]) - set(lineage["ratio"]) == {
        ("unpaid_losses", name) for name in ("case", "ibnr", "pure_ibnr", "unpaid")
    }
    assert lineage["line"] == [("segments", "line")]


def test_every_method_has_data_behind_its_reserve():
    assert [name for name in METHODS if not column_lineage(name)["reserve"]] == []


def test_data_items_name_columns_that_exist(demo):
    items = demo[WorkingItems]
    named = {
        name
        for text in items.definition[items.kind == "data"]
        for name in re.findall(r"(\w+)\.(\w+)", text)
    }
    assert [(t, c) for t, c in named if c not in TABLES[t].dtypes_by_column()] == []


def test_derived_columns_name_every_route():
    assert set(column_lineage("calendar_years")["paid_ulae"]) >= {
        ("calendar_rows", "paid_ulae"),
        ("triangles", "paid_ulae_in_year"),
        ("triangles", "reported_claims_in_year"),  # allocated to lines by claim counts
        ("statement_experience", "company_payments.paid_ulae"),
    }
    assert ("kittel", "reserve") in column_lineage("reconciliation")["selected"]


def test_what_is_not_known_is_left_empty():
    assert column_lineage("no_such_asset") == {}
    assert not any(column_lineage("statement_cells").values())

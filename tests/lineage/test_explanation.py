from dataclasses import replace

import pytest

from tests.support import run
from ulae_pipeline import InputError
from ulae_pipeline.lineage.citations import ranges
from ulae_pipeline.lineage.explanation import cells_behind, explain
from ulae_pipeline.model.extract_tables import CalendarRows, Sources
from ulae_pipeline.model.result_tables import Working

BOOK = {
    "line": ["auto"] * 4 + ["home"] * 4,
    "calendar_year": [2021, 2022, 2023, 2024] * 2,
    "paid_ulae": [99, 10, 12, 14] * 2,
    "paid_loss": [90, 100, 120, 140] * 2,
    "case_loss": [150, 170, 180, 200] * 2,
    "ibnr_loss": [30, 40, 45, 50] * 2,
}
SETTINGS = {
    "selection": {"weights": {"paid_to_paid": 0.75, "kittel": 0.25}, "reason": "As last year."},
    "lines": {
        "home": {
            "opening_share": 0.6,
            "methods": {"paid_to_paid": {"ratio": 0.2, "reason": "A new claims office."}},
            "selection": {"amount": 40.0},
        }
    },
}


@pytest.fixture(scope="module")
def results():
    return run(SETTINGS, book=BOOK)


def text(results, method=None, line="auto", **options):
    return "\n".join(explain(results, method, line=line, **options))


def altered(results, step, table, change):
    output = results.outputs[step]
    output = replace(output, tables={**output.tables, table: change(output.tables[table])})
    return replace(results, outputs={**results.outputs, step: output})


def test_formulas_have_their_numbers_put_in(results):
    said = text(results, "paid_to_paid")
    assert "= ratio × total_base = 0.1 × 150 = 15\n" in said
    assert "= total(years.paid_ulae) / total(years.paid) = 36 / 360 = 0.1\n" in said
    assert "50 + (1 − 0.5) × (200 + 50 − 50) = 150" in said


def test_only_the_years_in_the_average_are_cited(results):
    said = text(results, "paid_to_paid")
    assert "book.parquet: rows 2–4, column paid_ulae" in said
    assert "2021" not in said


def test_a_selected_ratio_cites_its_setting_and_no_history(results):
    said = text(results, "five_percent", "home")
    assert (
        "methods.five_percent.ratio = 0.2, set by the user as "
        "lines.home.methods.paid_to_paid.ratio. Reason: A new claims office."
    ) in said
    assert "opening_share = 0.6, set by the user as lines.home.opening_share. No reason" in said
    assert "column paid_loss" not in said


def test_the_selection_is_the_default_and_leads_to_its_heaviest_method(results):
    said = text(results)
    assert "paid_to_paid  0.75  ×" in said
    assert "Reason: As last year." in said
    assert "(paid_to_paid): 15" in said
    assert "(kittel):" not in said
    assert "(kittel):" in text(results, in_full=True)


def test_a_selected_amount_rests_on_no_method(results):
    said = text(results, line="home")
    assert "selection.amount = 40.0, set by the user as lines.home.selection.amount" in said
    assert "Sources" not in said
    assert "As last year" not in said


def test_one_figure_lists_its_cells_with_their_signs(results):
    # Paid 140, plus 200 − 180 of case, plus 50 − 45 of IBNR.
    lines = explain(results, "kittel", line="auto", figure="incurred:2024")
    assert any("[years.incurred:2024] = 165" in line for line in lines)
    cells = {" ".join(line.split()).partition(":")[0] for line in lines if " row " in line}
    assert cells == {
        "+ 140 row 4, column paid_loss",
        "+ 200 row 4, column case_loss",
        "− 180 row 3, column case_loss",
        "+ 50 row 4, column ibnr_loss",
        "− 45 row 3, column ibnr_loss",
    }


def test_a_figure_that_has_no_cells_is_still_shown(results):
    assert "[years.incurred:2021] = missing" in text(results, "kittel", figure="incurred:2021")
    assert "[opening_share] = 0.6" in text(results, "kittel", "home", figure="opening_share")


def test_a_method_that_does_not_apply_says_why(results):
    assert "does not apply. Needs a ledger of paid_ulae" in text(results, "expense_categories")
    assert "no method applies" in text(results, expense="dcc")


def test_cells_that_do_not_give_the_figure_are_not_cited(results):
    off = altered(results, "calendar_rows", CalendarRows, lambda rows: rows.assign(paid_ulae=1.0))
    said = text(off, "paid_to_paid")
    assert "[years.paid_ulae], 2022–2024: NOT TRACED" in said
    assert "column paid_ulae" not in said
    assert "NOT TRACED" in text(off, "paid_to_paid", figure="paid_ulae:2024")


def test_a_figure_that_an_earlier_release_worked_out_otherwise_says_so(results):
    off = altered(results, "calendar_rows", CalendarRows, lambda rows: rows.assign(paid_ulae=1.0))
    with pytest.raises(InputError, match="do not give the stored figure, 15"):
        cells_behind(off, "paid_to_paid", line="auto")
    older = replace(off, record=replace(off.record, version="0.0.1"))
    said = text(older, "paid_to_paid")
    assert "2022–2024: ledger. An earlier release stored this, and this release works" in said
    assert set(cells_behind(older, "paid_to_paid", line="auto").role) == {"reworked"}


def test_the_cells_of_a_reserve_have_their_effects(results):
    # The reserve is 36 / 360 × (50 + 200 / 2).
    cells = cells_behind(results, "paid_to_paid", line="auto").set_index(["row", "column"]).effect
    assert cells.to_dict() == pytest.approx(
        {
            **{(row, "paid_ulae"): 150 / 360 for row in "234"},
            **{(row, "paid_loss"): -15 / 360 for row in "234"},
            ("4", "case_loss"): 0.05,
            ("4", "ibnr_loss"): 0.1,
        }
    )
    assert cells_behind(results, line="home").empty


def test_a_setting_that_shaped_the_data_is_among_the_selections():
    settings = {"pure_ibnr_share": 0.4, "methods": {"kittel": {"include_ibnr_change": False}}}
    said = text(run(settings, book=BOOK), "kittel")
    assert "pure_ibnr_share = 0.4, set by the user" in said
    assert "methods.kittel.include_ibnr_change = false, set by the user" in said


def test_a_formula_that_does_not_give_the_figure_says_so(results):
    def change(rows):
        return rows.assign(value=rows["value"].mask(rows["item"] == "total_base", 160.0))

    said = text(altered(results, "paid_to_paid", Working, change), "paid_to_paid")
    assert "0.1 × 160 = 16, BUT THE STORED FIGURE IS 15" in said


def test_a_roll_up_of_claims_cites_the_file_alone(results):
    claims = altered(results, "sources", Sources, lambda rows: rows.assign(kind="claims rolled up"))
    said = text(claims, "paid_to_paid") + text(claims, "paid_to_paid", in_full=True)
    assert "book.parquet: rolled up from its claims" in said
    assert ", column " not in said


def test_a_study_without_stored_working_is_explained_alike(results):
    lines = explain(run(SETTINGS | {"detail_limit": 1}, book=BOOK), "kittel", line="auto")
    assert "made again" in lines.pop(1)
    assert lines == explain(results, "kittel", line="auto")


def test_the_demo_in_full_and_in_brief(demo):
    brief, full = (explain(demo, line="H1", in_full=in_full) for in_full in (False, True))
    assert len(brief) < 100 < len(full)
    assert not any("NOT TRACED" in line or "BUT THE" in line for line in full)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"method": "kitel"}, "Did you mean kittel?"),
        ({"method": "kittel", "line": None}, "Use one of: auto, home."),
        ({"expense": "alae"}, "No expense is named alae."),
        ({"method": "kittel", "expense": "dcc"}, "Leave out --expense."),
        ({"figure": "ratio"}, "--figure needs a method"),
        ({"method": "kittel", "figure": "ratoi"}, "Did you mean ratio?"),
        ({"method": "kittel", "figure": "paid:1999"}, "Use one of: 2021, 2022, 2023, 2024."),
    ],
)
def test_bad_arguments_have_a_remedy(results, options, remedy):
    with pytest.raises(InputError) as refusal:
        text(results, **options)
    assert remedy in str(refusal.value)


def test_ranges():
    assert ranges(["2019", "Prior", "2016", "2017", "2018", "2021", "007"]) == [
        "Prior",
        "007",
        "2016–2019",
        "2021",
    ]

"""One reserve, traced from its selection down to the cells of the user's files."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import pandas as pd

from ulae_pipeline.api.one_company import results_for_company
from ulae_pipeline.api.results import Results
from ulae_pipeline.lineage.cell_list import cell_list
from ulae_pipeline.lineage.choices import choices_for
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.layout import aligned, indented, shown
from ulae_pipeline.lineage.origin import origin_of
from ulae_pipeline.lineage.overview import overview
from ulae_pipeline.lineage.segment import Segment
from ulae_pipeline.lineage.trace import trace_figure
from ulae_pipeline.lineage.trace_tables import SELECTION
from ulae_pipeline.lineage.trace_text import choice_lines, trace_lines
from ulae_pipeline.lineage.working import MethodWorking
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.result_tables import EXPENSES, Reconciliation, Reserves, SelectionWeights
from ulae_pipeline.model.table import Table
from ulae_pipeline.review.selection import SELECTED

_NO_CELLS = "There are no cells to list. Name a method that applies."


def explain(
    results: Results,
    method: str | None = None,
    *,
    company: str | None = None,
    line: str | None = None,
    expense: str | None = None,
    figure: str | None = None,
    in_full: bool = False,
) -> list[str]:
    """The lines of `ulae explain`. Without a method, it is of the selected reserve.

    Where that leaves several lines, it is a short account of each.
    """
    method = None if method == SELECTED else method
    asked, expense = expense, _expense(method, expense)
    segments = results[Segments]
    segments = segments if company is None else segments[segments.company == company]
    if len(segments) > 1 and not (method or line or figure or in_full):
        return overview(results, segments, asked and expense)
    segment = _segment(results, company, line)
    lines = [
        f"{expense.upper()} reserve of company {segment.company}, line {segment.line}, "
        f"{segment.facts['basis']}, at {segment.facts['valuation_date']}"
    ]
    if segment.results is not results:
        lines.append(
            "The study is over detail_limit, so this company's working was made again from its "
            "stored inputs. "
            + (
                "It gives the stored reserves."
                if not segment.is_older
                else "An earlier release stored it, so a method corrected since may differ."
            )
        )
    methods = [method] if method else list(_weights(segment, expense))
    if method is None:
        lines += ["", *_selection(segment, expense)]
    if figure is not None:
        _require_one(methods, expense)
    told = methods if in_full else methods[:1]
    trace = cache(lambda: segment.traced(*told))
    for name in told:
        lines += ["", *_method(segment, trace, name, figure, in_full)]
    if len(methods) > 1 and not in_full:
        lines += [
            "",
            f"For another method of the selection, name it, as in: ulae explain {methods[1]}",
        ]
    return lines


def cells_behind(
    results: Results,
    method: str | None = None,
    *,
    company: str | None = None,
    line: str | None = None,
    expense: str | None = None,
    figure: str | None = None,
) -> pd.DataFrame:
    """The table of `ulae explain --cells`: every input cell that moves the reserve or figure."""
    method = None if method == SELECTED else method
    expense, segment = _expense(method, expense), _segment(results, company, line)
    if method is None and figure is None:
        rows = _rows(segment, Reconciliation, expense)
        if not rows or math.isnan(rows[0]["selected"]):
            raise InputError([Problem(message=_selection(segment, expense)[0], remedy=_NO_CELLS)])
        asset, stored = SELECTION, {f"{SELECTION}.selected, {expense}": rows[0]["selected"]}
    else:
        asset = _require_one([method] if method else list(_weights(segment, expense)), expense)
        if obstacle := _obstacle(segment, asset):
            raise InputError([Problem(message=obstacle, remedy=_NO_CELLS)])
        working = MethodWorking(segment.results, asset, segment.number)
        asked = {each.name: working[each] for each in working.find(figure or "reserve")}
        stored = {name: value for name, value in asked.items() if not math.isnan(value)}
    trace = segment.traced(asset)
    found = ((trace.find(asset, segment.line, name), value) for name, value in stored.items())
    return cell_list(trace, [origin_of(trace, *each, segment.is_older) for each in found])


def _segment(results: Results, company: str | None, line: str | None) -> Segment:
    """With its company's working made again, if the study was too large to store it."""
    facts = results[Segments].iloc[results.find_segment(company, line)]
    if len(results[Segments]) > results.settings.detail_limit:
        results = results_for_company(results, facts.company)
    return Segment(results, facts.company, facts.line)


def _require_one(methods: list[str], expense: str) -> str:
    if len(methods) != 1:
        message = "The selected reserve is not one method's, so --figure needs a method."
        remedy = suggest("", methods or [m for m in METHODS if METHODS[m].expense == expense])
        raise InputError([Problem(message=message, remedy=remedy)])
    return methods[0]


def _expense(method: str | None, asked: str | None) -> str:
    if asked is not None and asked.lower() not in EXPENSES:
        message = f"No expense is named {asked}."
        raise InputError([Problem(message=message, remedy=suggest(asked, EXPENSES))])
    if method is None:
        return (asked or "ulae").lower()
    if method not in METHODS:
        message = f"No method is named {method}."
        raise InputError([Problem(message=message, remedy=suggest(method, METHODS))])
    expense = METHODS[method].expense
    if asked is not None and asked.lower() != expense:
        message = f"{method} reserves {expense.upper()}, not {asked.upper()}."
        raise InputError([Problem(message=message, remedy="Leave out --expense.")])
    return expense


def _rows(segment: Segment, table: type[Table], expense: str) -> list[dict[str, Any]]:
    frame = segment.results[table]
    return list(
        frame[(frame.segment == segment.number) & (frame.expense == expense)].to_dict("records")
    )


def _weights(segment: Segment, expense: str) -> dict[str, float]:
    """The heaviest first."""
    rows = sorted(_rows(segment, SelectionWeights, expense), key=lambda row: -row["weight"])
    return {row["method"]: row["weight"] for row in rows}


def _selection(segment: Segment, expense: str) -> list[str]:
    reserves = {row["method"]: row for row in _rows(segment, Reserves, expense)}
    selection = next(iter(_rows(segment, Reconciliation, expense)), None)
    if selection is None or math.isnan(selection["selected"]):
        by_reason: dict[str, list[str]] = {}
        for name, row in reserves.items():
            by_reason.setdefault(row["reason"], []).append(name)
        why = [f"{', '.join(names)}: {reason}" for reason, names in by_reason.items()]
        if selection is not None and selection["methods"]:
            return [f"There is no selected reserve. {selection['reason']}"]
        return ["There is no selected reserve, since no method applies.", *indented(why)]

    weights = _weights(segment, expense)
    lines = [f"Selected: {shown(selection['selected'])} = {selection['selection']}"]
    if len(weights) > 1:
        terms = ((name, weight, reserves[name]["reserve"]) for name, weight in weights.items())
        table = [[name, shown(w), "×", shown(r), "=", shown(w * r)] for name, w, r in terms]
        lines += indented(aligned(table))
    table_name = "selection" if expense == "ulae" else "dcc_selection"
    lines += indented(choice_lines(choices_for(segment, table_name)))
    wanted = getattr(segment.scope, table_name)
    if wanted.amount is None:
        for name in (n for n, weight in wanted.weights.items() if weight and n not in weights):
            lines.append(
                f"  {name} loses its weight, as it does not apply: {reserves[name]['reason']}"
            )
    if selection["selected_by"] != "user":
        lines.append(f"  Chosen by default. {selection['reason']}")
    elif not wanted.weights and wanted.amount is None:
        lines.append(f"  {selection['reason']}")
    return lines


def _obstacle(segment: Segment, name: str) -> str:
    """Why the method has no reserve here; empty if it has one."""
    title, stored = METHODS[name].title, segment.results.outputs[name].tables[Reserves]
    if stored.empty:
        return f"{title} ({name}) came with a later release than this year-end's run."
    outcome = stored.iloc[segment.number]
    return "" if outcome.status == "ok" else f"{title} ({name}) does not apply. {outcome.reason}"


def _method(
    segment: Segment,
    traced: Callable[[], CompanyTrace],
    name: str,
    figure: str | None,
    in_full: bool,
) -> list[str]:
    method = METHODS[name]
    about = [f"{method.description} Source: {method.source}"]
    if obstacle := _obstacle(segment, name):
        return [obstacle, *indented(about)]
    outcome = segment.results.outputs[name].tables[Reserves].iloc[segment.number]
    about += [f"Assumed: {outcome.note}"] if outcome.note else []
    about += [f"Reason given: {outcome.reason}"] if outcome.reason else []
    trace = trace_figure(segment, traced(), name, figure or "reserve")
    lines = [f"{method.title} ({name}): {shown(outcome.reserve)}"]
    lines += [*indented([] if figure else about), *trace_lines(trace, in_full)]
    if trace.formulas and trace.origins and not in_full:
        example = next((each for each, o in trace.origins.items() if o.cells), None)
        if example is not None:
            lines += [
                "",
                f"For one figure's cells: --figure {example.name}. For the reserve's: --cells.",
            ]
    return lines

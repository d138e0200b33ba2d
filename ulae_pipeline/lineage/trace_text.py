"""A trace as lines of text: formulas, figures, selections and sources."""

import json

from ulae_pipeline.lineage.choices import Choice
from ulae_pipeline.lineage.layout import aligned, grouped, indented, shown
from ulae_pipeline.lineage.origin import agree
from ulae_pipeline.lineage.origin_steps import OriginSteps
from ulae_pipeline.lineage.origin_text import brief_origins, rows_in_words
from ulae_pipeline.lineage.trace import Trace
from ulae_pipeline.lineage.working import Figure, StoredItem
from ulae_pipeline.model.formula import SUMMARY

_MOST_FORMULAS = 12
_MOST_ROWS = 12
_ROWS_AT_EACH_END = 5


def trace_lines(trace: Trace, in_full: bool) -> list[str]:
    formulas = trace.nearest_formulas(len(trace.figures) if in_full else _MOST_FORMULAS)
    parts = {
        "Formulas": _formulas(trace, formulas, in_full),
        "Figures": _tables(trace, formulas, in_full) if formulas else _without_origin(trace),
        "Selections": choice_lines(trace.choices),
        "Sources": _sources(trace, in_full),
    }
    return [x for title, part in parts.items() if part for x in ("", title, *indented(part))]


def choice_lines(choices: list[Choice]) -> list[str]:
    lines = []
    for choice in (choice for choice in choices if choice.set_at):
        where = "" if choice.set_at == choice.setting else f" as {choice.set_at}"
        why = f"Reason: {choice.reason}" if choice.reason else "No reason is given."
        lines.append(f"{choice.setting} = {_written(choice.value)}, set by the user{where}. {why}")
    defaults = (choice for choice in choices if not choice.set_at)
    for table, alike in grouped(defaults, lambda c: c.setting.rpartition(".")[0]).items():
        values = {choice.setting.rpartition(".")[2]: choice.value for choice in alike}
        unset = [key for key, value in values.items() if value in (None, [], {})]
        fixed = [f"{key} = {_written(value)}" for key, value in values.items() if key not in unset]
        said = (", ".join(fixed), f"{', '.join(unset)} not set" if unset else "")
        lines.append(
            f"By default{f', in {table}' if table else ''}: {'; '.join(filter(None, said))}"
        )
    return lines


def _written(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _formulas(trace: Trace, items: list[StoredItem], in_full: bool) -> list[str]:
    lines = []
    for item in items:
        figures = trace.figures[item]
        branches = grouped(figures, lambda f: (trace.formulas[f].names, trace.formulas[f].remarks))
        for (names, remarks), alike in branches.items():
            title = f"{item.label} [{item.name}]"
            title += f", {rows_in_words(item, alike)}" if len(branches) > 1 else ""
            why = f"  ({'; '.join(remarks)})" if remarks else ""
            if item.section == SUMMARY:
                lines.append(f"{title} = {_arithmetic(trace, alike[0], names)}{why}")
                continue
            lines.append(f"{title} = {names}{why}")
            largest = max(reversed(alike), key=lambda figure: abs(trace.working[figure]))
            for figure in alike:
                is_example = figure == largest and len(trace.formulas[figure].uses) > 1
                if in_full or is_example or not _holds(trace, figure):
                    lines.append(f"    {figure.row}: {_arithmetic(trace, figure)}")
    below = dict.fromkeys(used.item for item in items for used in trace.uses(item))
    if further := [item.name for item in below if item.kind == "formula" and item not in items]:
        lines.append(f"These have formulas too, which --figure shows: {', '.join(further)}")
    faults = (f for f in trace.formulas if f.item not in items and not _holds(trace, f))
    lines += [f"{figure.name} = {_arithmetic(trace, figure)}" for figure in faults]
    return lines


def _holds(trace: Trace, figure: Figure) -> bool:
    again, stored = trace.formulas[figure].value, trace.working[figure]
    return agree(again, stored) or shown(again) == shown(stored) == "missing"


def _arithmetic(trace: Trace, figure: Figure, *names: str) -> str:
    worked, stored = trace.formulas[figure], shown(trace.working[figure])
    if not _holds(trace, figure):
        again = " = ".join([*names, worked.numbers, shown(worked.value)])
        return f"{again}, BUT THE STORED FIGURE IS {stored}"
    return " = ".join(dict.fromkeys([*names, worked.numbers, stored]))


def _tables(trace: Trace, formulas: list[StoredItem], in_full: bool) -> list[str]:
    working, lines = trace.working, []
    reached = {each for item in formulas for each in (*trace.figures[item], *trace.uses(item))}
    # A working too deep to show whole keeps only its short tables.
    is_deep = any(figure.item not in formulas for figure in trace.formulas)
    for section, all_rows in working.rows.items():
        items = [
            item
            for item in working.items.values()
            if item.section == section != SUMMARY
            and item.style != "flag"
            and any(shown(working[each]) != "missing" for each in reached if each.item == item)
        ]
        rows = [row for row in all_rows if any(Figure(item, row) in reached for item in items)]
        if not rows or (is_deep and len(rows) > _ROWS_AT_EACH_END):
            continue
        table = [[section, *(item.item for item in items)]]
        for row in rows:
            figures = (Figure(item, row) for item in items)
            table.append([row, *(shown(working[f]) if f in reached else "" for f in figures)])
        if len(rows) > _MOST_ROWS and not in_full:
            table[1 + _ROWS_AT_EACH_END : -_ROWS_AT_EACH_END] = [["...", *[""] * len(items)]]
        lines += [*aligned(table), ""]
    return lines[:-1]


def _without_origin(trace: Trace) -> list[str]:
    """The selections and the missing data that were asked for by name."""
    asked = (figure for figures in trace.figures.values() for figure in figures)
    return [
        f"{figure.item.label} [{figure.name}] = {shown(trace.working[figure])}"
        for figure in asked
        if figure not in trace.origins
    ]


def _sources(trace: Trace, in_full: bool) -> list[str]:
    reached = (figure for figures in trace.figures.values() for figure in figures)
    origins = {figure: trace.origins[figure] for figure in reached if figure in trace.origins}
    if in_full or not trace.formulas:
        return OriginSteps(trace.of_company, in_full).lines(origins)
    return brief_origins(trace.of_company, origins)

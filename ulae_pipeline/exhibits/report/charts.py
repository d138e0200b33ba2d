"""A line's charts. Each is left out where the data has nothing to draw."""

from collections.abc import Iterator
from math import isnan
from typing import NamedTuple

from markupsafe import Markup

from ulae_pipeline.exhibits.content import evidence, reporting
from ulae_pipeline.exhibits.content.company import Company, Line, method_title
from ulae_pipeline.exhibits.content.listing import EXPENSE_TITLES
from ulae_pipeline.exhibits.report import svg
from ulae_pipeline.exhibits.report.svg import Bar, Series
from ulae_pipeline.model.derived_tables import LossActivityComponents
from ulae_pipeline.model.reporting_tables import FuturePayments
from ulae_pipeline.model.result_tables import Working, WorkingItems

_MOST_SERIES = 5
_COMPONENTS = {
    "current_reported_loss": "Current year reported",
    "current_paid_dcc": "Current year DCC",
    "prior_reported_loss": "Prior years reported",
    "prior_paid_loss": "Prior years paid",
    "prior_paid_dcc": "Prior years DCC",
}
Ratios = dict[int, dict[str, dict[int, float]]]  # by segment, method and year


class Chart(NamedTuple):
    title: str
    drawing: Markup
    note: str = ""


def methods_chart(company: Company, expense: str, lines: list[Line]) -> Chart | None:
    """The methods against the selected and carried reserves, summed over the lines."""
    by_method: dict[str, list[float]] = {}
    for line in lines:
        for row in company.estimates(line, expense):
            by_method.setdefault(row["method"], []).append(row["reserve"])
    weights = company.weights(lines[0], expense) if len(lines) == 1 else {}
    weighted = {method for line in lines for method in company.weights(line, expense)}
    bars = [
        Bar(
            method_title(method)
            + (f" ({100 * weights[method]:.3g}%)" if method in weights else ""),
            sum(reserves),
            company.amount(sum(reserves)),
            "weighted" if method in weighted else "bar",
        )
        for method, reserves in by_method.items()
        if len(reserves) == len(lines)
    ]
    if not bars:
        return None
    outcomes = company.outcomes(expense)
    rules = [
        Bar(name.capitalize(), total, company.amount(total), name)
        for name in ("selected", "carried")
        if not isnan(total := sum(outcomes[line][name] for line in lines))
    ]
    title = f"{EXPENSE_TITLES[expense]} by method" + ", all lines reserved" * (len(lines) > 1)
    note = "Darker bars have weight in the selection." * bool(weighted)
    if partial := [method_title(m) for m, found in by_method.items() if len(found) < len(lines)]:
        note += f" Shown by line only, since not every line has them: {'; '.join(partial)}."
    return Chart(title, svg.bar_chart(title, bars, rules), note)


def yearly_ratios(company: Company) -> Ratios:
    """Each method's ratio by calendar year, where it has one that is a share of loss."""
    items = company.results[WorkingItems]
    shares = items[(items["item"] == "year_ratio") & (items["style"] == "ratio")]
    figures = company.frame(Working)
    figures = figures[(figures["item"] == "year_ratio") & figures.method.isin(shares.method)]
    found: Ratios = {}
    columns = (figures[name].tolist() for name in ("segment", "method", "row", "value"))
    for segment, method, year, ratio in zip(*columns, strict=True):
        if not isnan(ratio):
            found.setdefault(segment, {}).setdefault(method, {})[int(year)] = ratio
    return found


def evidence_charts(company: Company, line: Line, ratios: Ratios) -> Iterator[Chart]:
    if series := _distinct(ratios.get(line.segment, {}), list(company.weights(line, "ulae"))):
        title = "ULAE ratio by calendar year"
        note = "Paid ULAE over each method's own measure of work."
        yield Chart(title, svg.line_chart(title, series), note)
    if series := _activity(company, line):
        title = "Loss activity by calendar year"
        yield Chart(title, svg.column_chart(title, series), "Before any shock losses are removed.")
    errors = evidence.hindsight_errors(company, line, "ulae")
    if series := _distinct(errors, ["selected", "carried", *company.weights(line, "ulae")], most=4):
        title = "Hindsight: how far too high, by year-end"
        yield Chart(title, svg.line_chart(title, series), evidence.ALLOCATION_NOTE)
    if payments := company.of(FuturePayments, line):
        title = "Run-off: future ULAE payments"
        series = {"Payments": {row["calendar_year"]: row["payments"] for row in payments}}
        yield Chart(
            title, svg.column_chart(title, series), reporting.payment_notes(line, payments)[0]
        )


def sensitivity_chart(company: Company, line: Line) -> Chart | None:
    listing = evidence.sensitivity(company, line)
    bars = [
        Bar(label, change, "+" * (change > 0) + company.amount(change))
        for label, _, change, _ in listing.rows
        if not isnan(change)
    ]
    note = "The change in the reserve when one assumption is moved."
    if unknown := [label for label, _, change, _ in listing.rows if isnan(change)]:
        note += f" Not computed: {'; '.join(unknown)}."
    return Chart(listing.title, svg.bar_chart(listing.title, bars), note) if bars else None


def _distinct(by_method: Series, leading: list[str], most: int = _MOST_SERIES) -> Series:
    """The leading series, then those that repeat no other, up to what a chart can show."""
    kept: dict[str, object] = {}
    for method in dict.fromkeys([*(m for m in leading if m in by_method), *by_method]):
        if len(kept) < most and (method in leading or by_method[method] not in kept.values()):
            kept[method] = by_method[method]
    return {method_title(method): by_method[method] for method in kept}


def _activity(company: Company, line: Line) -> Series:
    rows = [r for r in company.of(LossActivityComponents, line) if not isnan(r["activity"])]
    return {
        label: {row["calendar_year"]: row[name] for row in rows}
        for name, label in _COMPONENTS.items()
        if any(abs(row.get(name, 0.0)) > 0 for row in rows)
    }

"""Brian's method: a cost per transaction, on the transactions still to come."""

from typing import Literal, get_args

import numpy as np
from pydantic import Field

from ulae_pipeline.derive.arrays import any_in_row, first, known, only
from ulae_pipeline.derive.future_claims import HORIZON
from ulae_pipeline.methods.core import counts
from ulae_pipeline.methods.core.counts import CountSheet, UnitCostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative

Transaction = Literal["single_payment", "new", "reopening", "closing", "pending"]
TYPES: tuple[Transaction, ...] = get_args(Transaction)

# A single-payment claim is one transaction, so it is not also a new claim and a closing.
_FROM_COUNTS = {
    "single_payment": "single_payment_claims",
    "new": "reported_claims - single_payment_claims",
    "reopening": "reopened_claims",
    "closing": "closed_claims + reopened_claims - single_payment_claims",
    "pending": "open_claims",
}
_OPTIONAL = {"single_payment_claims": "reported_claims", "reopened_claims": "closed_claims"}


class BrianOptions(UnitCostOptions):
    relative_costs: dict[Transaction, NonNegative] = Field(default_factory=dict)
    """The cost of each type of transaction against the others. Default: 1."""
    future: dict[Transaction, list[NonNegative]] = Field(default_factory=dict)
    """Transactions by type and future year, instead of projected. A type left out has none."""


def compute(sheet: Sheet, options: PerSegment[BrianOptions]) -> None:
    supplied = {kind: _supplied(options, kind) for kind in TYPES}
    supplied_years = np.any([known(cells) for cells in supplied.values()], axis=0)
    is_supplied = supplied_years.any(axis=1)
    work, summary = CountSheet(sheet, supplied_years), sheet.summary
    history = work.history
    sheet.require(work.is_projected | is_supplied, counts.NEEDS_PROJECTION)
    sheet.note(is_supplied, "Future transactions are as selected; a type left out has none.")
    sheet.splits_by_accident_year = ~is_supplied
    for kind in TYPES:
        summary.input(
            f"per_{kind}",
            f"Relative cost: {_label(kind).lower()}",
            _relative_cost(options, kind),
            "{method}.relative_costs",
            "number",
        )
    for name in _OPTIONAL:
        given = history.calendar[name]
        is_kept = any_in_row(known(given))
        history.data(
            name,
            _label(name),
            first(given, only(~is_kept[:, None], 0.0)),
            f"calendar_years.{name}",
            "count",
        )
        sheet.note(~is_kept, f"With no {name}, their cost falls on the other transactions.")

    weighted = " + ".join(f"per_{kind} * {kind}" for kind in TYPES)
    for kind in TYPES:
        history.years.formula(kind, _label(kind), _FROM_COUNTS[kind], "count")
    history.years.formula("work", "Weighted transactions", weighted, "count")
    work.select_unit_cost(options)

    for name, of in _OPTIONAL.items():
        rate = f"first(total(years.{name}, years.used) / total(years.{of}, years.used), 0)"
        summary.formula(
            f"{name}_rate", f"{_label(name)} per claim {of.partition('_')[0]}", rate, "ratio"
        )
        for section in (work.future, work.origins):
            section.formula(name, _label(name), f"{name}_rate * {of}", "count")
    for kind in TYPES:
        projected = _FROM_COUNTS[kind]
        work.origins.formula(kind, _label(kind), projected, "count")
        if is_supplied.any():
            chosen = first(supplied[kind], only(supplied_years, 0.0))
            work.future.input(
                f"selected_{kind}",
                f"Selected: {_label(kind).lower()}",
                chosen,
                "{method}.future",
                "count",
            )
            projected = f"first(selected_{kind}, {projected})"
        work.future.formula(kind, _label(kind), projected, "count")
    for section in (work.future, work.origins):
        section.formula("work", "Weighted transactions", weighted, "count")
    work.add_reserve()


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _supplied(options: PerSegment[BrianOptions], kind: Transaction) -> Floats:
    return options.lists(lambda o: o.future.get(kind, []), HORIZON)


def _relative_cost(options: PerSegment[BrianOptions], kind: Transaction) -> Floats:
    return options.numbers(lambda o: o.relative_costs.get(kind, 1.0))


BRIAN = Method(
    name="brian",
    title="Brian",
    description="ULAE per transaction, trended, times the single payments, new claims, "
    "reopenings, closings and pending claims still to come.",
    source="Brian (1967), as presented by Zubulake (1984).",
    inputs=counts.INPUTS,
    options=BrianOptions,
    compute=compute,
)

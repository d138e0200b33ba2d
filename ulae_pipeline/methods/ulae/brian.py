"""A cost for each claim transaction, times the transactions still to come.

A claim department's work follows the number of things that it does, and not the size of the claims.
Brian counts five types of transaction: single payments, new claims, reopenings, closings, and
claims pending at the year's end. Each type has a relative cost, which is 1 unless you set it.

    work      = sum over the five types of (relative cost x number of transactions)
    unit cost = paid ULAE, trended to the valuation year / work
    reserve   = sum over future years of (work x unit cost x (1 + trend) ^ years ahead)

**It needs** paid ULAE by calendar year, and reported and open (or closed) claims by accident year
at two or more year-ends. You may give the transactions to come yourself, in `future`.

**Use it** when cost follows the number of claims, and especially when you know what one type of
transaction costs against another.

**Distrust it** when old claims cost more each than new ones. The claims that are left are the old
ones, so the reserve is then too low.

Single payments and reopenings count only where the calendar table has them. They are projected at
their past rates for each claim reported and each claim closed. A claim that is settled by a single
payment is one transaction, so it is not also a new claim and a closing. A reopened claim has to be
closed again, so it also adds a closing.

**Example.** In 2025 there were 100 new claims, 100 closings and 50 claims pending, so a transaction
cost 2,500 / 250 = 10. If the latest years run off as 2023 did, 2026 has 20 new claims, 60 closings
and 10 pending, and 2027 has the last 10 closings. With a trend of 10%, the reserve is 90 x 11 + 10
x 12.10.

>>> example("brian", {"methods": {"brian": {"trend": 0.1}}}, claims='''
...     accident_year  valuation_year  reported_claims  open_claims
...     2023           2023            80               40
...     2023           2024            100              10
...     2023           2025            100              0
...     2024           2024            80               40
...     2024           2025            100              10
...     2025           2025            80               40
... ''', ledger='''
...     calendar_year  paid_ulae
...     2025           2500
... ''')
1111.0
"""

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
    """Prices a weighted transaction, and applies the price to the transactions still to come."""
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

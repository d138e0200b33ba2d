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

from typing import Literal

from pydantic import Field

from ulae_pipeline.methods.core.history import UnitCostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import counts
from ulae_pipeline.methods.data.counts import CLOSED, OPEN, REPORTED
from ulae_pipeline.methods.data.years import YEARS_AHEAD
from ulae_pipeline.methods.ulae.johnson import trend_ulae
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative

Transaction = Literal["single_payment", "new", "reopening", "closing", "pending"]

# A single-payment claim is one transaction, so it is not also a new claim and a closing.
_TRANSACTIONS: dict[Transaction, str] = {
    "single_payment": "single_payment_claims",
    "new": "reported_claims - single_payment_claims",
    "reopening": "reopened_claims",
    "closing": "closed_claims + reopened_claims - single_payment_claims",
    "pending": "open_claims",
}
_WORK = " + ".join(f"per_{kind} * {kind}" for kind in _TRANSACTIONS)


class BrianOptions(UnitCostOptions):
    relative_costs: dict[Transaction, NonNegative] = Field(default_factory=dict)
    """The cost of each type of transaction against the others. Default: 1."""
    future: dict[Transaction, list[NonNegative]] = Field(default_factory=dict)
    """Transactions by type and future year, instead of projected. A type left out has none."""


def compute(sheet: Sheet, options: PerSegment[BrianOptions]) -> None:
    summary, supplied = sheet.summary, counts.SuppliedTransactions(sheet, _TRANSACTIONS)
    history, future, years = counts.count_tables(sheet, supplied.years)
    for rows in (history, future, years):
        rows.take(reported_claims=REPORTED, closed_claims=CLOSED, open_claims=OPEN)
    history.take(single_payment_claims=counts.SINGLE_PAYMENTS, reopened_claims=counts.REOPENED)

    # The work done, and the cost of a unit of it
    for kind in _TRANSACTIONS:
        cost = _relative_cost(options, kind)
        label = f"Relative cost: {_label(kind).lower()}"
        summary.input(f"per_{kind}", label, cost, "{method}.relative_costs", "number")
    for kind, number in _TRANSACTIONS.items():
        history.formula(kind, _label(kind), number, "count")
    history.formula("work", "Weighted transactions", _WORK, "count")
    trend_ulae(history)
    history.select_cost(options, expense="trended_ulae", work="work")

    # The work to come, with single payments and reopenings at their past rates
    for name, per in (("single_payment_claims", "reported"), ("reopened_claims", "closed")):
        rate = f"first(total(years.{name}, years.used) / total(years.{per}_claims, years.used), 0)"
        summary.formula(f"{name}_rate", f"{_label(name)} per claim {per}", rate, "ratio")
        for rows in (future, years):
            rows.formula(name, _label(name), f"{name}_rate * {per}_claims", "count")
    for kind, number in _TRANSACTIONS.items():
        years.formula(kind, _label(kind), number, "count")
        future.take(**{f"selected_{kind}": supplied.of_type(kind)})
        future.formula(kind, _label(kind), f"first(selected_{kind}, {number})", "count")
    for rows in (future, years):
        rows.formula("work", "Weighted transactions", _WORK, "count")

    future.take(years_ahead=YEARS_AHEAD)
    future.formula("payments", "ULAE to be paid", "work * ratio * (1 + trend) ** years_ahead")
    summary.formula("reserve", "Reserve", "total(future.payments)")
    summary.formula("future_work", "Work to come", "total(accident_years.work)", "count")
    years.formula("reserve", "Reserve", "summary.reserve * work / future_work")


def _relative_cost(options: PerSegment[BrianOptions], kind: Transaction) -> Floats:
    return options.numbers(lambda o: o.relative_costs.get(kind, 1.0))


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


BRIAN = Method(
    name="brian",
    title="Brian",
    description="ULAE per transaction, trended, times the single payments, new claims, "
    "reopenings, closings and pending claims still to come.",
    source="Brian (1967), as presented by Zubulake (1984).",
    inputs=("calendar_years", "future_claims"),
    options=BrianOptions,
    compute=compute,
)

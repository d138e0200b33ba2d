"""A cost for each weighted claim, times the weighted claims still to be handled.

A claim costs something in every year that it stays open, and more in the year that it is reported.
Johnson's method measures a year's work by weighting the two counts, and lets its cost grow by a
yearly trend:

    work      = 2 x claims reported + claims open at the year's end
    unit cost = paid ULAE, trended to the valuation year / work
    reserve   = sum over future years of (work x unit cost x (1 + trend) ^ years ahead)

**It needs** paid ULAE by calendar year, and reported and open (or closed) claims by accident year
at two or more year-ends.

**Use it** when claims stay open for years, and their cost follows their number and not their size.

**Distrust it** when old claims cost more each than new ones. The claims that are left are the old
ones, so the reserve is then too low.

Sources differ on the weights, and on when open claims are counted. `weights` gives the effort of a
claim reported, open and closed, and is 2, 1 and 0 unless you set it. `open_at` can count open
claims at the start of the year, or as the average of its start and its end.

**Example.** In 2025, 100 claims were reported and 50 were open at the end, so the unit cost is
2,500 / (2 x 100 + 50) = 10. If the latest years run off as 2023 did, 20 claims are reported in 2026
and 10 are open at its end. Those close in 2027, which carries no weight. With a trend of 10%, the
reserve is (2 x 20 + 10) x 11.

>>> example("johnson", {"methods": {"johnson": {"trend": 0.1}}}, claims='''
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
550.0
"""

from typing import Literal

from pydantic import Field

from ulae_pipeline.methods.core.history import History, UnitCostOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.counts import (
    CLOSED,
    FITTED_TREND,
    OPEN,
    REPORTED,
    SELECTED_TREND,
    count_tables,
)
from ulae_pipeline.methods.data.years import YEARS_AGO, YEARS_AHEAD
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import NonNegative

_SHARE_AT_START = {"start": 1.0, "average": 0.5, "end": 0.0}


class JohnsonOptions(UnitCostOptions):
    weights: list[NonNegative] = Field(default=[2.0, 1.0, 0.0], min_length=3, max_length=3)
    """The effort of a claim reported, open and closed."""
    open_at: Literal["start", "average", "end"] = "end"
    """When in the year open claims are counted."""


def compute(sheet: Sheet, options: PerSegment[JohnsonOptions]) -> None:
    summary, weights = sheet.summary, options.lists(lambda o: o.weights, 3).T
    for kind, weight in zip(("reported", "open", "closed"), weights, strict=True):
        label = f"Weight on a claim {kind}"
        summary.input(f"per_{kind}", label, weight, "{method}.weights", "number")
    at_start = options.numbers(lambda o: _SHARE_AT_START[o.open_at])
    summary.input(
        "at_start", "Share of open claims counted at the start", at_start, "{method}.open_at"
    )

    history, future, years = count_tables(sheet)
    counted_open = "open_claims + at_start * (closed_claims - reported_claims)"
    work = "per_reported * reported_claims + per_open * counted_open + per_closed * closed_claims"
    for rows in (history, future, years):
        rows.take(reported_claims=REPORTED, closed_claims=CLOSED, open_claims=OPEN)
        rows.formula("counted_open", "Open, as counted", counted_open, "count")
        rows.formula("work", "Weighted claims", work, "count")

    trend_ulae(history)
    history.select_cost(options, expense="trended_ulae", work="work")

    future.take(years_ahead=YEARS_AHEAD)
    future.formula("payments", "ULAE to be paid", "work * ratio * (1 + trend) ** years_ahead")
    summary.formula("reserve", "Reserve", "total(future.payments)")
    summary.formula("future_work", "Work to come", "total(accident_years.work)", "count")
    years.formula("reserve", "Reserve", "summary.reserve * work / future_work")


def trend_ulae(history: History) -> None:
    """Each year's ULAE at the valuation year's prices. The other count methods use it too."""
    summary = history.sheet.summary
    summary.take(fitted_trend=FITTED_TREND, selected_trend=SELECTED_TREND)
    summary.formula("trend", "Cost trend used", "first(selected_trend, fitted_trend, 0)", "ratio")
    history.take(years_ago=YEARS_AGO)
    label = f"ULAE at {history.book.as_of} prices"
    history.formula("trended_ulae", label, "paid_ulae * (1 + trend) ** years_ago")


JOHNSON = Method(
    name="johnson",
    title="Johnson",
    description="A trended cost per weighted claim, times the weighted claims still to be handled.",
    source="Johnson (1989).",
    inputs=("calendar_years", "future_claims"),
    options=JohnsonOptions,
    compute=compute,
)

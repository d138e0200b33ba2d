"""How the ULAE ratios have behaved, and how much data they rest on."""

import numpy as np

from ulae_pipeline.derive.arrays import amount, divide, first, known, only
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.model.derived_tables import ClaimCostFlows
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.review.diagnostics.reading import Diagnostic
from ulae_pipeline.review.diagnostics.series import Trend, trend

_YEARS = 6
_MATERIAL_TREND = 0.02
_MATERIAL_SCATTER = 0.15
_FEWEST_YEARS = 3
_FEWEST_CLAIMS = 50


def ratio_readings(basis: LossBasis) -> list[Diagnostic]:
    book, paid = basis.book, basis.paid
    paid_ulae = basis.calendar["paid_ulae"]
    opening = book.scopes.numbers(lambda s: s.opening_share)[:, None]
    reported = book.by_calendar_year(ClaimCostFlows)["ultimate_reported"]
    on_paid, on_mean, on_basis = (
        trend(divide(paid_ulae, work), _YEARS)
        for work in (
            paid,
            (paid + first(basis.incurred, basis.reported)) / 2,
            opening * reported + (1 - opening) * paid,
        )
    )
    return [
        _drift("ratio_trend", "paid_to_paid", on_paid),
        _drift("kittel_ratio_trend", "kittel", on_mean),
        _drift("conger_nolibos_ratio_trend", "conger_nolibos", on_basis),
        _scatter(first(on_basis.scatter, on_paid.scatter)),
        _thin_data(first(paid_ulae, basis.calendar["company_paid_ulae"])),
        _few_claims(basis.calendar["open_claims"][:, -1]),
    ]


def _drift(name: str, method: str, line: Trend) -> Diagnostic:
    return Diagnostic(
        name,
        line.rate,
        line.is_clear & (np.abs(line.rate) > _MATERIAL_TREND),
        lambda s: f"The {method} ratio changed by {line.rate[s]:+.1%} a year lately.",
        lambda s: f"If that goes on, its average makes {method} {_side(line.rate[s])}.",
        f"three years of the {method} ratio",
    )


def _side(rate: float) -> str:
    return "low" if rate > 0 else "high"


def _scatter(scatter: Floats) -> Diagnostic:
    return Diagnostic(
        "ratio_scatter",
        scatter,
        scatter > _MATERIAL_SCATTER,
        lambda s: f"A year's ULAE ratio strays about {scatter[s]:.0%} from its trend.",
        lambda _: "A short average may be high or low in every ratio method; average more years.",
        "three years of paid_ulae and paid_loss",
    )


def _thin_data(paid_ulae: Floats) -> Diagnostic:
    years = known(paid_ulae).sum(axis=1).astype(np.float64)
    return Diagnostic(
        "thin_data",
        years,
        years < _FEWEST_YEARS,
        lambda s: f"Paid ULAE is known for {years[s]:.0f} calendar year{'s' * int(years[s] != 1)}.",
        lambda _: "One odd year moves every method the same way, up or down, and would not show.",
        "paid_ulae",
    )


def _few_claims(open_claims: Floats) -> Diagnostic:
    return Diagnostic(
        "few_claims",
        only(open_claims >= 0, open_claims),
        (open_claims >= 0) & (open_claims < _FEWEST_CLAIMS),
        lambda s: f"Claims open: {amount(open_claims[s])}.",
        lambda _: "A few long claims can put the outcome far from every method, either way.",
        "open_claims",
    )

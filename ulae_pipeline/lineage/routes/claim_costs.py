"""Conger and Nolibos' R and C, by the routes that `claim_cost_sources` names."""

from collections.abc import Callable

from ulae_pipeline.derive.claim_costs import (
    FROM_COUNTS,
    FROM_INCURRED,
    FROM_PAYMENTS,
    MEASURED,
    SUPPLIED,
)
from ulae_pipeline.lineage.origin import MISSING, ZERO, Origin, among, total
from ulae_pipeline.lineage.routes.files import claim_files
from ulae_pipeline.lineage.routes.flows import calendar
from ulae_pipeline.lineage.routes.losses import (
    loss_flow,
    paid_since_start,
    ultimate,
    unpaid,
    unpaid_total,
    years_since_start,
)
from ulae_pipeline.lineage.routes.patterns import ONE, share_to_date
from ulae_pipeline.lineage.routes.segment import Segment, remembered
from ulae_pipeline.lineage.routes.triangles import diagonal, triangle, years_valued
from ulae_pipeline.model.claim_tables import MeasuredCosts, MeasuredRemaining
from ulae_pipeline.model.derived_tables import (
    ClaimCostFlows,
    ClaimCostSources,
    ClaimCostsRemaining,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.keys import PRIOR, UNASSIGNED

_Routes = dict[str, Callable[[], Origin]]


@remembered
def claim_cost_flow(segment: Segment, name: str, year: int) -> Origin:
    """`ultimate_reported` or `ultimate_closed` in a calendar year."""
    kind = name.removeprefix("ultimate_")

    def incurred() -> Origin:
        return loss_flow(segment, "incurred", year)

    def less_pure_ibnr() -> Origin:
        before = calendar(segment, "pure_ibnr", year - 1)
        if not before and not loss_flow(segment, "paid", year - 1):
            before = ZERO
        return incurred() - calendar(segment, "pure_ibnr", year) + before

    routes: _Routes = {
        SUPPLIED: lambda: calendar(segment, name, year),
        MEASURED: lambda: measured(segment, name, segment.stored(MeasuredCosts, name, year)),
        "equal to incurred loss": incurred,
        "incurred loss less the change in pure IBNR": less_pure_ibnr,
        FROM_COUNTS: lambda: _by_counts(segment, f"{kind}_claims_in_year", year),
        FROM_INCURRED: incurred,
        "taken as paid loss plus": lambda: loss_flow(segment, "reported", year),
        FROM_PAYMENTS: lambda: loss_flow(segment, "paid", year),
    }
    return segment.check(ClaimCostFlows, name, (year,), lambda: _taken(segment, kind, routes))


@remembered
def claim_cost_remaining(segment: Segment, name: str, year: int) -> Origin:
    """`unreported` or `unclosed` for an accident year."""

    def implied() -> Origin:
        return _spread(segment, _since_inception(segment, "reported"), year, "ibnr", "unpaid")

    def supplied_unclosed() -> Origin:
        whole = calendar(segment, "ultimate_unclosed", segment.as_of)
        return _spread(segment, whole or _since_inception(segment, "closed"), year, "unpaid")

    def measured_unclosed() -> Origin:
        whole = measured(segment, name, segment.stored(MeasuredRemaining, name))
        return _spread(segment, whole, year, "unpaid")

    def unclosed_by_counts() -> Origin:
        claims = diagonal(segment, "open_claims", year)
        still_open = claims if claims.value == 0 else claims * _average_cost(segment, year)
        return _unreported_by_counts(segment, year) + still_open

    unreported: _Routes = {
        "ultimate less": implied,
        "at most ultimate less": implied,
        "nothing": lambda: ZERO.because("", "claims_made"),
        "pure IBNR": lambda: unpaid(segment, "pure_ibnr", year),
        FROM_COUNTS: lambda: _unreported_by_counts(segment, year),
        "taken as all IBNR": lambda: unpaid(segment, "pure_ibnr", year),
    }
    unclosed: _Routes = {
        f"{SUPPLIED}, with unpaid loss": lambda: unpaid(segment, "unpaid", year),
        SUPPLIED: supplied_unclosed,
        MEASURED: measured_unclosed,
        FROM_COUNTS: unclosed_by_counts,
        FROM_PAYMENTS: lambda: unpaid(segment, "unpaid", year),
    }
    kind, routes = ("closed", unclosed) if name == "unclosed" else (name, unreported)
    return segment.check(ClaimCostsRemaining, name, (year,), lambda: _taken(segment, kind, routes))


def measured(segment: Segment, name: str, value: float) -> Origin:
    """A figure taken from the claims. Those for costs still developing also share out IBNR."""
    uses = list(claim_files(segment.company, segment.line))
    if name in ("ultimate_reported", "excess_reported", "unclosed") or "excess_of" in name:
        uses += [unpaid_total(segment, held) for held in ("ibnr", "pure_ibnr", "unpaid")]
    return among(value, uses, MEASURED)


def _taken(segment: Segment, kind: str, routes: _Routes) -> Origin:
    """The route whose words the stored source begins with."""
    source = str(segment.fact(ClaimCostSources, f"{kind}_source"))
    taken = (route() for words, route in routes.items() if source.startswith(words))
    found = next(taken, MISSING)
    return found if found.how == source else found.because(source)


@remembered
def _average_cost(segment: Segment, year: int) -> Origin:
    valued = years_valued(segment, segment.as_of)
    found = MISSING
    if year in valued:
        share = share_to_date(segment, "reported_claims", year)
        found = ultimate(segment, year) / (diagonal(segment, "reported_claims", year) / share)
    if not any(PRIOR < each <= year for each in valued):
        # Prior, and years no longer listed, take the cost of the next year that has one.
        for later in (each for each in valued if each > year):
            found = found or _average_cost(segment, later)
        return found
    return found.named(f"average ultimate cost of a claim of {year}")


def _by_counts(segment: Segment, name: str, valuation: int) -> Origin:
    counts = {y: triangle(segment, name, y, valuation) for y in years_valued(segment, valuation)}
    return total(
        claims if claims.value == 0 else claims * _average_cost(segment, year)
        for year, claims in counts.items()
    )


def _unreported_by_counts(segment: Segment, year: int) -> Origin:
    if year in (UNASSIGNED, PRIOR):
        return ZERO
    if diagonal(segment, "reported_claims", year).value == 0:
        found = unpaid(segment, "ibnr", year)
    else:
        found = ultimate(segment, year) * (ONE - share_to_date(segment, "reported_claims", year))
    owed = unpaid(segment, "unpaid", year)
    cap = owed if owed.value >= 0 else ZERO
    return cap.because("at most what is unpaid") if cap.value < found.value else found


@remembered
def _since_inception(segment: Segment, kind: str) -> Origin:
    if kind == "closed" and not segment.fact(UnpaidTotals, "from_inception"):
        return MISSING
    done = total(calendar(segment, f"ultimate_{kind}", y) for y in years_since_start(segment))
    found = paid_since_start(segment) + unpaid_total(segment, "unpaid") - done
    return found.named(f"not yet {kind}, in total", f"paid plus unpaid, less ultimate_{kind}")


def _spread(segment: Segment, whole: Origin, year: int, *bases: str) -> Origin:
    years = [each for (each,) in segment.rows(UnpaidLosses)]
    for base in bases if len(years) > 1 else ():
        if share := unpaid(segment, base, year) / unpaid_total(segment, base):
            return (whole * share).because(f"spread as {base} is")
    return whole if year == years[-1] else ZERO

"""A calendar year's loss, DCC and count figures: supplied, or taken from the triangles."""

from collections.abc import Callable

from ulae_pipeline.lineage.origin import MISSING, Origin
from ulae_pipeline.lineage.routes.files import calendar_cell
from ulae_pipeline.lineage.routes.segment import Segment, remembered
from ulae_pipeline.lineage.routes.triangles import dcc_reserve, over_accident_years, years_valued
from ulae_pipeline.model.derived_tables import CalendarYears, Triangles
from ulae_pipeline.model.measures import CUMULATIVE, Balances, CalendarMeasures

_LOSS_STEMS = ("paid", "reported", "incurred", "case", "ibnr")
# Each flow, the one that it builds on, and the balance whose change it adds.
_ROLLED_FORWARD = {"reported": ("paid", "case"), "incurred": ("reported", "ibnr")}


@remembered
def calendar(segment: Segment, name: str, year: int) -> Origin:
    """A column of `calendar_years`, other than paid ULAE."""
    is_folded = segment.fact(CalendarYears, "loss_includes_dcc", year)
    is_loss = name in (f"{stem}_loss" for stem in _LOSS_STEMS)
    read = f"{name}_and_dcc" if is_folded and is_loss else name
    return segment.check(CalendarYears, name, (year,), lambda: flow(segment, read, year))


def supplied(segment: Segment, name: str, year: int) -> Origin:
    return calendar_cell(segment.company, segment.line, name, year).because("as supplied")


@remembered
def flow(segment: Segment, name: str, year: int) -> Origin:
    """The measure before loss and DCC, known only together, are shown as loss."""
    if given := supplied(segment, name, year):
        return given
    stem, _, kind = name.partition("_")
    if kind == "loss_and_dcc":
        apart = flow(segment, f"{stem}_loss", year) + _of_kind(segment, stem, "dcc", year)
        return apart.because(f"{stem}_loss + {stem}_dcc") or _joint(segment, stem, year)
    if stem in _ROLLED_FORWARD and kind in ("loss", "dcc"):
        return _roll_forward(segment, name, year, lambda s, y: _of_kind(segment, s, kind, y))
    found = _from_triangles(segment, name, year)
    if name == "closed_claims" and not found:
        change = _change(segment, year, lambda y: flow(segment, "open_claims", y))
        found = flow(segment, "reported_claims", year) - change
        return found.because("claims reported less the change in open_claims")
    return found


def _from_triangles(segment: Segment, name: str, year: int) -> Origin:
    if name in CUMULATIVE:
        return over_accident_years(segment, f"{name}_in_year", year)
    is_balance = name in Balances.dtypes_by_column()
    return over_accident_years(segment, name, year) if is_balance else MISSING


def _of_kind(segment: Segment, stem: str, kind: str, year: int) -> Origin:
    if kind == "dcc" and stem in ("case", "ibnr"):
        return dcc_reserve(segment, stem, lambda name: flow(segment, name, year))
    return flow(segment, f"{stem}_{kind}", year)


def _joint(segment: Segment, stem: str, year: int) -> Origin:
    name = f"{stem}_loss_and_dcc"
    if given := supplied(segment, name, year):
        return given
    if stem in _ROLLED_FORWARD:
        return _roll_forward(segment, name, year, lambda s, y: _joint(segment, s, y))
    return _from_triangles(segment, name, year)


def _roll_forward(
    segment: Segment, name: str, year: int, figure: Callable[[str, int], Origin]
) -> Origin:
    stem, _, kind = name.partition("_")
    before, balance = _ROLLED_FORWARD[stem]
    change = _change(segment, year, lambda y: figure(balance, y).named(f"{balance}_{kind} at {y}"))
    found = figure(before, year).named(f"{before}_{kind} in {year}") + change
    return found.because(f"{before} plus the change in {balance.replace('ibnr', 'IBNR')} reserves")


def _change(segment: Segment, year: int, balance: Callable[[int], Origin]) -> Origin:
    def any_row(fact: str) -> bool:
        years = years_valued(segment, year)
        return any(segment.fact(Triangles, fact, each, year) for each in years)

    if any_row("restated"):
        return MISSING
    declared = segment.scope.from_inception
    if year == _first_year(segment) and (any_row("opens_book") if declared is None else declared):
        return balance(year)
    return balance(year) - balance(year - 1)


@remembered
def _first_year(segment: Segment) -> int:
    """The first with a valuation or a supplied figure."""
    for year in range(segment.facts["first_year"], segment.as_of):
        names = CalendarMeasures.dtypes_by_column()
        if years_valued(segment, year) or any(supplied(segment, name, year) for name in names):
            return year
    return segment.as_of

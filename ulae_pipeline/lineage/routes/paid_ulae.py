"""A line's paid ULAE, by the route that `calendar_years.paid_ulae_source` names."""

from collections.abc import Callable, Iterable

from ulae_pipeline.derive.calendar.company_ulae import WHOLE
from ulae_pipeline.derive.calendar.flows import STATEMENT_ROUNDING
from ulae_pipeline.lineage.origin import MISSING, ZERO, Origin, chosen, computed, total
from ulae_pipeline.lineage.routes.files import calendar_cell, canonical_rows
from ulae_pipeline.lineage.routes.flows import flow
from ulae_pipeline.lineage.routes.segment import Segment, remembered
from ulae_pipeline.lineage.routes.statements import (
    company_losses_paid,
    company_ulae_paid,
    summary_paid,
)
from ulae_pipeline.lineage.routes.triangles import over_accident_years
from ulae_pipeline.model.derived_tables import CalendarYears, CategoryPayments
from ulae_pipeline.model.extract_tables import CalendarRows
from ulae_pipeline.model.keys import ALL

_LEDGER, _DIFFERENCED, _EXHIBITS = "ledger", "accident years", "statement exhibits"
_HALF_A_YEAR_IN_DAYS = 365.25 / 2


@remembered
def paid_ulae(segment: Segment, year: int) -> Origin:
    return segment.check(CalendarYears, "paid_ulae", (year,), lambda: _route(segment, year))


@remembered
def company_paid_ulae(segment: Segment, year: int) -> Origin:
    """The company's figure, where its ratio serves the line."""
    return segment.check(
        CalendarYears, "company_paid_ulae", (year,), lambda: _for_these_lines(segment, year)
    )


def category_paid(segment: Segment, category: str, year: int) -> Origin:
    def route() -> Origin:
        own = calendar_cell(segment.company, segment.line, "paid_ulae", year, category)
        whole = calendar_cell(segment.company, ALL, "paid_ulae", year, category)
        return own or whole * (paid_ulae(segment, year) / _ledger(segment, ALL, year))

    return segment.check(CategoryPayments, "paid_ulae", (category, year), route)


def lines_in_business(segment: Segment, year: int) -> list[Segment]:
    """The lines that share the company's ULAE in the year."""
    listed = (line for line in segment.company.lines if (year,) in line.rows(CalendarYears))
    return [line for line in listed if _source(line, year)]


def _source(segment: Segment, year: int) -> str:
    return str(segment.fact(CalendarYears, "paid_ulae_source", year))


def _route(segment: Segment, year: int) -> Origin:
    if _source(segment, year) in (_LEDGER, _DIFFERENCED):
        return _own(segment, year)
    whole, lines = _for_these_lines(segment, year), lines_in_business(segment, year)
    match _source(segment, year).partition(", ")[2]:
        case "split as the accident years are":
            fixed = _sum(_own(line, year) for line in lines if _source(line, year) == _LEDGER)
            others = _sum(_own(line, year) for line in lines if _source(line, year) != _LEDGER)
            found = (whole - fixed) * _own(segment, year) / others
            return found.because("the company's ledger, split as the lines' accident years are")
        case "less the other lines":
            rest = [line for line in lines if not _own(line, year)]
            left = whole - _sum(_own(line, year) for line in lines if line not in rest)
            found = left if len(rest) == 1 else left * _share(segment, rest, year)
            return found.because("this line's part of the company's ledger less the other lines'")
        case "allocated":
            found = whole * _share(segment, lines, year)
            return found.because("the company's figure times this line's share")
        case "at the company's ratio" if len(lines) == 1:
            return whole
        case "at the company's ratio":
            losses = total(_losses_paid(line, year) for line in lines)
            found = whole * _losses_paid(segment, year) / losses
            return found.because("the company's figure times this line's share of losses paid")
    return MISSING


def _sum(terms: Iterable[Origin]) -> Origin:
    return total([ZERO, *terms])


def _own(segment: Segment, year: int) -> Origin:
    by_years = over_accident_years(segment, "paid_ulae_in_year", year)
    return _ledger(segment, segment.line, year) or by_years.because("the change in ULAE paid")


def _ledger(segment: Segment, line: str, year: int) -> Origin:
    company = segment.company
    if whole := calendar_cell(company, line, "paid_ulae", year):
        return whole.because("as supplied")
    paid = {
        (category, its_year): cell
        for its_line, category, its_year in canonical_rows(company, CalendarRows)
        if its_line == line and category and its_year <= year
        if (cell := calendar_cell(company, line, "paid_ulae", its_year, category))
    }
    begun = dict.fromkeys(category for category, _ in paid)
    summed = total(paid.get((category, year), MISSING) for category in begun)
    return summed.because("the ledger's categories, summed")


def _losses_paid(segment: Segment, year: int) -> Origin:
    found = flow(segment, "paid_loss_and_dcc", year) or flow(segment, "paid_loss", year)
    return found.named(f"losses paid, {segment.line} {year}")


def company_losses(segment: Segment, year: int, with_dcc: bool) -> Origin:
    """Losses paid, as the company's own ledger row has them."""
    loss, dcc, both = (
        calendar_cell(segment.company, ALL, f"paid_{kind}", year)
        for kind in ("loss", "dcc", "loss_and_dcc")
    )
    return (both or loss + dcc) if with_dcc else loss


def _for_these_lines(segment: Segment, year: int) -> Origin:
    """The company's ULAE, cut down where the lines here are only a part of the company."""
    company, lines = segment.company, lines_in_business(segment, year)

    def of_lines(name: str) -> Origin:
        return total(flow(line, name, year) for line in lines)

    def of_company(name: str) -> Origin:
        return calendar_cell(company, ALL, name, year)

    if _source(segment, year).startswith(_EXHIBITS):
        whole = company_ulae_paid(company, year)
        part, of = of_lines("paid_loss_and_dcc"), company_losses_paid(company, year)
    else:
        whole = _ledger(segment, ALL, year).named(f"the company's ledger, {year}")
        part, of = of_lines("paid_loss"), of_company("paid_loss")
        if not (part and of):
            filed = summary_paid(company, year, segment.facts["basis"])
            part, of = of_lines("paid_loss_and_dcc"), company_losses(segment, year, True) or filed
    coverage = part / of
    rounding = STATEMENT_ROUNDING * segment.facts["from_statement"]
    if not 0 < coverage.value < WHOLE or abs(of.value - part.value) <= rounding:
        return whole
    found = whole * coverage.named("these lines' share of the company's losses paid")
    return found.because("cut down to the lines that are here")


def _share(segment: Segment, lines: list[Segment], year: int) -> Origin:
    def blended(line: Segment) -> Origin:
        weights = line.scope.allocation.to_line or {"loss_paid": 1.0}
        return total(
            chosen(weight, "allocation.to_line")
            * _effort(line, base, year)
            / total(_effort(other, base, year) for other in lines)
            for base, weight in weights.items()
            if weight > 0
        )

    return (blended(segment) / total(map(blended, lines))).named(f"{segment.line}'s share, {year}")


@remembered
def _effort(segment: Segment, base: str, year: int) -> Origin:
    def of(name: str, when: int = year) -> Origin:
        return flow(segment, name, when)

    volumes: dict[str, Callable[[], Origin]] = {
        "claims_incurred": lambda: of("reported_claims"),
        "claims_opened_and_closed": lambda: of("reported_claims") + of("closed_claims"),
        "time_open": lambda: (
            of("days_open")
            or (of("open_claims") + of("open_claims", year - 1)) * computed(_HALF_A_YEAR_IN_DAYS)
        ),
        "loss_paid": lambda: of("paid_loss") or of("paid_loss_and_dcc"),
    }
    difficulty = chosen(segment.scope.allocation.difficulty, "allocation.difficulty")
    return difficulty * volumes[base]()

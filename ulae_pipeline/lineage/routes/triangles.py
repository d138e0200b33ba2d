"""A figure by accident year and valuation: given, or completed from the others."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ulae_pipeline.derive.triangles.beside_statement import merge_with_statements
from ulae_pipeline.derive.triangles.cells import ATTRIBUTES, Cells, cube_shape
from ulae_pipeline.derive.triangles.ultimates.estimates import takes_reported_chain_ladder
from ulae_pipeline.lineage.origin import MISSING, ZERO, Origin, among, total
from ulae_pipeline.lineage.routes.files import experience_cell
from ulae_pipeline.lineage.routes.segment import Segment, TracedCompany, remembered
from ulae_pipeline.lineage.routes.statements import filed
from ulae_pipeline.model.derived_tables import (
    AccidentYears,
    LossUltimates,
    ReportYearTriangles,
    StatementExperience,
    Triangles,
)
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.keys import PRIOR
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.model.table import Table


@remembered
def triangle(
    segment: Segment, name: str, year: int, valuation: int, table: type[Table] = Triangles
) -> Origin:
    spot = _Spot(segment, table, year, valuation, len(_RULES))
    return segment.check(table, name, (year, valuation), lambda: spot[name])


def whole_triangle(segment: Segment, *names: str, table: type[Table] = Triangles) -> list[Origin]:
    rows = segment.rows(table)
    return [triangle(segment, name, y, v, table) for name in names for y, v in rows]


def years_valued(segment: Segment, valuation: int) -> list[int]:
    return [year for year, valued in segment.rows(Triangles) if valued == valuation]


def over_accident_years(segment: Segment, name: str, valuation: int) -> Origin:
    years = years_valued(segment, valuation)
    summed = total(triangle(segment, name, year, valuation) for year in years)
    return summed.because("summed over the accident years")


@remembered
def diagonal(segment: Segment, name: str, year: int) -> Origin:
    """A column of `accident_years`."""

    def latest(name: str) -> Origin:
        return triangle(segment, name, year, segment.as_of)

    def route() -> Origin:
        found = latest(name)
        if name == "ultimate_loss":
            found = found or (latest("reported_loss") + latest("ibnr_loss")).because(
                "paid plus case plus IBNR"
            )
        for valuation in range(segment.as_of, segment.facts["first_year"] - 1, -1):
            if name in ATTRIBUTES:
                found = found or _given(segment, Triangles, name, year, valuation)
        return found

    return segment.check(AccidentYears, name, (year,), route)


def dcc_reserve(segment: Segment, stem: str, figure: Callable[[str], Origin]) -> Origin:
    """Case or IBNR for DCC. Where the data only ever has the other, this one is nothing."""
    other = "ibnr" if stem == "case" else "case"
    is_nothing = not segment.facts[f"has_{stem}_dcc"] and figure(f"{other}_dcc")
    return figure(f"{stem}_dcc") or (ZERO if is_nothing else MISSING)


@dataclass(frozen=True)
class _Spot:
    """One row of a triangle, as it stood before the rule numbered `stage` was applied."""

    segment: Segment
    table: type[Table]
    year: int
    valuation: int
    stage: int

    def __getitem__(self, name: str) -> Origin:
        return _completed(self.segment, self, name)

    def fact(self, name: str) -> bool:
        return bool(self.segment.fact(self.table, name, self.year, self.valuation))

    def moved(self, years: int) -> "_Spot":
        return replace(self, valuation=self.valuation + years)

    def change(self, name: str) -> Origin:
        if self.year == self.valuation or self.fact("opens_book"):
            return self[name]
        return self[name] - self.moved(-1)[name] if self.fact("follows") else MISSING


@remembered
def _completed(segment: Segment, spot: _Spot, name: str) -> Origin:
    if math.isnan(segment.stored(spot.table, name, spot.year, spot.valuation)):
        return MISSING
    found = _given(segment, spot.table, name, spot.year, spot.valuation)
    for stage, (made, how, rule) in enumerate(_RULES[: spot.stage]):
        if made == name and not found:
            found = rule(replace(spot, stage=stage)).because(how)
    return found


@remembered
def _given(segment: Segment, table: type[Table], name: str, year: int, valuation: int) -> Origin:
    def own(origin: str) -> Origin:
        return experience_cell(segment.company, (segment.line, origin, year, valuation), name)

    if table is ReportYearTriangles:
        return own("report")
    if printed := filed(segment, name, year, valuation):
        return printed
    found = own(segment.facts["origin"])
    if found and segment.facts["from_statement"]:
        book = segment.company.book
        position = (segment.number, np.searchsorted(book.origins, year), valuation - book.years[0])
        kept = _kept_beside_statements(segment.company)
        at = np.searchsorted(kept.position, np.ravel_multi_index(position, cube_shape(book)))
        return MISSING if math.isnan(kept[name][at]) else found
    return found


@remembered
def _kept_beside_statements(company: TracedCompany) -> Cells:
    """Beside a statement, some of the user's own figures are set aside."""
    book = company.book
    own, printed = company.frame(ExperienceRows), company.frame(StatementExperience)
    segment = book.segment_of(own)
    is_main = own.origin.to_numpy() == book.segments.origin.to_numpy()[segment]
    kept, _ = merge_with_statements(
        book,
        Cells.of(book, printed, book.segment_of(printed), np.ones(len(printed), dtype=bool)),
        Cells.of(book, own, segment, is_main),
    )
    return kept


_Rule = tuple[str, str, Callable[[_Spot], Origin]]


def _both_forms(name: str) -> list[_Rule]:
    in_year = f"{name}_in_year"

    def forward(spot: _Spot) -> Origin:
        if spot[name] or spot.year == spot.valuation:
            return spot[name] or spot[in_year]
        if spot.year == PRIOR or not (spot.fact("follows") and spot[in_year]):
            return MISSING
        return forward(spot.moved(-1)) + spot[in_year]

    def to_date(spot: _Spot) -> Origin:
        found, after = forward(spot), spot.moved(1)
        if found or spot.year == PRIOR or not (after.fact("follows") and after[in_year]):
            return found
        return to_date(after) - after[in_year]

    return [
        (name, "the yearly amounts, accumulated", to_date),
        (in_year, f"the change in {name}", lambda spot: spot.change(name)),
    ]


def _plus(whole: str, part: str, rest: str) -> _Rule:
    return whole, f"{part} + {rest}", lambda spot: spot[part] + spot[rest]


def _minus(part: str, whole: str, rest: str) -> _Rule:
    return part, f"{whole} − {rest}", lambda spot: spot[whole] - spot[rest]


def _any_of(whole: str, part: str, rest: str) -> list[_Rule]:
    return [_plus(whole, part, rest), _minus(part, whole, rest), _minus(rest, whole, part)]


def _estimated_dcc(spot: _Spot) -> Origin:
    segment, table = spot.segment, spot.table
    if not takes_reported_chain_ladder(segment.company.book)[segment.number]:
        return MISSING
    stored = segment.stored(table, "ibnr_dcc", spot.year, spot.valuation)
    reported = whole_triangle(segment, "reported_dcc", table=table)
    return among(stored, reported, "", "estimate_ibnr", "patterns.reported")


def _estimated(stem: str, kind: str) -> _Rule:
    def estimate(spot: _Spot) -> Origin:
        segment, table = spot.segment, spot.table
        rows = segment.rows(LossUltimates)
        with_dcc = any(row["includes_dcc"] for row in rows.values())
        is_estimated = rows or takes_reported_chain_ladder(segment.company.book)[segment.number]
        if not is_estimated or with_dcc != (kind == "loss_and_dcc"):
            return MISSING
        is_now = table is Triangles and spot.valuation == segment.as_of
        method = segment.fact(LossUltimates, "method", spot.year) if is_now else None
        # Any estimate but chain ladder may rest on either triangle, and on the years' volumes.
        bases = [b for b in ("paid", "reported") if method == f"{b}_chain_ladder"]
        uses = [] if bases else [_volumes(segment)]
        bases = bases or ["paid", "reported"]
        uses += [_losses(segment, table, basis, kind) for basis in bases]
        stored = segment.stored(table, f"{stem}_{kind}", spot.year, spot.valuation)
        how = f"estimated by {method} in loss_ultimates" if method else "estimated from triangles"
        patterns = (f"patterns.{basis}" for basis in bases)
        return among(stored, uses, how, "estimate_ibnr", "ultimates", *patterns)

    return f"{stem}_{kind}", "", estimate


@remembered
def _losses(segment: Segment, table: type[Table], basis: str, kind: str) -> Origin:
    names = ["reported_loss"] if kind == "loss" else [f"paid_{kind}", f"case_{kind}"]
    read = [f"paid_{kind}"] if basis == "paid" else names
    return among(0.0, whole_triangle(segment, *read, table=table), "")


@remembered
def _volumes(segment: Segment) -> Origin:
    years = [year for (year,) in segment.rows(AccidentYears)]
    names = ("earned_premium", "exposure")
    return among(0.0, (diagonal(segment, name, year) for name in names for year in years), "")


def _with_dcc(stem: str) -> _Rule:
    return (
        f"{stem}_loss_and_dcc",
        f"{stem}_loss + {stem}_dcc",
        lambda spot: spot[f"{stem}_loss"] + dcc_reserve(spot.segment, stem, spot.__getitem__),
    )


# In the order of `Completion.complete`. Each sees only what the rules before it have filled in.
_RULES: list[_Rule] = [
    *(rule for name in CUMULATIVE for rule in _both_forms(name)),
    *_any_of("reported_loss", "paid_loss", "case_loss"),
    *_both_forms("paid_loss"),
    *_any_of("reported_dcc", "paid_dcc", "case_dcc"),
    *_both_forms("paid_dcc"),
    *_any_of("reported_claims", "closed_claims", "open_claims"),
    *_both_forms("reported_claims"),
    *_both_forms("closed_claims"),
    (
        "closed_claims_in_year",
        "claims reported less the change in open_claims",
        lambda spot: spot["reported_claims_in_year"] - spot.change("open_claims"),
    ),
    _minus("ibnr_loss", "ultimate_loss", "reported_loss"),
    _minus("reported_loss", "ultimate_loss", "ibnr_loss"),
    _minus("case_loss", "reported_loss", "paid_loss"),
    ("ibnr_dcc", "estimated by chain ladder on reported_dcc", _estimated_dcc),
    _plus("paid_loss_and_dcc", "paid_loss", "paid_dcc"),
    _plus("paid_loss_and_dcc_in_year", "paid_loss_in_year", "paid_dcc_in_year"),
    *_both_forms("paid_loss_and_dcc"),
    _with_dcc("case"),
    _with_dcc("ibnr"),
    (
        "ibnr_loss_and_dcc",
        "ultimate_loss_and_dcc − paid − case",
        lambda spot: (
            spot["ultimate_loss_and_dcc"] - (spot["paid_loss_and_dcc"] + spot["case_loss_and_dcc"])
        ),
    ),
    *(_estimated(stem, kind) for stem in ("ibnr", "ultimate") for kind in ("loss", "loss_and_dcc")),
    _with_dcc("ibnr"),
]

"""Decides which segments are projected, before any of the work is done."""

from collections.abc import Mapping

from ulae_pipeline.derive.arrays import any_in_row, first, known
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.triangles.cells import Cells
from ulae_pipeline.derive.triangles.ultimates import findings
from ulae_pipeline.derive.triangles.ultimates.estimates import (
    UltimateEstimates,
    is_asked,
    takes_reported_chain_ladder,
)
from ulae_pipeline.derive.triangles.ultimates.own_figures import IBNR, Losses, OwnFigures
from ulae_pipeline.derive.triangles.ultimates.projection import Volumes
from ulae_pipeline.model.keys import Flags, Floats


def estimate_ultimates(
    triangle: Triangle, measures: Mapping[str, Floats], cells: Cells, eligible: Flags
) -> UltimateEstimates | None:
    """None where no segment needs an estimate or asks for one. `cells` are the figures given."""
    book = triangle.book
    asked = is_asked(book) & eligible
    lacks_ibnr = triangle.valuation_year == book.as_of
    for name in set(IBNR) & set(measures):
        lacks_ibnr &= ~known(measures[name])
    may_need = eligible & book.scopes.flags(lambda s: s.estimate_ibnr, True)
    may_need &= triangle.any(lacks_ibnr) & ~book.flag("from_statement")
    if not (may_need | asked).any():
        return None

    losses = Losses(triangle, measures)
    own = OwnFigures(losses, cells, Supplied(book))
    has_losses = known(triangle.diagonal(first(losses.paid, losses.reported, losses.case)))
    findings.report_stale_ultimates(book, own.is_stale & has_losses & may_need[:, None])
    needs = may_need & any_in_row((triangle.diagonal(lacks_ibnr) == 1) & ~own.has_year)
    # Own figures that cannot be put on accident years still stop an estimate that nobody asked for.
    is_free = ~known(own.ledger_ibnr) & ~own.has_other_kind
    has_company_total = known(own.company_ibnr)
    wanted = asked | (needs & (takes_reported_chain_ladder(book) | (is_free & ~has_company_total)))
    findings.report_company_total(book, needs & is_free & has_company_total, wanted)
    if not wanted.any():
        return None
    volumes = Volumes(cells.latest(book, "earned_premium"), cells.latest(book, "exposure"))
    estimates = UltimateEstimates(losses, own, volumes, wanted)
    findings.report_estimates(estimates, asked)
    return estimates

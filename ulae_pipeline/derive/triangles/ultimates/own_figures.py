"""The ultimates and IBNR that the user has given, which no estimate replaces."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, first, known, only
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.triangles.cells import Cells
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.tracing import floats, missing

IBNR = ("ibnr_loss", "ibnr_loss_and_dcc")


class Losses:
    """A triangle's losses: alone where a segment has them so, and else together with DCC."""

    def __init__(self, triangle: Triangle, measures: Mapping[str, Floats]) -> None:
        self.triangle, self._measures = triangle, measures
        has_loss, loss_develops = self._extent("paid_loss", "reported_loss")
        _, joint_develops = self._extent("paid_loss_and_dcc")
        self.with_dcc: Flags = ~has_loss | (joint_develops & ~loss_develops)
        self.paid, self.case, self.ibnr = (self._of(stem) for stem in ("paid", "case", "ibnr"))
        self.paid_in_year = first(
            self.measure("paid_loss_in_year"), self.measure("paid_loss_and_dcc_in_year")
        )
        self.reported = first(self._of("reported"), self.paid + self.case)

    def measure(self, name: str) -> Floats:
        return self._measures.get(name, np.broadcast_to(floats(np.nan), len(self.triangle.frame)))

    def _of(self, stem: str) -> Floats:
        alone, together = self.measure(f"{stem}_loss"), self.measure(f"{stem}_loss_and_dcc")
        return np.where(self.with_dcc[self.triangle.segment], together, alone)

    def _extent(self, *names: str) -> tuple[Flags, Flags]:
        """Which segments have any of the measures, and which at two year-ends in a row."""
        triangle, amounts = self.triangle, first(*map(self.measure, names))
        return triangle.any(known(amounts)), triangle.any(known(amounts + triangle.before(amounts)))


class OwnFigures:
    """Arrays of segment by accident year at the valuation, or of one value a segment."""

    def __init__(self, losses: Losses, cells: Cells, ledger: Supplied) -> None:
        triangle, book = losses.triangle, losses.triangle.book
        self._ledger = ledger
        in_ledger = missing((book.size, len(book.origins)))
        in_ledger[:, FIRST_YEAR_COLUMN:] = ledger.own("ultimate_loss")
        alone = first(cells.latest(book, "ultimate_loss"), in_ledger)
        together = cells.latest(book, "ultimate_loss_and_dcc")
        with_dcc = losses.with_dcc[:, None]

        def now(name: str) -> Floats:
            return triangle.diagonal(losses.measure(name))

        given = np.where(with_dcc, together, alone)
        self.ultimate = first(triangle.diagonal(losses.reported + losses.ibnr), given)
        has_ibnr = known(triangle.diagonal(losses.ibnr)) | known(now("ibnr_loss_and_dcc"))
        self.has_year: Flags = has_ibnr | known(given)
        dated_now = np.where(with_dcc, now("ultimate_loss_and_dcc"), now("ultimate_loss"))
        self.is_stale: Flags = known(given) & ~has_ibnr & ~known(first(dated_now, in_ledger))
        # Ultimates with DCC beside losses without it, or the other way round.
        other = np.where(with_dcc, first(alone, now("ibnr_loss")), together)
        self.has_other_kind = any_in_row(known(only(~self.has_year, other)))

    @cached_property
    def ledger_ibnr(self) -> Floats:
        return first(*(self._ledger.own(name)[:, -1] for name in IBNR))

    @cached_property
    def company_ibnr(self) -> Floats:
        return first(*(self._ledger.of_company(name)[:, -1] for name in IBNR))

"""Which accident years are estimated, and which estimate each one takes."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import any_in_row, first, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.triangles.ultimates.own_figures import Losses, OwnFigures
from ulae_pipeline.derive.triangles.ultimates.projection import STATED, Projection, Volumes
from ulae_pipeline.model.derived_tables import LossUltimates
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.tracing import floats

SUPPLIED = "supplied"
# What a row's ultimate can be. The first four are also the values of the `method` setting.
CHOICES = (
    "paid_chain_ladder",
    "reported_chain_ladder",
    "paid_bornhuetter_ferguson",
    "reported_bornhuetter_ferguson",
    "paid_to_date",
    "reported_to_date",
    "",
)
PAID_CL, REPORTED_CL, PAID_BF, REPORTED_BF, AS_PAID, AS_REPORTED, NONE = range(len(CHOICES))


def is_asked(book: Book) -> Flags:
    """The segments whose user has asked for estimates, by either setting."""
    has_table = book.scopes.flags(lambda s: s.ultimates.method or s.ultimates.expected_loss_ratio)
    return book.scopes.flags(lambda s: s.estimate_ibnr, has_table)


def takes_reported_chain_ladder(book: Book) -> Flags:
    """Claim-level data, and `estimate_ibnr = true`, develop reported loss and DCC as they stand."""
    is_on = book.scopes.flags(lambda s: s.estimate_ibnr, book.flag("from_claims"))
    return is_on & ~book.flag("from_statement")


def estimated_segments(book: Book) -> Flags:
    """For the steps after the triangles: where some accident year's ultimate is our estimate."""
    rows = book[LossUltimates]
    return np.isin(np.arange(book.size), rows.segment[~rows.method.isin([SUPPLIED, ""])])


class UltimateEstimates:
    """Arrays named for rows have one value for each row of the triangle."""

    def __init__(self, losses: Losses, own: OwnFigures, volumes: Volumes, wanted: Flags) -> None:
        """`wanted` is the segments to project, whether or not any year then takes an estimate."""
        self.losses, self.own, self.wanted = losses, own, wanted
        self.triangle = triangle = losses.triangle
        self.book = book = triangle.book
        self.valued = triangle.is_valued
        self.lacking = (
            self.valued & ~own.has_year & (wanted & ~book.flag("from_statement"))[:, None]
        )
        is_plain = takes_reported_chain_ladder(book) & ~losses.with_dcc & ~any_in_row(own.has_year)
        is_plain &= ~book.scopes.flags(lambda s: s.ultimates.method == "automatic")

        def project(to_date: Floats, name: str, develops_prior: Flags) -> Projection:
            options = book.scopes.map(lambda s: getattr(s.patterns, name))
            counted = only(wanted[triangle.segment], to_date)
            return Projection(triangle, counted, options, volumes, develops_prior)

        self.paid = project(losses.paid, "paid", np.zeros(book.size, dtype=bool))
        self.reported = project(losses.reported, "reported", is_plain)
        self._figures = [
            self.paid.chain_ladder,
            self.reported.chain_ladder,
            self.paid.bornhuetter_ferguson,
            self.reported.bornhuetter_ferguson,
            losses.paid,
            losses.reported,
            np.broadcast_to(floats(np.nan), len(triangle.frame)),
        ]
        self.choice_rows = self._choose(is_plain)
        self.unestimated = self.lacking & (triangle.diagonal(self.choice_rows) == NONE)
        # A total needs every year, and estimates for some would pass for a finished table.
        serves = any_in_row(self.lacking) & (is_plain | ~any_in_row(self.unestimated))
        is_open = triangle.of_origin(serves[:, None] & ~own.has_year) & ~known(losses.ibnr)
        self.choice_rows[~is_open] = NONE
        self.choice: Ints = first(triangle.diagonal(self.choice_rows), NONE).astype(np.int64)
        self.is_estimated = any_in_row(self.choice != NONE)

        self.ultimate_rows = self._figure(self.choice_rows)
        # Prior may be known only by its reserves and its yearly payments.
        stands = triangle.is_prior & ~known(self.ultimate_rows)
        self.ibnr_rows = np.where(
            stands & (self.choice_rows == AS_REPORTED), 0.0, self.ultimate_rows - losses.reported
        )
        self.unpaid_rows = first(
            losses.case + self.ibnr_rows,
            self.ultimate_rows - losses.paid,
            only(stands & (self.choice_rows == AS_PAID), 0.0),
        )

    def measures(self) -> dict[str, Floats]:
        """What the triangle gains: IBNR, or the ultimate where there is no reported amount."""
        with_dcc = self.losses.with_dcc[self.triangle.segment]
        unsplit = only(~known(self.ibnr_rows), self.ultimate_rows)
        return {
            f"{stem}_{kind}": only(is_kind, rows)
            for stem, rows in (("ibnr", self.ibnr_rows), ("ultimate", unsplit))
            for kind, is_kind in (("loss", ~with_dcc), ("loss_and_dcc", with_dcc))
        }

    def _figure(self, choice: Ints) -> Floats:
        return floats(np.choose(choice, self._figures))

    def _choose(self, is_plain: Flags) -> Ints:
        """The method that is set, wherever it gives a figure, and else the automatic choice."""
        triangle, losses = self.triangle, self.losses
        method = self.book.scopes.numbers(
            lambda s: CHOICES.index(m) if (m := s.ultimates.method) in CHOICES else NONE
        )
        has_ratio = any_in_row(self.paid.expected_from == STATED)
        method = np.where((method == NONE) & is_plain & ~has_ratio, REPORTED_CL, method)
        chosen = method.astype(np.int64)[triangle.segment]
        choice = np.where(known(self._figure(chosen)), chosen, self._automatic())
        is_developed = (choice == REPORTED_CL) & (self.reported.factor != 1)
        as_it_stands = np.where(known(first(losses.case, losses.reported)), AS_REPORTED, AS_PAID)
        has_figure = known(first(losses.case, losses.reported, losses.paid, losses.paid_in_year))
        has_figure &= self.has_pattern[triangle.segment]
        on_prior = np.where(has_figure, as_it_stands, NONE)
        return np.where(triangle.is_prior & ~is_developed, on_prior, choice)

    @property
    def has_pattern(self) -> Flags:
        """Which segments have factors, from a triangle or from the settings."""
        patterns = (self.paid.pattern, self.reported.pattern)
        paid, reported = (any_in_row(each.present & known(each.cumulative)) for each in patterns)
        return paid | reported

    def _automatic(self) -> Ints:
        choice = np.full(len(self.triangle.frame), NONE)
        for projection, chain_ladder, bornhuetter_ferguson in (
            (self.paid, PAID_CL, PAID_BF),
            (self.reported, REPORTED_CL, REPORTED_BF),
        ):
            is_tame = ~projection.is_wild[self.triangle.segment]
            choice[is_tame & known(projection.chain_ladder) & (projection.factor > 0)] = (
                chain_ladder
            )
            is_stated = self.triangle.of_origin(projection.expected_from == STATED)
            is_stated &= known(projection.bornhuetter_ferguson)
            choice[(is_tame & projection.is_thin) | is_stated] = bornhuetter_ferguson
        # Payments alone are no ground for releasing case reserves.
        is_on_paid = (choice == PAID_CL) | (choice == PAID_BF)
        choice[is_on_paid & (self._figure(choice) < self.losses.reported)] = AS_REPORTED
        choice[self._figure(choice) < self.losses.paid] = AS_PAID
        return choice

    def table(self) -> pd.DataFrame:
        book, own, now = self.book, self.own, self.triangle.diagonal
        paid, reported = now(self.losses.paid), now(self.losses.reported)
        figures = {name: now(rows) for name, rows in zip(CHOICES[:4], self._figures, strict=False)}
        is_year = book.origin_ages > 0
        is_shown = self.is_estimated | (self.has_pattern & ~any_in_row(self.lacking))
        expected_from = np.where(
            known(now(self.reported.expected)), self.reported.expected_from, self.paid.expected_from
        )
        return book.long(
            "accident_year",
            book.origins,
            self.valued & is_shown[:, None],
            includes_dcc=self.losses.with_dcc[:, None],
            paid=paid,
            reported=reported,
            paid_factor=only(known(paid), now(self.paid.factor)),
            reported_factor=only(known(reported), now(self.reported.factor)),
            paid_expected=only(is_year, now(self.paid.expected)),
            reported_expected=only(is_year, now(self.reported.expected)),
            expected_from=np.where(is_year, expected_from, ""),
            **figures,
            method=np.where(own.has_year, SUPPLIED, np.array(CHOICES, dtype=object)[self.choice]),
            ultimate=first(now(self.ultimate_rows), own.ultimate),
            ibnr=first(now(self.ibnr_rows), now(self.losses.ibnr), own.ultimate - reported),
            unpaid=first(now(self.unpaid_rows), own.ultimate - paid),
            reason=book.scopes.texts(lambda s: s.ultimates.reason)[:, None],
        )

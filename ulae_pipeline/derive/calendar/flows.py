"""Loss, DCC and count figures by calendar year."""

from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import amount, differ, earlier, first, known, only
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.triangles.ultimates.estimates import estimated_segments
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.measures import CUMULATIVE, Balances, CalendarMeasures, is_money
from ulae_pipeline.model.schedule_p import THOUSAND
from ulae_pipeline.tracing import missing

LOSS_STEMS = ("paid", "reported", "incurred", "case", "ibnr")

# Published tables round each cell, so their totals are off by a little.
_AGREEMENT = 0.001
# A year's payments from two statements are some forty cells, each rounded to a thousand.
STATEMENT_ROUNDING = 10 * THOUSAND


class Flows:
    """Every calendar measure as a segment-by-year array."""

    def __init__(self, triangle: Triangle, supplied: Supplied) -> None:
        self.book = triangle.book
        self.triangle = triangle
        self.given = {name: supplied.own(name) for name in CalendarMeasures.dtypes_by_column()}
        self.measures = dict(self.given)
        self._is_restated = triangle.total_by_year(triangle["restated"]) > 0
        self.opens_book = triangle.total_by_year(triangle["opens_book"]) > 0
        has_figures = np.any([known(cells) for cells in self.given.values()], axis=0)
        has_figures |= triangle.valuations
        is_first = has_figures & (np.cumsum(has_figures, axis=1) == 1)
        declared = self.book.scopes.numbers(lambda s: s.from_inception)[:, None]
        self.opens_book = np.where(
            known(declared), is_first & (declared == 1), self.opens_book & is_first
        )

    def __getitem__(self, name: str) -> Floats:
        return self.measures[name]

    def derive(self) -> None:
        for name in Balances.dtypes_by_column():
            if not name.endswith("_and_dcc"):
                self.settle(name, self.from_triangles(name))
        for name in CUMULATIVE:
            if name not in ("paid_ulae", "paid_loss_and_dcc"):
                self.settle(name, self.from_triangles(f"{name}_in_year"))
        self.settle(
            "closed_claims", self["reported_claims"] - self._change(self["open_claims"]), quiet=True
        )

        case_dcc, ibnr_dcc = dcc_reserves(self.book, self["case_dcc"], self["ibnr_dcc"])
        self._roll_forward("loss", self["case_loss"], self["ibnr_loss"])
        self._roll_forward("dcc", case_dcc, ibnr_dcc)
        self._combine({"case": case_dcc, "ibnr": ibnr_dcc})

    def from_triangles(self, name: str) -> Floats:
        if name not in self.triangle.frame:
            return missing(self._is_restated.shape)
        return self.triangle.total_by_year(self.triangle[name])

    def settle(self, name: str, derived: Floats, quiet: bool = False) -> None:
        """The supplied figure, else the derived one. Where both exist they should agree."""
        if not quiet:
            self.compare(name, self.given[name], derived, "derived from the other data")
        self.measures[name] = first(self[name], derived)

    def compare(self, name: str, given: Floats, derived: Floats, origin: str) -> None:
        book = self.book
        rounding = STATEMENT_ROUNDING * book.flag("from_statement")[:, None] * is_money(name)
        apart = differ(given, derived, np.maximum(_AGREEMENT * np.abs(derived), rounding))
        if name in ("ibnr_loss", "incurred_loss") and apart.any():
            apart &= ~estimated_segments(book)[:, None]  # our estimate is not the user's data

        def say(segment: int) -> str:
            years = np.flatnonzero(apart[segment])
            more = f", and differs in {len(years) - 1} earlier year(s)" if len(years) > 1 else ""
            return (
                f"{name} for {book.years[years[-1]]} is supplied as "
                f"{amount(given[segment, years[-1]])} against "
                f"{amount(derived[segment, years[-1]])} "
                f"{origin}{more}. The supplied figure is used."
            )

        book.report(apart.any(axis=1), "warning", "supplied_against_derived", say)

    def fold_combined(self) -> Flags:
        """Where loss and DCC are known only together, the loss columns show them together."""
        is_combined = np.where(
            known(self["paid_loss_and_dcc"]),
            ~known(self["paid_loss"]),
            known(self["case_loss_and_dcc"])
            & ~known(self["case_loss"])
            & ~known(self["paid_loss"]),
        )
        for stem in LOSS_STEMS:
            is_combined &= ~known(self.given[f"{stem}_loss"]) & ~known(self.given[f"{stem}_dcc"])
        for stem in LOSS_STEMS:
            loss, dcc = f"{stem}_loss", f"{stem}_dcc"
            self.measures[loss] = np.where(is_combined, self[f"{loss}_and_dcc"], self[loss])
            self.measures[dcc] = only(~is_combined, self[dcc])
        return is_combined

    def _change(self, balance: Floats) -> Floats:
        opening = np.where(self.opens_book, 0.0, earlier(balance))
        return only(~self._is_restated, balance - opening)

    def _roll_forward(self, kind: str, case: Floats, ibnr: Floats) -> None:
        self.settle(f"reported_{kind}", self[f"paid_{kind}"] + self._change(case))
        self.settle(f"incurred_{kind}", self[f"reported_{kind}"] + self._change(ibnr))

    def _combine(self, dcc_balances: dict[str, Floats]) -> None:
        """Loss and DCC together: the sum of the two, else what was given only as a sum."""
        joint: dict[str, Any] = {
            stem: first(self.given[f"{stem}_loss_and_dcc"], self.from_triangles(name))
            for stem, name in (
                ("paid", "paid_loss_and_dcc_in_year"),
                ("case", "case_loss_and_dcc"),
                ("ibnr", "ibnr_loss_and_dcc"),
            )
        }
        # Changes are taken within the joint figures: Part 1 may be discounted and Part 2 not.
        joint["reported"] = first(
            self.given["reported_loss_and_dcc"], joint["paid"] + self._change(joint["case"])
        )
        joint["incurred"] = joint["reported"] + self._change(joint["ibnr"])
        for stem in LOSS_STEMS:
            name = f"{stem}_loss_and_dcc"
            apart = self[f"{stem}_loss"] + dcc_balances.get(stem, self[f"{stem}_dcc"])
            self.measures[name] = first(self.given[name], apart, joint[stem])
        # Against triangles that have the two apart, each has been compared already.
        supplied = self.given["paid_loss"] + self.given["paid_dcc"]
        is_joint_only = ~known(self.from_triangles("paid_loss_in_year"))
        self.compare(
            "paid_loss plus paid_dcc",
            only(is_joint_only, supplied),
            joint["paid"],
            "from the triangles",
        )
        only_joint = (
            known(self.given["paid_loss"]) & ~known(self["paid_dcc"]) & known(joint["paid"])
        )
        self.book.report(
            only_joint.any(axis=1),
            "info",
            "paid_loss_without_dcc",
            "paid_loss is supplied without paid_dcc, while the reserves hold both. Ratios use "
            "the triangles' loss and DCC together; supply paid_dcc as well to use your own.",
        )

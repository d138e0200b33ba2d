"""Fills in each figure that follows from the others, and none that does not."""

import numpy as np

from ulae_pipeline.derive.arrays import first, known, only
from ulae_pipeline.derive.dcc_reserves import dcc_reserves
from ulae_pipeline.derive.development import develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.triangles.ultimates.estimates import takes_reported_chain_ladder
from ulae_pipeline.derive.young_book import curve_remarks, missing_tail
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.measures import CUMULATIVE
from ulae_pipeline.tracing import floats, missing

_AMOUNTS = ("paid_", "case_", "ibnr_", "reported_")


class Completion:
    """The measures of a triangle, growing as rules are applied."""

    def __init__(self, triangle: Triangle, given: dict[str, Floats]) -> None:
        self.triangle = triangle
        self.measures = dict(given)
        self.opens_book = self._opens_book()
        self._starts = np.flatnonzero((triangle.age == 1) | self.opens_book)
        self._agreed: set[str] = set()  # measures whose two forms have nothing more to share

    def __getitem__(self, name: str) -> Floats:
        return self.measures.get(name, np.broadcast_to(floats(np.nan), len(self.triangle.frame)))

    def complete(self) -> None:
        for name in CUMULATIVE:
            self._both_forms(name)
        for kind in ("loss", "dcc"):
            self._sum(f"reported_{kind}", f"paid_{kind}", f"case_{kind}")
            self._both_forms(f"paid_{kind}")
        self._sum("reported_claims", "closed_claims", "open_claims")
        self._both_forms("reported_claims")
        self._both_forms("closed_claims")
        if self._has("open_claims", "reported_claims_in_year"):
            change = self["open_claims"] - self._opening("open_claims")
            self._fill("closed_claims_in_year", self["reported_claims_in_year"] - change)
        if self._has("ultimate_loss", "reported_loss"):
            self._fill("ibnr_loss", self["ultimate_loss"] - self["reported_loss"])
        if self._has("ultimate_loss", "ibnr_loss", "paid_loss"):
            self._fill("reported_loss", self["ultimate_loss"] - self["ibnr_loss"])
            self._fill("case_loss", self["reported_loss"] - self["paid_loss"])
        self._estimate_dcc_ibnr()
        self._loss_with_dcc()

    def take(self, estimates: dict[str, Floats]) -> None:
        """Estimates of loss fill what is still missing, and add to loss and DCC together."""
        for name, estimate in estimates.items():
            self._fill(name, estimate)
        self._reserves_with_dcc()

    def _has(self, *names: str) -> bool:
        return all(name in self.measures for name in names)

    def _fill(self, name: str, derived: Floats) -> None:
        is_new = known(derived) & ~known(self[name]) if self._has(name) else known(derived)
        if is_new.any():
            self.measures[name] = first(self[name], derived) if self._has(name) else derived
            self._agreed.discard(name.removesuffix("_in_year"))

    def _lacks(self, name: str) -> bool:
        return not self._has(name) or not known(self[name]).all()

    def _sum(self, whole: str, part: str, rest: str) -> None:
        """Any one of `whole = part + rest` from the other two."""
        if self._has(part, rest) and self._lacks(whole):
            self._fill(whole, self[part] + self[rest])
        for wanted, other in ((part, rest), (rest, part)):
            if self._has(whole, other) and self._lacks(wanted):
                self._fill(wanted, self[whole] - self[other])

    def _opening(self, name: str) -> Floats:
        opening = self.triangle.before(self[name])
        opening[self._starts] = 0.0
        return opening

    def _both_forms(self, name: str) -> None:
        if name in self._agreed:
            return
        in_year = f"{name}_in_year"
        if self._has(in_year) and self._lacks(name):
            self._fill(name, self.triangle.running_total(self[in_year], self[name]))
        if self._has(name):
            self._fill(in_year, self[name] - self._opening(name))
        self._agreed.add(name)

    def _opens_book(self) -> Flags:
        """A segment's first valuation, if no earlier accident year has paid or owes anything."""
        triangle = self.triangle
        is_valuation = triangle.valuations
        is_first = triangle.of_year(is_valuation & (np.cumsum(is_valuation, axis=1) == 1))
        older = np.flatnonzero(is_first & (triangle.age != 1))
        amounts = [self[name][older] for name in self.measures if name.startswith(_AMOUNTS)]
        figures = np.stack([missing(len(older)), *amounts])
        is_empty = known(figures).any(axis=0) & (np.nan_to_num(figures) == 0).all(axis=0)
        has_history = np.bincount(triangle.segment[older[~is_empty]], minlength=triangle.book.size)
        return np.asarray(is_first & (has_history == 0)[triangle.segment])

    def _estimate_dcc_ibnr(self) -> None:
        triangle, book = self.triangle, self.triangle.book
        wanted = takes_reported_chain_ladder(book)
        if not wanted.any():
            return
        lacks = wanted & ~triangle.any(known(self["ibnr_dcc"]))
        reported = only(lacks[triangle.segment], self["reported_dcc"])
        pattern = develop(triangle, reported, book.scopes.map(lambda s: s.patterns.reported))
        estimate = reported * (pattern.to_ultimate(triangle.segment, triangle.age) - 1)
        self._fill("ibnr_dcc", estimate)
        is_estimated = triangle.any(known(estimate))
        book.report(
            is_estimated,
            "warning",
            "ibnr_estimated",
            "The data has no IBNR for DCC, so it is estimated by chain ladder on reported amounts. "
            "Supply your own ibnr_dcc, or select factors under [patterns.reported].",
        )
        held, effect = triangle.diagonal(self["case_dcc"]), "the estimated IBNR for DCC may be low"
        for remark in (
            missing_tail(book, pattern, held, "patterns.reported", effect),
            *curve_remarks(pattern, "patterns.reported", "reported DCC"),
        ):
            book.report(*remark.within(is_estimated))

    def _loss_with_dcc(self) -> None:
        for form in ("", "_in_year"):
            loss, dcc = f"paid_loss{form}", f"paid_dcc{form}"
            if self._has(loss, dcc):
                self._fill(f"paid_loss_and_dcc{form}", self[loss] + self[dcc])
        self._both_forms("paid_loss_and_dcc")
        self._reserves_with_dcc()
        if self._has("ultimate_loss_and_dcc", "paid_loss_and_dcc", "case_loss_and_dcc"):
            reported = self["paid_loss_and_dcc"] + self["case_loss_and_dcc"]
            self._fill("ibnr_loss_and_dcc", self["ultimate_loss_and_dcc"] - reported)

    def _reserves_with_dcc(self) -> None:
        triangle = self.triangle
        if self._has("case_dcc") or self._has("ibnr_dcc"):
            held = dcc_reserves(triangle.book, self["case_dcc"], self["ibnr_dcc"], triangle.segment)
            for kind, for_dcc in zip(("case", "ibnr"), held, strict=True):
                self._fill(f"{kind}_loss_and_dcc", self[f"{kind}_loss"] + for_dcc)

"""How a figure follows from cells of the user's files.

An origin's value is worked out afresh from its cells, so comparing it with the stored figure
proves the route.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple


class Cell(NamedTuple):
    """A figure in a user's file."""

    file: str
    place: str  # the sheet or page
    row: int | None  # none for a roll-up of claims
    column: str
    value: float  # as it stands in the file
    table: str = ""  # for a statement, as it is printed: 2017 Schedule P Part 1, H2
    printed_row: str = ""  # an accident year, or an exhibit's line
    printed_column: int = 0
    meaning: str = ""  # for any other table: paid_ulae, 2017
    remark: str = ""


class Proof(IntEnum):
    """How closely a figure is tied to its cells, closest first."""

    SUM = 0  # a signed sum of exactly these cells
    COMPUTED = 1  # worked out from exactly these cells, by more than adding
    AMONG = 2  # the cells that gave it are among these
    UNTRACED = 3


@dataclass(frozen=True, eq=False)
class Origin:
    value: float
    step: Proof = Proof.SUM  # of this step alone
    parts: tuple[tuple[float, "Origin"], ...] = ()  # with their multipliers, in a sum
    cell: Cell | None = None
    label: str = ""
    how: str = ""
    settings: tuple[str, ...] = ()
    operator: str = ""  # between the parts of a product or a quotient

    def __bool__(self) -> bool:
        """Whether the figure is known, so that `a or b` is the first that is not missing."""
        return not math.isnan(self.value)

    def __add__(self, other: "Origin") -> "Origin":
        return signed_sum([(1.0, self), (1.0, other)])

    def __sub__(self, other: "Origin") -> "Origin":
        return signed_sum([(1.0, self), (-1.0, other)])

    def __mul__(self, other: "Origin") -> "Origin":
        return self._with("×", other, self.value * other.value)

    def __truediv__(self, other: "Origin") -> "Origin":
        return self._with("/", other, self.value / other.value if other.value else math.nan)

    def _with(self, operator: str, other: "Origin", value: float) -> "Origin":
        found = computed(value, self, other)
        return found and replace(found, operator=operator)

    def scaled(self, factor: float) -> "Origin":
        return self if factor == 1 else signed_sum([(factor, self)])

    def named(self, label: str = "", how: str = "", *settings: str) -> "Origin":
        """The same figure as a step of its own, which leaves the words of this one in place."""
        if not self:
            return self
        if self.label or (self.how and how):
            return Origin(self.value, parts=((1.0, self),), label=label, how=how, settings=settings)
        return replace(self, label=label, how=how or self.how, settings=self.settings + settings)

    def because(self, how: str, *settings: str) -> "Origin":
        return self.named("", how, *settings)

    @cached_property
    def proof(self) -> Proof:
        return max([self.step, *(part.proof for _, part in self.parts)])

    @cached_property
    def cells(self) -> dict[Cell, float]:
        """Each cell and its multiplier, which is NaN where it is not simply added."""
        found = {self.cell: 1.0} if self.cell else {}
        for factor, part in self.parts:
            for cell, multiplier in part.cells.items():
                found[cell] = found.get(cell, 0.0) + factor * multiplier
        # A cell that is added and taken away again gave nothing.
        return {cell: multiplier for cell, multiplier in found.items() if multiplier != 0}

    @cached_property
    def all_settings(self) -> tuple[str, ...]:
        below = (name for _, part in self.parts for name in part.all_settings)
        return tuple(dict.fromkeys([*self.settings, *below]))


MISSING = Origin(math.nan)
ZERO = Origin(0.0)


def signed_sum(terms: Iterable[tuple[float, Origin]]) -> Origin:
    """Missing if a term is, or if there is none."""
    parts = tuple(terms)
    if not parts or not all(part for _, part in parts):
        return MISSING
    return Origin(math.fsum(factor * part.value for factor, part in parts), parts=parts)


def total(terms: Iterable[Origin]) -> Origin:
    return signed_sum((1.0, term) for term in terms)


def computed(value: float, *uses: Origin, step: Proof = Proof.COMPUTED) -> Origin:
    if math.isnan(value):
        return MISSING
    return Origin(value, step, tuple((math.nan, used) for used in uses if used))


def among(value: float, uses: Iterable[Origin], how: str, *settings: str) -> Origin:
    """A figure that is not worked out again here, and the data that it can draw on."""
    return computed(value, *uses, step=Proof.AMONG).because(how, *settings)


def chosen(value: float | None, setting: str) -> Origin:
    """A number from the settings, if it is given."""
    if value is None:
        return MISSING
    return Origin(value, Proof.COMPUTED, label=setting, how="a setting", settings=(setting,))


def agree(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-6)


def proved(origin: Origin, stored: float, label: str = "") -> Origin:
    """The origin, if its cells give the stored figure. If not, none of them is cited."""
    if math.isnan(stored):
        return MISSING
    holds = agree(origin.value, stored)
    if holds and origin.proof is Proof.SUM:
        terms = (cell.value * multiplier for cell, multiplier in origin.cells.items())
        holds = agree(math.fsum(terms), stored)
    if not holds:
        return Origin(stored, Proof.UNTRACED, label=label, how="no known route gives this figure")
    return origin.named(label) if label else origin

"""A method's working: data, selections and formulas, for every segment at once."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from ulae_pipeline.derive.arrays import known, row_total
from ulae_pipeline.derive.book import Book, Grid
from ulae_pipeline.methods.core.evaluate import Figures, evaluate
from ulae_pipeline.methods.core.pruning import without
from ulae_pipeline.model.findings import Severity
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.keys import Flags, Floats, Ints, Texts, year_label
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.table import Table
from ulae_pipeline.tracing import floats, missing

if TYPE_CHECKING:
    from ulae_pipeline.methods.core.quantity import Quantity

Style = Literal["amount", "ratio", "count", "number", "flag"]
Message = str | Callable[[int], str]

# The section whose `reserve` column splits the segment's reserve.
ACCIDENT_YEARS = "accident_years"


class Item(NamedTuple):
    section: str
    row_kind: str
    item: str
    label: str
    style: Style
    kind: str
    definition: str


class Section:
    """A table of figures, or the summary's single ones. Each call returns the figure's values."""

    def __init__(self, sheet: "Sheet", name: str, row_kind: str, labels: Sequence[str]) -> None:
        self.sheet = sheet
        self.book = sheet.book
        self.name = name
        self.row_kind = row_kind
        self.labels = labels

    @property
    def present(self) -> Flags:
        return self.sheet.figures[self.name].present

    @property
    def keys(self) -> Ints:
        return self.sheet.figures[self.name].keys

    def __getitem__(self, item: str) -> Floats:
        cells = self.sheet.figures[self.name].values[item]
        return cells[:, 0] if self.name == SUMMARY else cells

    def __contains__(self, item: str) -> bool:
        return item in self.sheet.figures[self.name].values

    def grid(self, table: type[Table]) -> Grid:
        """One of the book's tables, laid along these rows."""
        key = "accident_year" if self.name == ACCIDENT_YEARS else "calendar_year"
        return self.book.shared_grid(self.book[table], key, self.keys)

    def total(self, cells: Floats) -> Floats:
        return row_total(cells, self.present)

    def take(self, **quantities: "Quantity") -> None:
        """Adds each quantity under the name that the formulas use for it."""
        for item, quantity in quantities.items():
            if (cells := quantity.cells_for(self)) is None:
                self.sheet.absent.add((self.name, item))
            else:
                self._take(item, quantity, cells)

    def _take(self, item: str, quantity: "Quantity", cells: Any) -> None:
        quantity.add_to(self, item, cells)
        if needs := quantity.needs.format(as_of=self.book.as_of):
            self.sheet.require(known(self.total(self._shaped(cells))), f"Needs {needs}.")

    def data(
        self, item: str, label: str, cells: Any, source: str, style: Style = "amount"
    ) -> Floats:
        """`source` lists the `table.column` names that the figure is taken from."""
        return self._add(item, label, style, "data", source, self._shaped(cells))

    def input(
        self, item: str, label: str, cells: Any, setting: str, style: Style = "ratio"
    ) -> Floats:
        """A selection. `{method}` in the setting's name stands for the method's own table."""
        setting = setting.format(method=f"methods.{self.sheet.method}")
        return self._add(item, label, style, "input", setting, self._shaped(cells))

    def formula(self, item: str, label: str, formula: str, style: Style = "amount") -> Floats:
        """Terms in a quantity that the study does not have are left out."""
        if not (formula := self._pruned(formula)):
            self.sheet.absent.add((self.name, item))
            return missing(self.book.size if self.name == SUMMARY else self.present.shape)
        return self._add(item, label, style, "formula", formula, self.value_of(formula, item))

    def value_of(self, formula: str, item: str = "") -> Floats:
        with np.errstate(all="ignore"):
            cells = evaluate(self.sheet.figures, self.name, item, self._pruned(formula))
        cells[np.isinf(cells)] = np.nan
        return cells

    def _pruned(self, formula: str) -> str:
        absent, in_reach = self.sheet.absent, (self.name, SUMMARY)
        bare = {(None, item) for name, item in absent if name in in_reach and item not in self}
        return without(formula, frozenset(absent | bare))

    def _shaped(self, cells: Any) -> Floats:
        given = floats(cells)
        given = given.reshape(-1, 1) if self.name == SUMMARY else given
        return np.broadcast_to(given, self.present.shape)

    def _add(
        self, item: str, label: str, style: Style, kind: str, how: str, cells: Floats
    ) -> Floats:
        self.sheet.items.append(Item(self.name, self.row_kind, item, label, style, kind, how))
        self.sheet.figures[self.name].values[item] = cells
        return self[item]


class Sheet:
    """What a method fills in. It must end with a summary figure named `reserve`."""

    def __init__(self, book: Book, method: str, options: PerSegment[Any] | None = None) -> None:
        self.book = book
        self.method = method
        self.options: PerSegment[Any] = options or book.scopes.map(lambda _: None)
        self.absent: set[tuple[str, str]] = set()  # the section and name of what is left out
        self.figures: dict[str, Figures] = {}
        self.sections: dict[str, Section] = {}
        self.items: list[Item] = []
        self.obstacles: Texts = np.full(book.size, "", dtype=object)
        self.notes: list[tuple[Flags, Message]] = []
        self.flags: list[tuple[Flags, Severity, str, Message]] = []
        self.splits_by_accident_year = np.ones(book.size, dtype=bool)
        everyone = np.ones((book.size, 1), dtype=bool)
        self.summary = self.section(SUMMARY, "", np.zeros(1, dtype=np.int64), everyone, [""])

    def section(
        self,
        name: str,
        row_kind: str,
        keys: Ints,
        present: Flags,
        labels: Sequence[str] | None = None,
    ) -> Section:
        self.figures[name] = Figures(keys, present)
        labels = [year_label(key) for key in keys] if labels is None else labels
        self.sections[name] = Section(self, name, row_kind, labels)
        return self.sections[name]

    def accident_years(self, present: Flags, row_kind: str = "accident_year") -> Section:
        return self.section(ACCIDENT_YEARS, row_kind, self.book.origins, present)

    def ages(self, present: Flags, ages: Ints | None = None) -> Section:
        """Keyed by years of age, and labelled in months."""
        ages = self.book.ages if ages is None else ages
        return self.section("ages", "age_in_months", ages, present, [str(12 * age) for age in ages])

    def require(self, holds: Any, reason: Message) -> None:
        """Where this fails the method does not apply. The first failure is the one reported."""
        failing = np.flatnonzero(~np.broadcast_to(holds, self.book.size))
        new = failing[self.obstacles[failing] == ""]
        self.obstacles[new] = reason if isinstance(reason, str) else list(map(reason, new.tolist()))

    def note(self, where: Any, message: Message) -> None:
        """An assumption, printed with the reserve."""
        self.notes.append((np.broadcast_to(where, self.book.size), message))

    def flag(self, where: Any, severity: Severity, check: str, message: Message) -> None:
        """A finding, for the segments where the method turns out to apply."""
        self.flags.append((np.broadcast_to(where, self.book.size), severity, check, message))

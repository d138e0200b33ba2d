"""One table's canonical rows, before they are merged with the rest of the study."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Where, leave_out, quoted, together
from ulae_pipeline.extracts.terms import cell_terms
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.settings.reading import IGNORE, READABLE
from ulae_pipeline.model.table import Table

_READABLE = frozenset(READABLE)


@dataclass(frozen=True, kw_only=True)
class Unsettled:
    """A column of figures that only the rest of the study can turn into one of our measures."""

    names: tuple[str, ...]  # what it may be, the likeliest first
    text: str  # its header, label or title
    header_row: int | None = None
    otherwise: str | None = None  # what it is taken as if the figures are silent; else we ask
    part: str = ""  # of the measure, such as medical
    other_parts: tuple[str, ...] = ()  # the headers of those that were added to it
    divisor: float = 0  # 100 for a percentage of premium, and 1 for a ratio to it
    is_spare: bool = False  # whether the study may do without it

    @property
    def column(self) -> str:
        """Its name in the frame, which has a tag unless it can stand as it is."""
        name = self.otherwise if self.otherwise in self.names else self.names[0]
        is_open = len(self.names) > 1 and self.otherwise not in self.names
        tags = (self.part, "ratio" * bool(self.divisor), "unclear" * is_open)
        return f"{name} ({', '.join(filter(None, tags))})" if any(tags) else str(name)

    @property
    def is_settled(self) -> bool:
        return len(self.names) == 1 and not (self.part or self.divisor or self.is_spare)


def measure_of(column: str) -> str:
    """Until it is settled, a column has a tag after its measure: `paid_loss (medical)`."""
    return column.partition(" (")[0]


@dataclass(kw_only=True, eq=False)
class Reading:
    where: Where
    options: Options
    kind: str
    schema: type[Table]
    frame: pd.DataFrame  # without `source`; text keys are categorical, to keep large files small
    latest_year: int
    headers: dict[str, str] = field(default_factory=dict)  # the user's, by canonical column
    figures_under: str | None = None  # the one column of figures, where `headers` are labels
    terms: list[pd.DataFrame] = field(default_factory=list)  # of the figures that were worked out
    unsettled: dict[str, Unsettled] = field(default_factory=dict)  # by column
    liabilities: tuple[float, ...] = ()  # in the closing rows of a note, unscaled
    titled: set[str] = field(default_factory=set)  # the `headers` that are titles, not labels
    said_cumulative: set[str] = field(default_factory=set)  # the columns whose labels say so
    year_end: str | None = None
    declared_units: dict[str, float] = field(default_factory=dict)  # by measure
    bases: dict[str, str] = field(default_factory=dict)  # by measure: net or gross, if labelled
    company_codes: dict[str, str] = field(default_factory=dict)  # by company name
    titled_line: str | None = None  # a line of business that its title or sheet mentions
    is_total: bool = False  # whether it is labelled as the total of several lines
    is_printed: bool = False
    units: float = 1.0  # of most of its amounts
    column_units: dict[str, float] = field(default_factory=dict)  # of each, once they are scaled
    left_in: float | None = None  # the titled units of amounts that were not scaled
    sha256: str = ""
    _names: dict[str, list[str]] = field(default_factory=dict, init=False)

    @property
    def is_statement(self) -> bool:
        return self.schema in (StatementCells, ExhibitLines)

    @property
    def loss_basis(self) -> str:
        """The one basis that its labels name, if any. Premium's says nothing about the losses."""
        named = {basis for name, basis in self.bases.items() if name != "earned_premium"}
        return named.pop() if len(named) == 1 else ""

    @property
    def size(self) -> int:
        return len(self.frame)

    @property
    def measures(self) -> list[str]:
        return [name for name in self.frame.columns.tolist() if measure_of(name) in _READABLE]

    @property
    def amounts(self) -> list[str]:
        ratios = [name for name, each in self.unsettled.items() if each.divisor]
        return [name for name in self.measures if is_money(name) and name not in ratios]

    def names(self, key: str) -> list[str]:
        """The distinct companies or lines."""
        if key == "line" and self.schema is ExhibitLines:
            return []
        if key not in self._names:
            column = self.frame[key].cat
            counts = np.bincount(column.codes, minlength=len(column.categories))
            self._names[key] = list(column.categories[counts > 0])
        return self._names[key]

    def keep(self, rows: Flags) -> None:
        self.replace_frame(self.frame[rows].reset_index(drop=True))

    def replace_frame(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self._names.clear()

    def rename_column(self, old: str, new: str) -> None:
        self.frame = self.frame.rename(columns={old: new})
        for by_column in (self.headers, self.declared_units, self.bases, self.column_units):
            if old in by_column:
                by_column[new] = by_column.pop(old)  # type: ignore[assignment]
        if old in self.said_cumulative:
            self.said_cumulative.add(new)
        self.terms = [
            each.replace({"column": {old: new}, "term": {old: new}}) for each in self.terms
        ]

    def work_out(self, new: str, figures: Floats, *, instead_of: str) -> None:
        """The old column keeps its header, since it is a term of the new one."""
        self.drop_column(instead_of)
        self.frame[new] = figures
        self.headers[new] = self.headers[instead_of]
        self.column_units[new] = self.column_units.get(instead_of, 1.0)
        if instead_of in self.said_cumulative:
            self.said_cumulative.add(new)

    def expect(self, column: Unsettled) -> None:
        if not column.is_settled:
            self.unsettled[column.column] = column

    def calling(self, column: str, name: str, meaning: str) -> Answer:
        """The answer that says what one of its columns is."""
        text = self.headers[column]
        if text not in self.titled:
            others = self.unsettled[column].other_parts if column in self.unsettled else ()
            answers = [self.where.reading_as(meaning, each, name) for each in (text, *others)]
            return together(meaning, answers)
        if name == IGNORE:
            return replace(leave_out(self.where), meaning=meaning)
        return self.where.answer(meaning, f"measure = {quoted(name)}")

    def drop_column(self, name: str) -> None:
        self.frame = self.frame.drop(columns=name)
        self.unsettled.pop(name, None)

    def cite(
        self, column: str, rows: Ints, other: "Reading", term: str, cells: Ints, by: Floats | float
    ) -> None:
        """`column`, on those rows, takes in the cells of a table that may be another one."""
        found = other.frame.iloc[cells]
        found = found.assign(**{term: found[term] / other.column_units.get(term, 1.0)})
        terms = cell_terms(column, self.frame.iloc[rows], found, term, by)
        # A table's number is not known until the study is whole.
        self.terms.append(terms if other is self else terms.assign(cell_source=id(other)))

    def rename(self, key: str, names: dict[str, str]) -> None:
        column = self.frame[key].cat
        if any(old in names for old in self.names(key)):
            texts = [names.get(old, old) for old in column.categories]
            self.frame[key] = categorical(column.codes.to_numpy(), texts)
            del self._names[key]


def all_names(readings: Iterable[Reading], key: str) -> list[str]:
    """The distinct companies or lines of several tables, in order."""
    return list(dict.fromkeys(name for reading in readings for name in reading.names(key)))


def segment_place(reading: Reading, readings: list[Reading]) -> Where:
    """Where to set its line: for the whole sheet, unless that holds one measure twice."""
    where = reading.where
    beside = (r for r in readings if (r.where.file, r.where.sheet) == (where.file, where.sheet))
    measures = [(each.schema, name) for each in beside for name in each.measures]
    return replace(where, title="") if len(set(measures)) == len(measures) else where


def categorical(codes: Ints, texts: list[str]) -> pd.Categorical:
    """Each code's text, where several codes may have the same one."""
    merged, categories = pd.factorize(pd.Index(texts, dtype="str"))
    small = merged.astype(np.min_scalar_type(-len(texts) - 1))
    return pd.Categorical.from_codes(small[codes], categories, validate=False)


def constant(text: str, length: int) -> pd.Categorical:
    return categorical(np.zeros(length, dtype=np.int64), [text])

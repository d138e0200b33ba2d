"""One table's canonical rows, before they are merged with the rest of the study."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.labels.measure_names import REPORTED_TOGETHER
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Where
from ulae_pipeline.model.extract_tables import ExhibitLines, StatementCells
from ulae_pipeline.model.keys import Flags, Ints
from ulae_pipeline.model.measures import is_money
from ulae_pipeline.model.settings.reading import MEASURES
from ulae_pipeline.model.table import Table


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
        return [name for name in self.frame if name in MEASURES or name == REPORTED_TOGETHER]

    @property
    def amounts(self) -> list[str]:
        return [name for name in self.measures if is_money(name)]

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

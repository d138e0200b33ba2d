"""The reading settings in force for one file, sheet or table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any

from ulae_pipeline.extracts.cells.text import folded, squeezed
from ulae_pipeline.extracts.report import Report, quoted
from ulae_pipeline.model.errors import Problem, suggest
from ulae_pipeline.model.settings.claims import CLAIM_COLUMNS, DateOrder
from ulae_pipeline.model.settings.reading import (
    FileSettings,
    RangeSettings,
    ReadingSettings,
    SheetSettings,
)

# What a header that is mapped for the claim files means in any other table.
_IN_AGGREGATES: dict[str | None, str] = {"valuation_date": "valuation_year", "amount": "value"}


@dataclass(frozen=True)
class Options:
    """`own` holds what was set for this place; the other fields fall back on the study's."""

    own: FileSettings
    study: ReadingSettings
    columns: dict[str, str]

    def mapped(self, label: str) -> str | None:
        """Our name for a header or title that the user has mapped."""
        name = self.columns.get(squeezed(label)) if self.columns else None
        return _IN_AGGREGATES.get(name) if name in CLAIM_COLUMNS else name

    def mapping(self, label: str, name: str) -> "Options":
        return replace(self, columns=self.columns | {squeezed(label): name})

    def setting(self, **values: object) -> "Options":
        return replace(self, own=self.own.model_copy(update=values))

    def units_of(self, label: str) -> float | None:
        """What was set for one header or label."""
        given = self.own.column_units.items()
        return next((units for text, units in given if squeezed(text) == squeezed(label)), None)

    @property
    def company(self) -> str | None:
        return self.own.company or self.study.company

    @property
    def statement_year(self) -> int | None:
        return self.own.statement_year or self.study.statement_year

    @property
    def decimal(self) -> str | None:
        return self.own.decimal or self.study.decimal

    @property
    def date_order(self) -> DateOrder | None:
        return self.own.date_order or self.study.claims.date_order

    @property
    def cumulative(self) -> bool | None:
        return self.study.cumulative if self.own.cumulative is None else self.own.cumulative


class OptionFinder:
    """Layers the settings from the study down to a title, and knows which were never used."""

    def __init__(self, settings: ReadingSettings) -> None:
        self._settings = settings
        self._used: set[tuple[str, ...]] = set()

    def find(
        self,
        file: str,
        sheet: str = "",
        titles: Sequence[str] = (),
        named: RangeSettings | None = None,
    ) -> Options:
        own: dict[str, Any] = {}
        columns = dict(self._settings.columns)
        for layer in (*self._layers(file, sheet, titles), *([named] if named else [])):
            units = own.get("column_units", {}) | layer.column_units
            own |= {name: getattr(layer, name) for name in layer.model_fields_set}
            own["column_units"] = units
            columns |= layer.columns
        by_label = {squeezed(label): name for label, name in columns.items()}
        return Options(FileSettings.model_construct(**own), self._settings, by_label)

    def is_left_out(self, file: str, sheet: str) -> bool:
        own = self.find(file, sheet).own
        is_listed = folded(sheet) in map(folded, own.only_sheets)
        self._used.update((key, "only_sheets", folded(sheet)) for key, _ in self._entries(file))
        return own.ignore or bool(own.only_sheets and not is_listed)

    def ranges(self, file: str, sheet: str) -> dict[str, RangeSettings]:
        found = {}
        for key, entry in self._entries(file):
            for name, named in entry.ranges.items():
                if folded(named.sheet or "") == folded(sheet):
                    self._used.add((key, "ranges", name))
                    found[name] = named
        return found

    def _entries(self, file: str) -> list[tuple[str, FileSettings]]:
        # Patterns come first, so that a file's own entry overrides them.
        entries = sorted(self._settings.files.items(), key=lambda entry: "*" not in entry[0])
        return [(key, entry) for key, entry in entries if _names_file(key, file)]

    def _layers(self, file: str, sheet: str, titles: Sequence[str]) -> Iterator[SheetSettings]:
        matching = self._entries(file)
        for key, entry in matching:
            self._used.add((key,))
            yield entry
        for key, entry in matching:
            for name, layer in entry.sheets.items():
                if sheet and folded(name) == folded(sheet):
                    self._used.add((key, "sheets", name))
                    yield layer
            for words, layer in entry.titles.items():
                if any(f" {folded(words)} " in f" {folded(title)} " for title in titles):
                    self._used.add((key, "titles", words))
                    yield layer

    def refuse_unused(self, files: Sequence[str], report: Report, *, whole_study: bool) -> None:
        """A misspelt name would otherwise drop a setting, such as a file's units, unnoticed."""
        for key, entry in self._settings.files.items():
            dotted = f"files.{quoted(key)}"
            if (key,) not in self._used:
                if whole_study and not entry.ignore:
                    report.refuse(_unused(dotted, "file", suggest(key, files)))
                continue
            remedy = "Write it as the file does, or remove the entry."
            wanted = [("only_sheets", folded(name), "sheet") for name in entry.only_sheets]
            wanted += [("sheets", name, "sheet") for name in entry.sheets]
            wanted += [("titles", name, "title") for name in entry.titles]
            for group, name, what in wanted:
                if (key, group, name) not in self._used and not entry.ignore:
                    report.refuse(_unused(f"{dotted}.{group}.{quoted(name)}", what, remedy))
            for name in entry.ranges:
                if (key, "ranges", name) not in self._used and not entry.ignore:
                    remedy = "Name a sheet that is read, or none for a text file."
                    report.refuse(_unused(f"{dotted}.ranges.{quoted(name)}.sheet", "sheet", remedy))


def _unused(key: str, what: str, remedy: str) -> Problem:
    return Problem(file="ulae.toml", key=key, message=f"No {what} has this name.", remedy=remedy)


def _names_file(key: str, file: str) -> bool:
    pattern, path = folded(key.replace("\\", "/").removeprefix("./")), folded(file)
    names = (path, path.rpartition("/")[2])
    return any(name == pattern or fnmatchcase(name, pattern) for name in names)

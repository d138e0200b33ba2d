"""What a method declares. Its asset, settings, lineage and exhibits follow from this."""

from collections.abc import Callable, Set
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment, overlay
from ulae_pipeline.model.settings.scope import Averaging, Development, Scope
from ulae_pipeline.model.settings.section import Reasoned

Options = TypeVar("Options", bound=Reasoned)


@dataclass(frozen=True, kw_only=True)
class Method(Generic[Options]):
    name: str
    title: str
    expense: Literal["ulae", "dcc"] = "ulae"
    description: str
    source: str
    inputs: tuple[str, ...]  # the steps whose tables it reads, besides `segments`
    settings: tuple[str, ...] = ()  # the keys of ulae.toml that it reads, besides its own table
    options: type[Options]  # its `[methods.<name>]` table
    compute: Callable[[Sheet, PerSegment[Options]], None]
    inherits: "Method[Any] | None" = None  # a method whose selections serve where it has none

    def settings_read(self, without: Set[str] = frozenset()) -> tuple[str, ...]:
        """The dotted keys of ulae.toml that bear on it, leaving out the options named."""
        options = self.options.model_fields.keys() - without
        averaging = ("averaging",) if _averages_calendar_years(self.options) else ()
        own = (f"methods.{self.name}.{option}" for option in sorted(options))
        return (*own, *averaging, *self.settings, "reason", "detail_limit")

    def work(self, book: Book) -> Sheet:
        sheet = Sheet(book, self.name, self.options_for(book))
        self.compute(sheet, sheet.options)
        return sheet

    def options_for(self, book: Book) -> PerSegment[Options]:
        return book.scopes.map(lambda scope: self.options.model_validate(self._chosen(scope)))

    def _chosen(self, scope: Scope) -> dict[str, Any]:
        general: dict[str, Any] = {}
        if self.inherits is not None:
            general = self.inherits._chosen(scope)
        elif _averages_calendar_years(self.options):
            general = scope.averaging.model_dump(exclude_unset=True)
        shared = {
            name: value for name, value in general.items() if name in self.options.model_fields
        }
        return overlay(shared, scope.methods.get(self.name, {}))


def _averages_calendar_years(options: type[Reasoned]) -> bool:
    """`[averaging]` is for ratios by calendar year; averages by age have their own defaults."""
    by_age = issubclass(options, Development) or getattr(options, "averages_by_age", False)
    return issubclass(options, Averaging) and not by_age

"""The whole of `ulae.toml`."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ulae_pipeline.model.settings.operation import Schedule
from ulae_pipeline.model.settings.reading import ReadingSettings
from ulae_pipeline.model.settings.scope import Scope


class CompanyScope(Scope):
    lines: dict[str, Scope] = Field(default_factory=dict)


class Settings(Scope, ReadingSettings):
    lines: dict[str, Scope] = Field(default_factory=dict)
    companies: dict[str, CompanyScope] = Field(default_factory=dict)
    schedule: Schedule = Schedule()
    detail_limit: Annotated[int, Field(ge=1)] = 200
    """The most segments for which a run stores every method's working."""
    store_intermediate: bool | None = None
    """Whether the warehouse keeps triangles and projections. Default: up to 2,000 segments."""

    def scopes(self) -> Iterator[tuple[tuple[str, ...], Scope]]:
        """Every table that can hold segment settings, with its path in the file."""
        yield (), self
        for line, scope in self.lines.items():
            yield ("lines", line), scope
        for company, company_scope in self.companies.items():
            yield ("companies", company), company_scope
            for line, scope in company_scope.lines.items():
                yield ("companies", company, "lines", line), scope

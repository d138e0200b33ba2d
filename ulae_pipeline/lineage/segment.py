"""The company and line that an explanation is of."""

from functools import cached_property
from typing import Any

from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.book import Book
from ulae_pipeline.lineage.company_trace import CompanyTrace
from ulae_pipeline.lineage.trace_tables import trace_tables
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.settings.scope import Scope
from ulae_pipeline.version import __version__


class Segment:
    def __init__(self, results: Results, company: str, line: str) -> None:
        self.results, self.company, self.line = results, company, line
        self.number = results.find_segment(company, line)
        self.facts: dict[str, Any] = results[Segments].iloc[self.number].to_dict()
        self.is_older = results.record.version != __version__  # than this release
        inputs = {"segments": results.outputs["segments"]}
        self.book = Book(results.as_of, results.settings, inputs, results.record.year_end)

    @cached_property
    def scope(self) -> Scope:
        return self.book.scopes.of(self.number)

    def traced(self, *assets: str) -> CompanyTrace:
        """The trace that was kept when the year was closed; else one made by today's code."""
        kept = self.results.kept_trace(self.company)
        return CompanyTrace(kept or trace_tables(self.results, self.company, assets))

"""A year-end's results as DataFrames, with the columns of the result files."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ulae_pipeline.api.pipeline import ALWAYS_RUN, TABLES, TABLES_OF
from ulae_pipeline.api.settings import check_settings
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.derived_tables import CalendarYears, Segments
from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.findings import Findings
from ulae_pipeline.model.formula import SUMMARY
from ulae_pipeline.model.keys import year_label
from ulae_pipeline.model.result_tables import (
    Reconciliation,
    Reserves,
    ReservesByAccidentYear,
    Working,
    WorkingItems,
)
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table, as_text, values

_FIRST_COLUMNS = ("company", "line", "calendar_year", "paid_ulae", "paid_loss", "paid_dcc")


def _no_trace(company: str) -> Mapping[type[Table], pd.DataFrame]:
    return {}


@dataclass(frozen=True, repr=False)
class Results:
    record: RunRecord
    outputs: Mapping[str, Output]  # by step
    # A company's trace, if it was kept when the year-end was closed; else no tables.
    kept_trace: Callable[[str], Mapping[type[Table], pd.DataFrame]] = _no_trace

    def __repr__(self) -> str:
        return f"<Results for {len(self[Segments])} segment(s) at {self.record.valuation_date}>"

    def __getitem__(self, table: type[Table]) -> pd.DataFrame:
        """A table as it is stored, from every step that makes it."""
        makers = [name for name in TABLES_OF if table in TABLES_OF[name]]
        if len(makers) == 1:
            return self.outputs[makers[0]].tables[table]
        if table not in self._stacked:
            self._stacked[table] = table.stack([self.outputs[m].tables[table] for m in makers])
        return self._stacked[table]

    @cached_property
    def _stacked(self) -> dict[type[Table], pd.DataFrame]:
        return {}

    @property
    def as_of(self) -> int:
        return self.record.as_of

    @cached_property
    def settings(self) -> Settings:
        return check_settings(json.loads(self.record.settings))

    def table(self, name: str) -> pd.DataFrame:
        """Any table of the run by its name in the warehouse, such as `triangles`."""
        if name not in TABLES:
            raise InputError(
                [Problem(message=f"No table is named {name}.", remedy=suggest(name, TABLES))]
            )
        return self._for_users(self[TABLES[name]])

    @cached_property
    def reserves(self) -> pd.DataFrame:
        """One row for each segment and method."""
        return self._for_users(self[Reserves].sort_values("segment", kind="stable"))

    @cached_property
    def reconciliation(self) -> pd.DataFrame:
        """One row for each segment and expense, ending in a column for each method."""
        rows = self[Reconciliation].sort_values("segment", kind="stable")
        by_method = {
            name: pd.Series(
                values(self.outputs[name].tables[Reserves], "reserve")[rows.segment], rows.index
            ).where(rows.expense == method.expense)
            for name, method in METHODS.items()
        }
        return self._for_users(rows.assign(**by_method))

    @cached_property
    def by_accident_year(self) -> pd.DataFrame:
        """Each method's reserve, and the selected one, by accident year."""
        return self._by_accident_year(self[ReservesByAccidentYear])

    @cached_property
    def selected_by_accident_year(self) -> pd.DataFrame:
        return self._by_accident_year(self.outputs["reconciliation"].tables[ReservesByAccidentYear])

    def _by_accident_year(self, unsorted: pd.DataFrame) -> pd.DataFrame:
        rows = unsorted.sort_values("segment", kind="stable")
        return self._for_users(
            rows[["company", "line", "expense", "method", "accident_year", "reserve"]]
        )

    @cached_property
    def calendar(self) -> pd.DataFrame:
        columns = dict.fromkeys([*_FIRST_COLUMNS, *CalendarYears.dtypes_by_column()])
        return self._for_users(self[CalendarYears].reindex(columns=list(columns)))

    @cached_property
    def findings(self) -> pd.DataFrame:
        """Warnings first. One that several methods make is listed once."""
        found = Findings.stack([self.outputs[name].findings for name in ALWAYS_RUN])
        found = found.sort_values("severity", ascending=False, kind="stable")
        return found.drop_duplicates(list(found.columns.drop("severity")), ignore_index=True)

    def working(
        self, method: str, company: str | None = None, line: str | None = None
    ) -> dict[str, pd.DataFrame]:
        """One segment's working, a table for each section. Name it if the study has several."""
        if method not in METHODS:
            raise InputError(
                [Problem(message=f"No method is named {method}.", remedy=suggest(method, METHODS))]
            )
        tables, segment = self.outputs[method].tables, self.find_segment(company, line)
        figures = tables[Working][tables[Working].segment == segment]
        if figures.empty:
            reserve = tables[Reserves].iloc[segment]
            remedy = "Raise detail_limit to keep it." if reserve.status == "ok" else reserve.reason
            raise InputError([Problem(message=f"{method} has no working here.", remedy=remedy)])
        sections = {}
        for section, items in tables[WorkingItems].groupby("section", sort=False):
            cells = figures[figures.section == section]
            wide = cells.pivot(index="row", columns="item", values="value")
            wide = wide.reindex(index=cells["row"].unique(), columns=items["item"].tolist())
            wide = wide.rename_axis(index=items.row_kind.iat[0], columns=None)
            sections[section] = wide.T.set_axis(["value"], axis=1) if section == SUMMARY else wide
        return sections

    def find_segment(self, company: str | None = None, line: str | None = None) -> int:
        """The number of the one segment that the names leave."""
        found = self[Segments]
        for column, name in (("company", company), ("line", line)):
            known = found[column].unique().tolist()
            if (
                name is None
                and len(known) > 1
                and (column == "line" or line is None or (found.line == line).sum() > 1)
            ):
                message = f"The study has more than one {column}."
                raise InputError(
                    [Problem(message=message, remedy=f"Name one. {suggest('', known)}")]
                )
            if name is not None and name not in known:
                raise InputError(
                    [Problem(message=f"No {column} is named {name}.", remedy=suggest(name, known))]
                )
            found = found if name is None else found[found[column] == name]
        return int(found.segment.iat[0])

    def _for_users(self, frame: pd.DataFrame) -> pd.DataFrame:
        shown = as_text(frame).drop(columns="segment", errors="ignore").reset_index(drop=True)
        if "accident_year" in shown:
            codes, years = pd.factorize(shown.accident_year)
            shown["accident_year"] = pd.array([year_label(year) for year in years], "str").take(
                codes
            )
        shown.insert(0, "as_of", self.as_of)
        return shown

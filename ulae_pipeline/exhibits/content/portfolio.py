"""A study of many companies in a few tables."""

import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.exhibits.content.company import line_title, method_title, valuation_in_words
from ulae_pipeline.exhibits.content.listing import (
    EXPENSE_TITLES,
    Column,
    Listing,
    decimals_for,
    plural,
    show,
)
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.result_tables import Reconciliation, Reserves

TITLE = "Portfolio summary"
_MOST_ROWS = 25
_TOTALS = {
    "segments": Column("Segments", "count"),
    "reserved": Column("With a selection", "count"),
    "selected": Column("Selected"),
    "compared": Column("With both", "count"),
    "carried": Column("Carried, where both"),
    "difference": Column("Selected less carried, where both"),
}
_BOTH = "Carried and the difference cover only segments with both a selected and a carried reserve."


class Portfolio:
    def __init__(self, results: Results) -> None:
        self.results = results
        self.record = results.record
        self.segments = results[Segments]
        self.outcomes = results[Reconciliation].sort_values("segment", kind="stable")
        self.decimals = decimals_for([self.outcomes.selected.abs().max()])
        self.title = f"{TITLE}: {self.record.study}" if self.record.study else TITLE
        self.subtitle = valuation_in_words(self.record, self.segments)

    def conclusion(self) -> list[str]:
        companies = plural(self.segments.company.nunique(), "company", "companies")
        said = [f"The study has {plural(len(self.segments), 'segment')} of {companies}."]
        for expense, name in EXPENSE_TITLES.items():
            selected = self.outcomes.selected[self.outcomes.expense == expense].dropna()
            total = show(selected.sum(), "amount", self.decimals)
            said.append(
                f"The selected {name} reserve is {total} over {plural(len(selected), 'segment')}."
                if len(selected)
                else f"No {name} method applies to any segment."
            )
        if self.segments.basis.nunique() > 1:
            said.append("The totals add gross segments to net ones.")
        return said

    def how_to_get_a_company(self) -> str:
        return (
            "For one company's workbook and report, with every method's working, run: ulae report "
            f"--company NAME --as-of {self.record.as_of}, with the same --out as the run."
        )

    def totals(self) -> list[Listing]:
        listings = []
        for expense, name in EXPENSE_TITLES.items():
            rows = self.outcomes[self.outcomes.expense == expense]
            if rows.selected.notna().any():
                listings += [self._by(rows, column, name) for column in ("line", "company")]
        return listings

    def methods(self) -> Listing:
        reserves = self.results[Reserves].groupby("method", sort=False).reserve
        counts, totals = reserves.count(), reserves.sum(min_count=1)
        return Listing(
            "Methods",
            [Column("Method", "text"), Column("Applies to", "count"), Column("Their total")],
            [[method_title(name), int(counts[name]), totals[name]] for name in counts.index],
            [
                "Each total covers the segments to which its method applies, so totals are not "
                "comparable. reserves.csv says what each other segment lacks."
            ],
        )

    def findings(self) -> Listing:
        rows = []
        for (level, check), found in self.results.findings.groupby(
            ["severity", "check"], sort=False
        ):
            first = found.iloc[0]
            where = " ".join(filter(None, (first.company, first.line)))
            example = f"{where}: {first.message}" if where else first.message
            name = f"{'Warning' if level == 'warning' else 'Note'}: {check}"
            rows.append([name, len(found), example])
        columns = [Column("Check", "text"), Column("Count", "count"), Column("First", "text", 6)]
        return Listing("Findings", columns, rows, ["findings.csv lists every one."])

    def _by(self, rows: pd.DataFrame, column: str, expense: str) -> Listing:
        figures = pd.DataFrame(
            {
                "segments": 1,
                "reserved": rows.selected.notna(),
                "selected": rows.selected,
                "compared": rows.difference.notna(),
                "carried": rows.carried.where(rows.difference.notna()),
                "difference": rows.difference,
            }
        )
        groups = figures.groupby(rows[column]).sum(min_count=1).astype(float)
        groups = groups.sort_values("selected", ascending=False, kind="stable")
        name = line_title if column == "line" else str
        shown = [[name(key), *cells] for key, *cells in groups[:_MOST_ROWS].itertuples()]
        if len(rest := groups[_MOST_ROWS:]):
            shown.append([plural(len(rest), "other"), *rest.sum(min_count=1).tolist()])
        return Listing(
            f"{expense} by {column}, largest first",
            [Column(column.capitalize(), "text"), *_TOTALS.values()],
            [*shown, ["Total", *groups.sum(min_count=1).tolist()]],
            [_BOTH],
            ends_in_total=True,
        )

"""A short account of each line's selected reserves, for `ulae explain` with nothing named."""

import math
from typing import Any

import pandas as pd

from ulae_pipeline.api.results import Results
from ulae_pipeline.lineage.layout import indented, shown
from ulae_pipeline.model.reporting_tables import GapToCarried
from ulae_pipeline.model.result_tables import Reconciliation

_MOST_LINES = 20


def overview(results: Results, segments: pd.DataFrame, expense: str | None) -> list[str]:
    """`segments` are those asked about. Without an expense, it is of both."""
    rows, gaps = results[Reconciliation], results[GapToCarried]
    rows = rows[rows.segment.isin(segments.segment) & ((rows.expense == expense) | (not expense))]
    size = rows.selected.abs().groupby(rows.segment).sum().reindex(segments.segment, fill_value=0)
    size = size.nlargest(_MOST_LINES)
    has_companies = segments.company.nunique() > 1
    lines = [f"Selected reserves at {results.record.valuation_date}"]
    for each in segments[segments.segment.isin(size.index)].itertuples():
        lines += ["", f"Company {each.company}, line {each.line}, {each.basis}"]
        if (own := rows[rows.segment == each.segment]).empty:
            lines.append("  There is no selected reserve, since no method applies.")
        for row in own.itertuples():
            # The largest cause comes first.
            gap = gaps.message[(gaps.segment == row.segment) & (row.expense == "ulae")].head(1)
            lines += indented([_outcome(row), *indented([*filter(None, [row.reason]), *gap])])
    if len(segments) > len(size):
        lines += ["", f"These are the {len(size)} largest of {len(segments):,} lines."]
    largest = segments[segments.segment == size.index[0]].iloc[0]
    named = f'--company "{largest.company}" ' * has_companies + f'--line "{largest.line}"'
    return [*lines, "", f"To trace one to its cells, add its name, as in: {named}"]


def _outcome(row: Any) -> str:
    carried = "" if math.isnan(row.carried) else f" The books carry {shown(row.carried)}."
    if math.isnan(row.selected):
        return f"{row.expense.upper()}: there is no selected reserve.{carried}"
    span = f" Its range is {shown(row.selected_low)} to {shown(row.selected_high)}."
    span = "" if math.isnan(row.selected_low) else span
    return f"{row.expense.upper()}: {shown(row.selected)}, from {row.selection}.{span}{carried}"

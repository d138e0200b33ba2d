"""The head of the reconciliation's page: selected against carried, and links to the exhibits."""

from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from ulae_pipeline.defs import markdown
from ulae_pipeline.defs.exhibit_server import exhibit_address
from ulae_pipeline.defs.year_end import YearEnd
from ulae_pipeline.exhibits.deliverables import exhibit_names
from ulae_pipeline.exhibits.plain_text import printable
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.result_tables import Reconciliation
from ulae_pipeline.warehouse.layout import DAGSTER_HOME, year_folder

_MOST_LINES = 15
_COLUMNS = {
    "selected": "selected",
    "carried": "carried",
    "difference": "difference",
    "selected_low": "range from",
    "selected_high": "to",
}


def answer_metadata(year_end: YearEnd, instance: dg.DagsterInstance) -> dict[str, Any]:
    """Dagster plots each number across the year-ends. These names sort into pairs, totals first."""
    rows = year_end.outputs["reconciliation"].tables[Reconciliation]
    size = rows[["selected", "carried"]].abs().max(axis=1).groupby(rows.segment).sum()
    shown = rows[rows.segment.isin(size.nlargest(_MOST_LINES).index)]
    names = shown.line if rows.company.nunique() == 1 else shown.company + " " + shown.line
    shown = shown.assign(name=names, expense=shown.expense.str.upper())
    cells = shown[["name", "expense", *_COLUMNS]].itertuples(index=False)
    table = markdown.table(["line", "expense", *_COLUMNS.values()], cells)
    if len(size) > _MOST_LINES:
        table += f"\n\nThese are the {_MOST_LINES} largest of {len(size):,} lines."
    by_line = {
        f"line {printable(row['name'])}, {row['expense']}: {figure}": float(round(row[figure]))
        for row in (shown.to_dict("records") if len(size) > 1 else ())
        for figure in ("selected", "carried")
        if pd.notna(row[figure])
    }
    return {
        "selected against carried": dg.MetadataValue.md(table),
        **_links(year_end, instance),
        **totals(rows),
        **by_line,
    }


def totals(reconciliation: pd.DataFrame) -> dict[str, float | str]:
    return {
        f"all lines, {str(expense).upper()}: {figure}": total(own[figure])
        for expense, own in reconciliation.groupby("expense", sort=False)
        for figure in ("selected", "carried")
    }


def total(amounts: pd.Series) -> float | str:
    """A total that leaves segments out says so in words, and is not plotted beside whole ones."""
    counted = int(amounts.count())
    if counted == len(amounts):
        return float(round(amounts.sum()))
    covered = f"{counted:,} of {len(amounts):,} segments"
    return f"{amounts.sum():,.0f} for {covered}" if counted else "none for any segment"


def _links(year_end: YearEnd, instance: dg.DagsterInstance) -> dict[str, Any]:
    """To the published files, which a partial run leaves as they were."""
    out, as_of = year_end.out.resolve(), year_end.as_of
    # Only `ulae ui` serves them. Under any other UI, the address has to be pasted.
    is_served = Path(instance.root_directory) == out / DAGSTER_HOME
    segments = year_end.outputs["segments"].tables[Segments]
    names = exhibit_names(segments, year_end.study.settings.detail_limit)
    links: dict[str, Any] = {}
    for kind, suffix in (("report", ".html"), ("workbook", ".xlsx")):
        for number, name in enumerate(names[suffix], 1):
            file = (year_folder(out, as_of) / name).as_uri()
            label = f"published {kind}" + f" {number}" * (len(names[suffix]) > 1)
            address = exhibit_address(out, as_of, name) if is_served else file
            links[label] = dg.MetadataValue.url(address)
    return links | {"published folder": dg.MetadataValue.path(year_folder(out, as_of))}

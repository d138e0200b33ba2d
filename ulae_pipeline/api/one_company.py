"""One company's results with every method's working, for a study too big to have stored it."""

import numpy as np
import pandas as pd

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.arrays import amount
from ulae_pipeline.derive.valuation import INPUTS, run_steps
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.result_tables import Reconciliation, Reserves
from ulae_pipeline.model.settings.resolve import overlay
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import Table
from ulae_pipeline.version import __version__


def results_for_company(results: Results, company: str) -> Results:
    """Runs the steps again on the company's stored inputs. Its segments are numbered afresh.

    Raises `InputError` unless that gives the reserves that `results` holds. A selection that an
    earlier release stored is kept as an amount.
    """
    companies = results[Segments].company
    if not (lines := int((companies == company).sum())):
        remedy = suggest(company, companies.unique())
        raise InputError([Problem(message=f"No company is named {company}.", remedy=remedy)])
    inputs = inputs_of_company(results, company)
    settings = results.settings.model_copy(update={"detail_limit": lines})
    record = results.record

    def run(settings: Settings) -> Results:
        return Results(record, run_steps(STEPS, inputs, record.as_of, settings, record.year_end))

    again = run(settings)
    methods = _apart(results, again, Reserves, "method", "reserve")
    selections = _apart(results, again, Reconciliation, "expense", "selected")
    if record.version != __version__:
        return run(_as_selected(settings, record.version, selections, methods))
    for apart, key, figure in ((methods, "method", "reserve"), (selections, "expense", "selected")):
        if len(apart):
            message = (
                f"Working out {company} again does not give the stored {figure} figure for "
                f"{apart[key].iat[0]} on line {apart.line.iat[0]} (stored by version "
                f"{record.version})."
            )
            remedy = "Run the study again, with a detail_limit that covers all its segments."
            raise InputError([Problem(message=message, remedy=remedy)])
    return again


def inputs_of_company(results: Results, company: str) -> dict[str, Output]:
    return {name: _of_company(results.outputs[name], company) for name in INPUTS}


def _apart(
    stored: Results, again: Results, table: type[Table], key: str, figure: str
) -> pd.DataFrame:
    """The stored rows whose figure is not reproduced."""
    keys, rows = ["company", "line", key], stored[table]
    rows = rows[rows.company.isin(again[Segments].company)]
    now = rows[keys].merge(again[table], "left", keys)[figure]
    return rows[~np.isclose(rows[figure], now, rtol=1e-9, atol=1e-6, equal_nan=True)]


def _as_selected(
    settings: Settings, version: str, selections: pd.DataFrame, methods: pd.DataFrame
) -> Settings:
    """Defaults improve between releases, and a stored selection must not move with them."""
    tables = settings.model_dump(exclude_unset=True)
    for row in selections[selections.selected.notna()].itertuples():
        changed = methods[(methods.line == row.line) & (methods.expense == row.expense)]
        reason = f"As stored by version {version}: {row.selection}."
        for each in changed[changed.reserve.notna()].itertuples():
            reason += f" {each.method} was {amount(each.reserve)} then, and is shown as it is now."
        table = "selection" if row.expense == "ulae" else "dcc_selection"
        chosen = {table: {"amount": row.selected, "reason": reason}}
        tables = overlay(tables, {"companies": {row.company: {"lines": {row.line: chosen}}}})
    return Settings.model_validate(tables)


def _of_company(output: Output, company: str) -> Output:
    def kept(frame: pd.DataFrame, *names: str) -> pd.DataFrame:
        return frame[frame.company.isin(names)].reset_index(drop=True)

    tables = {
        table: kept(frame, company) if "company" in frame else frame
        for table, frame in output.tables.items()
    }
    return Output(tables, kept(output.findings, company, ""))

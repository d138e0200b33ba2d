"""One company's results with every method's working, for a study too big to have stored it."""

import numpy as np
import pandas as pd

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.derive.valuation import INPUTS, run_steps
from ulae_pipeline.model.derived_tables import Segments
from ulae_pipeline.model.errors import InputError, Problem, suggest
from ulae_pipeline.model.result_tables import Reconciliation, Reserves
from ulae_pipeline.model.step import Output


def results_for_company(results: Results, company: str) -> Results:
    """Runs the steps again on the company's stored inputs. Its segments are numbered afresh.

    Raises `InputError` unless that gives the reserves that `results` holds.
    """
    companies = results[Segments].company
    if not (lines := int((companies == company).sum())):
        remedy = suggest(company, companies.unique())
        raise InputError([Problem(message=f"No company is named {company}.", remedy=remedy)])
    inputs = {name: _of_company(results.outputs[name], company) for name in INPUTS}
    settings = results.settings.model_copy(update={"detail_limit": lines})
    record = results.record
    again = Results(record, run_steps(STEPS, inputs, record.as_of, settings, record.year_end))
    for table, key, figure in (
        (Reserves, "method", "reserve"),
        (Reconciliation, "expense", "selected"),
    ):
        stored = results[table]
        both = stored[stored.company == company].merge(again[table], "outer", ["line", key])
        before, now = both[f"{figure}_x"], both[f"{figure}_y"]
        if len(apart := both[~np.isclose(before, now, rtol=1e-9, atol=1e-6, equal_nan=True)]):
            message = (
                f"Working out {company} again does not give the stored {figure} figure for "
                f"{apart[key].iat[0]} on line {apart.line.iat[0]} (stored by version "
                f"{record.version})."
            )
            remedy = "Run the study again, with a detail_limit that covers all its segments."
            raise InputError([Problem(message=message, remedy=remedy)])
    return again


def _of_company(output: Output, company: str) -> Output:
    def kept(frame: pd.DataFrame, *names: str) -> pd.DataFrame:
        return frame[frame.company.isin(names)].reset_index(drop=True)

    tables = {
        table: kept(frame, company) if "company" in frame else frame
        for table, frame in output.tables.items()
    }
    return Output(tables, kept(output.findings, company, ""))

"""Cohort totals as the canonical tables' rows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.totals import FLOWS, Totals
from ulae_pipeline.extracts.claims.table import AMOUNTS
from ulae_pipeline.extracts.reading import categorical
from ulae_pipeline.model.claim_tables import STILL_OPEN, YEAR_UNKNOWN, ClaimCohorts

_VALUATION = ["segment", "valuation_year"]
_MEASURES = [*AMOUNTS, "reported_claims", "open_claims", "closed_claims"]


def experience_rows(totals: Totals) -> pd.DataFrame:
    """Triangles by accident year, and by report year where every claim's is known."""
    cohorts = totals.cohorts
    is_open = (cohorts["closed_year"] == STILL_OPEN).where(cohorts["closed_year"].notna())
    cohorts = cohorts.assign(
        reported_claims=cohorts["claims"], open_claims=cohorts["claims"] * is_open.astype(float)
    )
    cohorts["closed_claims"] = cohorts["reported_claims"] - cohorts["open_claims"]
    by_report = _with_report_years(cohorts)
    by_report = by_report.assign(accident_year=by_report["report_year"].astype(np.int64))
    triangles = {"accident": cohorts, "report": by_report}
    return pd.concat(
        [
            _triangle(rows, totals).assign(origin=name)
            for name, rows in triangles.items()
            if len(rows)
        ],
        ignore_index=True,
    )


def calendar_rows(totals: Totals) -> pd.DataFrame:
    """Flows that no triangle holds, in the years that are seen from their start."""
    flows = totals.cohorts.groupby(_VALUATION)[list(FLOWS)].sum(skipna=False)
    oldest = totals.cohorts.groupby(_VALUATION)["accident_year"].min()
    follows = totals.valuations.assign(valuation_year=totals.valuations["valuation_year"] + 1)
    is_whole = flows.index.isin(pd.MultiIndex.from_frame(follows[_VALUATION]))
    is_whole |= oldest == oldest.index.get_level_values("valuation_year")
    rows = flows[is_whole].dropna(how="all").reset_index()
    return rows.rename(columns={"valuation_year": "calendar_year"}).assign(category="")


def cohort_rows(totals: Totals, threshold: float) -> pd.DataFrame:
    """The cohorts that have amounts, of the segments whose report years are known."""
    cohorts = _with_report_years(totals.cohorts)
    cohorts = cohorts[cohorts["paid_loss"].notna()].assign(size_threshold=threshold)
    columns = [name for name in ClaimCohorts.dtypes_by_column() if name in cohorts]
    return cohorts.fillna({"closed_year": YEAR_UNKNOWN})[["segment", *columns]]


def named(rows: pd.DataFrame, segments: Sequence[tuple[str, str]]) -> pd.DataFrame:
    """With company and line in place of the segment's number."""
    codes = rows["segment"].to_numpy()
    companies, lines = (list(names) for names in zip(*segments, strict=True))
    return (
        rows.drop(columns="segment")
        .reset_index(drop=True)
        .assign(company=categorical(codes, companies), line=categorical(codes, lines))
    )


def _with_report_years(cohorts: pd.DataFrame) -> pd.DataFrame:
    return cohorts[~cohorts["segment"].isin(cohorts["segment"][cohorts["report_year"].isna()])]


def _triangle(cohorts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A year without claims has zeros, in the measures that its valuation has."""
    keys = [*_VALUATION, "accident_year"]
    sums = cohorts.groupby(keys)[_MEASURES].sum(skipna=False)
    oldest = cohorts.groupby("segment")["accident_year"].min()
    valuations = totals.valuations[totals.valuations["segment"].isin(oldest.index)]
    valuations = valuations.sort_values(_VALUATION)
    years = pd.DataFrame(
        {"accident_year": range(oldest.min(), valuations["valuation_year"].max() + 1)}
    )
    cells = valuations.merge(years, how="cross")
    cells = cells[
        cells["accident_year"].between(cells["segment"].map(oldest), cells["valuation_year"])
    ]
    zeros = (0 * sums.groupby(_VALUATION).sum(skipna=False).abs()).fillna(np.inf)
    # A valuation before any claim has the measures of the next one.
    zeros = (
        zeros.reindex(pd.MultiIndex.from_frame(valuations[_VALUATION])).groupby("segment").bfill()
    )
    index = pd.MultiIndex.from_frame(cells[keys])
    empty = zeros.replace(np.inf, np.nan).reindex(index.droplevel("accident_year")).set_axis(index)
    return sums.reindex(index).fillna(empty).reset_index()

"""Claims beside the user's own tables of the same segment: compared, and never added."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.findings import Finding
from ulae_pipeline.model.keys import PRIOR, year_label
from ulae_pipeline.model.measures import is_money

_SEGMENT = ["company", "line"]
# Summaries are rounded, often to thousands.
_AGREEMENT = 0.001


def yield_to_tables(rolled: Reading, others: Sequence[Reading], report: Report) -> None:
    """Takes out of the rolled-up claims whatever the user's tables give."""
    keys = KEYS[rolled.schema]
    texts = dict.fromkeys(rolled.frame.select_dtypes("category"), "str")
    frames = [each.frame.astype(texts) for each in others if each.schema is rolled.schema]
    if not frames:
        return
    given, own = pd.concat(frames).groupby(keys).first(), rolled.frame.astype(texts)
    is_experience = rolled.schema is ExperienceRows
    if is_experience:
        own = _with_prior(own, given.reset_index())
    own = own.set_index(keys).drop(columns="source_row")
    given = given.reindex(own.index)
    shared = [name for name in own if name in given and given[name].notna().any()]
    is_dropped = np.zeros(len(own), dtype=bool)
    for (company, line), rows in own.groupby(_SEGMENT).indices.items() if shared else ():
        theirs, ours = given.iloc[rows][shared], own.iloc[rows][shared]
        if not (theirs.notna() & ours.notna()).any(axis=None):
            continue
        slack = _AGREEMENT * ours.abs().max() * [is_money(name) for name in shared] + 1e-6
        apart = ((theirs - ours).abs() > slack).stack()
        if not apart.any():
            message = "The claim files agree with your own table. The two are counted once."
            report.findings.append(Finding("info", company, line, "claims_against_tables", message))
            continue
        differing = apart.index[apart]
        *cell, name = differing[-1]
        years = " at ".join(year_label(year) for year in cell if not isinstance(year, str))
        losses_differ = is_experience and any(is_money(each[-1]) for each in differing)
        is_dropped[rows] = losses_differ
        message = (
            f"{name} for {years} is {ours.at[tuple(cell), name]:,.2f} in the claim files and "
            f"{theirs.at[tuple(cell), name]:,.2f} in your own table. The table is used"
            + (
                ", and none of the claims' triangles."
                if losses_differ
                else " where it has a figure."
            )
        )
        report.findings.append(Finding("warning", company, line, "claims_against_tables", message))
    own[shared] = own[shared].mask(given[shared].notna())
    rows = own[~is_dropped].reset_index().assign(source_row=0)
    rolled.replace_frame(rows.astype(dict.fromkeys(texts, "category")))


def _with_prior(own: pd.DataFrame, given: pd.DataFrame) -> pd.DataFrame:
    """Where the user's table has a Prior row, the claims' older years are put into it."""
    of_origin = [*_SEGMENT, "origin"]
    is_prior = given["accident_year"] == PRIOR
    with_prior = given[is_prior][of_origin].drop_duplicates()
    oldest = given[~is_prior].merge(with_prior).groupby(of_origin)["accident_year"].min()
    first_year = oldest.reindex(pd.MultiIndex.from_frame(own[of_origin])).to_numpy()
    own = own.assign(
        accident_year=own["accident_year"].mask(own["accident_year"] < first_year, PRIOR)
    )
    return own.groupby(KEYS[ExperienceRows], as_index=False).sum(skipna=False)

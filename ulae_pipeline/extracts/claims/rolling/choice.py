"""Transactions beside loss runs of the same segment: compared, and never added."""

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.totals import Totals

_ROUNDING = 1e-5
_NEARLY_ALL = 0.9
# Findings on how runs were taken, which mislead once the runs are not used.
_ABOUT_RUNS = ("claim_listing", "claims_vanished", "claims_appeared")


def one_source_each(snapshots: Totals, transactions: Totals, database: Database) -> Totals:
    in_runs, in_moves = (set(each.valuations["segment"]) for each in (snapshots, transactions))
    parts = [snapshots.of(in_runs - in_moves), transactions.of(in_moves - in_runs)]
    for segment in sorted(in_runs & in_moves):
        parts += _chosen(segment, snapshots.of([segment]), transactions.of([segment]), database)
    return Totals.joined(parts)


def _chosen(
    segment: int, snapshots: Totals, transactions: Totals, database: Database
) -> list[Totals]:
    listed, moved = _paid_and_case(snapshots), _paid_and_case(transactions)
    listed = listed[listed["paid"].notna() & (listed["case"].notna() | listed["case"].isna().all())]
    if listed["case"].isna().all() and snapshots.cohorts["reopened_claims"].isna().all():
        listed = listed.tail(1)  # a listing's earlier payments are assumed
    gaps = (listed - moved).dropna(how="all").stack().dropna()
    apart = gaps[gaps.abs() > 1 + _ROUNDING * listed["paid"].abs().max()]
    is_enough = moved["case"].notna().any() and moved.index.max() >= listed.index.max()
    is_apart = len(apart) > 0 and not _lacks_claims(snapshots, transactions)
    uses_runs = len(listed) > 1 and (is_apart or not is_enough)
    used = "loss runs" if uses_runs else "transactions"
    if len(apart):
        year, name = apart.index[-1]
        message = (
            f"At {year}, {name} amounts are {listed.at[year, name]:,.2f} in the loss run or "
            f"listing and {moved.at[year, name]:,.2f} in the transactions. The {used} are used."
        )
        database.note_segment(segment, "warning", "claim_files_compared", message)
    else:
        agree = "agree at the year-ends that both have" if len(gaps) else "cannot be compared"
        message = f"The transactions and the loss runs or listing {agree}. The {used} are used."
        database.note_segment(segment, "info", "claim_files_compared", message)
    if uses_runs:
        return [snapshots]
    if len(gaps) and not len(apart) and moved["case"].isna().all():
        # A register of payments has no reserves, so the listing supplies its own year-end.
        others = np.setdiff1d(transactions.valuations["valuation_year"], listed.index)
        return [transactions.of([segment], others), snapshots.of([segment], listed.index)]
    names = database.pool.segments[segment]
    database.report.findings[:] = [
        each
        for each in database.report.findings
        if (each.company, each.line) != names or each.check not in _ABOUT_RUNS
    ]
    return [transactions]


def _lacks_claims(snapshots: Totals, transactions: Totals) -> bool:
    """Whether the runs are only a part of the book, as those of open claims are."""
    listed, moved = (each.by_year()["claims"] for each in (snapshots, transactions))
    shares = (listed / moved).dropna()
    return bool(len(shares) and shares.iloc[-1] < _NEARLY_ALL)


def _paid_and_case(totals: Totals) -> pd.DataFrame:
    sums = totals.by_year().droplevel("segment")
    return pd.DataFrame(
        {
            state: sums[f"{state}_loss"] + sums[f"{state}_dcc"].fillna(0)
            for state in ("paid", "case")
        }
    )

"""Ties the rolled-up amounts to plain sums of the files' rows."""

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.totals import Totals
from ulae_pipeline.extracts.claims.table import SNAPSHOTS, Kind
from ulae_pipeline.extracts.claims.wording import counted

_CENT = 0.01
_LAST = "(select segment, max(year) as year from valuations group by segment)"
_OF_SNAPSHOTS = f"""
select sum(paid_loss + coalesce(paid_dcc, 0))::double
from given join {_LAST} using (segment) where valuation = end_of(year)
"""
_KEPT = f"""
select coalesce(sum(paid_loss + coalesce(paid_dcc, 0)), 0)::double
from vanished join {_LAST} as last using (segment)
where is_kept and coalesce(returns, 9999) > last.year
"""
_OF_TRANSACTIONS = f"""
select sum(amount)::double from given join {_LAST} using (segment)
where transaction <= end_of(year) and kind between {Kind.LOSS_PAYMENT} and {Kind.RECOVERY}
"""


def tie_to_source(database: Database, totals: Totals, kind: str) -> None:
    """At each segment's last year-end."""
    is_snapshots = kind == SNAPSHOTS
    (source,) = database.row(_OF_SNAPSHOTS if is_snapshots else _OF_TRANSACTIONS)
    if source is None:
        return
    (kept,) = database.row(_KEPT) if is_snapshots else (0.0,)
    latest = totals.by_year().groupby("segment").tail(1)
    rolled = latest[["paid_loss", "paid_dcc"]].sum().sum()
    ties = abs(rolled - kept - source) <= _CENT
    message = (
        f"At the last year-end the {kind} roll up to "
        f"{counted(latest['claims'].sum(), 'claim')} and "
        f"{rolled:,.2f} paid to date"
        + (f", with {kept:,.2f} on claims no longer listed. " if kept else ". ")
        + f"The files' own rows add up to {source:,.2f}"
        + (" without the bad rows that were left out" if database.pool.has_left_out else "")
        + ("." if ties else ", which does not tie: see the other findings on claims.")
    )
    database.report.note("info" if ties else "warning", "claims_tie_to_source", message)

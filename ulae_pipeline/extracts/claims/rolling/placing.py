"""Finds a place in time for rows whose own dates do not give one, and marks them as flawed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.flaws import Flaw, is_left_out, mark
from ulae_pipeline.extracts.claims.table import AMOUNTS, ClaimTable, Status, whole

# No report is run this long after its valuation, so a later date on it is a slip.
_LATEST_RUN = 365
_CLAIM_DATES = ("accident", "report")


def place_transactions(table: ClaimTable) -> None:
    """An undated one goes with the claim's row above it, or below; else with its report."""
    rows = table.rows
    if not (is_untimed := rows["transaction"].isna()).any():
        return
    own = rows[rows["claim"].isin(rows["claim"][is_untimed])]
    days = own.groupby("claim")["transaction"].ffill().groupby(own["claim"]).bfill()
    days = days.fillna(own.filter(_CLAIM_DATES).max(axis=1)).astype(np.float32)
    rows["transaction"] = rows["transaction"].fillna(days)
    mark(rows, is_untimed, Flaw.UNTIMED)
    mark(rows, rows["transaction"].isna(), Flaw.UNPLACED)


def date_transactions_claims(tables: Sequence[ClaimTable], last_day: int) -> None:
    """Of files that continue each other. A claim with no date takes its first transaction's."""
    for table in tables:
        rows = table.rows
        if "accident" in rows and rows["accident"].max() > last_day:
            # Else what was paid by the year-end would be moved past it.
            is_paid = (rows["accident"] > last_day) & (rows["transaction"] <= last_day)
            is_late = rows["claim"].isin(rows["claim"][is_paid]) & (rows["accident"] > last_day)
            rows["accident"] = rows["accident"].mask(is_late, rows["transaction"])
            mark(rows, is_late, Flaw.BAD_DATE)
    lacks = [_lacks_dates(table.rows) for table in tables]
    if not any(each.any() for each in lacks):
        return
    dated = np.concatenate(
        [t.rows["claim"][~x].unique() for t, x in zip(tables, lacks, strict=True)]
    )
    for table in tables:
        rows = table.rows
        if (is_undated := ~rows["claim"].isin(dated)).any():
            first = rows["transaction"].groupby(rows["claim"]).transform("min")
            rows["accident"] = first.where(is_undated, rows.get("accident", np.nan))
            mark(rows, is_undated, Flaw.UNDATED)


def place_valuations(table: ClaimTable) -> None:
    """A row without one is of the only valuation that lacks the claim, or of its neighbours'."""
    rows = table.rows
    if "valuation" not in rows or not (is_untimed := rows["valuation"].isna()).any():
        return
    days = rows["valuation"].dropna().unique()
    above, below = rows["valuation"].ffill(), rows["valuation"].bfill()
    lost = rows.loc[is_untimed, ["claim"]].assign(
        start=rows.filter(_CLAIM_DATES).max(axis=1).astype(float),
        between=above.fillna(below).where(above.fillna(below) == below.fillna(above)),
    )
    places = lost.reset_index(names="at").merge(pd.DataFrame({"valuation": days}), how="cross")
    if len(days) > 1:
        taken = pd.MultiIndex.from_frame(rows.loc[~is_untimed, ["claim", "valuation"]])
        is_free = ~pd.MultiIndex.from_frame(places[["claim", "valuation"]]).isin(taken)
        # Without its number, nothing shows which valuation lacks the claim.
        is_free &= rows.get("flaw", is_untimed * 0)[places["at"]].to_numpy() != Flaw.NO_NUMBER
        places = places[is_free & ~(places["start"] > places["valuation"])]
        is_only = ~places["at"].duplicated(keep=False)
        places = places[is_only | (places["between"] == places["valuation"])]
        places = places.drop_duplicates(["claim", "valuation"], keep=False)
    rows["valuation"] = rows["valuation"].fillna(places.set_index("at")["valuation"])
    mark(rows, is_untimed, Flaw.UNTIMED)
    mark(rows, rows["valuation"].isna(), Flaw.UNPLACED)


def date_listed_claims(tables: Sequence[ClaimTable]) -> None:
    """Of all loss runs and listings, once each row has its valuation."""
    every = pd.concat(
        t.rows.reindex(columns=["claim", "valuation", "close", *_CLAIM_DATES]).assign(
            has_dollars=(t.rows.filter(AMOUNTS).fillna(0.0) != 0).any(axis=1)
        )[~is_left_out(t.rows)]
        for t in tables
    )
    for table in tables:
        rows = table.rows
        _hold_to_valuation(rows, every)
        is_undated = _lacks_dates(rows)
        is_flawed = rows.get("flaw", 0) == Flaw.BAD_DATE
        if (is_undated | is_flawed).any():
            _date_by_other_rows(rows, every, is_undated | is_flawed)
        _status_at_valuation(rows)


def _lacks_dates(rows: pd.DataFrame) -> pd.Series:
    return rows.filter(_CLAIM_DATES).isna().all(axis=1)


def _hold_to_valuation(rows: pd.DataFrame, every: pd.DataFrame) -> None:
    """A claim dated after the valuation is left out, unless the files show that it was known."""
    dates = rows.reindex(columns=["close", *_CLAIM_DATES])
    known_from = dates[list(_CLAIM_DATES)].max(axis=1)
    if not (is_late := known_from > rows["valuation"]).any():
        return
    own = every[every["has_dollars"] & every["claim"].isin(rows["claim"][is_late])]
    # One run may be made some weeks after its date, but a claim is not early in two.
    seen = own[["claim", "valuation"]].drop_duplicates().sort_values("valuation")
    second = seen[seen.groupby("claim").cumcount() == 1].set_index("claim")["valuation"]
    first = seen.groupby("claim")["valuation"].min()
    was_known = (rows["claim"].map(second) < known_from) | (
        rows["claim"].map(first) < rows["valuation"]
    )
    was_known &= rows["claim"].map(first) <= rows["valuation"]
    was_known |= (dates["close"] <= rows["valuation"]) | (dates["report"] <= rows["valuation"])
    is_slip = (known_from > every["valuation"].max() + _LATEST_RUN) & (
        dates[list(_CLAIM_DATES)].min(axis=1) <= rows["valuation"]
    )
    mark(rows, is_late & ~was_known & ~is_slip, Flaw.AFTER_VALUATION)
    is_kept = was_known | is_slip
    # A late report beside a good accident date is taken as made by the valuation.
    has_accident = dates["accident"] <= rows["valuation"]
    for name, is_void in (("accident", is_kept), ("report", is_slip | (is_kept & ~has_accident))):
        if (is_wrong := is_void & (dates[name] > rows["valuation"])).any():
            rows[name] = rows[name].mask(is_wrong)
            mark(rows, is_wrong, Flaw.BAD_DATE)


def _date_by_other_rows(rows: pd.DataFrame, every: pd.DataFrame, is_wanted: pd.Series) -> None:
    own = every[every["claim"].isin(rows["claim"][is_wanted])].sort_values("valuation")
    names = [name for name in _CLAIM_DATES if name in rows] or ["accident"]
    for name in names:
        lent = rows["claim"].map(own.groupby("claim")[name].last())
        lent = lent.where(is_wanted & (lent <= rows["valuation"]))
        rows[name] = rows.get(name, lent).fillna(lent).astype(np.float32)
    mark(rows, is_wanted, Flaw.BAD_DATE)
    is_undated = _lacks_dates(rows)
    first = rows["claim"].map(own.groupby("claim")[["valuation", "close"]].min().min(axis=1))
    for name in names:
        rows[name] = rows[name].mask(is_undated, first.astype(np.float32))
    mark(rows, is_undated, Flaw.UNDATED)


def _status_at_valuation(rows: pd.DataFrame) -> None:
    """A report that is run later has the status of that day, which the dates then correct."""
    if "status" not in rows:
        return
    dates = rows.reindex(columns=["close", "reopen"]).sub(rows["valuation"], axis=0)
    case = whole(rows, "case")
    is_spent, status = case.abs() < 0.005, rows["status"]
    was_closed = (dates["reopen"] > 0) & (is_spent | (dates["close"] <= 0))
    # Without a reserve, a much later closing is that of a claim that was reopened in between.
    was_open = (dates["close"] > 0) & ~(is_spent & (dates["close"] > _LATEST_RUN))
    is_unsaid = status == Status.BY_RESERVE
    opens = ((status == Status.CLOSED) & was_open) | is_unsaid
    opens |= (status == Status.REOPENED) & (dates["reopen"] > 0)
    closes = (was_closed & (status != Status.NOTICE) & (status > 0)) | (is_unsaid & is_spent)
    rows["status"] = status.mask(opens, int(Status.OPEN)).mask(closes, int(Status.CLOSED))

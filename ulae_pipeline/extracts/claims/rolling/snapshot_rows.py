"""The rows of all loss runs and listings together, with what cannot be resolved refused."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.pool import stacked
from ulae_pipeline.extracts.claims.table import AMOUNTS, ClaimTable

_KEY = ["claim", "valuation"]
_FACTS = ("accident", "report", "close", "status", *AMOUNTS)


def snapshot_rows(tables: Sequence[ClaimTable], database: Database) -> pd.DataFrame:
    rows = stacked(tables)
    for name in ("accident", "report"):
        rows[name] = rows.get(name, np.float32(np.nan))
    rows = _without_copies(rows, database)
    _fold_dcc(rows, database)
    pool, report = database.pool, database.report
    pool.refuse_rows(
        report,
        rows[rows["accident"].isna() & rows["report"].isna()],
        "accident_date",
        "This claim has neither an accident date nor a report date.",
        "Give it one, or map the date's column to accident_date under [columns] in ulae.toml.",
    )
    pool.refuse_rows(
        report,
        rows[rows["accident"].fillna(rows["report"]) > rows["valuation"]],
        "accident_date",
        "This claim's accident is after the valuation.",
        "Correct the date, or set valuation_date under {section} in ulae.toml.",
    )
    return rows


def _without_copies(rows: pd.DataFrame, database: Database) -> pd.DataFrame:
    """Rows that are left with one key are parts of a claim, to be added."""
    pool, report = database.pool, database.report
    repeats = rows[rows.duplicated(_KEY, keep=False)]
    lines = repeats.groupby(_KEY)["segment"].transform("nunique")
    pool.part_by_line(rows, repeats["claim"][lines > 1].unique())
    repeats = rows.loc[repeats.index]
    repeats = repeats[repeats.duplicated(_KEY, keep=False)]
    if repeats.empty:
        return rows
    facts = [name for name in (*_FACTS, "part") if name in rows]
    rules = np.array([table.options.own.repeated_rows or "" for table in pool.tables])
    rule = rules[repeats["table"]]
    is_foreign = repeats["table"] != repeats.groupby(_KEY)["table"].transform("first")
    is_copy = repeats.duplicated([*_KEY, *(name for name in facts if name != "part")]) & is_foreign
    is_copy |= repeats.duplicated([*_KEY, *facts]) & (rule == "once")
    is_part = ~is_copy & (rule == "add")
    if "part" in rows:
        is_part |= ~is_copy & ~is_foreign & ~repeats.duplicated([*_KEY, "part"])
    is_open_question = repeats.duplicated(_KEY) & ~is_copy & ~is_part
    pool.refuse_rows(
        report,
        repeats[is_open_question & is_foreign],
        "claim_id",
        "Another table has this claim at the same valuation, with other figures.",
        "Remove one of them; if they are valued on different dates, set valuation_date under "
        "{section} in ulae.toml.",
    )
    pool.refuse_rows(
        report,
        repeats[is_open_question & ~is_foreign],
        "claim_id",
        "This claim has more than one row at one valuation.",
        'If they are its claimants or coverages, set repeated_rows = "add" under {section} in '
        'ulae.toml; if they are copies, "once".',
    )
    if copies := int(is_copy.sum()):
        message = f"{copies:,} row(s) of the claim files repeat another, and are counted once."
        report.note("info", "counted_once", message)
    if parts := int((is_part & repeats.duplicated(_KEY)).sum()):
        message = (
            f"{parts:,} row(s) of the claim files are further parts of a claim. Amounts are added; "
            "the claim counts once, and is open while any part is."
        )
        report.note("info", "claim_parts", message)
    return rows.drop(index=repeats.index[is_copy])


def _fold_dcc(rows: pd.DataFrame, database: Database) -> None:
    """Loss must mean the same in all of a segment's tables."""
    if "paid_dcc" not in rows:
        return
    paying = rows[rows["paid_loss"].notna()]
    is_mixed = paying["paid_dcc"].isna().groupby(paying["segment"]).nunique() > 1
    for segment in is_mixed.index[is_mixed]:
        own = rows["segment"] == segment
        for state in ("paid", "case"):
            if f"{state}_dcc" in rows:
                rows.loc[own, f"{state}_loss"] += rows.loc[own, f"{state}_dcc"].fillna(0.0)
                rows.loc[own, f"{state}_dcc"] = np.nan
        message = (
            "Some of the loss runs show DCC apart and some do not, so all count it as loss. If "
            "the others leave DCC out, their amounts are not comparable: export them with it."
        )
        database.note_segment(segment, "warning", "dcc_within_loss", message)

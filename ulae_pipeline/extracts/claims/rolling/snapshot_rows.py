"""The rows of all loss runs and listings together, with what cannot be resolved refused."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.identities import Identities
from ulae_pipeline.extracts.claims.rolling.pool import stacked
from ulae_pipeline.extracts.claims.table import AMOUNTS, ClaimTable, as_date
from ulae_pipeline.extracts.claims.wording import agreeing, counted, valuation_answer
from ulae_pipeline.model.errors import Answer

_KEY = ["claim", "valuation"]
_FACTS = ("accident", "report", "close", "status", *AMOUNTS)


def snapshot_rows(tables: Sequence[ClaimTable], database: Database) -> pd.DataFrame:
    rows = stacked(tables)
    for name in ("accident", "report"):
        rows[name] = rows.get(name, np.float32(np.nan))
    rows = _without_copies(rows, database)
    Identities(rows, database.pool, database.report).settle()
    _fold_dcc(rows, database)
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
    pool.ask(
        report,
        repeats[is_open_question & is_foreign],
        "Another table has this claim at the same valuation, with other figures.",
        "Remove one of them, or say how they differ.",
        _answers_to_overlap,
    )
    pool.ask(
        report,
        repeats[is_open_question & ~is_foreign],
        "This claim has more than one row at one valuation.",
        "Say what such rows are, or remove the wrong ones.",
        lambda table: _answers_to_repeats(
            table, repeats.duplicated([*_KEY, *facts]).sum() == is_open_question.sum()
        ),
    )
    if copies := int(is_copy.sum()):
        message = f"{counted(copies, 'row')} of the claim files " + agreeing(
            copies, "<repeats|repeat> another, and <is|are> counted once."
        )
        report.note("info", "counted_once", message)
    if parts := int((is_part & repeats.duplicated(_KEY)).sum()):
        message = f"{counted(parts, 'row')} of the claim files " + agreeing(
            parts,
            "<is a further part|are further parts> of a claim. Amounts are added; the claim counts "
            "once, and is open while any part is.",
        )
        report.note("info", "claim_parts", message)
    return rows.drop(index=repeats.index[is_copy])


def _answers_to_overlap(table: ClaimTable) -> list[Answer]:
    where = table.where
    answers = [
        where.answer("This table is not to be used.", "ignore = true"),
        where.answer("It holds further parts of the claims, to be added.", 'repeated_rows = "add"'),
    ]
    if table.valued_on is not None and not table.options.own.valuation_date:
        example = f"{as_date(table.valued_on).year + 1}-12-31"
        answers.append(valuation_answer(where, "It is valued on another date.", example))
    return answers


def _answers_to_repeats(table: ClaimTable, are_alike: bool) -> list[Answer]:
    meanings = {"add": "They are its claimants or coverages, to be added."}
    if are_alike:
        meanings["once"] = "They are copies, to be counted once."
    return [table.where.answer(said, f'repeated_rows = "{x}"') for x, said in meanings.items()]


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

"""Tells of each table's flawed rows and their dollars, and stops where they are too many."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.flaws import HANDLING, Flaw, is_left_out
from ulae_pipeline.extracts.claims.rolling.pool import Pool
from ulae_pipeline.extracts.claims.table import SNAPSHOTS, ClaimTable, Kind, as_date, whole
from ulae_pipeline.extracts.claims.wording import (
    agreeing,
    claims_answer,
    counted,
    mapping_answer,
    rows_named,
    valuation_answer,
)
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.errors import Answer


def set_aside(table: ClaimTable, pool: Pool, report: Report) -> None:
    rows = table.rows
    if "flaw" not in rows:
        return
    paid, reserves = _dollars(table)
    weights = paid.abs() + reserves.abs()
    # An amount that is missing may be as large as any.
    weights[rows["flaw"] == Flaw.NO_AMOUNT] = weights.max()
    if not weights.any():
        weights += 1.0
    chosen = table.options.study.claims.bad_row_share
    for flaw in map(Flaw, np.setdiff1d(rows["flaw"], [Flaw.NONE])):
        handling, own = HANDLING[flaw], rows["flaw"] == flaw
        numbers = np.unique(rows["row"][own])
        claims = pool.claim_ids(rows["claim"][own].unique()[:5]).to_pylist()
        has_names = table.has_ids and flaw not in (Flaw.NO_NUMBER, Flaw.NOT_A_CLAIM)
        named = f"; {listed(claims[:4])}{', ...' * (len(claims) > 4)}" if has_names else ""
        last = _latest_of_each(rows[own])
        held = f", with {paid[last].sum():,.2f} paid and {reserves[last].sum():,.2f} of reserves"
        said = (
            f"{counted(len(numbers), 'row')} {agreeing(len(numbers), handling.fault)} "
            f"({rows_named(numbers)}{named}){'' if flaw is Flaw.NO_AMOUNT else held}."
        )
        done = agreeing(len(numbers), handling.done)
        alike = [other for other, each in HANDLING.items() if each.share == handling.share]
        share = _share(rows, weights, rows["flaw"].isin(alike))
        limit = handling.share if chosen is None else chosen
        if share <= limit + 1e-9 and not is_left_out(rows).all():
            report.note("warning", "bad_rows", f"{table.where}: {said} {done}")
            continue
        answers = _ways_to_mend(table, flaw)
        if chosen is None and not is_left_out(rows).all():
            answers.append(claims_answer(f"Go on. {done}", "bad_row_share = 1"))
        problem = table.where.problem(
            f"{said} Such rows hold {share:.0%} of the table's dollars, and {limit:.0%} is "
            "allowed.",
            "Correct them." if chosen is None else "Correct them, or raise bad_row_share.",
            row=int(numbers[0]),
            answers=answers,
        )
        report.refuse(replace(problem, cells=pool.cells(table, rows[own])))
        table.questions += 1
    pool.has_left_out |= bool(is_left_out(rows).any())
    table.rows = rows[~is_left_out(rows)].drop(columns="flaw").reset_index(drop=True)


def _share(rows: pd.DataFrame, weights: pd.Series, flagged: pd.Series) -> float:
    """Many sound earlier valuations must not hide a bad latest one."""
    scopes = [weights]
    if "valuation" in rows:
        scopes.append(weights.mask(rows["valuation"] < rows["valuation"].max(), 0.0))
    return max(float(each[flagged].sum() / (each.sum() or 1.0)) for each in scopes)


def _latest_of_each(rows: pd.DataFrame) -> pd.Index:
    """A loss run's amounts are to date, so a claim's are not added over its valuations."""
    if "valuation" not in rows:
        return rows.index
    return rows.index[~(rows["valuation"] < rows.groupby("claim")["valuation"].transform("max"))]


def _dollars(table: ClaimTable) -> tuple[pd.Series, pd.Series]:
    rows = table.rows
    if table.kind == SNAPSHOTS:
        return whole(rows, "paid").fillna(0.0), whole(rows, "case").fillna(0.0)
    is_reserve = rows["kind"].isin([Kind.LOSS_RESERVE, Kind.DCC_RESERVE])
    return rows["amount"].mask(is_reserve, 0.0), rows["amount"].where(is_reserve, 0.0)


def _ways_to_mend(table: ClaimTable, flaw: Flaw) -> list[Answer]:
    """Many bad rows usually have one cause, which a setting can remove."""
    where, rows = table.where, table.rows
    answers = []
    if flaw is Flaw.UNDATED:
        answers += [
            mapping_answer(where, f"{header} is the {name} date.", {header: f"{name}_date"})
            for header in table.spare_dates
            for name in ("accident", "report")
        ]
    dated_by = table.headers.get("valuation_date") or table.headers.get("valuation_year")
    if flaw is Flaw.AFTER_VALUATION and not (dated_by or table.options.own.valuation_date):
        latest = as_date(rows.filter(["accident", "report"]).max().max())
        answers.append(valuation_answer(where, "It is valued later.", f"{latest.year}-12-31"))
    if dated_by and "valuation" in rows and rows["valuation"].isna().all():
        answers.append(mapping_answer(where, f"Leave {dated_by} unread.", {dated_by: "ignore"}))
    if table.has_unread_dates and table.options.study.claims.date_format is None:
        meaning = "The dates have a form of their own, such as 123124 for 31 December 2024."
        answers.append(claims_answer(meaning, 'date_format = "%m%d%y"', asks="their pattern"))
    return answers

"""Each row's dates, with the rows marked whose dates are unreadable, and totals taken out."""

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.cells.text import distinct, squeezed
from ulae_pipeline.extracts.claims.flaws import Flaw, mark
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.dateless import sort_dateless
from ulae_pipeline.extracts.claims.reading.dates import DateColumn, read_dates, read_years_as_days
from ulae_pipeline.extracts.claims.reading.headers import (
    CLAIM_DATE,
    DATE_ROLES,
    YEAR_ROLES,
    Meanings,
)
from ulae_pipeline.extracts.claims.reading.valuation import year_end_setting
from ulae_pipeline.extracts.claims.table import Status
from ulae_pipeline.extracts.claims.wording import as_labelled_answer, counted, mapping_answer
from ulae_pipeline.extracts.labels.vocabulary import look_up
from ulae_pipeline.extracts.layout.sheet import take
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.settings.reading import IGNORE

_CONVINCING = 0.8
_FEWEST_TO_REFUSE = 3
_IN_ORDER = (("accident_date", "report_date"), ("report_date", "close_date"))
_NOT_YET = ("blank", "empty", "notclosed", "stillopen", "never", "no", "nil")


def read_row_dates(
    block: ClaimBlock, meanings: Meanings, report: Report
) -> tuple[ClaimBlock, pd.DataFrame]:
    """The block without its unlabelled totals, and a column for each of its dates."""
    keys = meanings.keys
    roles = {role: keys[role] for role in (*DATE_ROLES, CLAIM_DATE) if role in keys}
    dates = read_dates(block, roles, report)
    if CLAIM_DATE in dates:
        _settle_claim_date(block, keys, dates, report)
    _ask_if_out_of_order(block, keys, dates, report)
    for year, role in YEAR_ROLES.items():
        if year in keys and role not in dates:
            # The first of January lies in the year of its name, whenever the years end.
            is_end = role == "valuation_date"
            month_day = (year_end_setting(block.options) or "12-31") if is_end else "01-01"
            dates[role] = read_years_as_days(block, keys[year], month_day)
    days = {role.removesuffix("_date"): each.days for role, each in dates.items()}
    if "report_year" in keys and "accident" in days:
        days["report"] = np.fmax(days["report"], days["accident"])
    rows = pd.DataFrame(days, copy=False)
    rows["row"] = block.rows.astype(np.int32)
    for role, each in dates.items():
        if role in ("close_date", "reopen_date") and each.is_unread.any():
            _read_closing_words(block, keys[role], each, rows, is_close=role == "close_date")
        mark(rows, each.is_unread, Flaw.BAD_DATE)
    own = [np.isnan(days[name]) for name in ("transaction", "accident", "report") if name in days]
    if own and (is_dateless := np.all(own, axis=0)).any():
        block, is_kept, is_stray = sort_dateless(block, meanings, is_dateless)
        rows = rows[is_kept].reset_index(drop=True)
        mark(rows, is_stray, Flaw.NOT_A_CLAIM)
    return block, rows


def _settle_claim_date(
    block: ClaimBlock, keys: dict[str, int], dates: dict[str, DateColumn], report: Report
) -> None:
    """It is the report if it follows the accident, and the accident if the report follows it."""
    index, column = keys.pop(CLAIM_DATE), dates.pop(CLAIM_DATE)
    for other, role, sign in (("accident", "report", 1), ("report", "accident", -1)):
        if f"{other}_date" not in dates or keys.keys() & {f"{role}_date", f"{role}_year"}:
            continue
        lags = sign * (column.days - dates[f"{other}_date"].days)
        if (lags > 0).sum() > _CONVINCING * (np.abs(lags) > 0).sum():
            keys[f"{role}_date"], dates[f"{role}_date"] = index, column
            message = (
                f"{block.where}: {block.headers[index]} is taken as the {role} date, since it "
                f"comes {'after' if sign > 0 else 'before'} {block.headers[keys[f'{other}_date']]}."
            )
            report.note("info", "claim_dates", message)
            return


def _ask_if_out_of_order(
    block: ClaimBlock, keys: dict[str, int], dates: dict[str, DateColumn], report: Report
) -> None:
    if block.options.study.claims.trusted(block.where.file).dates or block.questions:
        return
    for first, second in _IN_ORDER:
        if first not in dates or second not in dates:
            continue
        is_early = dates[second].days < dates[first].days
        count = int(is_early.sum())
        if count >= _FEWEST_TO_REFUSE and count > (dates[second].days >= dates[first].days).sum():
            one, other = block.headers[keys[first]], block.headers[keys[second]]
            where = block.where
            answers = [
                mapping_answer(where, "The two are swapped.", {one: second, other: first}),
                mapping_answer(where, f"{other} is some other date.", {other: IGNORE}),
                as_labelled_answer(where, "They are as labelled.", "dates"),
            ]
            message = f"{other} is before {one} in {counted(count, 'row')}, which is most."
            block.ask(report, message, answers, [keys[first], keys[second]], is_early)
            return


def _read_closing_words(
    block: ClaimBlock, index: int, column: DateColumn, rows: pd.DataFrame, *, is_close: bool
) -> None:
    """Pending is a good reason to have no closing date. Other words leave the status open."""
    at = np.flatnonzero(column.is_unread)
    cells = distinct(take(block.columns[index], at))
    found = [
        (0, "open") if squeezed(t) in _NOT_YET else look_up("statuses", t) for t in cells.texts
    ]
    said = np.array([Status[x[1].upper()] if x else Status.BY_RESERVE for x in found])[cells.codes]
    column.is_unread[at[said == Status.OPEN]] = False
    if is_close:
        words = np.zeros(len(rows), dtype=np.int8)
        words[at] = said
        rows["closing_word"] = words

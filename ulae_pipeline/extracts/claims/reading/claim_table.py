"""Read one table of claims into numbers. No column but those named here goes any further."""

import re
from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.numbers import is_text
from ulae_pipeline.extracts.cells.text import distinct, folded, squeezed, words
from ulae_pipeline.extracts.claims.reading.amounts import Amounts
from ulae_pipeline.extracts.claims.reading.codes import read_statuses
from ulae_pipeline.extracts.claims.reading.dates import read_dates, read_years_as_days
from ulae_pipeline.extracts.claims.reading.headers import (
    DATE_ROLES,
    YEAR_ROLES,
    Meanings,
    meanings_of,
    mentions_amount,
)
from ulae_pipeline.extracts.claims.reading.layout import ClaimBlock
from ulae_pipeline.extracts.claims.reading.transactions import read_movements
from ulae_pipeline.extracts.claims.reading.valuation import table_valuation, year_end_setting
from ulae_pipeline.extracts.claims.table import (
    SNAPSHOTS,
    TRANSACTIONS,
    ClaimTable,
    Days,
    Status,
    as_date,
    day_number,
    stable_codes,
)
from ulae_pipeline.extracts.kinds.columns import Columns
from ulae_pipeline.extracts.kinds.segments import as_name, read_company, read_line
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.labels.titles import declared_units, units_in_titles
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Unreadable, listed
from ulae_pipeline.model.claim_tables import ClaimCohorts
from ulae_pipeline.model.settings.reading import IGNORE

_SAMPLE_ROWS = 1000
_POSTING_DAYS = 90
_QUALIFIER = re.compile(r"\b(void|voided|reversal|reversed|debit|credit|dr cr|sign|currency)\b")
_KEPT_HEADERS = ("claim_id", "line", "status", "transaction_type", *DATE_ROLES, *YEAR_ROLES)


def read_claim_table(block: ClaimBlock, report: Report) -> list[Reading]:
    if not len(block.rows):
        message = f"{block.where} was not used: it has a header and no rows."
        report.note("warning", "table_not_used", message)
        return []
    meanings, problems = meanings_of(block.headers, block.options), report.problem_count
    keys = meanings.keys
    _refuse_rivals(block, meanings)
    rows = pd.DataFrame(_dates(block, keys, report), copy=False)
    rows["row"] = block.rows.astype(np.int32)
    pairs, rows["pair"] = _segments(block, keys, report)
    if "status" in keys:
        rows["status"] = read_statuses(block, keys["status"], report)
    if "claim_part" in keys:
        parts = distinct(block.columns[keys["claim_part"]])
        # A spreadsheet turns 01 into 1.
        names = (str(int(text)) if text.isdecimal() else text for text in map(as_name, parts.texts))
        rows["part"] = stable_codes(names)[parts.codes]
    risks = block.options.study.claims.individual_risks
    if risks and "risk" in keys:
        named, column = [folded(risk) for risk in risks], distinct(block.columns[keys["risk"]])
        found = [named.index(folded(t)) if folded(t) in named else -1 for t in column.texts]
        rows["risk"] = np.array(found, dtype=np.int32)[column.codes]
    ids = _ids(block, keys, report)
    valued_on = None if "valuation" in rows else table_valuation(block, report)
    headers = {role: block.headers[at] for role, at in keys.items() if role in _KEPT_HEADERS}
    reserve_amounts = None
    if "transaction" in rows:
        if "valuation" in rows:
            valued_on = _extracted_on(block, rows.pop("valuation"), rows["transaction"])
        movements = read_movements(block, meanings, report)
        if movements.positions is not None:
            rows, ids = rows.take(movements.positions), ids.take(movements.positions)
        rows = pd.concat([rows.reset_index(drop=True), movements.frame], axis=1)
        headers["amount"], reserve_amounts = movements.label, movements.reserve_amounts
    else:
        headers |= _add_amounts(block, meanings, rows, report)
    _note_unused(block, meanings, report)
    if report.problem_count > problems:
        return []
    titled = units_in_titles(block.titles)
    units = next(
        filter(None, (declared_units(block.headers[at]) for at in meanings.amounts)), titled
    )
    table = ClaimTable(
        where=block.where,
        options=block.options,
        kind=TRANSACTIONS if "transaction" in rows else SNAPSHOTS,
        schema=ClaimCohorts,
        frame=pairs,
        latest_year=0,
        headers=headers,
        declared_units={"paid_loss": units} if units else {},
        titled_line=line_in_titles(text.replace("_", " ") for text in block.context),
        rows=rows,
        ids=ids,
        has_ids="claim_id" in keys,
        valued_on=day_number(valued_on) if valued_on else None,
        reserve_amounts=reserve_amounts,
        rows_read=len(block.rows),
    )
    return [table]


def _extracted_on(block: ClaimBlock, valuation: pd.Series, transaction: pd.Series) -> date | None:
    """A transaction file's valuation column is its own date, or each row's accounting period."""
    days = np.unique(valuation.dropna())
    before = np.concatenate([[-np.inf], days])[np.searchsorted(days, valuation)]
    if (transaction < before - _POSTING_DAYS).any():
        raise Unreadable(
            "Old transactions stand under later valuations, so they may be there more than once.",
            "Keep the latest extract alone; if none is repeated, map the valuation column to "
            "ignore under [columns] in ulae.toml.",
        )
    return as_date(days[-1]) if len(days) else None


def _refuse_rivals(block: ClaimBlock, meanings: Meanings) -> None:
    for role, index in meanings.rivals.items():
        holder, header = meanings.keys[role], block.headers[index]
        # A status is often given both as a code and in words.
        if (
            role in ("claim_id", "line", *DATE_ROLES)
            and block.columns[holder] != block.columns[index]
        ):
            raise Unreadable(
                f"Both {block.headers[holder]} and {header} could be the {role}.",
                f"Set {block.where.mapping(header, role)}, or do so for the other.",
            )


def _dates(block: ClaimBlock, keys: Mapping[str, int], report: Report) -> dict[str, Days]:
    problems = report.problem_count
    days = read_dates(block, {role: keys[role] for role in DATE_ROLES if role in keys}, report)
    for year, role in YEAR_ROLES.items():
        if year in keys:
            # The first of January lies in the year of its name, whenever the years end.
            is_end = role == "valuation_date"
            month_day = (year_end_setting(block.options) or "12-31") if is_end else "01-01"
            days[role] = read_years_as_days(block, keys[year], month_day, report)
    if "report_year" in keys and "accident_date" in days:
        days["report_date"] = np.fmax(days["report_date"], days["accident_date"])
    for role in ("valuation_date", "transaction_date"):
        if role in keys and report.problem_count == problems:
            is_blank = np.isnan(days[role])
            remedy = f"Give every row its {role.replace('_', ' ')}."
            block.refuse_cells(report, keys[role], is_blank, "There is no date here.", remedy)
    return {role.removesuffix("_date"): each for role, each in days.items()}


def _segments(
    block: ClaimBlock, keys: Mapping[str, int], report: Report
) -> tuple[pd.DataFrame, np.ndarray]:
    columns = Columns(dict(keys), [])
    company, line = read_company(block, columns, report), read_line(block, columns, report)
    width = len(line.categories)
    codes, pairs = pd.factorize(company.codes.astype(np.int32) * width + line.codes)
    frame = pd.DataFrame(
        {
            "company": pd.Categorical.from_codes(pairs // width, company.categories),
            "line": pd.Categorical.from_codes(pairs % width, line.categories),
        }
    )
    return frame, codes.astype(np.int32)


def _ids(block: ClaimBlock, keys: Mapping[str, int], report: Report) -> pa.ChunkedArray:
    if "claim_id" not in keys:
        if "transaction_date" in keys:
            raise Unreadable(
                "Transactions need a claim number, and no header names one.",
                "Map its column to claim_id under [columns] in ulae.toml.",
            )
        numbers = pa.chunked_array([block.rows]).cast(pa.string())
        return pc.binary_join_element_wise(f"{block.where} row", numbers, " ")
    column = block.columns[keys["claim_id"]]
    if pa.types.is_floating(column.type) or not (
        is_text(column) or pa.types.is_integer(column.type)
    ):
        texts = distinct(column)
        column = pa.chunked_array([pa.array(texts.texts, pa.string()).take(texts.codes)])
    ids = pc.utf8_trim(column.cast(pa.string()).fill_null(""), " \t\xa0'=\"")
    is_blank = pc.equal(ids, "").to_numpy()
    remedy = "Give every row its claim number."
    block.refuse_cells(report, keys["claim_id"], is_blank, "The claim number is blank.", remedy)
    return ids


def _add_amounts(
    block: ClaimBlock, meanings: Meanings, rows: pd.DataFrame, report: Report
) -> dict[str, str]:
    amounts = Amounts(block, meanings.amounts, report)
    is_closed = np.zeros(len(rows), dtype=bool)
    if "status" in rows:
        is_closed = rows["status"].isin([Status.CLOSED, Status.NOTICE]).to_numpy()
    elif "close" in rows:
        is_closed = rows["close"].notna().to_numpy()
    labels = {}
    for state, split in amounts.paid_and_case(is_closed).items():
        rows[f"{state}_loss"], labels[f"{state}_loss"] = split.loss, split.label
        if split.dcc is not None:
            rows[f"{state}_dcc"] = split.dcc
    for at, is_blank in amounts.blanks.items():
        if is_blank.any():
            message = (
                f"{block.where}: {block.headers[at]} has no figure in row(s) "
                f"{listed(block.rows[is_blank].tolist(), 5)}, and is taken as nothing there."
            )
            is_usual = meanings.amounts[at].state == "recovery" or (
                meanings.amounts[at].state == "case" and is_closed[is_blank].all()
            )
            report.note("info" if is_usual else "warning", "blank_amounts", message)
    if labels:
        said = "; ".join(f"{name} is {label}" for name, label in labels.items())
        report.note("info", "claim_amounts", f"In the claim files, {said}.")
    return labels


def _note_unused(block: ClaimBlock, meanings: Meanings, report: Report) -> None:
    """Headers are named and values never, since they may be about people."""
    unused = [
        at
        for at, header in enumerate(block.headers)
        if header
        and at not in (*meanings.keys.values(), *meanings.amounts)
        and block.options.columns.get(squeezed(header)) != IGNORE
    ]
    has_amounts = bool(meanings.amounts) or "amount" in meanings.keys

    def may_be_an_amount(at: int) -> bool:
        sample = "".join(distinct(block.columns[at][:_SAMPLE_ROWS]).texts)
        is_figures = bool(sample) and not set(sample) - set("0123456789.,()-$ e")
        is_named = mentions_amount(block.headers[at]) and "date" not in folded(block.headers[at])
        return is_figures and (is_named or not has_amounts)

    if named := [block.headers[at] for at in unused if may_be_an_amount(at)]:
        message = (
            f"{block.where}: {listed(named)} not used. If one is loss or DCC, map it to "
            "paid_loss, case_loss or the like under [columns] in ulae.toml. Paid ULAE belongs in a "
            "calendar table."
        )
        report.note("warning", "column_not_used", message)
    others = [block.headers[at] for at in unused if block.headers[at] not in named]
    is_moving = "transaction_date" in meanings.keys
    if doubtful := [each for each in others if is_moving and _QUALIFIER.search(words(each))]:
        message = (
            f"{block.where}: {listed(doubtful)} not used, and may change what an amount means. "
            'If not, map it to "ignore" under [columns] in ulae.toml.'
        )
        report.note("warning", "column_not_used", message)
    if others := [each for each in others if each not in doubtful]:
        message = f"{block.where}: not used, and not kept: {listed(others, 40)}."
        report.note("info", "column_not_used", message)

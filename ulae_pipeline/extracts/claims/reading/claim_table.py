"""Read one table of claims into numbers. No column but those named here goes any further."""

from collections.abc import Mapping
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.cells.numbers import is_text
from ulae_pipeline.extracts.cells.text import distinct, folded, squeezed
from ulae_pipeline.extracts.claims.flaws import Flaw, mark
from ulae_pipeline.extracts.claims.reading.amounts import Amounts
from ulae_pipeline.extracts.claims.reading.block import ClaimBlock
from ulae_pipeline.extracts.claims.reading.codes import read_statuses
from ulae_pipeline.extracts.claims.reading.headers import (
    DATE_ROLES,
    YEAR_ROLES,
    Meanings,
    meanings_of,
)
from ulae_pipeline.extracts.claims.reading.row_dates import read_row_dates
from ulae_pipeline.extracts.claims.reading.transactions import read_movements
from ulae_pipeline.extracts.claims.reading.unused import note_unused, unused_columns
from ulae_pipeline.extracts.claims.reading.valuation import table_valuation
from ulae_pipeline.extracts.claims.table import (
    SNAPSHOTS,
    TRANSACTIONS,
    ClaimTable,
    Status,
    as_date,
    day_number,
    stable_codes,
)
from ulae_pipeline.extracts.claims.wording import mapping_answer, rows_named
from ulae_pipeline.extracts.kinds.columns import Columns
from ulae_pipeline.extracts.kinds.segments import as_name, read_company, read_line
from ulae_pipeline.extracts.labels.lines import line_in_titles
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, Unreadable
from ulae_pipeline.model.claim_tables import ClaimCohorts
from ulae_pipeline.model.keys import Flags
from ulae_pipeline.model.settings.reading import IGNORE

_POSTING_DAYS = 90
_KEPT_HEADERS = ("claim_id", "line", "status", "transaction_type", *DATE_ROLES, *YEAR_ROLES)


def read_claim_table(block: ClaimBlock, report: Report) -> list[Reading]:
    if not len(block.rows):
        message = f"{block.where} was not used: it has a header and no rows."
        report.note("warning", "table_not_used", message)
        return []
    meanings, problems = meanings_of(block.headers, block.options), report.problem_count
    has_rivals = _ask_of_rivals(block, meanings, report)
    block, rows = read_row_dates(block, meanings, report)
    keys, has_unread_dates = meanings.keys, "flaw" in rows
    ids = _ids(block, meanings, rows)
    pairs = _place_in_segments(block, keys, rows, ids, report)
    if "status" in keys:
        rows["status"] = read_statuses(block, keys["status"], report)
    if "closing_word" in rows:
        given, said = rows.get("status", 0), rows.pop("closing_word")
        if "transaction" not in rows:
            rows["status"] = np.where(given, given, said).astype(np.int8)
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
    valued_on = None
    if "valuation" not in rows:
        latest = rows.filter(["accident", "report", "transaction"]).max().max()
        valued_on = table_valuation(block, latest, report)
    headers = {role: block.headers[at] for role, at in keys.items() if role in _KEPT_HEADERS}
    reserve_amounts, amount_headers = None, {}
    if "transaction" in rows:
        if "valuation" in rows:
            valued_on = _extracted_on(block, keys, rows, report)
        movements = read_movements(block, meanings, rows["transaction"].to_numpy(), report)
        if movements.positions is not None:
            rows, ids = rows.take(movements.positions), ids.take(movements.positions)
        rows = pd.concat([rows.reset_index(drop=True), movements.frame], axis=1)
        mark(rows, movements.lacks_amount, Flaw.NO_AMOUNT)
        headers["amount"], reserve_amounts = movements.label, movements.reserve_amounts
        units = movements.units
    else:
        valuation = rows.get("valuation", day_number(valued_on) if valued_on else np.inf)
        is_closed = _is_closed(rows, valuation)
        amounts = Amounts(block, meanings.amounts, report, is_closed)
        headers |= _add_amounts(block, meanings, amounts, is_closed, rows, report)
        units = amounts.units
        if not amounts.is_in_doubt:
            amount_headers = {x: amounts.headers(x) for x in ("paid", "case", "incurred")}
    spare_dates = note_unused(block, meanings, report)
    if has_rivals or report.problem_count > problems + len(block.questions):
        return []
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
        amount_headers=amount_headers,
        spare_dates=spare_dates,
        has_unread_dates=has_unread_dates,
        questions=len(block.questions),
    )
    return [table]


def _extracted_on(
    block: ClaimBlock, keys: Mapping[str, int], rows: pd.DataFrame, report: Report
) -> date | None:
    """A transaction file's valuation column is its own date, or each row's accounting period."""
    valuation = rows.pop("valuation")
    days = np.unique(valuation.dropna())
    before = np.concatenate([[-np.inf], days])[np.searchsorted(days, valuation)]
    if (is_old := (rows["transaction"] < before - _POSTING_DAYS) & valuation.notna()).any():
        index = keys.get("valuation_date", keys.get("valuation_year", 0))
        block.ask(
            report,
            "Old transactions stand under later valuations, so they may be there more than once.",
            [mapping_answer(block.where, "None is repeated.", {block.headers[index]: IGNORE})],
            [keys["transaction_date"], index],
            is_old.to_numpy(),
            remedy="Keep the latest extract alone.",
        )
    return as_date(days[-1]) if len(days) else None


def _ask_of_rivals(block: ClaimBlock, meanings: Meanings, report: Report) -> bool:
    asked = len(block.questions)
    for role, index in meanings.rivals.items():
        pair = [meanings.keys[role], index]
        names = [block.headers[at] for at in pair]
        # A status is often given both as a code and in words.
        if (
            role in ("claim_id", "line", *DATE_ROLES)
            and block.columns[pair[0]] != block.columns[index]
        ):
            message = f"Both {names[0]} and {names[1]} could be the {role}."
            if squeezed(names[0]) == squeezed(names[1]):
                block.ask(report, message, [], pair, remedy="Rename one of them.")
            else:
                answers = (mapping_answer(block.where, f"It is {x}.", {x: role}) for x in names)
                block.ask(report, message, answers, pair)
    return len(block.questions) > asked


def _place_in_segments(
    block: ClaimBlock,
    keys: Mapping[str, int],
    rows: pd.DataFrame,
    ids: pa.ChunkedArray,
    report: Report,
) -> pd.DataFrame:
    """Gives the rows their `pair`, and returns the companies and lines that it points to."""
    columns, own = Columns(dict(keys), []), block.options.own
    is_blank = np.zeros(len(rows), dtype=bool)
    for index, chosen in ((columns.company, own.company), (columns.line, own.line)):
        if index is not None and not chosen:
            blanks = distinct(block.columns[index]).blank()
            is_blank |= blanks & ~blanks.all()
    if not is_blank.any() or is_blank.all():
        pairs, rows["pair"] = _segments(block, keys, report)
        return pairs
    pairs, codes = _segments(block.keeping(~is_blank), keys, report)
    lenders = pc.index_in(ids.filter(is_blank), value_set=ids.filter(~is_blank).combine_chunks())
    pair = np.zeros(len(rows), dtype=np.int32)
    pair[~is_blank], pair[is_blank] = codes, codes[lenders.fill_null(0).to_numpy()]
    rows["pair"] = pair
    mark(rows, is_blank, Flaw.NO_LINE)
    is_blank[is_blank] = lenders.is_null().to_numpy() & (len(pairs) > 1)
    mark(rows, is_blank, Flaw.UNPLACED)
    return pairs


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


def _ids(block: ClaimBlock, meanings: Meanings, rows: pd.DataFrame) -> pa.ChunkedArray:
    def by_row() -> pa.ChunkedArray:
        numbers = pa.chunked_array([block.rows]).cast(pa.string())
        return pc.binary_join_element_wise(f"{block.where} row", numbers, " ")

    keys = meanings.keys
    if "claim_id" not in keys:
        if "transaction_date" in keys:
            raise Unreadable(
                "Transactions need a claim number, and no header names one.",
                "Say which column has it.",
                answers=[
                    mapping_answer(block.where, f"It is {header}.", {header: "claim_id"})
                    for header in (block.headers[at] for at in unused_columns(block, meanings))
                ],
            )
        return by_row()
    column = block.columns[keys["claim_id"]]
    if pa.types.is_floating(column.type) or not (
        is_text(column) or pa.types.is_integer(column.type)
    ):
        texts = distinct(column)
        column = pa.chunked_array([pa.array(texts.texts, pa.string()).take(texts.codes)])
    ids = pc.utf8_trim(column.cast(pa.string()).fill_null(""), " \t\xa0'=\"")
    is_blank = pc.equal(ids, "").to_numpy()
    mark(rows, is_blank, Flaw.NO_NUMBER)
    return pc.if_else(is_blank, by_row(), ids) if is_blank.any() else ids


def _is_closed(rows: pd.DataFrame, valuation: float | pd.Series) -> Flags:
    close = rows.get("close", pd.Series(np.nan, rows.index))
    is_closed = close.notna()
    if "status" in rows:
        is_closed = rows["status"].isin([Status.CLOSED, Status.NOTICE]) | (
            is_closed & (rows["status"] == Status.UNKNOWN)
        )
    return np.asarray(is_closed & ~(close > valuation))


def _add_amounts(
    block: ClaimBlock,
    meanings: Meanings,
    amounts: Amounts,
    is_closed: Flags,
    rows: pd.DataFrame,
    report: Report,
) -> dict[str, str]:
    labels = {}
    for state, split in amounts.paid_and_case(is_closed).items():
        rows[f"{state}_loss"], labels[f"{state}_loss"] = split.loss, split.label
        if split.dcc is not None:
            rows[f"{state}_dcc"] = split.dcc
    for at, is_blank in amounts.blanks.items():
        if is_blank.any():
            message = (
                f"{block.where}: {block.headers[at]} has no figure in "
                f"{rows_named(block.rows[is_blank])}, and is taken as nothing there."
            )
            is_usual = meanings.amounts[at].state == "recovery" or (
                meanings.amounts[at].state == "case" and is_closed[is_blank].all()
            )
            report.note("info" if is_usual else "warning", "blank_amounts", message)
    if labels:
        said = "; ".join(f"{name} is {label}" for name, label in labels.items())
        report.note("info", "claim_amounts", f"In the claim files, {said}.")
    return labels

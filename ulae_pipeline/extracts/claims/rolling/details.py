"""Claim systems often export the claims in one file, and their amounts in another."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.flaws import Flaw, mark
from ulae_pipeline.extracts.claims.table import AMOUNTS, SNAPSHOTS, TRANSACTIONS, ClaimTable
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.keys import ALL

_DETAILS = ("accident", "report", "risk")
_STATUS_DATES = ("close", "reopen")


def borrow_details(readings: Sequence[Reading], report: Report) -> None:
    """Gives a table without accident dates those of the listings, by claim number."""
    tables = [each for each in readings if isinstance(each, ClaimTable)]
    lenders = [t for t in tables if t.kind == SNAPSHOTS and t.has_ids and "accident" in t.rows]
    borrowers = [table for table in tables if "accident" not in table.rows and table.has_ids]
    for table in borrowers if lenders else ():
        _borrow(table, lenders, report)
    for lender in lenders:
        has_amounts = any(name in lender.rows for name in AMOUNTS)
        lender.is_only_details = bool(borrowers) and not has_amounts


def _borrow(table: ClaimTable, lenders: Sequence[ClaimTable], report: Report) -> None:
    names = (*_DETAILS, *(_STATUS_DATES if table.kind == TRANSACTIONS else ()))
    details = pd.concat(
        [
            lender.rows.filter([*names, "valuation"]).assign(
                id=lender.ids.to_numpy(),
                **{key: lender.frame[key].to_numpy()[lender.rows["pair"]] for key in lender.frame},
            )
            for lender in lenders
        ],
        ignore_index=True,
    )
    if "valuation" in details:
        details = details.sort_values("valuation", ascending=False, kind="stable")
    found = pc.index_in(table.ids, value_set=pa.array(details["id"], pa.string()))
    is_stray = found.is_null().to_numpy()
    lent_by = listed([lender.where for lender in lenders], 3)
    segments = details.drop_duplicates(["id", "company", "line", "accident"])
    if "valuation" not in details and len(twice := segments["id"][segments["id"].duplicated()]):
        message = f"Its claims are dated by their numbers in {lent_by}, where this one recurs."
        remedy = "Add the accident date and the line to this table, or make the numbers unique."
        report.refuse(table.where.problem(message, remedy, value=twice.iat[0]))
    positions = found.fill_null(0).to_numpy()
    for name in names:
        if name in details and name not in table.rows:
            table.rows[name] = np.where(
                is_stray, -1 if name == "risk" else np.nan, details[name].to_numpy()[positions]
            ).astype(details[name].dtype)
    if table.names("line") == [ALL] and len(table.frame) == 1:
        if table.names("company") != [ALL]:
            details["company"] = table.names("company")[0]
        codes, pairs = pd.MultiIndex.from_frame(details[["company", "line"]]).factorize()
        table.rows["pair"] = codes.astype(np.int32)[positions]
        mark(table.rows, is_stray & (len(pairs) > 1), Flaw.UNPLACED)
        table.replace_frame(
            pairs.to_frame(index=False, name=["company", "line"]).astype("category")
        )
    message = f"{table.where}: each claim's dates are taken from {lent_by}, by its number."
    report.note("info", "claim_details", message)

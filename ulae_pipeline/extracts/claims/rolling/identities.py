"""Checks loss runs against what must hold of any: it reads them as the figures show, or asks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.pool import Pool
from ulae_pipeline.extracts.claims.table import ClaimTable, Status, as_date, whole
from ulae_pipeline.extracts.claims.wording import as_labelled_answer, counted, mapping_answer
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.settings.reading import IGNORE

_FEWEST = 3
_CONVINCING = 0.9
_MATERIAL = 0.1
_MOSTLY_FALLS = 0.4
_FAR_APART = 200
_PENNIES = 0.05
_COSTS = ("loss", "dcc")


class Identities:
    """`rows` are those of all loss runs and listings. They are corrected in place."""

    def __init__(self, rows: pd.DataFrame, pool: Pool, report: Report) -> None:
        self._rows, self._pool, self._report = rows, pool, report
        status = rows.get("status", pd.Series(0, rows.index))
        by_date = rows.get("close", np.nan) <= rows["valuation"]
        by_date &= ~(rows.get("reopen", np.nan) > rows.get("close", rows["valuation"]))
        self._is_closed = (status == Status.CLOSED) | ((status == Status.UNKNOWN) & by_date)

    def settle(self) -> None:
        rows, tables = self._rows, self._pool.tables
        # Files with the same columns are one system's runs, and are judged together.
        systems: dict[str, list[ClaimTable]] = {}
        for at in rows["table"].unique():
            if tables[at].amount_headers:
                systems.setdefault(str(tables[at].amount_headers), []).append(tables[at])
        for system in systems.values():
            own = rows.index[rows["table"].isin([tables.index(each) for each in system])]
            if self._payments_add_up(system, own):
                self._settle_reserves(system, own)

    def _payments_add_up(self, system: Sequence[ClaimTable], own: pd.Index) -> bool:
        """Paid to date seldom falls, and never changes a thousandfold for most claims at once."""
        rows = self._rows.loc[own]
        if "paid_loss" not in rows or rows["valuation"].nunique() < 2:
            return True
        yearly = [self._pool.tables.index(x) for x in system if x.options.own.cumulative is False]
        if yearly:
            self._accumulate(own, "paid", own[rows["table"].isin(yearly)])
            if not system[0].amount_headers["case"]:
                self._correct_implied_reserves(rows)
            message = (
                f"{_places(system)}: payments are added up over the valuations, as cumulative is "
                "false. Anything paid before the first valuation's period is not in the data."
            )
            self._report.note("warning", "claim_amounts", message)
            return True
        paid = whole(rows, "paid").groupby([rows["claim"], rows["valuation"]]).sum()
        before = paid.groupby("claim").shift()
        ratios = (paid / before)[before > 0]
        jumps = ratios[ratios > 0].groupby("valuation").agg(["median", "size"])
        jumps = jumps[
            (jumps["size"] >= _FEWEST) & (np.abs(np.log(jumps["median"])) > np.log(_FAR_APART))
        ]
        if len(jumps) and not any(table.trusted.units for table in system):
            self._ask_units(rows, jumps.index[0], is_smaller=jumps["median"].iat[0] < 1)
            return False
        falls = ratios < 1 - _MATERIAL
        is_general = falls.sum() >= _FEWEST and falls.mean() > _MOSTLY_FALLS
        if len(jumps) or not is_general or any(table.trusted.payments for table in system):
            return True
        yearly_answer = _for_all(
            [
                x.where.answer(
                    "Each run has only the payments since the last.", "cumulative = false"
                )
                for x in system
            ]
        )
        self._ask(
            system[0],
            f"Paid to date falls from one valuation to the next in {falls.sum():,} of "
            f"{counted(len(falls), 'case')}.",
            [yearly_answer, as_labelled_answer(system[0].where, "It is paid to date.", "payments")],
            rows[rows["claim"] == falls.index[falls][0][0]],
        )
        return False

    def _correct_implied_reserves(self, given: pd.DataFrame) -> None:
        """Incurred to date less one period's payments still holds the earlier ones."""
        if "case_loss" not in given:
            return
        rows = self._rows.loc[given.index]
        earlier = whole(rows, "paid") - whole(given, "paid")
        closed, case = self._is_closed[given.index], whole(given, "case")
        as_changes = (_to_date(given, case)[closed].abs() <= _PENNIES).sum()
        if as_changes > ((case - earlier)[closed].abs() <= _PENNIES).sum():
            self._accumulate(given.index, "case", given.index)
            return
        of_dcc = 0.0
        if "case_dcc" in given and "paid_dcc" in given and given["case_dcc"].any():
            of_dcc = (rows["paid_dcc"] - given["paid_dcc"]).fillna(0.0)
            self._rows.loc[given.index, "case_dcc"] -= of_dcc
        self._rows.loc[given.index, "case_loss"] -= earlier - of_dcc

    def _ask_units(self, rows: pd.DataFrame, day: float, *, is_smaller: bool) -> None:
        earlier = rows["valuation"][rows["valuation"] < day].max()
        small, large = (day, earlier) if is_smaller else (earlier, day)
        table, other = (
            self._pool.tables[rows["table"][rows["valuation"] == x].iat[0]] for x in (small, large)
        )
        answers = [as_labelled_answer(table.where, "They are in the same units.", "units")]
        if table is not other:
            answers.insert(0, table.where.answer("This table is in thousands.", "units = 1000"))
        message = (
            f"The same claims' payments are hundreds of times smaller at {as_date(small)} than at "
            f"{as_date(large)}. Every valuation must be in the same units."
        )
        self._ask(table, message, answers, rows[rows["valuation"] == small])

    def _settle_reserves(self, system: Sequence[ClaimTable], own: pd.Index) -> None:
        """Closed claims hold no reserve, and open ones seldom a negative one."""
        rows = self._rows.loc[own]
        if "case_loss" not in rows or any(table.trusted.reserves for table in system):
            return
        case, paid = whole(rows, "case"), whole(rows, "paid")
        is_last = rows["valuation"] == rows.groupby("segment")["valuation"].transform("max")
        size = case[is_last].abs().sum()
        closed = self._is_closed[own] & is_last & ((case != 0) | (paid != 0))
        holds, is_negative = closed & (case.abs() > _PENNIES), is_last & (case < -_PENNIES)
        # Where the figures are movements, a claim that closed long ago shows nothing.
        releases = self._is_closed[own] & (case < -_PENNIES)
        is_general = holds.sum() >= _FEWEST and 2 * holds.sum() > closed.sum()
        is_general &= case[holds].abs().sum() > _MATERIAL * size
        is_moving = releases.sum() >= _FEWEST and -case[releases].sum() > _MATERIAL * size
        if (is_general or is_moving) and self._reread_reserves(system, own, closed | releases):
            return
        is_reversed = is_negative.sum() >= _FEWEST and -2 * case[is_negative].sum() > size
        is_reversed &= is_negative.sum() > (is_last & (case > _PENNIES)).sum()
        if not is_general and not is_reversed:
            return
        message = (
            f"{holds.sum():,} closed claims, which is most, hold {case[holds].sum():,.2f} "
            "of reserves."
            if not is_reversed
            else f"{is_negative.sum():,} claims, which is most, have a negative reserve."
        )
        flagged = rows[is_negative if is_reversed else holds]
        self._ask(system[-1], message, _reserve_answers(system, is_reversed), flagged)

    def _reread_reserves(
        self, system: Sequence[ClaimTable], own: pd.Index, closed: pd.Series
    ) -> bool:
        """Takes the one other reading, if there is one, that leaves closed claims with nothing."""
        rows = self._rows.loc[own]
        case, paid = whole(rows, "case"), whole(rows, "paid")
        readings = {
            "the claim's whole cost, and what is paid is taken off": (case - paid, "paid"),
            "changes, and are added up over the valuations": (_to_date(rows, case), "case"),
        }
        fitting = [
            (meaning, how)
            for meaning, (held, how) in readings.items()
            if (held[closed].abs() <= _PENNIES).mean() >= _CONVINCING
            and (held >= -_PENNIES).mean() >= _CONVINCING
        ]
        if len(fitting) != 1:
            return False
        ((meaning, how),) = fitting
        if how == "case":
            self._accumulate(own, "case", own)
        else:
            has_dcc = rows.reindex(columns=["case_dcc"])["case_dcc"].notna().all()
            is_split = has_dcc and "paid_dcc" in rows and rows["case_dcc"].any()
            self._rows.loc[own, "case_loss"] -= rows["paid_loss"] if is_split else paid
            if is_split:
                self._rows.loc[own, "case_dcc"] -= rows["paid_dcc"].fillna(0.0)
        message = (
            f"{_places(system)}: the reserves are taken as {meaning}. Only so do closed claims "
            "hold no reserve."
        )
        self._report.note("warning", "reserve_amounts", message)
        return True

    def _accumulate(self, own: pd.Index, state: str, moving: pd.Index) -> None:
        rows = self._rows.loc[own]
        for name in rows.columns.intersection([f"{state}_{cost}" for cost in _COSTS]):
            self._rows.loc[moving, name] = _to_date(rows, rows[name])[moving]

    def _ask(
        self, table: ClaimTable, message: str, answers: list[Answer], rows: pd.DataFrame
    ) -> None:
        problem = table.where.problem(message, "Say which it is.", answers=answers)
        self._report.refuse(replace(problem, cells=self._pool.cells(table, rows)))


def _to_date(rows: pd.DataFrame, movements: pd.Series) -> pd.Series:
    ordered = rows.filter(["claim", "part", "valuation"]).sort_values("valuation", kind="stable")
    owners = [ordered[name].fillna(0) for name in ("claim", "part") if name in ordered]
    sums = movements[ordered.index].groupby(owners).cumsum()
    # Of several rows for one claim at one valuation, only one may bring the past forward.
    return sums.where(~ordered.duplicated(), movements).reindex(rows.index)


def _reserve_answers(system: Sequence[ClaimTable], is_reversed: bool) -> list[Answer]:
    headers, status = system[0].amount_headers, system[0].headers.get("status")
    maps = {}
    other = "case" if headers["case"] else "incurred"
    if len(headers["paid"]) == len(headers[other]) == 1 and (other == "incurred") == is_reversed:
        (paid,), (held,) = headers["paid"], headers[other]
        maps[f"{paid} and {held} are swapped."] = {paid: f"{other}_loss", held: "paid_loss"}
    if other == "incurred" and len(headers[other]) == 1:
        maps[f"{headers[other][0]} is the reserve alone."] = {headers[other][0]: "case_loss"}
    if status and not is_reversed:
        maps[f"{status} is not the status at the valuation."] = {status: IGNORE}
    return [
        *(
            _for_all([mapping_answer(x.where, said, each) for x in system])
            for said, each in maps.items()
        ),
        as_labelled_answer(system[-1].where, "The reserves are as labelled.", "reserves"),
    ]


def _for_all(answers: Sequence[Answer]) -> Answer:
    return replace(answers[0], lines="\n".join(each.lines for each in answers))


def _places(system: Sequence[ClaimTable]) -> str:
    return listed([table.where for table in system], 3)

"""A study's claim tables on one numbering of segments and claims."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.table import AMOUNTS, ClaimTable, as_date
from ulae_pipeline.extracts.claims.wording import CELLS_SHOWN, counted
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.errors import Answer
from ulae_pipeline.model.keys import Flags, Ints


class Pool:
    """A claim's key is its number's code and its company, or its line where numbers recur."""

    def __init__(self, tables: Sequence[ClaimTable]) -> None:
        self.tables, self.has_left_out = tables, False
        self.segments = sorted({pair for table in tables for pair in _pairs(table)})
        position = {pair: at for at, pair in enumerate(self.segments)}
        companies = [company for company, _ in self.segments]
        first_line = np.array([companies.index(company) for company in companies])
        ids = pa.chunked_array([chunk for table in tables for chunk in table.ids.chunks])
        encoded = pc.dictionary_encode(ids).combine_chunks()
        self._ids, codes = encoded.dictionary, encoded.indices.to_numpy()
        bounds = np.cumsum([0, *(len(table.rows) for table in tables)])
        for at, (table, (start, stop)) in enumerate(zip(tables, pairwise(bounds), strict=True)):
            own = np.array([position[pair] for pair in _pairs(table)], dtype=np.int32)
            segment = own[table.rows.pop("pair").to_numpy()]
            table.rows["segment"], table.rows["table"] = segment, np.int16(at)
            table.rows["claim"] = codes[start:stop] * np.int64(len(companies)) + first_line[segment]
            table.ids = table.ids.slice(0, 0).take(pa.array([], pa.int32()))

    def claim_ids(self, claims: npt.ArrayLike) -> pa.Array:
        return self._ids.take(np.asarray(claims, dtype=np.int64) // len(self.segments))

    def has_id(self, ids: Sequence[str]) -> Flags:
        known = pc.is_in(pa.array(ids, pa.string()), value_set=self._ids)
        return np.asarray(known.to_numpy(zero_copy_only=False))

    def part_by_line(self, rows: pd.DataFrame, claims: Ints) -> None:
        """Makes each of those claims one claim in each line that it stands in."""
        if len(claims):
            key, width = rows["claim"], len(self.segments)
            rows["claim"] = key.mask(key.isin(claims), key // width * width + rows["segment"])

    def cells(self, table: ClaimTable, rows: pd.DataFrame) -> tuple[tuple[str, ...], ...]:
        """The first of those rows as they were read, under headers."""
        rows = rows[:CELLS_SHOWN]
        shown = {"Row": [str(row) for row in rows["row"]]}
        if table.has_ids:
            shown["Claim"] = self.claim_ids(rows["claim"]).to_pylist()
        for name in rows.columns.intersection(["valuation", "transaction"]):
            shown[name.title()] = ["" if np.isnan(x) else str(as_date(x)) for x in rows[name]]
        for name in rows.columns.intersection([*AMOUNTS, "amount"]):
            shown[name] = ["" if np.isnan(x) else f"{x:,.2f}" for x in rows[name]]
        return (tuple(shown), *zip(*shown.values(), strict=True))

    def ask(
        self,
        report: Report,
        rows: pd.DataFrame,
        message: str,
        remedy: str,
        answers: Callable[[ClaimTable], Iterable[Answer]],
    ) -> None:
        """One question for each table, at the first of its rows among these."""
        for at, own in rows.groupby("table"):
            table = self.tables[at]
            more = f" It is so in {counted(len(own), 'row')}." if len(own) > 1 else ""
            problem = table.where.problem(
                message + more,
                remedy,
                row=int(own["row"].iat[0]),
                column=table.headers.get("claim_id"),
                value=self.claim_ids(own["claim"][:1])[0].as_py() if table.has_ids else None,
                answers=answers(table),
            )
            same = table.rows[table.rows["claim"].isin(own["claim"][:1])]
            report.refuse(replace(problem, cells=self.cells(table, same if len(same) else own)))


def stacked(tables: Sequence[ClaimTable]) -> pd.DataFrame:
    frames = [table.rows.assign(has_close="close" in table.rows) for table in tables]
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def _pairs(table: ClaimTable) -> list[tuple[str, str]]:
    return list(zip(table.frame["company"], table.frame["line"], strict=True))

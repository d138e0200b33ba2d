"""A study's claim tables on one numbering of segments and claims."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ulae_pipeline.extracts.claims.table import ClaimTable
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.keys import Flags, Ints


class Pool:
    """A claim's key is its number's code and its company, or its line where numbers recur."""

    def __init__(self, tables: Sequence[ClaimTable]) -> None:
        self.tables = tables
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

    def refuse_rows(
        self, report: Report, rows: pd.DataFrame, role: str, message: str, remedy: str
    ) -> None:
        """A problem at each row's place in its file, with the claim's number as the value."""
        for at, own in rows.groupby("table"):
            table = self.tables[at]
            problems = (
                table.where.problem(
                    message,
                    remedy.replace("{section}", table.where.section),
                    row=row,
                    column=table.headers.get(role),
                    value=self.claim_ids([claim])[0].as_py() if table.has_ids else None,
                )
                for row, claim in zip(own["row"], own["claim"], strict=True)
            )
            report.refuse_many(message, problems, len(own))


def stacked(tables: Sequence[ClaimTable]) -> pd.DataFrame:
    frames = [table.rows.assign(has_close="close" in table.rows) for table in tables]
    return frames[0] if len(frames) == 1 else pd.concat(frames, ignore_index=True)


def _pairs(table: ClaimTable) -> list[tuple[str, str]]:
    return list(zip(table.frame["company"], table.frame["line"], strict=True))

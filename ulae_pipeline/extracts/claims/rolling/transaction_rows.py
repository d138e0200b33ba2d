"""The rows of transaction files that continue each other, in order and without copies."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.claims.rolling.database import Database
from ulae_pipeline.extracts.claims.rolling.pool import stacked
from ulae_pipeline.extracts.claims.table import ClaimTable, Kind
from ulae_pipeline.extracts.claims.wording import agreeing, counted

_SAME = ["claim", "segment", "transaction", "kind", "bucket", "amount"]

# A number that stands in two lines is a claim that moved, if it left one before it came to the
# other and kept its accident date. Otherwise it is a claim in each.
_IN_SEVERAL_LINES = f"""
with stays as (
    select claim, segment, min(transaction) as first_day, max(transaction) as last_day,
        min(accident) as accident, bool_or(kind = {Kind.OPEN}) as opens
    from given
    where claim in (select claim from given group by claim having min(segment) < max(segment))
    group by all
)
select distinct claim from (
    select claim, first_day <= lag(last_day) over moves or accident <> lag(accident) over moves
        or (opens and lag(segment) over moves is not null) as is_another
    from stays window moves as (partition by claim order by first_day, segment)
) where is_another
"""


def families(tables: Sequence[ClaimTable]) -> list[list[ClaimTable]]:
    """Tables that share a segment, or are linked by others that do."""
    groups: list[tuple[set[int], list[ClaimTable]]] = []
    for table in tables:
        segments, members = set(table.rows["segment"].unique().tolist()), [table]
        for group in [group for group in groups if group[0] & segments]:
            groups.remove(group)
            segments, members = segments | group[0], group[1] + members
        groups.append((segments, members))
    return [members for _, members in groups]


def start_transactions(tables: Sequence[ClaimTable], database: Database) -> pd.DataFrame:
    for table in tables:
        table.rows["sequence"] = _sequence(table.rows)
    rows = _without_copies(stacked(tables), tables, database)
    database.start(rows)
    if rows["segment"].nunique() > 1 and len(shared := database.frame(_IN_SEVERAL_LINES)):
        database.pool.part_by_line(rows, shared["claim"].to_numpy())
        database.start(rows)
    return rows


def _sequence(rows: pd.DataFrame) -> np.ndarray:
    """Within a day, transactions happened in the order of the file, unless it runs backwards."""
    steps = np.diff(rows["transaction"].to_numpy())
    of_one_claim = np.diff(rows["claim"].to_numpy()) == 0
    steps = steps[of_one_claim] if (steps[of_one_claim] != 0).any() else steps
    order = np.arange(1, len(rows) + 1, dtype=np.int32)
    return order[::-1].copy() if (steps <= 0).all() and (steps < 0).any() else order


def _without_copies(
    rows: pd.DataFrame, tables: Sequence[ClaimTable], database: Database
) -> pd.DataFrame:
    """Two equal payments in one file are two payments; in two files, the files overlap."""
    is_once = all(table.options.own.repeated_rows == "once" for table in tables)
    if len(tables) == 1 and not is_once:
        return rows
    # Two files may word the same type differently.
    same = _SAME + ["label"] * (len(tables) == 1)
    same += ["part"] * all("part" in table.rows for table in tables)
    identity = pd.util.hash_pandas_object(rows[same], index=False)
    is_repeated = identity.duplicated(keep=False)
    repeats = pd.DataFrame({"identity": identity[is_repeated], "table": rows["table"][is_repeated]})
    repeats["occurrence"] = 0 if is_once else repeats.groupby(["identity", "table"]).cumcount()
    copies = repeats.index[repeats.duplicated(["identity", "occurrence"])]
    if len(copies):
        message = (
            f"{counted(len(copies), 'transaction')} with another's claim, date, type and amount"
            f"{'' if is_once else ' in a different table'} "
            + agreeing(len(copies), "<is|are> counted once.")
        )
        database.report.note("info" if is_once else "warning", "counted_once", message)
    return rows.drop(index=copies)

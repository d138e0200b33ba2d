"""A claim-level table once it is read, and the codes in its columns."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import IntEnum

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.model.settings.claims import AsLabelled, ReserveAmounts

SNAPSHOTS = "claim valuations"
TRANSACTIONS = "claim transactions"
AMOUNTS = ("paid_loss", "paid_dcc", "case_loss", "case_dcc")

# Days since 1970, which single precision holds exactly; NaN is no date.
Days = npt.NDArray[np.float32]
EPOCH = date(1970, 1, 1)


class Status(IntEnum):
    UNKNOWN = 0
    OPEN = 1
    CLOSED = 2
    REOPENED = 3
    NOTICE = 4  # on record, and not being handled
    BY_RESERVE = -1  # its closing date cannot be read, so it is open if it holds a reserve


class Kind(IntEnum):
    IGNORE = 0
    LOSS_PAYMENT = 1
    DCC_PAYMENT = 2
    RECOVERY = 3
    LOSS_RESERVE = 4
    DCC_RESERVE = 5
    OPEN = 6
    CLOSE = 7
    REOPEN = 8


@dataclass(kw_only=True, eq=False)
class ClaimTable(Reading):
    """`frame` holds only the distinct companies and lines, so that the study can rename them."""

    rows: pd.DataFrame  # numbers alone; `pair` is a position in `frame`
    ids: pa.ChunkedArray
    has_ids: bool
    valued_on: float | None = None  # the whole table's date, from a title, a name or a setting
    reserve_amounts: ReserveAmounts | None = None  # what its labels suggest
    rows_read: int
    amount_headers: dict[str, list[str]] = field(default_factory=dict)  # paid, case and incurred
    spare_dates: list[str] = field(default_factory=list)  # headers of dates that were not used
    has_unread_dates: bool = False
    questions: int = 0  # how many it has asked. With any, it is read on only to find the rest.
    is_only_details: bool = False  # whether it only lends its dates to other tables

    @property
    def size(self) -> int:
        return self.rows_read

    @property
    def trusted(self) -> AsLabelled:
        return self.options.study.claims.trusted(self.where.file)


def whole(rows: pd.DataFrame, state: str) -> pd.Series:
    """Paid or case, for loss and DCC together; NaN where the table has none."""
    amounts = rows.reindex(columns=[f"{state}_loss", f"{state}_dcc"])
    return amounts[f"{state}_loss"] + amounts[f"{state}_dcc"].fillna(0.0)


def stable_codes(texts: Iterable[str]) -> npt.NDArray[np.int32]:
    """A positive number for each text, the same in every file; 0 for a blank."""
    codes = (zlib.crc32(text.encode()) % (2**31 - 1) + 1 if text else 0 for text in texts)
    return np.fromiter(codes, dtype=np.int32)


def day_number(day: date) -> int:
    return (day - EPOCH).days


def as_date(day: float) -> date:
    return EPOCH + timedelta(int(day))

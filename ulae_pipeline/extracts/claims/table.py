"""A claim-level table once it is read, and the codes in its columns."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from enum import IntEnum

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.model.settings.claims import ReserveAmounts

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
    is_only_details: bool = False  # whether it only lends its dates to other tables

    @property
    def size(self) -> int:
        return self.rows_read


def stable_codes(texts: Iterable[str]) -> npt.NDArray[np.int32]:
    """A positive number for each text, the same in every file; 0 for a blank."""
    codes = (zlib.crc32(text.encode()) % (2**31 - 1) + 1 if text else 0 for text in texts)
    return np.fromiter(codes, dtype=np.int32)


def day_number(day: date) -> int:
    return (day - EPOCH).days


def as_date(day: float) -> date:
    return EPOCH + timedelta(int(day))

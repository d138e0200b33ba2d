"""What can be wrong with one row of a claim file, and how much of the file may be so."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.model.keys import Flags

# Shares of a table's dollars. More is allowed where the row's other dates still place it.
PLACED_SHARE = 0.5
GUESSED_SHARE = 0.2


class Flaw(IntEnum):
    """A row with several flaws counts under the last of them."""

    NONE = 0
    BAD_DATE = 1
    NO_NUMBER = 2
    NO_LINE = 3
    UNDATED = 4
    UNTIMED = 5
    NO_AMOUNT = 6
    UNPLACED = 7
    AFTER_VALUATION = 8
    NOT_A_CLAIM = 9


class Handling(NamedTuple):
    fault: str
    done: str
    share: float
    is_left_out: bool = False


_LEFT_OUT = "<It is|They are> left out."
HANDLING = {
    Flaw.BAD_DATE: Handling(
        "<has|have> a date that cannot be read or cannot be right",
        "The claim's other dates stand in, and the amounts are kept.",
        PLACED_SHARE,
    ),
    Flaw.NO_NUMBER: Handling(
        "<has|have> no claim number", "Each such row counts as a claim of its own.", GUESSED_SHARE
    ),
    Flaw.NO_LINE: Handling(
        "<has|have> no company or line",
        "It is taken from the claim's other rows, or is the table's only one.",
        GUESSED_SHARE,
    ),
    Flaw.UNDATED: Handling(
        "<has|have> no usable accident or report date",
        "Such a claim is put at the first date on which the files show it, and its amounts are "
        "kept.",
        GUESSED_SHARE,
    ),
    Flaw.UNTIMED: Handling(
        "<has|have> no transaction or valuation date",
        "The date is taken from the claim's other rows, and the amounts are kept.",
        GUESSED_SHARE,
    ),
    Flaw.NO_AMOUNT: Handling("<has|have> no amount", _LEFT_OUT, GUESSED_SHARE, True),
    Flaw.UNPLACED: Handling(
        "<has|have> nothing to show <its|their> date or line", _LEFT_OUT, GUESSED_SHARE, True
    ),
    Flaw.AFTER_VALUATION: Handling(
        "<has|have> an accident or report date after the valuation", _LEFT_OUT, GUESSED_SHARE, True
    ),
    Flaw.NOT_A_CLAIM: Handling(
        "<has|have> no date, and <is|are> neither a claim nor a total",
        _LEFT_OUT,
        GUESSED_SHARE,
        True,
    ),
}


def mark(rows: pd.DataFrame, flagged: Flags | pd.Series, flaw: Flaw) -> None:
    """A sound table never gets the column, and so costs nothing."""
    if flagged.any():
        rows["flaw"] = np.maximum(rows.get("flaw", 0), np.asarray(flagged) * flaw).astype(np.int8)


def is_left_out(rows: pd.DataFrame) -> Flags:
    flaws = [flaw for flaw, each in HANDLING.items() if each.is_left_out]
    return np.isin(rows["flaw"], flaws) if "flaw" in rows else np.zeros(len(rows), dtype=bool)

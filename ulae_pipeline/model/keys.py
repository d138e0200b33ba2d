"""Key values with a special meaning, and the array types that the arithmetic runs on."""

from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]
Ints = npt.NDArray[np.int64]
Flags = npt.NDArray[np.bool_]
Texts = npt.NDArray[Any]

# The company or line of a table that has no such column.
ALL = "all"

# Rows that stand where an accident year would. They sort before or after every real year.
UNASSIGNED = -1
PRIOR = 0
TOTALS = 9999

FIRST_YEAR = 1900
LAST_YEAR = 2200

_YEAR_LABELS = {UNASSIGNED: "Unassigned", PRIOR: "Prior", TOTALS: "Totals"}


def year_label(year: int) -> str:
    """An accident year as people write it: `2017` or `Prior`."""
    return _YEAR_LABELS.get(int(year), str(int(year)))

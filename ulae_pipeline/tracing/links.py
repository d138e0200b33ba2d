"""The links of a finished tape, for walking from figures to their operands."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ulae_pipeline.tracing.tape import Ids, Numbers, Tape


@dataclass(frozen=True)
class Links:
    """One entry for each operand, in the order of the figures."""

    figure: Ids
    operand: Ids
    slope: Numbers
    starts: Any  # where each figure's entries start, and last where they all end

    @classmethod
    def of(cls, tape: Tape, with_margins: bool = True) -> "Links":
        nothing = (np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))
        figure, operand, slope = map(np.concatenate, zip(nothing, *tape.links, strict=True))
        if not with_margins:
            figure, operand, slope = (each[~np.isnan(slope)] for each in (figure, operand, slope))
        return cls(figure, operand, slope, np.searchsorted(figure, np.arange(tape.size + 1)))

    def first_operand(self, figures: Ids) -> Any:
        return self.operand[self.starts[figures]]

    def behind(self, figures: Ids, stops: Any = None) -> Any:
        """A flag for each figure of the tape: these, and all that they rest on.

        The walk does not go past a figure that is flagged in `stops`.
        """
        is_reached = np.zeros(len(self.starts) - 1, dtype=bool)
        is_reached[figures] = True
        while len(figures):
            starts, counts = self.starts[figures], self.starts[figures + 1] - self.starts[figures]
            entries = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(
                counts.sum()
            )
            operands = self.operand[entries]
            figures = np.unique(operands[~is_reached[operands]])
            is_reached[figures] = True
            if stops is not None:
                figures = figures[~stops[figures]]
        return is_reached

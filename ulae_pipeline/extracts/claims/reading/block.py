"""A table of claims as the user laid it out, and the questions that it raises."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ulae_pipeline.extracts.cells.text import cell_text
from ulae_pipeline.extracts.claims.wording import CELLS_SHOWN
from ulae_pipeline.extracts.layout.block import Block
from ulae_pipeline.extracts.report import Report
from ulae_pipeline.model.errors import Answer, Problem
from ulae_pipeline.model.keys import Flags


@dataclass(frozen=True, kw_only=True)
class ClaimBlock(Block):
    totals: tuple[list[str], ...] = ()  # the cells of its total rows
    questions: list[Problem] = field(default_factory=list)

    def ask(
        self,
        report: Report,
        message: str,
        answers: Iterable[Answer],
        columns: list[int],
        flagged: Flags | None = None,
        *,
        remedy: str = "Say which it is.",
        at_cell: bool = False,
    ) -> None:
        """Refuses the table, but reading goes on, so that its other questions come with this."""
        positions = np.arange(len(self.rows)) if flagged is None else np.flatnonzero(flagged)
        cells = [
            (str(self.rows[at]), *(cell_text(self.columns[c][at].as_py()) for c in columns))
            for at in positions[:CELLS_SHOWN].tolist()
        ]
        headers = [self.headers[at] for at in columns]
        problem = self.where.problem(
            message,
            remedy,
            row=int(self.rows[positions[0]]) if at_cell else None,
            column=" and ".join(headers) if at_cell else None,
            value=" ".join(filter(None, cells[0][1:])) if at_cell else None,
            answers=answers,
        )
        self.questions.append(replace(problem, cells=(("Row", *headers), *cells)))
        report.refuse_many(str(problem), self.questions[-1:], 1)

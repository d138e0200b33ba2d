"""One table as the user laid it out: headers, data rows, and the text around them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa

from ulae_pipeline.extracts.cells.text import cell_text, distinct
from ulae_pipeline.extracts.labels.keys import key_role
from ulae_pipeline.extracts.layout.sheet import Convention, Span, take
from ulae_pipeline.extracts.options import Options
from ulae_pipeline.extracts.report import Report, Where
from ulae_pipeline.model.errors import Answer, Problem
from ulae_pipeline.model.keys import Flags, Ints, Texts
from ulae_pipeline.model.settings.reading import KEY_COLUMNS


@dataclass(frozen=True, kw_only=True)
class Block:
    where: Where
    options: Options
    convention: Convention
    headers: list[str]
    columns: list[pa.ChunkedArray]
    rows: Ints  # the user's number for each row
    header_row: int | None = None
    span: Span | None = None  # on its sheet
    titles: tuple[str, ...] = ()  # its own, nearest first
    names: tuple[str, ...] = ()  # of its sheet and file, where they can only mean this table
    surroundings: tuple[str, ...] = ()  # its footnotes, and the titles at the top of its sheet
    short_rows: tuple[int, ...] = ()  # rows of a text file with fewer fields than the header
    # Once a wide table is made long: each figure's own header, and the column of each key.
    cell_headers: Texts | None = None
    roles: dict[str, int] | None = None
    # Whether a label in the same file, such as "Paid Claims", uses that word for amounts.
    claims_are_money: bool = False
    liabilities: tuple[float, ...] = ()  # in closing rows beneath a triangle
    valued_beside: int | None = None  # the latest valuation of a triangle above it on its sheet

    @property
    def context(self) -> tuple[str, ...]:
        """All the text that may describe the table, the most telling first."""
        return (*self.titles, *self.surroundings, *self.names)

    @property
    def likely_decimal(self) -> str:
        """For a look at the figures before they are read, which is when the mark is settled."""
        return self.options.decimal or ("," if self.convention == "semicolons" else ".")

    def keeping(self, wanted: Flags) -> Self:
        if wanted.all():
            return self
        positions = np.flatnonzero(wanted)
        return replace(
            self,
            columns=[take(column, positions) for column in self.columns],
            rows=self.rows[positions],
            cell_headers=None if self.cell_headers is None else self.cell_headers[positions],
        )

    def with_texts(self, index: int, texts: Sequence[str]) -> Self:
        """With another text in place of each of a column's distinct ones."""
        columns = list(self.columns)
        codes = distinct(columns[index]).codes
        columns[index] = pa.chunked_array([pa.array(texts, pa.string()).take(codes)])
        return replace(self, columns=columns)

    def refuse_unread(
        self, report: Report, column: int, readings: Sequence[object], message: str, remedy: str
    ) -> None:
        """`readings` has what each of the column's distinct texts says, or None."""
        if None in readings:
            is_bad = distinct(self.columns[column]).where([each is None for each in readings])
            self.refuse_cells(report, column, is_bad, message, remedy)

    def refuse_cells(
        self,
        report: Report,
        column: int,
        bad: Flags,
        message: str,
        remedy: str,
        answers: Sequence[Answer] = (),
    ) -> None:
        """One problem for each flagged cell of a column."""
        if not bad.any():
            return
        positions = np.flatnonzero(bad)
        is_wide = self.cell_headers is not None and column >= len(self.columns) - 2
        if self.cell_headers is not None and not is_wide:
            # A wide table's row label was repeated for each of its figures.
            positions = positions[np.unique(self.rows[positions], return_index=True)[1]]

        def problems() -> Iterator[Problem]:
            for at in positions:
                own = self.cell_headers[at] if self.cell_headers is not None else None
                yield self.where.problem(
                    message,
                    remedy,
                    row=int(self.rows[at]),
                    column=own if is_wide else self.headers[column],
                    value=cell_text(self.columns[column][int(at)].as_py()),
                    answers=answers,
                )

        report.refuse_many(f"{self.headers[column]}: {message}", problems(), len(positions))


def role_of(header: str, options: Options) -> str | None:
    """The key that a header names, by the user's map or else by our synonyms."""
    if mapped := options.mapped(header):
        return mapped if mapped in KEY_COLUMNS else None
    return key_role(header)

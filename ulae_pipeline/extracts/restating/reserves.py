"""Reserves that follow from other figures under the same key, in whichever table those stand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ulae_pipeline.extracts.labels.measure_names import REPORTED_TOGETHER
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.extracts.terms import column_terms
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.settings.reading import KINDS_OF_COST, UNPAID
from ulae_pipeline.model.table import Table, values

Sum = dict[str, float]  # each measure's factor; the figure goes on the row of the first
_CASE_TOGETHER = "case_loss_and_dcc"
_PAID_TOGETHER = ({"paid_loss_and_dcc": -1.0}, {"paid_loss": -1.0, "paid_dcc": -1.0})


def with_implied_reserves(
    frame: pd.DataFrame, schema: type[Table], readings: list[Reading], report: Report
) -> pd.DataFrame:
    """Also takes out the measures that are read but have no column in the canonical tables."""
    by_origin = schema is ExperienceRows
    cells = _Cells(frame, KEYS[schema], readings)
    if by_origin and REPORTED_TOGETHER in frame:
        _note_unused_reported(cells, report)
    for name, factors in _sums(set(frame), by_origin=by_origin):
        if set(factors) <= set(frame):
            cells.fill(name, factors)
    if by_origin:
        _fill_case_of_closed_years(cells, report)
    for name in set(UNPAID) & set(frame):
        is_lost = frame[name].notna() & cells.of(name.replace("unpaid", "ibnr")).isna()
        if places := cells.places(is_lost):
            message = (
                f"Unpaid amounts in {places} were not used where nothing splits them into case "
                "reserves and IBNR."
            )
            report.note("warning", "column_not_used", message)
    passing = (*UNPAID, REPORTED_TOGETHER) if by_origin else UNPAID
    return frame.drop(columns=[name for name in passing if name in frame])


def _sums(given: set[str], *, by_origin: bool) -> Iterator[tuple[str, Sum]]:
    """Those that the triangles do not work out for themselves."""
    if by_origin:
        for paid in _PAID_TOGETHER:
            yield _CASE_TOGETHER, {REPORTED_TOGETHER: 1.0} | paid
        if not given & {"case_loss", "reported_loss"}:
            for paid in _PAID_TOGETHER:
                yield (
                    _CASE_TOGETHER,
                    {"ibnr_loss_and_dcc": -1.0, "ultimate_loss_and_dcc": 1.0} | paid,
                )
    for kind in KINDS_OF_COST:
        unpaid, case, ibnr = (f"{state}_{kind}" for state in ("unpaid", "case", "ibnr"))
        yield ibnr, {unpaid: 1.0, case: -1.0}
        yield case, {unpaid: 1.0, ibnr: -1.0}
        if by_origin:
            yield ibnr, {unpaid: 1.0, f"reported_{kind}": -1.0, f"paid_{kind}": 1.0}


class _Cells:
    """The stacked rows, several of which may share a key."""

    def __init__(self, frame: pd.DataFrame, keys: list[str], readings: list[Reading]) -> None:
        self.frame, self._keys, self._readings = frame, keys, readings

    def of(self, name: str) -> pd.Series:
        """On each row, the measure under its key."""
        figures = pd.Series(values(self.frame, name), index=self.frame.index)
        return figures.groupby([self.frame[key] for key in self._keys]).transform("first")

    def total(self, factors: Sum) -> pd.Series:
        (first, factor), *others = factors.items()
        return sum((by * self.of(name) for name, by in others), factor * self.frame[first])

    def fill(self, name: str, factors: Sum, figures: pd.Series | None = None) -> None:
        frame = self.frame
        figures = self.total(factors) if figures is None else figures
        holds = figures.notna() & self.of(name).isna()
        if not holds.any():
            return
        frame[name] = np.where(holds, figures, values(frame, name))
        for source in frame["source"][holds].unique():
            own = frame["source"] == source
            # Stated once where it holds for all of a table's column, and otherwise by row.
            is_mixed = (own & frame[name].notna() & ~holds).any()
            rows = frame[own & holds] if is_mixed else None
            self._readings[source].terms.append(column_terms(name, factors, rows))

    def places(self, rows: pd.Series) -> str:
        sources = self.frame["source"][rows].unique()
        return listed([self._readings[source].where for source in sources], 4)


def _note_unused_reported(cells: _Cells, report: Report) -> None:
    reported, case = cells.frame[REPORTED_TOGETHER], cells.of(_CASE_TOGETHER)
    together, apart = (cells.total({REPORTED_TOGETHER: 1.0} | paid) for paid in _PAID_TOGETHER)
    implied = together.fillna(apart)
    for rows, why in (
        (
            reported.notna() & implied.isna() & case.isna(),
            "there is no paid loss and DCC to take from it",
        ),
        (
            (implied - case).abs() > 1e-3 * reported.abs(),
            "it is not paid plus the case reserves given, which are used",
        ),
    ):
        if places := cells.places(rows):
            message = f"Reported loss and DCC in {places} was not used where {why}."
            report.note("warning", "column_not_used", message)


def _fill_case_of_closed_years(cells: _Cells, report: Report) -> None:
    """Closed claims hold no reserve, so a blank beside no open claims is zero."""
    frame = cells.frame
    factors, names = {"open_claims": 0.0}, [f"case_{kind}" for kind in KINDS_OF_COST]
    blanks = {name: np.isnan(frame[name].to_numpy()) for name in names if name in frame}
    if not any(each.any() for each in blanks.values()):
        return
    if "open_claims" in frame:
        is_closed = frame["open_claims"] == 0
    elif {"reported_claims", "closed_claims"} <= set(frame):
        factors = {"closed_claims": 0.0, "reported_claims": 0.0}
        is_closed = frame["closed_claims"] == cells.of("reported_claims")
    else:
        return
    for name, is_blank in blanks.items():
        if not (is_closed & is_blank).any():
            continue
        by_valuation = frame[name].groupby(
            [frame[k] for k in ("company", "line", "origin", "valuation_year")]
        )
        rows = is_closed & (by_valuation.transform("count") > 0) & cells.of(name).isna()
        if (stated := name.replace("case", "reported")) in frame:
            rows &= cells.of(stated).isna()
        if rows.any():
            cells.fill(name, factors, pd.Series(0.0, index=frame.index).where(rows))
            message = (
                f"{cells.places(rows)}: {name} is blank in {int(rows.sum()):,} cells where no "
                "claim is open, and is taken as zero there."
            )
            report.note("info", "read_as", message)

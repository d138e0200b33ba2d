"""Rows that total several companies, lines or categories, which must not count as one more."""

import re

import numpy as np

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.labels.keys import is_total
from ulae_pipeline.extracts.reading import Reading
from ulae_pipeline.extracts.repeats import KEYS
from ulae_pipeline.extracts.report import Report, listed
from ulae_pipeline.model.extract_tables import CalendarRows
from ulae_pipeline.model.keys import ALL

_WHOLE = {
    "total",
    "totals",
    "grand",
    "sum",
    "summary",
    "combined",
    "consolidated",
    "overall",
    "all",
}
_WHOLE |= {"lines", "line", "lob", "lobs", "of", "business", "company", "wide", "companywide"}
_WHOLE |= {"companies", "segments", "categories", "ulae", "expenses", "expense"}
_AN_INSURER = re.compile(r"\b(insurance|ins|assurance|mutual|casualty|indemnity|inc|ltd)\b")


def drop_segment_totals(reading: Reading, report: Report) -> None:
    for key in ("company", "line", "category"):
        if key not in reading.frame:
            continue
        names = reading.names(key)
        labels = [name for name in names if is_total(name) and not _AN_INSURER.search(words(name))]
        whole = "" if key == "category" else ALL
        if not labels or names == [ALL]:
            continue
        if len(names) == 1:
            reading.is_total |= key == "line"
            reading.rename(key, {names[0]: whole})
        else:
            _drop(reading, key, labels, whole, report)


def _drop(reading: Reading, key: str, labels: list[str], whole: str, report: Report) -> None:
    frame, measures = reading.frame, reading.measures
    grand = [label for label in labels if set(words(label).split()) <= _WHOLE]
    is_labelled, is_grand = (frame[key].isin(each).to_numpy() for each in (labels, grand))
    if key == "line":
        # A company with a total and no lines has only that one segment.
        has_lines = frame["company"].isin(frame.loc[~is_grand, "company"]).to_numpy()
        is_labelled, is_grand = is_labelled & has_lines, is_grand & has_lines
    others = [name for name in KEYS[reading.schema] if name != key]
    sums = frame[~is_labelled].groupby(others)[measures].sum(min_count=1)
    totals = frame.loc[is_grand, measures].to_numpy()
    parts = frame.loc[is_grand, others].join(sums, on=others)[measures].to_numpy()
    rows = frame["source_row"].to_numpy()

    is_off = np.abs(totals - parts) > np.maximum(1e-3 * np.abs(totals), 1.0)
    if len(off := np.unique(rows[is_grand][is_off.any(axis=1)])):
        message = (
            f"{reading.where}: the totals in rows {listed(off.tolist())} are not the sum of the "
            f"rows by {key}. The rows by {key} are used, so the difference is left out."
        )
        report.note("warning", "total_rows", message)

    # A figure given for the total alone, as ULAE often is, is the company's own.
    is_own = np.isnan(parts) & ~np.isnan(totals)
    is_kept = ~is_labelled
    if key != "company" and reading.schema is CalendarRows:
        figures = frame[measures].to_numpy(copy=True)
        figures[is_grand] = np.where(is_own, totals, np.nan)
        frame[measures] = figures
        is_kept[is_grand] = is_own.any(axis=1)
    elif len(alone := np.unique(rows[is_grand][is_own.any(axis=1)])):
        message = (
            f"{reading.where}: rows {listed(alone.tolist())} give figures for the total alone, "
            f"which were not used. Give them by {key}."
        )
        report.note("warning", "total_rows", message)
    if not is_kept.all():
        message = f"{reading.where}: rows whose {key} is {listed(labels)} were left out as totals."
        report.note("info", "total_rows", message)
    reading.keep(is_kept)
    reading.rename(key, dict.fromkeys(grand, whole))

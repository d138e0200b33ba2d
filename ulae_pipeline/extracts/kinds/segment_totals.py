"""Rows that total several companies, lines or categories, which must not count as one more."""

import re

import numpy as np

from ulae_pipeline.extracts.cells.text import words
from ulae_pipeline.extracts.kinds.segment_sums import SegmentSums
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
_MOST_SEGMENTS_TRIED = 40
# Fewer figures than this add up by chance.
_FEWEST_FIGURES = 3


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
            if key != "category" and _may_be_a_name(names[0]):
                message = (
                    f"{reading.where}: its only {key}, {names[0]}, is taken as a total. If it is a "
                    f"{key} of its own, give it a name that does not start with Total."
                )
                report.note("warning", "total_rows", message)
            reading.is_total |= key == "line"
            reading.rename(key, {names[0]: whole})
        elif labels := _true_totals(reading, key, labels, report):
            _drop(reading, key, labels, whole, report)


def note_unlabelled_totals(reading: Reading, report: Report) -> None:
    """A total under a name such as Countrywide would double the reserve."""
    for key in ("company", "line"):
        if len(reading.names(key)) < 3:
            continue
        sums = SegmentSums(reading, key)
        for name in sums.names if len(sums.names) <= _MOST_SEGMENTS_TRIED else [sums.largest or ""]:
            parts = sums.parts_of(name, fewest_parts=2, fewest_figures=_FEWEST_FIGURES)
            if parts and name != ALL:
                message = (
                    f"{reading.where}: the {key} {name} equals the sum of {listed(parts)}, and is "
                    "counted as well as them. If it is their total, remove it or name it Subtotal."
                )
                report.note("warning", "total_rows", message)


def _may_be_a_name(label: str) -> bool:
    return words(label).startswith("total ") and not set(words(label).split()) <= _WHOLE


def _true_totals(reading: Reading, key: str, labels: list[str], report: Report) -> list[str]:
    """Without names such as Total Loss Protection, whose figures are their own."""
    known = {words(name) for each in ("company", "line") for name in reading.names(each)}
    doubtful = [
        label
        for label in labels
        if _may_be_a_name(label) and words(label).removeprefix("total ") not in known
    ]
    if key == "category" or not doubtful:
        return labels
    sums, kept = SegmentSums(reading, key), []
    for label in doubtful:
        # A group of lines may have only one member.
        if sums.parts_of(label, fewest_parts=1 if key == "line" else 2, fewest_figures=1):
            continue
        message = f"{reading.where}: the {key} {label} is not the sum of others"
        if label == sums.largest:
            message += f", but is the largest and was left out as a total. If it is a {key} of "
            message += "its own, give it a name that does not start with Total."
        else:
            message += f", and is kept as a {key} of its own. If it is a total, remove it."
            kept.append(label)
        report.note("warning", "total_rows", message)
    return [label for label in labels if label not in kept]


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

"""Turns a filled-in sheet into the tables that a method's asset stores."""

from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, known, only, row_total
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Item, Sheet
from ulae_pipeline.model.keys import Flags, Floats, Texts
from ulae_pipeline.model.result_tables import (
    Reserves,
    ReservesByAccidentYear,
    Working,
    WorkingItems,
)
from ulae_pipeline.model.step import Output, Step
from ulae_pipeline.tracing import missing

METHOD_TABLES = (Reserves, ReservesByAccidentYear, WorkingItems, Working)


def method_step(method: Method[Any]) -> Step[Book]:
    # A method follows the one whose selections it takes, so a change to those reaches it.
    inherited = () if method.inherits is None else (method.inherits.name,)
    return Step(
        name=method.name,
        group=f"{method.expense}_methods",
        description=f"{method.title}. {method.description} Source: {method.source}",
        inputs=("segments", *method.inputs, *inherited),
        settings=method.settings_read(),
        tables=METHOD_TABLES,
        run=lambda book: run_method(method, book),
    )


def reserve_of(sheet: Sheet) -> Floats:
    """Each segment's reserve; missing where the method does not apply."""
    sheet.require(
        known(sheet.summary["reserve"]), "A figure that it needs is missing or divides by zero."
    )
    return only(sheet.obstacles == "", sheet.summary["reserve"])


def summary_figure(sheet: Sheet, item: str) -> Floats:
    """Missing if the method has no such figure."""
    return sheet.summary[item] if item in sheet.summary else missing(sheet.book.size)


def run_method(method: Method[Any], book: Book) -> Output:
    sheet = method.work(book)
    reserve = reserve_of(sheet)
    applies = known(reserve)
    for where, severity, check, message in sheet.flags:
        book.report(where & applies, severity, check, message)
    book.report(
        reserve < 0,
        "warning",
        "negative_reserve",
        lambda s: (
            f"{method.name} gives a negative reserve, {amount(reserve[s])}. It is shown as it is."
        ),
    )
    names: dict[str, Any] = {"expense": method.expense, "method": method.name}
    reserves = book.rows(
        **names,
        basis=book.segments.basis,
        status=pd.array(["not_applicable", "ok"], "str").take(applies.astype(np.int64)),
        reserve=reserve,
        reason=np.where(applies, _reasons(sheet), sheet.obstacles),
        ratio=only(applies, summary_figure(sheet, "ratio")),
        note=_notes(sheet, applies),
        standard_error=only(applies, summary_figure(sheet, "standard_error")),
    )
    present, by_year = _by_accident_year(sheet, reserve)
    described = zip(Item._fields, zip(*sheet.items, strict=True), strict=True)
    items = {name: pd.array(texts, "str") for name, texts in described}
    items |= {"method": method.name, "position": np.arange(len(sheet.items))}
    return book.output(
        {
            Reserves: reserves,
            ReservesByAccidentYear: book.long(
                "accident_year", book.origins, present, **names, reserve=by_year
            ),
            WorkingItems: pd.DataFrame(items),
            Working: _working(sheet, applies & book.is_detailed),
        }
    )


def _reasons(sheet: Sheet) -> Texts:
    own, general = sheet.options.profiles, sheet.book.scopes.profiles
    joined = [
        " ".join(filter(None, (a.reason, b.reason))) for a, b in zip(own, general, strict=True)
    ]
    return np.array(joined, dtype=object)[sheet.book.scopes.index]


def _notes(sheet: Sheet, applies: Flags) -> Any:
    # Most segments have the same notes, so each run of them is joined once.
    joined, which = [""], np.zeros(len(applies), dtype=np.int64)
    for where, message in sheet.notes:
        if not len(segments := np.flatnonzero(where & applies)):
            continue
        codes, said = np.zeros(len(segments), dtype=np.int64), [message]
        if not isinstance(message, str):
            codes, said = pd.factorize(np.array([message(s) for s in segments.tolist()], object))
        codes, pairs = pd.factorize(which[segments] * len(said) + codes)
        which[segments] = len(joined) + codes
        joined += [
            f"{joined[before]} {said[now]}" if joined[before] else said[now]
            for before, now in (divmod(pair, len(said)) for pair in pairs.tolist())
        ]
    return pd.array(joined, "str").take(which)


def _by_accident_year(sheet: Sheet, reserve: Floats) -> tuple[Flags, Floats]:
    """The method's own split, or one unassigned row where the data does not allow one."""
    shape = (sheet.book.size, len(sheet.book.origins))
    present, cells = np.zeros(shape, dtype=bool), missing(shape)
    section = sheet.sections.get(ACCIDENT_YEARS)
    if section is not None and "reserve" in section:
        present, cells = section.present.copy(), section["reserve"].copy()
    is_whole = ~(known(row_total(cells, present)) & sheet.splits_by_accident_year)
    present[is_whole] = False
    present[is_whole, UNASSIGNED_COLUMN] = True
    cells[is_whole, UNASSIGNED_COLUMN] = reserve[is_whole]
    return present & known(reserve)[:, None], cells


def _working(sheet: Sheet, kept: Flags) -> pd.DataFrame:
    if not kept.any():
        return Working.conform()
    segments, rows, values = [], [], []
    for item in sheet.items:
        section = sheet.sections[item.section]
        segment, row = np.nonzero(section.present & kept[:, None])
        segments.append(segment)
        rows.append(np.array(section.labels, dtype=object)[row])
        values.append(sheet.figures[item.section].values[item.item][segment, row])
    sizes = [len(segment) for segment in segments]
    return sheet.book.rows(
        np.concatenate(segments),
        method=sheet.method,
        section=np.repeat(np.array([item.section for item in sheet.items], dtype=object), sizes),
        row=np.concatenate(rows),
        item=np.repeat(np.array([item.item for item in sheet.items], dtype=object), sizes),
        value=np.concatenate(values),
    )

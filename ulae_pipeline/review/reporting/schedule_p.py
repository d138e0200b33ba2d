"""The selected reserve as Part 1's columns 21 and 22 would print it."""

import numpy as np

from ulae_pipeline.derive.arrays import first, known, only
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book
from ulae_pipeline.model.extract_tables import Sources, StatementCells
from ulae_pipeline.model.keys import PRIOR, TOTALS, Flags, Floats
from ulae_pipeline.model.reporting_tables import ScheduleP
from ulae_pipeline.model.schedule_p import PART_1_AMOUNTS, THOUSAND, YEARS_SHOWN
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.reporting.selected import selected_by_accident_year


def schedule_p_columns(book: Book) -> Output:
    grid = selected_by_accident_year(book)
    present, amounts = grid.present.copy(), first(grid["reserve"], 0.0)
    is_older = (book.origins > PRIOR) & (book.origins <= book.as_of - YEARS_SHOWN)
    amounts[:, PRIOR_COLUMN] += amounts[:, is_older].sum(axis=1)
    present[:, PRIOR_COLUMN] |= present[:, is_older].any(axis=1)
    amounts[:, is_older], present[:, is_older] = 0.0, False

    unit = np.fmax.reduce(values(book[Sources], "left_in"), initial=1.0)
    estimated = round_to_total(amounts * unit / THOUSAND, present)
    filed = _ceded_as_filed(book)
    has_filed = known(filed).any(axis=1, keepdims=True)
    present |= known(filed) & present.any(axis=1, keepdims=True)
    ceded = first(filed, only(has_filed, 0.0))
    is_net = (book.segments.basis == "net").to_numpy()[:, None]
    units = "dollars" if unit == 1 else f"in units of {unit:,.0f}, as titled"
    note = np.where(
        has_filed,
        "Ceded is as filed; it is not estimated.",
        f"Amounts are taken to be {units}. Ceded is not in the data: run the other basis for it.",
    )
    rows = book.long(
        "accident_year",
        book.origins,
        present,
        direct_and_assumed=np.where(is_net, estimated + ceded, estimated),
        ceded=ceded,
        net=np.where(is_net, estimated, estimated - ceded),
        note=note,
    )
    return book.output({ScheduleP: rows})


def round_to_total(amounts: Floats, present: Flags) -> Floats:
    """Whole numbers that add up to each row's rounded total: the largest fractions round up."""
    whole = np.floor(amounts)
    short = np.floor(amounts.sum(axis=1) + 0.5) - whole.sum(axis=1)
    order = np.argsort(np.where(present, whole - amounts, np.inf), axis=1, kind="stable")
    return np.asarray(whole + (np.argsort(order, axis=1) < short[:, None]))


def _ceded_as_filed(book: Book) -> Floats:
    cells = book[StatementCells]
    is_wanted = cells["column"] == PART_1_AMOUNTS["carried_ulae"] + 1
    cells = cells[is_wanted & (cells.statement_year == book.as_of) & (cells["row"] != TOTALS)]
    segment, row = book.segment_of(cells), cells["row"].to_numpy()
    kept = (segment >= 0) & np.isin(row, book.origins)
    ceded = np.full((book.size, len(book.origins)), np.nan)
    ceded[segment[kept], np.searchsorted(book.origins, row[kept])] = values(cells, "value")[kept]
    # A two-year line has no rows for its older years, though an extract may list them blank.
    return only((ceded != 0) | (book.origins >= book.as_of - 1), ceded)

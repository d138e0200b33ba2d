"""The selected reserve as Part 1's columns 21 and 22 would print it."""

import numpy as np

from ulae_pipeline.derive.arrays import divide, first, known, only
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book
from ulae_pipeline.derive.cessions import ceded_share, shares_by_accident_year
from ulae_pipeline.model.derived_tables import Cessions
from ulae_pipeline.model.extract_tables import Sources
from ulae_pipeline.model.keys import PRIOR, Flags, Floats
from ulae_pipeline.model.reporting_tables import ScheduleP
from ulae_pipeline.model.schedule_p import THOUSAND, YEARS_SHOWN
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.reporting.gross_and_net import both_sides
from ulae_pipeline.review.reporting.selected import selected_by_accident_year
from ulae_pipeline.tracing import floats


def schedule_p_columns(book: Book) -> Output:
    grid = selected_by_accident_year(book)
    present, amounts = grid.present.copy(), first(grid["reserve"], 0.0)
    is_older = (book.origins > PRIOR) & (book.origins <= book.as_of - YEARS_SHOWN)
    amounts[:, PRIOR_COLUMN] += amounts[:, is_older].sum(axis=1)
    present[:, PRIOR_COLUMN] |= present[:, is_older].any(axis=1)
    amounts[:, is_older], present[:, is_older] = 0.0, False

    unit = np.fmax.reduce(values(book[Sources], "left_in"), initial=1.0)
    amounts *= unit / THOUSAND
    all_ceded = both_sides(book, "ulae").ceded[:, None] * unit / THOUSAND
    ceded = _shares_of_ceded(book, amounts) * first(all_ceded, 0.0)
    is_net, has_both = (book.segments.basis == "net").to_numpy()[:, None], known(all_ceded)
    selected = round_to_total(amounts, present)
    ceded = only(has_both, round_to_total(ceded, present))
    cessions = book[Cessions]
    source = cessions.source[cessions.expense == "ulae"].to_numpy(dtype=object)[:, None]
    units = "dollars" if unit == 1 else f"in units of {unit:,.0f}, as titled"
    note = np.where(
        has_both,
        "Ceded follows from " + source + ".",
        f"Amounts are taken to be {units}. Ceded is not in the data: set ulae under "
        "[ceded_share] for it.",
    )
    rows = book.long(
        "accident_year",
        book.origins,
        present,
        direct_and_assumed=np.where(is_net, selected + ceded, selected),
        ceded=ceded,
        net=np.where(is_net, selected, selected - ceded),
        note=note,
    )
    return book.output({ScheduleP: rows})


def round_to_total(amounts: Floats, present: Flags) -> Floats:
    """Whole numbers that add up to each row's rounded total: the largest fractions round up."""
    whole = np.floor(amounts)
    short = np.floor(amounts.sum(axis=1) + 0.5) - whole.sum(axis=1)
    order = np.argsort(np.where(present, whole - amounts, np.inf), axis=1, kind="stable")
    return floats(whole + (np.argsort(order, axis=1) < short[:, None]))


def _shares_of_ceded(book: Book, amounts: Floats) -> Floats:
    """Each accident year takes ceded ULAE by its reserve and by how much of it is ceded."""
    is_filed = ceded_share(book, "ulae") == ceded_share(book, "ulae", "filed_share")
    filed = only(is_filed[:, None], shares_by_accident_year(book, "ulae"))
    weights = (np.maximum(amounts, 0) * np.maximum(first(filed, 0.0), 0), np.abs(amounts))
    return first(*(divide(each, each.sum(axis=1, keepdims=True)) for each in weights), 0.0)

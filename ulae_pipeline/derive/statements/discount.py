"""The tabular discount, which Part 1's reserves are net of and Parts 2 and 4 are not.

Schedule P prints it nowhere, so it is what Parts 2 to 4 hold beyond Part 1. It belongs to loss
alone: the statement's notes exclude adjustment expense from it.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import amount, differ, known, only, row_total
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.statements.grids import Statements
from ulae_pipeline.derive.statements.oddities import pooling_changed
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.schedule_p import PRIOR_SLOT, SLOTS, YEARS_SHOWN, rounding_tolerance

# Part 1's net loss and DCC is four cells. Case reserves take three more from Parts 2 to 4.
_ROUNDING = rounding_tolerance(4)
_CASE_ROUNDING = rounding_tolerance(6)


@dataclass(frozen=True)
class TabularDiscount:
    """Net of reinsurance and in thousands, as table by slot. Zero where none shows."""

    case: Floats
    bulk: Floats
    can_show: Flags  # by table: whether any statement has Parts 2 to 4 for its year-end


def tabular_discount(statements: Statements) -> TabularDiscount:
    net = statements.net
    source = _nearest_with_triangles(statements)
    can_show = source >= 0
    ago = np.where(can_show, statements.year[source] - statements.year, 0)[:, None]
    # A later statement has each year higher up, and the oldest of them within its Prior.
    slots = np.maximum(np.arange(SLOTS) - ago, PRIOR_SLOT)
    slots = np.where(statements.shown[source[:, None], slots], slots, PRIOR_SLOT)
    in_prior = statements.shown & (slots == PRIOR_SLOT)

    def undiscounted(part: str) -> Floats:
        cells = statements.parts[part][source[:, None], slots, YEARS_SHOWN - 1 - ago]
        return only(can_show[:, None], cells)

    def printed(cells: Floats) -> Floats:
        rows = only(statements.shown & ~in_prior, cells)
        rows[:, PRIOR_SLOT] = row_total(cells, in_prior)
        return rows

    incurred, paid, ibnr = (undiscounted(part) for part in "234")
    case = incurred - paid - ibnr - printed(net(13) + net(17))
    bulk = ibnr - printed(net(15) + net(19))
    # A discount only lowers reserves, so any other difference is a fault and not a discount.
    is_fault = (case < -_CASE_ROUNDING) | (bulk < -_ROUNDING)
    case_is_fault = ~in_prior & differ(paid, net(4) + net(6), _ROUNDING)
    development = statements.column("2", YEARS_SHOWN) - statements.column("2", YEARS_SHOWN - 1)
    case_is_fault |= differ(development, statements.column("2", 11), rounding_tolerance(2))
    return TabularDiscount(
        _beyond(only(~is_fault & ~case_is_fault, case), _CASE_ROUNDING),
        _beyond(only(~is_fault, bulk), _ROUNDING),
        can_show,
    )


def discount_added_back(
    book: Book, statements: Statements, is_gross: Flags, is_segment: Flags
) -> dict[str, Floats]:
    """What to add to each of Part 1's measures. A line's years are all treated alike."""
    discount = tabular_discount(statements)
    has_part_1 = known(statements.parts["1"]).any(axis=(1, 2))
    tables = statements.tables.assign(can_show=np.where(has_part_1, discount.can_show, np.nan))
    latest_shows = tables.groupby(["company", "line"]).can_show.transform("last").to_numpy() == 1
    is_added = ~is_gross & latest_shows

    case, bulk = discount.case.sum(axis=1), discount.bulk.sum(axis=1)
    for table in np.flatnonzero(is_segment & (case + bulk > 0)).tolist():
        if is_added[table]:
            done = (
                "It is added back to the loss reserves, since a discount does not lessen the work "
                "on claims. Check it against the Notes to Financial Statements."
            )
        elif is_gross[table]:
            done = (
                "Schedule P does not show the gross discount, so gross reserves are discounted in "
                'every year, as Part 1 prints them. Set basis = "net" for undiscounted reserves.'
            )
        else:
            done = (
                "The latest statement lacks one of those parts, so reserves are discounted in "
                "every year, as Part 1 prints them. Add its Parts 2 to 4 for undiscounted reserves."
            )
        message = (
            f"Part 1's net reserves are below those of Parts 2 to 4 by {amount(case[table])} "
            f"thousand of case and {amount(bulk[table])} thousand of bulk and IBNR, which is taken "
            f"to be a tabular discount. {done}"
        )
        book.findings.append(statements.finding(table, "warning", "tabular_discount", message))
    return {
        "case_loss": discount.case * is_added[:, None],
        "ibnr_loss": discount.bulk * is_added[:, None],
    }


def _nearest_with_triangles(statements: Statements) -> Ints:
    """The table itself, else the line's next one on the same footing; -1 if there is none."""
    tables = statements.tables
    footing = [tables.company, tables.line, statements.two_year]
    footing.append(np.cumsum(pooling_changed(statements)))
    has_all = np.all([known(statements.parts[part]).any(axis=(1, 2)) for part in "234"], axis=0)
    own = pd.Series(np.arange(len(tables))).where(has_all)
    source = own.groupby(footing).bfill().fillna(-1).to_numpy(dtype=np.int64)
    return np.where(statements.year[source] - statements.year < YEARS_SHOWN, source, -1)


def _beyond(gaps: Floats, rounding: float) -> Floats:
    """Every row's gap, in the tables where one of them is more than rounding."""
    return np.where((gaps > rounding).any(axis=1, keepdims=True), np.nan_to_num(gaps), 0.0)

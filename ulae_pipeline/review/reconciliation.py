"""Every method side by side, the selection, and the carried reserve."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import divide, first, known, row_total
from ulae_pipeline.derive.book import UNASSIGNED_COLUMN, Book
from ulae_pipeline.derive.young_book import once_weighted
from ulae_pipeline.model.derived_tables import UnpaidLosses, UnpaidTotals
from ulae_pipeline.model.findings import Finding
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.result_tables import (
    EXPENSES,
    ConvertedDefaults,
    Reconciliation,
    ReservesByAccidentYear,
    SelectionWeights,
    TieOuts,
)
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.selection import SELECTED, Selected, select
from ulae_pipeline.review.tie_outs import tie_out
from ulae_pipeline.tracing import zeros


def reconcile(book: Book) -> Output:
    rows, weights, by_year = [], [], []
    for expense in EXPENSES:
        estimates = Estimates.of(book, expense)
        selected = select(book, estimates, book[ConvertedDefaults])
        rows.append(_side_by_side(book, estimates, selected))
        is_weighted = (selected.weights > 0) & ~selected.is_amount[:, None]
        _warn_of_missing_tails(book, estimates.methods, is_weighted)
        weights.append(
            book.long(
                "method", estimates.methods, is_weighted, expense=expense, weight=selected.weights
            )
        )
        split = _by_accident_year(book, estimates, selected)
        by_year.append(
            book.long(
                "accident_year",
                book.origins,
                known(split),
                expense=expense,
                method=SELECTED,
                reserve=split,
            )
        )
    return book.output(
        {
            Reconciliation: Reconciliation.stack(rows),
            SelectionWeights: SelectionWeights.stack(weights),
            ReservesByAccidentYear: ReservesByAccidentYear.stack(by_year),
            TieOuts: tie_out(book),
        }
    )


def _warn_of_missing_tails(book: Book, methods: list[str], is_weighted: Flags) -> None:
    for method, has_weight in zip(methods, is_weighted.T, strict=True):
        if has_weight.any() and len(found := book.inputs[method].findings):
            raised = once_weighted(found)
            is_new = (raised.severity != found.severity) & has_weight[book.segment_of(found)]
            book.findings += map(Finding._make, raised[is_new].itertuples(index=False))


def _side_by_side(book: Book, estimates: Estimates, selected: Selected) -> pd.DataFrame:
    carried = values(book[UnpaidTotals], f"carried_{estimates.expense}")
    rows = book.rows(
        expense=estimates.expense,
        low=np.fmin.reduce(estimates.reserves, axis=1),
        high=np.fmax.reduce(estimates.reserves, axis=1),
        selected=selected.reserve,
        carried=carried,
        difference=selected.reserve - carried,
        basis=book.segments.basis,
        valuation_date=book.segments.valuation_date,
        methods=known(estimates.reserves).sum(axis=1),
        selected_by=selected.by,
        selection=selected.words,
        reason=selected.reason,
        selected_low=selected.low,
        selected_high=selected.high,
    )
    # Every segment has a ULAE row; one without any DCC figure has nothing to reconcile.
    return (
        rows
        if estimates.expense == "ulae"
        else rows[known(first(selected.reserve, carried, rows.low.to_numpy()))]
    )


def _by_accident_year(book: Book, estimates: Estimates, selected: Selected) -> Floats:
    """The weighted methods' own splits. What has none follows the work left on unpaid loss."""
    shape = (book.size, len(book.origins))
    split, present = zeros(shape), np.zeros(shape, dtype=bool)
    for method, weight in zip(estimates.methods, selected.weights.T, strict=True):
        if weight.any():
            rows = book.inputs[method].tables[ReservesByAccidentYear]
            grid = book.grid(rows, "accident_year", book.origins)
            counted = grid.present & (weight > 0)[:, None]
            split += np.where(counted, weight[:, None] * grid["reserve"], 0.0)
            present |= counted
    split *= first(divide(selected.reserve, split.sum(axis=1)), 0.0)[:, None]
    split[:, UNASSIGNED_COLUMN] = 0.0
    rest = selected.reserve - split.sum(axis=1)
    has_rest = np.abs(rest) > 1e-9 * np.abs(selected.reserve)

    unpaid = book.by_accident_year(UnpaidLosses)
    opening = book.scopes.numbers(lambda s: s.opening_share)[:, None]
    work = unpaid["unpaid"] - opening * (unpaid["unpaid"] - unpaid["pure_ibnr"])
    listed = unpaid.present & (np.arange(shape[1]) != UNASSIGNED_COLUMN)
    shares = divide(work, row_total(work, listed)[:, None])
    can_spread = known(row_total(shares, listed))
    spreads = listed & (has_rest & can_spread)[:, None]
    split += np.where(spreads, shares * rest[:, None], 0.0)
    present[:, UNASSIGNED_COLUMN] = False
    present |= spreads
    stays = (has_rest & ~can_spread) | ~present.any(axis=1)
    split[:, UNASSIGNED_COLUMN], present[:, UNASSIGNED_COLUMN] = rest, stays
    return np.where(present & known(selected.reserve)[:, None], split, np.nan)

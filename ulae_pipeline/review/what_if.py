"""The same book with one assumption changed. The history of ratios is left as it was."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.effort_mix import ACTIVITIES
from ulae_pipeline.derive.future_claims import project_claims
from ulae_pipeline.derive.share_fit import with_first_share
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import (
    CededWorkLeft,
    ClaimCostsRemaining,
    DevelopmentPatterns,
    IbnrSplit,
    UnpaidLosses,
    UnpaidTotals,
)
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Scope


def opening_share(book: Book, moved: Callable[[float], float], sheets: Mapping[str, Sheet]) -> Book:
    """Every share on opening, whether set, fitted or by category, as `moved` has it."""
    scopes = [
        _with_opening(book.scopes.of(segment), moved, _fitted(sheets, segment))
        for segment in range(book.size)
    ]
    return book.variant({}, PerSegment(scopes, np.arange(book.size)))


def pure_ibnr(book: Book, factor: float) -> Book:
    """More or fewer claims to be reported, within the same unpaid loss."""
    patterns = book[DevelopmentPatterns]
    moved = (1 + factor * (patterns.cumulative - 1)).where(
        patterns.pattern == "reported_claims", patterns.cumulative
    )
    claims = project_claims(book.variant({DevelopmentPatterns: patterns.assign(cumulative=moved)}))
    remaining = book[ClaimCostsRemaining]
    return book.variant(
        {
            **claims.tables,
            UnpaidLosses: _scaled(book[UnpaidLosses], factor, "pure_ibnr"),
            ClaimCostsRemaining: _scaled(remaining, factor, "unreported"),
            IbnrSplit: _scaled(book[IbnrSplit], factor, "unreported"),
            CededWorkLeft: _scaled(book[CededWorkLeft], factor, "unreported"),
        }
    )


def loss_reserves(book: Book, factor: float) -> Book:
    """Every unpaid amount in proportion, for the same claims."""
    amounts = (name for name, kind in UnpaidLosses.dtypes_by_column().items() if kind == "float64")
    return book.variant(
        {
            UnpaidLosses: _scaled(book[UnpaidLosses], factor, *amounts),
            IbnrSplit: _scaled(book[IbnrSplit], factor, "unreported"),
            CededWorkLeft: _scaled(book[CededWorkLeft], factor, "unpaid", "unreported"),
            UnpaidTotals: _scaled(book[UnpaidTotals], factor, "unpaid"),
            ClaimCostsRemaining: _scaled(
                book[ClaimCostsRemaining], factor, "unreported", "unclosed"
            ),
        }
    )


def _scaled(frame: pd.DataFrame, factor: float, *columns: str) -> pd.DataFrame:
    return frame.assign(**{name: frame[name] * factor for name in columns})


def _fitted(sheets: Mapping[str, Sheet], segment: int) -> dict[str, dict[str, Any]]:
    """What was fitted, as if it had been set, so that a new fit does not undo the move."""
    options: dict[str, dict[str, Any]] = {}
    for name in sheets.keys() & {"claim_effort", "loss_effort"}:
        summary = sheets[name].summary
        if name == "claim_effort":
            options[name] = {"shares": [float(summary[each][segment]) for each in ACTIVITIES]}
        else:
            options[name] = {"opening": float(summary["opening"][segment])}
        if abs(trend := float(summary["trend"][segment])) < 0.5:
            options[name]["trend"] = trend
    return options


def _with_opening(
    scope: Scope, moved: Callable[[float], float], fitted: dict[str, dict[str, Any]]
) -> Scope:
    methods = {
        name: scope.methods.get(name, {}) | fitted.get(name, {})
        for name in scope.methods.keys() | fitted.keys()
    }
    for name, options in methods.items():
        if options.get("opening") is not None:
            options["opening"] = moved(options["opening"])
        key = "weights" if name.startswith("conger_nolibos") else "shares"
        if shares := options.get(key):
            padded = np.array([[*shares, 0.0][: max(len(shares), 2)]], dtype=np.float64)
            options[key] = with_first_share(padded, np.array([moved(shares[0])]))[0].tolist()
    categories = {
        name: category
        if category.opening_share is None
        else category.model_copy(update={"opening_share": moved(category.opening_share)})
        for name, category in scope.categories.items()
    }
    changes = {"opening_share": moved(scope.opening_share), "methods": methods}
    return scope.model_copy(update={**changes, "categories": categories})

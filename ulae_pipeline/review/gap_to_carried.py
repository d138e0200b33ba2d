"""Why the selected ULAE reserve is not the carried one.

How the carried reserve was set is unknown. So each assumption is asked two things: what it would
have to be to give the carried figure, and how much of the gap a supportable other value closes.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import (
    amount,
    divide,
    first,
    known,
    latest,
    listing,
    only,
    row_total,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.outcome import summary_figure
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.derived_tables import CalendarYears, IbnrSplit, UnpaidTotals
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.reporting_tables import GapToCarried
from ulae_pipeline.model.step import Output
from ulae_pipeline.model.table import values
from ulae_pipeline.review import what_if
from ulae_pipeline.review.default_selection import default_selection
from ulae_pipeline.review.estimates import Estimates
from ulae_pipeline.review.reworking import Reworking
from ulae_pipeline.review.usual_basis import on_usual_basis
from ulae_pipeline.tracing import floats

# The least and the most that published rules put on opening a claim.
_LOW_OPENING = (1 / 3, "Brian's equal costs")
_HIGH_OPENING = (0.7, "Conger and Nolibos' 70%")
# The reserve is nearly a straight line between these.
_OPENINGS = np.array([0.0, _LOW_OPENING[0], 0.5, _HIGH_OPENING[0], 0.85, 1.0])
_RECENT_YEARS = 5
_NO_GAP = 0.005
_WORTH_NAMING = 0.05  # of the gap


class Cause(NamedTuple):
    used: Floats
    implied: Floats
    alternative: Floats
    multiple: Floats  # the selection at the alternative, over what it is
    said: Callable[[int], str]
    other: Callable[[int], str]  # the alternative, as the subject of a sentence


def explain_gap(book: Book) -> Output:
    carried = values(book[UnpaidTotals], "carried_ulae")
    if not book.is_detailed or not known(carried).any():
        return Output({GapToCarried: GapToCarried.conform()})
    work, selected = Reworking.of_selection(book)
    wanted = carried / only(selected.reserve > 0, selected.reserve)
    wanted, gap = only(np.abs(wanted - 1) > _NO_GAP, wanted), np.abs(carried - selected.reserve)
    frames: list[pd.DataFrame] = []
    if known(own := only(~selected.is_amount, wanted)).any():
        frames += _causes(work, own, gap)
    # A converted default moves in proportion to the one that it comes from.
    converted = only(selected.is_amount & (selected.by == "default"), wanted)
    if known(converted).any() and (usual := on_usual_basis(book)) is not None:
        estimates = Estimates.worked(usual, "ulae")
        weights = default_selection(usual, estimates, known(converted)).weights
        frames += _causes(Reworking(usual, estimates, weights), converted, gap)
    found = GapToCarried.stack(frames)
    found = found.sort_values(["segment", "explained"], ascending=[True, False], kind="stable")
    return Output({GapToCarried: GapToCarried.conform(found)})


def _causes(work: Reworking, wanted: Floats, gap: Floats) -> Iterator[pd.DataFrame]:
    """`wanted` is the carried reserve over the selected one."""
    causes = {
        "ratio": _ratio(work, wanted),
        "opening_share": _opening_share(work, wanted),
        "unreported_claims": _unreported_claims(work, wanted),
    }
    for name, cause in causes.items():
        closed = np.clip(first(divide(cause.multiple - 1, wanted - 1), 0.0), 0, 1)
        is_shown = known(wanted + cause.used)
        is_shown &= (name != "unreported_claims") | (closed > _WORTH_NAMING)
        rows = np.flatnonzero(is_shown)
        figures = {
            "used": cause.used,
            "implied": cause.implied,
            "alternative": only(closed > 0, cause.alternative),
            "explained": closed * gap,
        }
        messages = [
            f"{cause.said(s)} {_effect(cause.other(s), closed[s])}".strip() for s in rows.tolist()
        ]
        figures = {column: cells[rows] for column, cells in figures.items()}
        yield work.book.rows(rows, assumption=name, **figures, message=messages)


def _effect(subject: str, closed: float) -> str:
    if closed < _NO_GAP:
        return ""
    return f"{subject} would close {'all' if closed == 1 else f'{closed:.0%}'} of the gap."


def _ratio(work: Reworking, wanted: Floats) -> Cause:
    """Of the weighted method that counts most and has a ratio to loss, else a unit cost."""
    book, sheets = work.book, list(work.sheets.values())
    ratios = np.column_stack([summary_figure(sheet, "ratio") for sheet in sheets])
    is_cost = np.array(["selected_ratio" not in sheet.summary for sheet in sheets])
    lead = np.argmax((work.weights > 0) * known(ratios) * (work.weights + ~is_cost), axis=1)
    used = ratios[np.arange(book.size), lead]
    moving = work.moving_with_ratio()
    implied = used * (1 + divide(wanted - 1, moving))
    others = [
        _nearest_ratio(sheets[lead[s]], s, implied[s]) if known(implied[s]) else (np.nan, "")
        for s in range(book.size)
    ]
    alternative = floats([ratio for ratio, _ in others])
    classical = work.estimates.ratios[:, work.estimates.methods.index("paid_to_paid")]
    is_pooled = known(book.by_calendar_year(CalendarYears)["company_paid_ulae"][:, -1])

    def shown(s: int, ratio: float) -> str:
        return amount(ratio) if is_cost[lead[s]] else f"{ratio:.1%}"

    def said(s: int) -> str:
        sheet = sheets[lead[s]]
        whose = " of the whole company" * bool(is_pooled[s])
        alike = ", with the other methods moved alike" * bool((work.weights[s] > 0).sum() > 1)
        is_other = sheet.method == "loss_effort" and known(classical[s])
        beside = f" (paid-to-paid's is {classical[s]:.1%})" * bool(is_other)
        return (
            f"The {'unit cost' if is_cost[lead[s]] else 'ratio'} in {sheet.method} is "
            f"{shown(s, used[s])}{beside}, {_ratio_source(sheet, s, whose)}. "
            f"The carried reserve would need {shown(s, implied[s])}{alike}."
        )

    multiple = 1 + moving * (divide(alternative, used) - 1)
    return Cause(
        used,
        implied,
        alternative,
        multiple,
        said,
        lambda s: f"{others[s][1]}, {shown(s, alternative[s])},",
    )


def _ratio_source(sheet: Sheet, s: int, whose: str) -> str:
    stated = first(*(summary_figure(sheet, name) for name in ("selected_ratio", "selected_cost")))
    if known(stated[s]):
        return "as you selected it"
    past = sheet.sections.get("years")
    years = sheet.book.years[past["used"][s] == 1] if past and "used" in past else []
    if len(years) == 1:
        return f"from a single year{whose}, {years[0]}"
    return f"from the years {listing(years, 12)}{whose}" if len(years) else "from inception"


def _nearest_ratio(sheet: Sheet, s: int, implied: float) -> tuple[float, str]:
    """Of the ratios in the book's own history, that which comes closest to the carried reserve."""
    since_inception = summary_figure(sheet, "inception_ratio")[s]
    found = [(since_inception, "The ratio over all of the line's accident years")]
    if (past := sheet.sections.get("years")) and "year_ratio" in past:
        yearly = past["year_ratio"][s]
        for column in np.flatnonzero(latest(known(yearly)[None], _RECENT_YEARS)):
            found.append((yearly[column], f"The figure for {sheet.book.years[column]} alone"))
    usable = [each for each in found if each[0] > 0]
    return min(usable, key=lambda each: abs(each[0] - implied), default=(np.nan, ""))


def _opening_share(work: Reworking, wanted: Floats) -> Cause:
    shares = np.column_stack(
        [
            first(summary_figure(sheet, "opening"), summary_figure(sheet, "opening_share"))
            for sheet in work.sheets.values()
        ]
    )
    counted = known(shares) & (work.weights > 0)
    used = divide(row_total(shares * work.weights, counted), row_total(work.weights, counted))

    def at(share: float) -> Floats:
        return work.rerun(what_if.opening_share(work.book, lambda _: share, work.sheets))

    # Every line takes each share together, since lines may have one ratio between them.
    multiples = np.column_stack([at(share) for share in _OPENINGS])
    over = multiples - wanted[:, None]
    crossing = _OPENINGS[:-1] + np.diff(_OPENINGS) * divide(over[:, :-1], -np.diff(over, axis=1))
    implied = np.fmin.reduce(only(over[:, :-1] * over[:, 1:] <= 0, crossing), axis=1)
    alternative = np.where(wanted < 1, _HIGH_OPENING[0], _LOW_OPENING[0])
    multiple = multiples[np.arange(len(wanted)), np.searchsorted(_OPENINGS, alternative)]

    def said(s: int) -> str:
        needed = (
            f"The carried reserve would need {implied[s]:.0%}."
            if known(implied[s])
            else "No share alone gives the carried reserve."
        )
        return f"The share of ULAE spent on opening a claim is {used[s]:.0%}. {needed}"

    def other(s: int) -> str:
        if wanted[s] < 1:
            return f"The highest published share, {_HIGH_OPENING[1]},"
        return f"A third, as with {_LOW_OPENING[1]},"

    is_further = (alternative > used) == (wanted < 1)
    return Cause(used, implied, alternative, only(is_further, multiple), said, other)


def _unreported_claims(work: Reworking, wanted: Floats) -> Cause:
    split = work.book.by_accident_year(IbnrSplit)
    used, ibnr = (row_total(split[name], split.present) for name in ("unreported", "ibnr"))
    # The published methods take their own pure IBNR, so only our split's figure is named.
    has_split = np.zeros(work.book.size, dtype=bool)
    if "loss_effort" in work.sheets:
        has_split = work.weights[:, list(work.sheets).index("loss_effort")] > 0
    used = only(has_split & (used > 0), used)
    slope = (1 - work.rerun(what_if.pure_ibnr(work.book, 0.0))) / used
    implied = used + divide(wanted - 1, slope)
    implied = only((implied >= 0) & (implied <= np.fmax(ibnr, used)), implied)
    alternative = np.where(wanted < 1, 0.0, np.fmax(ibnr, used))
    return Cause(
        used,
        implied,
        alternative,
        1 + slope * (alternative - used),
        lambda s: f"Claims not yet reported, put at {amount(used[s])}, have still to be opened.",
        lambda s: "Allowing for none" if wanted[s] < 1 else "Taking all IBNR as such claims",
    )

"""Kittel's ratio, adjusted so that it gives credit for growth in exposure but not for inflation.

Kittel lowers the ratio whenever incurred loss exceeds paid loss, but only more claims justify that.
Bill restates the year's payments as if every accident year had had that year's exposure. What still
separates them from incurred loss is taken to be inflation, and its effect is reversed:

    adjusted paid  = sum over accident years of
                     (loss paid in the year x that year's exposure / accident year's exposure)
    Kittel's ratio = paid ULAE / ((paid loss + incurred loss) / 2)
    ratio          = Kittel's ratio x ((adjusted paid + incurred loss) / 2) / adjusted paid
    reserve        = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** what Kittel needs, paid loss by accident year, and each accident year's `exposure`.
Without exposure it uses ultimate claim counts, and without those it uses earned premium.

**Use it** when losses are growing both from more business and from inflation.

**Distrust it** when premium stands in for exposure, because rate changes then count as growth.

It has the same settings as `kittel`, and takes that method's selections unless it has its own. A
`ratio` selected in either place is Kittel's ratio, so the adjustment is still applied to it.

**Example.** Kittel's ratio is 100 / ((800 + 1,200) / 2) = 10%. Adjusted paid loss is
400 x 150 / 100 + 400 = 1,000, so the ratio is 10% x ((1,000 + 1,200) / 2) / 1,000 = 11%. The
reserve is 11% x (200 + 600 / 2).

>>> example("bill", ledger='''
...     calendar_year  paid_ulae  paid_loss  incurred_loss  case_loss  ibnr_loss
...     2025           100        800        1200           600        200
... ''', experience='''
...     accident_year  valuation_year  paid_loss_in_year  exposure
...     2024           2025            400                100
...     2025           2025            400                150
... ''')
55.0
"""

import numpy as np

from ulae_pipeline.derive.arrays import divide, fill_backward, known, only, row_total
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.patterns import at_valuation, share_to_date
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.ulae.kittel import KITTEL, NEEDS, KittelOptions, add_history
from ulae_pipeline.model.derived_tables import Triangles
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.tracing import missing


def compute(sheet: Sheet, options: PerSegment[KittelOptions]) -> None:
    """Adjusts Kittel's ratio for inflation, and applies it to the classical base."""
    history = History(sheet)
    add_history(history, options)
    indicated = history.average(options, "paid_ulae", "mean_loss")
    selected = history.offer_selection(options.numbers(lambda o: o.ratio), indicated)
    history.require(known(selected), indicated, NEEDS)
    adjusted = history.data(
        "adjusted_paid",
        "Paid loss at the year's exposure",
        _adjusted_paid(sheet, history),
        "triangles.paid_loss_in_year, accident_years.exposure",
    )
    sheet.require(
        row_total(adjusted, history.used) > 0,
        "Needs paid loss by accident year in the years averaged, and each accident year's "
        "exposure (or claim counts, or earned_premium) above zero.",
    )
    summary = sheet.summary
    summary.formula(
        "kittel_ratio", "Kittel's ratio", "first(selected_ratio, indicated_ratio)", "ratio"
    )
    summary.formula(
        "total_adjusted", "Adjusted paid loss", "total(years.adjusted_paid, years.used)"
    )
    summary.formula(
        "adjustment",
        "Adjustment for inflation",
        "(total_adjusted + total(years.incurred, years.used)) / 2 / total_adjusted",
        "ratio",
    )
    summary.formula("ratio", "Ratio used", "kittel_ratio * adjustment", "ratio")
    classical.apply_ratio(sheet)


def _adjusted_paid(sheet: Sheet, history: History) -> Floats:
    book, basis = sheet.book, LossBasis(sheet.book)
    triangle, years = Triangle(book, book[Triangles]), basis.years
    paid = basis.of_triangle(triangle, "paid_{}_in_year")
    reported_share = at_valuation(book, share_to_date(book, "reported_claims"), for_prior=np.nan)
    measures = {
        "": years["exposure"],
        "Ultimate claim counts stand in for exposure.": divide(
            years["reported_claims"], reported_share
        ),
        "Earned premium stands in for exposure, so rate changes count as growth.": years[
            "earned_premium"
        ],
    }
    adjusted = missing(history.used.shape)
    is_open = np.ones(book.size, dtype=bool)
    for note, exposure in measures.items():
        if not is_open.any():
            break
        exposure[:, :FIRST_YEAR_COLUMN] = np.nan
        # Prior, and years older than the first with a measure, are scaled as that year is.
        is_older = ~np.logical_or.accumulate(known(exposure), axis=1)
        is_older &= ~(years.flags("is_valued") & (book.origin_ages > 0))
        exposure = np.where(is_older, fill_backward(exposure), exposure)
        growth = divide(
            triangle.of_year(exposure[:, FIRST_YEAR_COLUMN:]), triangle.of_origin(exposure)
        )
        by_year = triangle.total_by_year(np.where(paid == 0, 0.0, paid * only(growth >= 0, growth)))
        serves = is_open & known(row_total(by_year, history.used))
        adjusted[serves] = by_year[serves]
        is_open &= ~serves
        if note:
            sheet.note(serves, note)
    return adjusted


BILL = Method(
    name="bill",
    title="Bill",
    description="Kittel's ratio times the mean of adjusted paid and incurred loss over adjusted "
    "paid loss, each accident year's payments being scaled to the current exposure.",
    source="Bill (1981), Exhibit III.",
    inputs=(*classical.INPUTS, "triangles", "development_patterns"),
    options=KittelOptions,
    compute=compute,
    inherits=KITTEL,
)

"""Paid-to-paid, corrected for a book that grows or shrinks.

Half of a claim's ULAE is spent when it is opened, and half as it is paid. Paid loss measures only
the second half, so in a growing book the paid-to-paid ratio is too high. Kittel counts both:

    ratio   = paid ULAE / ((paid loss + incurred loss) / 2)
    reserve = ratio x (pure IBNR + (1 - opening share) x other unpaid loss)

**It needs** what paid-to-paid needs, and either incurred loss or last year's reserves.

**Use it** when the number of claims is rising or falling.

**Distrust it** when the growth comes from inflation and not from more claims, or when reserves have
been strengthened. Both raise incurred loss without adding work, and so make the reserve too low.

**Example.** The ratio is 12 / ((100 + 140) / 2) = 10%, and the reserve is 10% x (200 + 300 / 2).

>>> example("kittel", ledger='''
...     calendar_year  paid_ulae  paid_loss  incurred_loss  case_loss  ibnr_loss
...     2025           12         100        140            300        200
... ''')
35.0
"""

import numpy as np

from ulae_pipeline.derive.arrays import any_in_row, known, latest
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.methods.core import classical
from ulae_pipeline.methods.core.history import History, RatioOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment


class KittelOptions(RatioOptions):
    include_ibnr_change: bool | None = None
    """Whether incurred loss includes the change in IBNR. Default: yes, where the data has it."""


NEEDS = "paid_loss and incurred_loss (or reported_loss, or the reserves a year earlier)"


def add_history(history: History, options: PerSegment[KittelOptions]) -> None:
    """Adds `paid`, `incurred` and their mean, `mean_loss`."""
    sheet, basis = history.sheet, LossBasis(history.sheet.book)
    classical.add_paid(history, basis)
    has_either = history.years.present & (known(basis.incurred) | known(basis.reported))
    lacks_ibnr = any_in_row(latest(has_either, 1) & ~known(basis.incurred))
    lacks_ibnr |= history.is_pooled.any(axis=1) & sheet.book.any_in_company(lacks_ibnr)
    with_ibnr = options.flags(lambda o: o.include_ibnr_change, ~lacks_ibnr)
    history.data(
        "incurred",
        "Incurred loss",
        np.where(with_ibnr[:, None], basis.incurred, basis.reported),
        "calendar_years.incurred_loss, calendar_years.incurred_dcc, calendar_years.reported_loss, "
        "calendar_years.incurred_loss_and_dcc, calendar_years.reported_loss_and_dcc",
    )
    history.years.formula("mean_loss", "Mean of paid and incurred", "(paid + incurred) / 2")
    is_averaged = has_either.any(axis=1)
    sheet.note(is_averaged & with_ibnr, "Incurred includes the change in IBNR.")
    sheet.note(is_averaged & ~with_ibnr, "Incurred leaves out the change in IBNR.")
    sheet.flag(
        (latest(has_either, 1) & basis.lacks_dcc_change).any(axis=1),
        "warning",
        "dcc_change_missing",
        "The change in DCC reserves is not known, so incurred counts DCC only as it is paid. Add "
        "incurred_dcc, or DCC reserves at each year-end.",
    )


def compute(sheet: Sheet, options: PerSegment[KittelOptions]) -> None:
    """Selects the ratio to the mean of paid and incurred, and applies it to the classical base."""
    history = History(sheet)
    add_history(history, options)
    history.select(options, "paid_ulae", "mean_loss", NEEDS)
    classical.apply_ratio(sheet)


KITTEL = Method(
    name="kittel",
    title="Kittel",
    description="As paid-to-paid, with paid ULAE over the mean of paid and incurred loss.",
    source="Kittel (1981), as reviewed by Bill (1981).",
    inputs=classical.INPUTS,
    settings=("opening_share",),
    options=KittelOptions,
    compute=compute,
)

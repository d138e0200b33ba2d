"""Each accident year's DCC and loss as they stand at the valuation."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    earlier,
    first,
    known,
    later,
    listing,
    median,
    only,
    through_last,
)
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.model.derived_tables import AccidentYears
from ulae_pipeline.model.keys import Flags, Floats

# A year with this many times the usual loss, and as many times less DCC for it.
_SHOCK = 2.0


def valued_years(sheet: Sheet) -> Section:
    return sheet.accident_years(sheet.book.by_accident_year(AccidentYears).flags("is_valued"))


def years_with_reported_dcc(sheet: Sheet) -> Section:
    years, diagonal = valued_years(sheet), sheet.book.by_accident_year(AccidentYears)
    in_every_year(years, diagonal["paid_dcc"] + diagonal["case_dcc"], "paid_dcc and case_dcc")
    return years


def in_every_year(years: Section, cells: Floats, what: str) -> Floats:
    """The cells, which every accident year but Prior must have."""
    book = years.book
    counted = years.present & (book.origin_ages > 0)
    lacking = counted & ~known(cells)
    years.sheet.require(
        any_in_row(counted & known(cells)), f"Needs {what} by accident year at {book.as_of}."
    )
    years.sheet.require(
        ~any_in_row(lacking),
        lambda s: (
            f"Needs {what} at {book.as_of} for accident year {listing(book.origins[lacking[s]])}."
        ),
    )
    return cells


def _to_date(label: str, source: str, or_else: str = "") -> Quantity:
    column = source.partition(".")[2]

    def find(years: Section) -> Floats:
        return in_every_year(years, years.grid(AccidentYears)[column], column + or_else)

    return Quantity(label, source, find=find)


PAID_DCC = _to_date("Paid DCC", "triangles.paid_dcc")
CASE_DCC = _to_date("Case DCC", "triangles.case_dcc")
PAID_LOSS_TO_DATE = _to_date("Paid loss", "triangles.paid_loss")
_OR_ESTIMATED = " (or IBNR, or a loss triangle to estimate it from)"
ULTIMATE_LOSS = _to_date("Ultimate loss", "accident_years.ultimate_loss", _OR_ESTIMATED)
SELECTED_RATIO = Setting("Selected ratio", "{method}.ratio")


@Setting("Selected ratio", "{method}.ultimate_ratios")
def SELECTED_ULTIMATE_RATIO(years: Section) -> Floats:
    book = years.book
    selected = years.sheet.options.by_year(lambda o: o.ultimate_ratios, book.origins)
    # A year with no loss has no ratio, and nothing more to defend.
    lacking = years.present & (book.origin_ages > 0) & (years["ultimate_loss"] != 0)
    lacking &= ~known(first(selected, years["developed_ratio"]))
    years.sheet.require(
        ~any_in_row(lacking),
        lambda s: (
            f"Accident year {listing(book.origins[lacking[s]])} has no paid loss, so no ratio "
            "to develop. Select one in ultimate_ratios."
        ),
    )
    return selected


@Quantity("In the ratio", "triangles.reported_dcc", "flag")
def IS_OLDER_WITH_DCC(years: Section) -> Flags:
    """Recent years that have no DCC at all have yet to start, unless none has."""
    is_older = years.present & (years.book.origin_ages > 1)
    has_started = through_last(is_older & (years["reported"] != 0))
    return is_older & (has_started | ~any_in_row(has_started)[:, None])


class Catastrophes:
    """A catastrophe brings losses and few suits, so its year counts at its neighbours' size."""

    def __init__(self, years: Section) -> None:
        book, source = years.book, ULTIMATE_LOSS.source
        ultimate = only(book.origin_ages > 0, years["ultimate_loss"])
        beside = np.fmax(earlier(ultimate), later(ultimate))
        ratio = divide(years["reported"] * years["to_ultimate"], ultimate)
        is_shock = (ultimate > _SHOCK * beside) & (beside > 0)
        is_shock = is_shock & (ratio < median(ratio)[:, None] / _SHOCK)
        self.is_one = Quantity("Catastrophe year", source, "flag").of(is_shock)
        self.larger_neighbour = Quantity(
            "Larger of the years beside it", f"{source}, accident_years.accident_year"
        ).of(only(is_shock, beside))
        years.sheet.note(
            any_in_row(is_shock),
            lambda s: (
                f"{listing(book.origins[is_shock[s]])} has far more loss than DCC, so it counts at "
                "the size of the years beside it."
            ),
        )

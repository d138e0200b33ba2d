"""Unpaid loss by accident year, and its parts: what a ratio is applied to."""

import numpy as np

from ulae_pipeline.derive.arrays import known, latest
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import Section, Sheet
from ulae_pipeline.methods.data.losses import YEARS_ULTIMATE
from ulae_pipeline.model.derived_tables import UnpaidLosses, UnpaidTotals
from ulae_pipeline.model.keys import Flags, Floats

UNPAID_LOSS = Quantity("Unpaid loss", "unpaid_losses.unpaid", unlisted=0.0)
OPENING_SHARE = Setting(
    "Share spent on opening a claim",
    "opening_share",
    find=lambda rows: rows.book.scopes.numbers(lambda s: s.opening_share),
)


def years_with_reserves(sheet: Sheet) -> Section:
    return sheet.accident_years(sheet.book.by_accident_year(UnpaidLosses).present)


@Quantity("Case reserves", "unpaid_losses.case")
def CASE_RESERVES(years: Section) -> Floats:
    return _reserve(years, "case", "case_loss")


@Quantity("Bulk and IBNR", "unpaid_losses.ibnr")
def IBNR(years: Section) -> Floats:
    return _reserve(years, "ibnr", "ibnr_loss (0 if there is none) or ultimate_loss")


@Quantity(
    "Of which pure IBNR",
    "unpaid_losses.pure_ibnr",
    needs="the latest accident year's ultimate_loss for pure_ibnr_of_latest_ultimate",
)
def PURE_IBNR(years: Section) -> Floats:
    sheet, book, share = years.sheet, years.book, _own_share(years)
    pure, is_unsplit = _pure_ibnr(years), _is_unsplit(years)
    source = np.where(known(share), "setting", book[UnpaidTotals].pure_ibnr_source.to_numpy(object))
    is_all, all_ibnr = source == "all IBNR", years.total(years.grid(UnpaidLosses)["ibnr"])
    is_saving = (all_ibnr < 0) & (years.total(pure) == 0)
    is_assumed = is_unsplit & ~known(all_ibnr)
    is_share = (source == "setting") & known(book.scopes.numbers(lambda s: s.pure_ibnr_share))
    sheet.note(
        known(share), lambda s: f"Pure IBNR is {share[s]:.1%} of the latest year's ultimate."
    )
    sheet.note(
        is_all & (np.abs(all_ibnr) > 0) & ~is_saving,
        "No pure IBNR is given, so all IBNR counts as pure.",
    )
    sheet.note(is_all & is_saving, "IBNR is negative, so none of it is pure.")
    sheet.note(is_unsplit, "Unpaid loss is ultimate less paid, with no split into case and IBNR.")
    sheet.note(is_assumed & is_all, "Half of it is assumed to be IBNR, all of it pure.")
    sheet.note(is_assumed & is_share, "Half of it is assumed to be IBNR.")
    sheet.note(source == "claims-made", "Claims-made, so no IBNR counts as pure.")
    return pure


@UNPAID_LOSS
def UNSPLIT_UNPAID(years: Section) -> Floats | None:
    """Stands in for case plus IBNR, in a study that has a line without them."""
    return UNPAID_LOSS.cells_for(years) if _is_unsplit(years).any() else None


@Quantity(
    "Reserves on reported claims",
    "unpaid_losses.case, unpaid_losses.unpaid",
    needs="case_loss at {as_of}",
)
def RESERVES_ON_REPORTED(years: Section) -> Floats:
    unpaid, claims_made = years.grid(UnpaidLosses), years.book.flag("claims_made")
    said = "Claims-made, so bulk reserves count with case and no claim is late."
    years.sheet.note(claims_made, said)
    return np.where(claims_made[:, None], unpaid["unpaid"], unpaid["case"])


def _reserve(years: Section, column: str, needs: str) -> Floats:
    cells = years.grid(UnpaidLosses)[column]
    years.sheet.require(
        _is_unsplit(years) | known(years.total(cells)),
        f"Needs {needs} at {years.book.as_of}, in total or for every accident year.",
    )
    return cells


def _is_unsplit(years: Section) -> Flags:
    """Once pure IBNR is settled, the rest of unpaid loss need not be split into case and bulk."""
    unpaid = years.grid(UnpaidLosses)
    is_split = known(years.total(unpaid["case"] + unpaid["ibnr"]))
    if is_split.all():
        return ~is_split
    return known(years.total(unpaid["unpaid"] + _pure_ibnr(years))) & ~is_split


def _own_share(years: Section) -> Floats:
    return years.sheet.options.numbers(lambda o: getattr(o, "pure_ibnr_of_latest_ultimate", None))


def _pure_ibnr(years: Section) -> Floats:
    """The study's, unless the method selects a share of the latest ultimate for itself."""
    pure, share = years.grid(UnpaidLosses)["pure_ibnr"], _own_share(years)
    if not known(share).any():
        return pure
    own = share * YEARS_ULTIMATE.cells_for(years)[:, -1]
    years.sheet.require(
        ~known(share) | known(own), "Needs the latest accident year's ultimate_loss."
    )
    return np.where(known(own)[:, None], latest(years.present, 1) * own[:, None], pure)

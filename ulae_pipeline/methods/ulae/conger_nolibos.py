"""Conger and Nolibos' expected-unpaid form, which is the one they prefer."""

import numpy as np

from ulae_pipeline.methods.core import classical, generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment

_OPENING_PERCENTAGES = np.arange(30, 81, 10, dtype=np.int64)


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    classical.reserve_on_base(sheet, generalized.add_framework(sheet, options))
    _add_sensitivity(sheet)


def _add_sensitivity(sheet: Sheet) -> None:
    """The same reserve under other splits between opening and maintaining."""
    everyone = np.ones((sheet.book.size, len(_OPENING_PERCENTAGES)), dtype=bool)
    labels = [f"{share}/{100 - share}" for share in _OPENING_PERCENTAGES]
    rows = sheet.section("weights", "weights", _OPENING_PERCENTAGES, everyone, labels)
    rows.input("share", "Weight on opening", _OPENING_PERCENTAGES / 100, "{method}.weights")

    def blend(opened: str, paid: str, flag: str = "") -> str:
        return f"(share * total({opened}{flag}) + (1 - share) * total({paid}{flag}))"

    remaining = ("accident_years.unreported", "accident_years.unpaid")
    rows.formula(
        "its_ratio",
        "Weighted ratio",
        f"first(total(years.paid_ulae, years.used) "
        f"/ {blend('years.reported', 'years.paid', ', years.used')}, "
        f"ulae_to_date / (ultimate - {blend(*remaining, ', accident_years.is_covered')}))",
        "ratio",
    )
    rows.formula("its_base", "Work remaining", blend(*remaining))
    rows.formula("its_reserve", "Reserve", "first(selected_ratio, its_ratio) * its_base")


CONGER_NOLIBOS = Method(
    name="conger_nolibos",
    title="Conger-Nolibos",
    description="Paid ULAE over a weighted basis of claims reported, paid and closed, applied to "
    "the part of that basis still to come.",
    source=generalized.SOURCE,
    inputs=generalized.INPUTS,
    settings=("opening_share",),
    options=WeightedOptions,
    compute=compute,
)

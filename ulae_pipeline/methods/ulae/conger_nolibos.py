"""Paid ULAE over a weighted basis of claims reported, paid and closed, on the work still to come.

ULAE is spent on opening, maintaining and closing claims, in the shares U1, U2 and U3. Opening is
measured by R, the ultimate cost of the claims reported; maintaining by P, the paid loss; and
closing by C, the ultimate cost of the claims closed. Their weighted sum is the loss basis, B. With
M for paid ULAE, W for the ratio and L for ultimate loss:

    B       = U1 x R + U2 x P + U3 x C
    W       = M / B, on the amounts of the calendar years averaged
    reserve = W x (L - B), on amounts to date
            = W x (U1 x (L - R) + U2 x (L - P) + U3 x (L - C))

**It needs** paid ULAE, paid loss and R by calendar year, and the case and IBNR reserves. Where R
and C are not supplied, they are estimated from incurred and paid loss or from claim counts.

**Use it** when the book is growing or shrinking, or when you know how the claim department divides
its time. It is the form that Conger and Nolibos prefer.

**Distrust it** when the weights are a guess, or when the cost of handling follows the number of
claims and not their dollars. The working shows the reserve for opening weights from 30% to 80%.

`weights` defaults to the opening share for U1, the rest for U2, and zero for U3. A fourth weight is
for reopening, with `ultimate_reopened` as its volume; the reopening to come is unpaid loss times
the past ratio of that volume to paid loss. With no ULAE by calendar year, W is M / B from
inception. The other Conger-Nolibos forms take this method's selections unless they have their own.

**Example.** With weights of 60% and 40%, B is 60% x 150 + 40% x 100 = 130, and W is 13 / 130 = 10%.
L - R is the pure IBNR of 100, and L - P is 300 + 200. The reserve is 10% x (60% x 100 + 40% x 500).

>>> example("conger_nolibos", {"methods": {"conger_nolibos": {"weights": [0.6, 0.4, 0]}}},
... ledger='''
...     calendar_year  paid_ulae  ultimate_reported  paid_loss  case_loss  ibnr_loss  pure_ibnr
...     2025           13         150                100        300        200        100
... ''')
26.0
"""

import numpy as np

from ulae_pipeline.methods.core import classical, generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.model.settings.resolve import PerSegment

_OPENING_PERCENTAGES = np.arange(30, 81, 10, dtype=np.int64)


def compute(sheet: Sheet, options: PerSegment[WeightedOptions]) -> None:
    """Applies the weighted ratio to the work remaining, and shows it under other weights."""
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

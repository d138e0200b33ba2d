"""Conger-Nolibos, with the accident year's ultimate loss in place of the cost of claims reported.

Few insurers know the ultimate cost of the claims reported in a calendar year. In a steady book it
is close to A, the ultimate loss of the accident year of the same date, so this form uses A. U1 is
the share of ULAE spent on opening claims, and U2 is the rest. With M for paid ULAE, P for paid
loss, W for the ratio and L - P for the unpaid loss of all years:

    W       = M / (U1 x A + U2 x P)
    reserve = W x (U1 x pure IBNR + U2 x (L - P))

**It needs** paid ULAE and paid loss by calendar year, the ultimate loss of the same accident years,
and the case and IBNR reserves.

**Use it** when you have ultimates by accident year, but nothing on when claims were reported.

**Distrust it** when pure IBNR is large or changing, because an accident year's claims are then
quite different from the claims reported in that year.

The selections are those of `conger_nolibos` unless you make others here. Any weight on closing or
reopening goes into U2. The method may have its own `pure_ibnr_of_latest_ultimate`, which sets pure
IBNR to a share of the latest accident year's ultimate loss for this method alone.

**Example.** With the default weights, W is 15 / ((200 + 100) / 2) = 10%. Unpaid loss is 300 + 200,
of which 40 is pure IBNR, so the reserve is 10% x (40 / 2 + 500 / 2).

>>> example("conger_nolibos_simplified", ledger='''
...     calendar_year  paid_ulae  paid_loss  ultimate_loss  case_loss  ibnr_loss  pure_ibnr
...     2025           15         100        200            300        200        40
... ''')
27.0
"""

from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data import unpaid
from ulae_pipeline.methods.data.claim_costs import U1_ALONE
from ulae_pipeline.methods.data.losses import PAID_LOSS, YEARS_ULTIMATE
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS, SOURCE, WeightedOptions
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Share


class SimplifiedOptions(WeightedOptions):
    pure_ibnr_of_latest_ultimate: Share | None = None
    """Pure IBNR as a share of the latest accident year's ultimate, for this method alone."""


def compute(sheet: Sheet, options: PerSegment[SimplifiedOptions]) -> None:
    summary = sheet.summary
    summary.take(opening=U1_ALONE)
    history = History(sheet)
    history.take(ultimate=YEARS_ULTIMATE, paid=PAID_LOSS)
    history.weigh("basis", "Loss basis", "opening * ultimate + (1 - opening) * paid")
    history.select(options, expense="paid_ulae", work="basis", needs=YEARS_ULTIMATE.needs)

    years = unpaid.years_with_reserves(sheet)
    years.take(case=unpaid.CASE_RESERVES, ibnr=unpaid.IBNR)
    years.take(pure_ibnr=unpaid.PURE_IBNR, unpaid=unpaid.UNSPLIT_UNPAID)
    base = "opening * pure_ibnr + (1 - opening) * (first(case + ibnr, unpaid))"
    years.formula("base", "Base", base)
    years.formula("reserve", "Reserve", "ratio * base")
    summary.formula("total_base", "Base", "total(accident_years.base)")
    summary.formula("reserve", "Reserve", "ratio * total_base")


CONGER_NOLIBOS_SIMPLIFIED = Method(
    name="conger_nolibos_simplified",
    title="Conger-Nolibos, simplified",
    description="Paid ULAE over a weighted basis of the accident year's ultimate and paid loss, "
    "applied to the same weights on pure IBNR and unpaid loss.",
    source=SOURCE,
    inputs=("calendar_years", "unpaid_losses", "triangles"),
    options=SimplifiedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

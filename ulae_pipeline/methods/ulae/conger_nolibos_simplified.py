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

from ulae_pipeline.derive.arrays import known
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import FIRST_YEAR_COLUMN
from ulae_pipeline.derive.new_claims import after_last_year
from ulae_pipeline.methods.core import classical, generalized
from ulae_pipeline.methods.core.generalized import WeightedOptions
from ulae_pipeline.methods.core.history import History
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Share


class SimplifiedOptions(WeightedOptions):
    pure_ibnr_of_latest_ultimate: Share | None = None
    """Pure IBNR as a share of the latest accident year's ultimate, for this method alone."""


def compute(sheet: Sheet, options: PerSegment[SimplifiedOptions]) -> None:
    """Selects the ratio to weighted ultimate and paid loss, and applies it to the work left."""
    basis, weights = LossBasis(sheet.book), generalized.weights_of(sheet, options)
    sheet.summary.input("opening", "Weight on opening (U1)", weights[:, 0], "{method}.weights")
    sheet.note(weights[:, 2:].any(axis=1), "Weights on closing and reopening go with maintaining.")
    history = History(sheet)
    ultimate = basis.ultimate[:, FIRST_YEAR_COLUMN:].copy()
    ultimate[after_last_year(basis)] = 0.0
    history.data("ultimate", "Accident year's ultimate", ultimate, "accident_years.ultimate_loss")
    classical.add_paid(history, basis)
    history.weigh("basis", "Loss basis", "opening * ultimate + (1 - opening) * paid")
    history.select(
        options, "paid_ulae", "basis", "paid_loss and that accident year's ultimate_loss"
    )
    share = options.numbers(lambda o: o.pure_ibnr_of_latest_ultimate)
    sheet.require(
        ~known(share) | known(ultimate[:, -1]), "Needs the latest accident year's ultimate_loss."
    )
    sheet.note(
        known(share), lambda s: f"Pure IBNR is {share[s]:.1%} of the latest year's ultimate."
    )
    years, unpaid = classical.add_unpaid(sheet, share * ultimate[:, -1])
    years.formula("base", "Base", f"opening * pure_ibnr + (1 - opening) * ({unpaid})")
    classical.reserve_on_base(sheet, years)


CONGER_NOLIBOS_SIMPLIFIED = Method(
    name="conger_nolibos_simplified",
    title="Conger-Nolibos, simplified",
    description="Paid ULAE over a weighted basis of the accident year's ultimate and paid loss, "
    "applied to the same weights on pure IBNR and unpaid loss.",
    source=generalized.SOURCE,
    inputs=(*classical.INPUTS, "triangles"),
    options=SimplifiedOptions,
    compute=compute,
    inherits=CONGER_NOLIBOS,
)

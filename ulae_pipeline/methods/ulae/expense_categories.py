"""Each expense category of the ledger, reserved by its own method and opening share.

Not all ULAE is spent at the same point in a claim's life. Staff do much of their work when a claim
is opened, whereas an independent adjuster may bill only after it is paid. Each category therefore
gets its own ratio and its own base. With the default method, paid-to-paid, these are:

    ratio   = the category's paid ULAE / paid loss
    base    = pure IBNR + (1 - the category's opening share) x other unpaid loss
    reserve = sum over categories of (ratio x base)

**It needs** a ledger of paid ULAE with a `category` column, and whatever each category's method
needs. The categories must add up to the latest year's paid ULAE, to within 1%.

**Use it** when outside fees are a large part of ULAE.

**Distrust it** when fees billed after payment are left at the default opening share of one half.
None of that cost has been paid on open claims, so the reserve is too low. Set their share to zero.

Under `[categories.NAME]`, a category may have its own `method`, `opening_share` and `ratio`. The
method is `paid_to_paid`, `kittel`, `loss_activity` or `conger_nolibos`. Under `loss_activity` the
opening share plays no part, and shocks are left in because they are not known by category.

**Example.** Staff cost 8% of paid loss, and their reserve is 8% x (200 + 300 / 2) = 28. Fees cost
4% and have an opening share of zero, so theirs is 4% x (200 + 300) = 20.

>>> example("expense_categories", {"categories": {"fees": {"opening_share": 0}}}, ledger='''
...     calendar_year  category  paid_ulae
...     2025           staff     8
...     2025           fees      4
... ''', losses='''
...     calendar_year  paid_loss  case_loss  ibnr_loss
...     2025           100        300        200
... ''')
48.0
"""

from typing import Any

from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.sheet import Sheet
from ulae_pipeline.methods.data.categories import LedgerCategories
from ulae_pipeline.methods.data.unpaid import years_with_reserves
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS, INPUTS
from ulae_pipeline.methods.ulae.kittel import KITTEL
from ulae_pipeline.methods.ulae.loss_activity import LOSS_ACTIVITY
from ulae_pipeline.methods.ulae.paid_to_paid import PAID_TO_PAID
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.section import Reasoned

_METHODS: dict[str, Method[Any]] = {
    method.name: method for method in (PAID_TO_PAID, KITTEL, LOSS_ACTIVITY, CONGER_NOLIBOS)
}


def compute(sheet: Sheet, options: PerSegment[Reasoned]) -> None:
    ledger = LedgerCategories(sheet, _METHODS)
    categories = ledger.rows
    categories.take(indicated_ratio=ledger.average_ratio, selected_ratio=ledger.selected_ratio)
    ratio = "first(selected_ratio, indicated_ratio)"
    categories.formula("category_ratio", "Ratio used", ratio, "ratio")
    categories.take(base=ledger.base)
    categories.formula("reserve", "Reserve", "category_ratio * base")
    sheet.summary.formula("reserve", "Reserve", "total(categories.reserve)")

    years = years_with_reserves(sheet)
    years.take(share=ledger.share)
    years.formula("reserve", "Reserve", "share * summary.reserve")


EXPENSE_CATEGORIES = Method(
    name="expense_categories",
    title="By expense category",
    description="Each category of the ledger reserved by its own method and opening share, summed.",
    source="Bill (1981).",
    inputs=(*INPUTS, "loss_activity_components"),
    settings=(
        "categories",
        "opening_share",
        *(key for each in _METHODS.values() for key in each.settings_read(without={"ratio"})),
    ),
    options=Reasoned,
    compute=compute,
)

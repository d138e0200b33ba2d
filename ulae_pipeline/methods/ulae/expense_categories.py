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

import numpy as np

from ulae_pipeline.derive.arrays import differ, group_total, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core import generalized
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.outcome import reserve_of
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Message, Sheet
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.methods.ulae.kittel import KITTEL
from ulae_pipeline.methods.ulae.loss_activity import LOSS_ACTIVITY
from ulae_pipeline.methods.ulae.paid_to_paid import PAID_TO_PAID
from ulae_pipeline.model.derived_tables import (
    CalendarYears,
    CategoryPayments,
    LossActivityComponents,
    UnpaidLosses,
)
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Category, Scope
from ulae_pipeline.model.settings.section import Reasoned
from ulae_pipeline.tracing import missing

_METHODS: dict[str, Method[Any]] = {
    method.name: method for method in (PAID_TO_PAID, KITTEL, LOSS_ACTIVITY, CONGER_NOLIBOS)
}
# These are billed when the claim is paid or closed, so little of them is spent at opening.
_BILLED_LATE = ("independent", "legal", "attorney", "counsel")


def compute(sheet: Sheet, options: PerSegment[Reasoned]) -> None:
    """Runs each category's own method on that category's payments, and sums the reserves."""
    book = sheet.book
    ledger = book[CategoryPayments]
    names = sorted(set(ledger.category))
    shape = (book.size, max(len(names), 1))
    present = np.zeros(shape, dtype=bool)
    indicated, base, selected = missing((3, *shape))
    base_by_year = missing((*shape, len(book.origins)))
    for column, name in enumerate(names):
        paid = book.grid(ledger[ledger.category == name], "calendar_year", book.years)["paid_ulae"]
        present[:, column] = known(paid).any(axis=1)
        chosen = _settings_of(book, name)
        selected[:, column] = chosen.numbers(lambda c: c.ratio)
        method_names = chosen.texts(lambda c: c.method)
        for method in set(method_names[present[:, column]]):
            uses = present[:, column] & (method_names == method)
            own = _METHODS[method].work(_for_category(book, name, paid))
            sheet.require(~uses | known(reserve_of(own)), _obstacle(name, own))
            indicated[uses, column] = own.summary["indicated_ratio"][uses]
            base[uses, column] = own.summary["total_base"][uses]
            base_by_year[uses, column] = own.sections[ACCIDENT_YEARS]["base"][uses]
        _describe(sheet, name, chosen, present[:, column])
    sheet.require(present.any(axis=1), "Needs a ledger of paid_ulae with a category column.")

    rows = sheet.section("categories", "category", np.arange(shape[1]), present, names or [""])
    rows.data("indicated_ratio", "Average ratio", indicated, "category_payments.paid_ulae", "ratio")
    rows.input("selected_ratio", "Selected ratio", selected, "categories.<name>.ratio")
    ratio = rows.formula(
        "category_ratio", "Ratio used", "first(selected_ratio, indicated_ratio)", "ratio"
    )
    rows.data("base", "Base", base, "unpaid_losses.unpaid")
    rows.formula("reserve", "Reserve", "category_ratio * base")
    total = sheet.summary.formula("reserve", "Reserve", "total(categories.reserve)")

    years = sheet.accident_years(book.by_accident_year(UnpaidLosses).present)
    by_year = np.where(present[:, :, None], ratio[:, :, None] * base_by_year, 0.0).sum(axis=1)
    years.data(
        "share",
        "Share of the reserve",
        by_year / only(total != 0, total)[:, None],
        "unpaid_losses.unpaid",
        "ratio",
    )
    years.formula("reserve", "Reserve", "share * summary.reserve")
    _require_whole_ledger(sheet)


def _settings_of(book: Book, name: str) -> PerSegment[Category]:
    return book.scopes.map(lambda scope: scope.categories.get(name, Category()))


def _obstacle(name: str, own: Sheet) -> Message:
    return lambda segment: f"For {name}: {own.obstacles[segment]}"


def _for_category(book: Book, name: str, paid: Floats) -> Book:
    """The same book with one category's payments as its ULAE, under that category's settings."""

    def its_scope(scope: Scope) -> Scope:
        category = scope.categories.get(name, Category())
        of_total = {"ratio"} | ({"weights"} if category.opening_share is not None else set())
        options = {
            k: v for k, v in scope.methods.get(category.method, {}).items() if k not in of_total
        }
        share = scope.opening_share if category.opening_share is None else category.opening_share
        return scope.model_copy(
            update={
                "opening_share": share,
                "methods": {category.method: options | {"ratio": category.ratio}},
            }
        )

    calendar = book[CalendarYears]
    cells = paid[calendar.segment.to_numpy(), calendar.calendar_year.to_numpy() - book.years[0]]
    changed = {
        CalendarYears: calendar.assign(paid_ulae=cells, company_paid_ulae=np.nan),
        # Shock ULAE is not known by category.
        LossActivityComponents: book[LossActivityComponents].assign(
            shock_ulae=np.nan, shock_activity=np.nan
        ),
    }
    return book.variant(changed, book.scopes.map(its_scope))


def _describe(sheet: Sheet, name: str, chosen: PerSegment[Category], present: Flags) -> None:
    def say(segment: int) -> str:
        category = chosen.of(segment)
        share = category.opening_share
        share = sheet.book.scopes.of(segment).opening_share if share is None else share
        why = f" ({category.reason})" if category.reason else ""
        used = "" if category.method == "loss_activity" else f", opening share {share:g}"
        return f"{name}: {category.method}{used}{why}."

    sheet.note(present, say)
    sheet.flag(
        present
        & chosen.flags(lambda c: c.opening_share is None and c.method != "loss_activity")
        & any(w in name.lower() for w in _BILLED_LATE),
        "info",
        "fees_billed_late",
        f"{name} uses the segment's opening share. If these fees are billed after the claim is "
        f"paid, set opening_share = 0 under [categories.{name}].",
    )


def _require_whole_ledger(sheet: Sheet) -> None:
    """Categories that leave out part of the ULAE would give too low a reserve."""
    book = sheet.book
    latest = book[CategoryPayments]
    latest = latest[latest.calendar_year == book.as_of]
    by_category = group_total(latest.segment.to_numpy(), latest.paid_ulae.to_numpy(), book.size)
    whole = book.by_calendar_year(CalendarYears)["paid_ulae"][:, -1]
    sheet.require(
        ~differ(by_category, whole, 0.01 * np.abs(whole)),
        f"The categories do not add up to paid_ulae in {book.as_of}. Add the rest as a category.",
    )


EXPENSE_CATEGORIES = Method(
    name="expense_categories",
    title="By expense category",
    description="Each category of the ledger reserved by its own method and opening share, summed.",
    source="Bill (1981).",
    inputs=(*generalized.INPUTS, "loss_activity_components"),
    settings=(
        "categories",
        "opening_share",
        *(key for each in _METHODS.values() for key in each.settings_read(without={"ratio"})),
    ),
    options=Reasoned,
    compute=compute,
)

"""Each expense category's ratio and base, from its own method run on its own payments."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ulae_pipeline.derive.arrays import differ, divide, group_total, known
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.method import Method
from ulae_pipeline.methods.core.outcome import reserve_of
from ulae_pipeline.methods.core.quantity import Quantity, Setting
from ulae_pipeline.methods.core.sheet import ACCIDENT_YEARS, Message, Section, Sheet
from ulae_pipeline.methods.data.unpaid import UNPAID_LOSS
from ulae_pipeline.model.derived_tables import (
    CalendarYears,
    CategoryPayments,
    LossActivityComponents,
)
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.settings.resolve import PerSegment
from ulae_pipeline.model.settings.scope import Category, Scope
from ulae_pipeline.tracing import missing

# These are billed when the claim is paid or closed, so little of them is spent at opening.
_BILLED_LATE = ("independent", "legal", "attorney", "counsel")


class LedgerCategories:
    def __init__(self, sheet: Sheet, methods: Mapping[str, Method[Any]]) -> None:
        book, ledger = sheet.book, sheet.book[CategoryPayments]
        names = sorted(set(ledger.category))
        shape = (book.size, max(len(names), 1))
        present = np.zeros(shape, dtype=bool)
        indicated, base, selected = missing((3, *shape))
        base_by_year = missing((*shape, len(book.origins)))
        for column, name in enumerate(names):
            rows = ledger[ledger.category == name]
            paid = book.grid(rows, "calendar_year", book.years)["paid_ulae"]
            present[:, column] = known(paid).any(axis=1)
            chosen = book.scopes.map(partial(_category, name))
            selected[:, column] = chosen.numbers(lambda c: c.ratio)
            method_names = chosen.texts(lambda c: c.method)
            for method in set(method_names[present[:, column]]):
                uses = present[:, column] & (method_names == method)
                own = methods[method].work(_for_category(book, name, paid))
                sheet.require(~uses | known(reserve_of(own)), _obstacle(name, own))
                indicated[uses, column] = own.summary["indicated_ratio"][uses]
                base[uses, column] = own.summary["total_base"][uses]
                base_by_year[uses, column] = own.sections[ACCIDENT_YEARS]["base"][uses]
            _describe(sheet, name, chosen, present[:, column])
        sheet.require(present.any(axis=1), "Needs a ledger of paid_ulae with a category column.")
        _require_whole_ledger(sheet)

        keys, source = np.arange(shape[1]), "category_payments.paid_ulae"
        self.rows = sheet.section("categories", "category", keys, present, names or [""])
        self.average_ratio = Quantity("Average ratio", source, "ratio").of(indicated)
        self.selected_ratio = Setting("Selected ratio", "categories.<name>.ratio").of(selected)
        self.base, self._base_by_year = UNPAID_LOSS.called("Base").of(base), base_by_year
        self.share = Quantity("Share of the reserve", UNPAID_LOSS.source, "ratio", find=self._share)

    def _share(self, years: Section) -> Floats:
        reserves = self.rows["category_ratio"][:, :, None] * self._base_by_year
        by_year = np.where(self.rows.present[:, :, None], reserves, 0.0).sum(axis=1)
        return divide(by_year, years.sheet.summary["reserve"][:, None])


def _category(name: str, scope: Scope) -> Category:
    return scope.categories.get(name, Category())


def _obstacle(name: str, own: Sheet) -> Message:
    return lambda segment: f"For {name}: {own.obstacles[segment]}"


def _for_category(book: Book, name: str, paid: Floats) -> Book:
    """The same book with one category's payments as its ULAE, under that category's settings."""

    def its_scope(scope: Scope) -> Scope:
        category = _category(name, scope)
        of_total = {"ratio"} | ({"weights"} if category.opening_share is not None else set())
        given = scope.methods.get(category.method, {})
        options = {option: value for option, value in given.items() if option not in of_total}
        share = scope.opening_share if category.opening_share is None else category.opening_share
        methods = {category.method: options | {"ratio": category.ratio}}
        return scope.model_copy(update={"opening_share": share, "methods": methods})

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

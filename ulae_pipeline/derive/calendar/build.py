"""The calendar step."""

import numpy as np

from ulae_pipeline.derive.arrays import (
    any_in_row,
    divide,
    first,
    known,
    latest,
    listing,
    only,
    row_total,
    through_last,
)
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.calendar.flows import Flows
from ulae_pipeline.derive.calendar.paid_ulae import paid_ulae
from ulae_pipeline.derive.calendar.placeholders import report_placeholders
from ulae_pipeline.derive.calendar.supplied import Supplied
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.model.derived_tables import CalendarYears, CategoryPayments, Triangles
from ulae_pipeline.model.keys import Flags, Floats
from ulae_pipeline.model.step import Output

# ULAE outside this share of paid loss is more likely a difference of units than of expense.
_PLAUSIBLE_RATIO = (0.002, 3.0)
# If the oldest year listed still makes this share of payments, older ones would make some too.
_STILL_PAYING = 0.03


def build_calendar(book: Book) -> Output:
    triangle, supplied = Triangle(book, book[Triangles]), Supplied(book)
    flows = Flows(triangle, supplied)
    flows.derive()
    has_data = np.any([known(cells) for cells in flows.measures.values()], axis=0)
    has_data |= triangle.valuations
    for category in supplied.categories:
        has_data |= known(supplied.own("paid_ulae", category))
    active = _in_business(flows, has_data)
    paid = paid_ulae(flows, supplied, active)
    flows.measures["paid_ulae"] = paid.amount
    is_combined = flows.fold_combined()

    falls = (flows["paid_loss"] < 0) | (paid.amount < 0)
    book.report(
        falls.any(axis=1),
        "info",
        "negative_payments",
        lambda s: (
            f"Paid loss or paid ULAE is negative in {listing(book.years[falls[s]])}. It is "
            "used as it stands; exclude_years leaves a year out of the averages."
        ),
    )
    _report_implausible_scale(book, paid.amount, flows["paid_loss"])
    report_placeholders(flows)
    has_ledger = any_in_row(
        known(first(paid.amount, paid.company)) & (paid.source != "accident years")
    )
    _report_assumed_start(triangle, has_ledger & ~any_in_row(known(flows.given["paid_loss"])))
    has_begun = np.logical_or.accumulate(has_data | known(paid.company), axis=1)
    measures = {**flows.measures, **paid.company_losses, "company_paid_ulae": paid.company}
    calendar = book.long(
        "calendar_year",
        book.years,
        active & (has_begun | book.any_in_company(known(paid.company))),
        loss_includes_dcc=is_combined,
        paid_ulae_source=paid.source,
        **{name: cells for name, cells in measures.items() if known(cells).any()},
    )
    categories = [
        book.long("calendar_year", book.years, known(cells), category=name, paid_ulae=cells)
        for name, cells in paid.categories.items()
    ]
    return book.output(
        {CalendarYears: calendar, CategoryPayments: CategoryPayments.stack(categories)}
    )


def _in_business(flows: Flows, has_data: Flags) -> Flags:
    """The years in which a line may have had claims, whether or not the data shows them."""
    book, triangle = flows.book, flows.triangle
    has_begun = book.years >= book.segments.first_year.to_numpy()[:, None]
    has_begun |= triangle.any(triangle.is_prior & ~triangle.frame.opens_book.to_numpy())[:, None]
    not_ended = through_last(has_data)
    # Data that stops while reserves are still held has not seen the line out.
    owed = first(flows["case_loss"], flows["case_loss_and_dcc"])
    not_ended |= any_in_row(latest(has_data, 1) & (owed > 0))[:, None]
    return np.asarray(has_begun & not_ended)


def _report_implausible_scale(book: Book, paid_ulae: Floats, paid_loss: Floats) -> None:
    both = known(paid_ulae + paid_loss)
    losses = row_total(paid_loss, both)
    ratio = divide(row_total(paid_ulae, both), only(losses > 0, losses))
    book.report(
        ((ratio > 0) & (ratio < _PLAUSIBLE_RATIO[0])) | (ratio > _PLAUSIBLE_RATIO[1]),
        "warning",
        "implausible_ratio",
        lambda s: (
            f"Paid ULAE is {ratio[s]:.3g} times paid loss. Check that one is not in dollars "
            "and the other in thousands."
        ),
    )


def _report_assumed_start(triangle: Triangle, relies_on_it: Flags) -> None:
    """A ledger covers every accident year, and a triangle without Prior may not."""
    book = triangle.book
    is_assumed = relies_on_it & triangle.any(triangle["opens_book"] == 1)
    is_assumed &= ~triangle.any(triangle.is_prior) & ~known(
        book.scopes.numbers(lambda s: s.from_inception)
    )
    paid = triangle.diagonal(
        first(triangle["paid_loss_in_year"], triangle["paid_loss_and_dcc_in_year"])
    )
    oldest = known(paid).argmax(axis=1)
    share = divide(paid[np.arange(book.size), oldest], row_total(paid, known(paid)))

    def say(segment: int) -> str:
        return (
            f"The triangle starts at {book.segments.first_year.iat[segment]} with no Prior row, so "
            "it is taken as the whole book. If paid ULAE also covers older years, the ratios are "
            "too high: add a Prior row. Otherwise confirm with from_inception = true."
        )

    book.report(is_assumed & (share > _STILL_PAYING), "warning", "no_prior_row", say)
    book.report(is_assumed & ~(share > _STILL_PAYING), "info", "no_prior_row", say)

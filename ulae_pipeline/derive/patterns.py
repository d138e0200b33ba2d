"""The development patterns that several methods share."""

from operator import attrgetter

import numpy as np

from ulae_pipeline.derive.arrays import only, pick
from ulae_pipeline.derive.basis import LossBasis
from ulae_pipeline.derive.book import Book, Grid
from ulae_pipeline.derive.development import Pattern, develop
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.young_book import curve_remarks, missing_tail, reserves_held
from ulae_pipeline.model.derived_tables import DevelopmentPatterns, Triangles
from ulae_pipeline.model.keys import Floats
from ulae_pipeline.model.step import Output


def development_patterns(book: Book) -> Output:
    triangle, basis = Triangle(book, book[Triangles]), LossBasis(book)
    paid = basis.of_triangle(triangle, "paid_{}")
    measures = {
        "paid": paid,
        "reported": paid + basis.of_triangle(triangle, "case_{}"),
        "reported_claims": triangle["reported_claims"],
        "closed_claims": triangle["closed_claims"],
    }
    frames = []
    for name, to_date in measures.items():
        options = book.scopes.map(attrgetter(f"patterns.{name}"))
        pattern = develop(triangle, to_date, options)
        _report_tail(book, name, pattern, basis)
        frames.append(
            book.long(
                "age",
                book.ages,
                pattern.present,
                pattern=name,
                indicated=pattern.indicated,
                factor=pattern.factor,
                cumulative=pattern.cumulative,
            )
        )
    return book.output({DevelopmentPatterns: DevelopmentPatterns.stack(frames)})


def _report_tail(book: Book, name: str, pattern: Pattern, basis: LossBasis) -> None:
    """Leaves out what the estimate of ultimates has said of the same setting."""
    table = f"patterns.{name}"
    remarks = curve_remarks(pattern, table, f"the {name.replace('_', ' ')} pattern")
    if name == "paid":
        held = reserves_held(basis.years, "loss", "loss_and_dcc")
        effect = "the methods that use the paid pattern take all loss to be paid by then"
        remarks.append(missing_tail(book, pattern, held, table, effect).within(basis.has_paid_ulae))
    earlier = book.inputs["triangles"].findings
    for remark in (remark for remark in remarks if remark.where.any()):
        said = earlier[earlier.check == remark.check]
        said = said[said.message.str.contains(f"[{table}]", regex=False)]
        book.report(*remark.within(~np.isin(np.arange(book.size), book.segment_of(said))))


def pattern_grid(book: Book, name: str) -> Grid:
    return book.shared_grid(book[DevelopmentPatterns], "age", book.ages, pattern=name)


def share_to_date(book: Book, name: str) -> Floats:
    """Segment by age: the share of ultimate reached. Past the oldest age, all of it."""
    grid = pattern_grid(book, name)
    cumulative = grid["cumulative"]
    share = 1 / only(cumulative > 0, cumulative)
    return np.where(grid.present, share, only(grid.present.any(axis=1, keepdims=True), 1.0))


def at_valuation(book: Book, by_age: Floats, for_prior: float) -> Floats:
    """An array by age, laid along the accident years."""
    return np.where(book.origin_ages == 0, for_prior, pick(by_age, book.origin_ages - 1))

"""The triangles step."""

import numpy as np
import pandas as pd

from ulae_pipeline.derive.arrays import first, known
from ulae_pipeline.derive.book import PRIOR_COLUMN, Book
from ulae_pipeline.derive.triangle import Triangle
from ulae_pipeline.derive.triangles.beside_statement import merge_with_statements
from ulae_pipeline.derive.triangles.cells import ATTRIBUTES, Cells
from ulae_pipeline.derive.triangles.completion import Completion
from ulae_pipeline.derive.triangles.gaps import find_layout
from ulae_pipeline.derive.triangles.oddities import report_oddities
from ulae_pipeline.derive.triangles.ultimates.estimates import (
    UltimateEstimates,
    takes_reported_chain_ladder,
)
from ulae_pipeline.derive.triangles.ultimates.step import estimate_ultimates
from ulae_pipeline.model.derived_tables import (
    AccidentYears,
    LossUltimates,
    ReportYearTriangles,
    StatementExperience,
    Triangles,
)
from ulae_pipeline.model.extract_tables import ExperienceRows
from ulae_pipeline.model.measures import ExperienceMeasures
from ulae_pipeline.model.step import Output


def build_triangles(book: Book) -> Output:
    own, filed = book[ExperienceRows], book[StatementExperience]
    segment = book.segment_of(own)
    by_report = (own.origin == "report").to_numpy()
    is_main = by_report == (book.segments.origin == "report").to_numpy()[segment]
    cells, other_basis = merge_with_statements(
        book,
        Cells.of(book, filed, book.segment_of(filed), np.ones(len(filed), dtype=bool)),
        Cells.of(book, own, segment, is_main),
    )
    triangle, given, estimates = _complete(book, cells, is_main=True)
    report_oddities(triangle, given)
    reported = len(book.findings)
    by_report_year, _, _ = _complete(
        book,
        Cells.of(book, own, segment, ~is_main & ~other_basis[segment]),
        is_main=False,
    )
    book.findings[reported:] = [
        finding._replace(message=f"By report year: {finding.message}")
        for finding in book.findings[reported:]
    ]
    output = book.output(
        {
            Triangles: triangle.frame,
            ReportYearTriangles: by_report_year.frame,
            AccidentYears: _accident_years(book, triangle, cells),
            LossUltimates: estimates.table() if estimates else LossUltimates.conform(),
        }
    )
    triangle.share_places(output.tables[Triangles])
    return output


def _complete(
    book: Book, cells: Cells, is_main: bool
) -> tuple[Triangle, Cells, UltimateEstimates | None]:
    """The finished triangle, the figures that were given for its rows, and any estimates."""
    valued = cells.where(cells.is_valued)
    layout = find_layout(book, valued)
    given = valued.filled_from(Cells(layout.gaps, {}))
    # Quicker than np.unravel_index, as dividing by one number is vectorised.
    row = given.position // len(book.years)
    segment = row // len(book.origins)
    origin, year = row - segment * len(book.origins), given.position - row * len(book.years)
    restated = given["restated"] == 1
    follows = (np.diff(given.position, prepend=-2) == 1) & (year > 0) & ~restated
    prior = np.flatnonzero(origin == PRIOR_COLUMN)
    follows[prior] &= ~layout.prior_moved[segment[prior], year[prior]]
    keys = book.rows(
        segment,
        accident_year=book.origins[origin],
        valuation_year=book.years[year],
        follows=follows,
    )
    bare = Triangle(book, keys)
    completion = Completion(bare, given.measures)
    reported = len(book.findings)
    completion.complete()
    # No reserve rests on a second triangle's IBNR, so it is estimated quietly, and not by default.
    eligible = np.ones(book.size, dtype=bool) if is_main else takes_reported_chain_ladder(book)
    if estimates := estimate_ultimates(bare, completion.measures, cells, eligible):
        completion.take(estimates.measures())
    if not is_main:
        del book.findings[reported:]
    facts = {**completion.measures, "restated": restated, "opens_book": completion.opens_book}
    frame = pd.concat([keys, pd.DataFrame(facts, copy=False)], axis=1)
    bare.share_places(frame)
    return Triangle(book, frame), given, estimates


def _accident_years(book: Book, triangle: Triangle, cells: Cells) -> pd.DataFrame:
    is_valued = triangle.is_valued
    measures = {
        name: triangle.diagonal(triangle[name])
        for name in ExperienceMeasures.dtypes_by_column()
        if name in triangle.frame
    }
    present = is_valued.copy()
    for name in set(ATTRIBUTES) & set(cells.measures):
        measures[name] = first(measures.get(name, np.nan), cells.latest(book, name))
        present |= known(measures[name])
    # An ultimate from an earlier valuation gives way to this one's paid, case and IBNR.
    if "reported_loss" in measures and "ibnr_loss" in measures:
        measures["ultimate_loss"] = first(
            triangle.diagonal(triangle["ultimate_loss"]),
            measures["reported_loss"] + measures["ibnr_loss"],
            measures.get("ultimate_loss", np.nan),
        )
    return book.long("accident_year", book.origins, present, is_valued=is_valued, **measures)

"""Resony's main use: each open claim's DCC reserve, from its case reserve and created year."""

import numpy as np

from ulae_pipeline.derive.arrays import amount, group_sums, known, only
from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.core.outcome import reserve_of
from ulae_pipeline.methods.dcc.resony import RESONY
from ulae_pipeline.model.claim_tables import DccByClaim, OpenClaims
from ulae_pipeline.model.derived_tables import ReportYearTriangles
from ulae_pipeline.model.keys import Flags, Floats, Ints
from ulae_pipeline.model.step import Output, Step
from ulae_pipeline.model.table import values


def dcc_by_claim(book: Book) -> Output:
    claims = book[OpenClaims]
    if claims.empty:
        return book.output({DccByClaim: DccByClaim.conform()})
    sheet = RESONY.work(book)
    segment = book.segment_of(claims)
    has_factors = (segment >= 0) & known(reserve_of(sheet))[segment]
    claims, segment = claims[has_factors], segment[has_factors]
    # The factors are by accident year where the segment has no report-year triangle.
    by_report = np.isin(segment, book[ReportYearTriangles].segment) & (claims.report_year > 0)
    created = np.where(by_report, claims.report_year, claims.accident_year)
    ages = sheet.sections["ages"]
    age = np.minimum(book.as_of - created, ages.present.sum(axis=1)[segment] - 1)
    factor, case = ages["factor"][segment, age], values(claims, "case_loss")
    formula = np.where(case == 0, 0.0, case * factor)
    is_individual, estimate = claims.is_individual.to_numpy(), values(claims, "case_dcc")
    _report_individual(book, segment, is_individual, formula, estimate)
    rows = book.rows(
        segment,
        claim_id=claims.claim_id.array,
        created_year=created,
        case_loss=case,
        factor=factor,
        formula_dcc=formula,
        case_dcc=estimate,
        reserved_by=np.where(is_individual, "individual", "formula"),
        reserve=np.where(is_individual, estimate, formula),
    )
    return book.output({DccByClaim: rows})


def _report_individual(
    book: Book, segment: Ints, is_individual: Flags, formula: Floats, estimate: Floats
) -> None:
    def total(cells: Floats) -> Floats:
        return group_sums(segment[is_individual], cells[is_individual], book.size)

    count, by_formula = total(np.ones(len(segment))), total(formula)
    estimated = only(count > 0, total(estimate))
    book.report(
        known(estimated),
        "info",
        "individual_estimates",
        lambda s: (
            f"{count[s]:,.0f} open claim(s) are left to individual estimates of "
            f"{amount(estimated[s])} in dcc_by_claim.csv. The resony reserve covers them by "
            f"formula, at {amount(by_formula[s])}."
        ),
    )
    book.report(
        (count > 0) & ~known(estimated),
        "warning",
        "individual_estimates",
        lambda s: (
            f"{count[s]:,.0f} open claim(s) are left to individual estimates, and the claim files "
            "have no case_dcc. Their reserve is blank in dcc_by_claim.csv."
        ),
    )


DCC_BY_CLAIM = Step(
    name="dcc_by_claim",
    group="dcc_methods",
    description="Resony's formula reserve on each open claim, or its individual estimate.",
    inputs=("segments", *RESONY.inputs, "open_claims"),
    settings=RESONY.settings_read(),
    tables=(DccByClaim,),
    run=dcc_by_claim,
)

"""The steps from the canonical tables to the methods' inputs, in the order they run."""

from ulae_pipeline.derive.allocation import allocate_to_accident_years
from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.calendar.build import build_calendar
from ulae_pipeline.derive.ceded_work import find_ceded_work
from ulae_pipeline.derive.cessions import find_cessions
from ulae_pipeline.derive.claim_costs import claim_costs
from ulae_pipeline.derive.claims.late_reports import late_reports
from ulae_pipeline.derive.claims.measured_costs import measured_costs
from ulae_pipeline.derive.future_claims import project_claims
from ulae_pipeline.derive.ibnr_split import split_ibnr
from ulae_pipeline.derive.loss_activity import loss_activity_components
from ulae_pipeline.derive.patterns import development_patterns
from ulae_pipeline.derive.segments import list_segments
from ulae_pipeline.derive.statements import cross_foots
from ulae_pipeline.derive.statements.experience import statement_experience
from ulae_pipeline.derive.triangles.build import build_triangles
from ulae_pipeline.derive.unpaid import unpaid_losses
from ulae_pipeline.model import derived_tables as tables
from ulae_pipeline.model.claim_tables import LateReports, MeasuredCosts, MeasuredRemaining
from ulae_pipeline.model.step import Step

DERIVE_STEPS: tuple[Step[Book], ...] = (
    Step(
        name="cross_foots",
        group="schedule_p",
        description="Recomputes every sum that Schedule P prints.",
        inputs=("statement_cells", "exhibit_lines"),
        tables=(tables.CrossFoots,),
        run=cross_foots.cross_foot,
        checks=cross_foots.CHECKS,
    ),
    Step(
        name="statement_experience",
        group="schedule_p",
        description="Schedule P by accident year and valuation, in dollars, gross or net.",
        inputs=("statement_cells", "exhibit_lines"),
        settings=("basis",),
        tables=(tables.StatementExperience, tables.CompanyPayments, tables.SummaryPayments),
        run=statement_experience,
        checks={"missing_cells": "Every cell that a reserve depends on is in the extract."},
    ),
    Step(
        name="segments",
        group="derived",
        description="The companies and lines that are reserved.",
        inputs=("sources", "statement_experience", "experience_rows", "calendar_rows"),
        settings=("claims_made",),
        tables=(tables.Segments,),
        run=list_segments,
    ),
    Step(
        name="triangles",
        group="derived",
        description="Paid, reserve and count triangles, cumulative and by year.",
        inputs=("segments", "statement_experience", "experience_rows", "calendar_rows"),
        settings=("estimate_ibnr", "ultimates", "patterns.paid", "patterns.reported"),
        tables=(
            tables.Triangles,
            tables.ReportYearTriangles,
            tables.AccidentYears,
            tables.LossUltimates,
        ),
        run=build_triangles,
        checks={"missing_cell": "No accident year lacks a valuation that the others have."},
    ),
    Step(
        name="cessions",
        group="derived",
        description="The share of each expense reserve that reinsurers bear.",
        inputs=("segments", "statement_cells"),
        settings=("ceded_share",),
        tables=(tables.Cessions, tables.CessionsByAccidentYear),
        run=find_cessions,
    ),
    Step(
        name="calendar_years",
        group="derived",
        description="Paid ULAE, loss flows and year-end balances by calendar year.",
        inputs=("segments", "triangles", "calendar_rows", "statement_experience"),
        settings=("from_inception", "allocation.to_line", "allocation.difficulty"),
        tables=(tables.CalendarYears, tables.CategoryPayments),
        run=build_calendar,
        checks={"supplied_against_derived": "Supplied figures agree with the derived ones."},
    ),
    Step(
        name="late_reports",
        group="derived",
        description="From claim files, the share of each accident year's cost not yet reported.",
        inputs=("segments", "triangles", "claim_cohorts"),
        tables=(LateReports,),
        run=late_reports,
    ),
    Step(
        name="unpaid_losses",
        group="derived",
        description="Case reserves, IBNR and pure IBNR: the base that ULAE ratios are applied to.",
        inputs=("segments", "triangles", "calendar_years", "calendar_rows", "late_reports"),
        settings=("include_dcc", "pure_ibnr_share", "pure_ibnr_of_latest_ultimate"),
        tables=(tables.UnpaidLosses, tables.UnpaidTotals),
        run=unpaid_losses,
    ),
    Step(
        name="loss_activity_components",
        group="derived",
        description="Deemer's five components of loss activity, by calendar year.",
        inputs=("segments", "triangles", "calendar_years", "unpaid_losses"),
        tables=(tables.LossActivityComponents,),
        run=loss_activity_components,
    ),
    Step(
        name="development_patterns",
        group="projections",
        description="Development factors for paid, reported and claim counts.",
        inputs=("segments", "triangles", "calendar_years", "unpaid_losses"),
        settings=("patterns",),
        tables=(tables.DevelopmentPatterns,),
        run=development_patterns,
    ),
    Step(
        name="measured_costs",
        group="projections",
        description="From claim files, the cost of the claims reported and closed, and by size.",
        inputs=("segments", "claim_cohorts", "late_reports", "calendar_years", "unpaid_losses"),
        tables=(MeasuredCosts, MeasuredRemaining),
        run=measured_costs,
    ),
    Step(
        name="claim_costs",
        group="projections",
        description="The ultimate cost of the claims reported and closed, past and future.",
        inputs=(
            "segments",
            "triangles",
            "calendar_years",
            "unpaid_losses",
            "development_patterns",
            "measured_costs",
        ),
        tables=(tables.ClaimCostFlows, tables.ClaimCostsRemaining, tables.ClaimCostSources),
        run=claim_costs,
    ),
    Step(
        name="ibnr_split",
        group="projections",
        description="IBNR as unreported claims and as development, and each year's new claims.",
        inputs=(
            "segments",
            "triangles",
            "calendar_years",
            "unpaid_losses",
            "development_patterns",
            "claim_costs",
        ),
        tables=(tables.IbnrSplit, tables.NewClaims),
        run=split_ibnr,
    ),
    Step(
        name="ceded_work",
        group="projections",
        description="On the net basis, the losses that are ceded without the A&O to handle them.",
        inputs=(
            "segments",
            "statement_cells",
            "cessions",
            "triangles",
            "calendar_years",
            "unpaid_losses",
            "development_patterns",
        ),
        tables=(tables.CededWorkLeft, tables.CededWork),
        run=find_ceded_work,
    ),
    Step(
        name="future_claims",
        group="projections",
        description="Claims still to be reported and closed, by future year.",
        inputs=("segments", "triangles", "development_patterns"),
        tables=(tables.FutureClaims, tables.FutureClaimsByAccidentYear),
        run=project_claims,
    ),
    Step(
        name="ulae_by_accident_year",
        group="projections",
        description="Paid ULAE by accident year, from the data or by allocation.",
        inputs=("segments", "triangles", "calendar_years"),
        settings=("allocation",),
        tables=(tables.UlaeByAccidentYear,),
        run=allocate_to_accident_years,
    ),
)

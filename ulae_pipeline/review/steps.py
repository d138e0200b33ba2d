"""The steps after the methods, in the order they run."""

from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.steps import DERIVE_STEPS
from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.methods.ulae.conger_nolibos import CONGER_NOLIBOS
from ulae_pipeline.model import result_tables as tables
from ulae_pipeline.model.reporting_tables import GapToCarried
from ulae_pipeline.model.review_tables import Diagnostics, FittedWeights, Hindsight, Sensitivity
from ulae_pipeline.model.step import Step
from ulae_pipeline.review import tie_outs
from ulae_pipeline.review.diagnostics.step import diagnose
from ulae_pipeline.review.estimates import methods_for
from ulae_pipeline.review.fitted_weights import fit_weights
from ulae_pipeline.review.gap_to_carried import explain_gap
from ulae_pipeline.review.hindsight.earlier import DATED_OPTIONS, DERIVED
from ulae_pipeline.review.hindsight.step import look_back
from ulae_pipeline.review.reconciliation import reconcile
from ulae_pipeline.review.sensitivity import sensitivity
from ulae_pipeline.review.usual_basis import convert_defaults

_HISTORY = ("segments", "triangles", "calendar_years", "unpaid_losses", "claim_costs")
_BEHIND_THE_SELECTION = (
    *DERIVED,
    "diagnostics",
    "converted_defaults",
    "reconciliation",
    *methods_for("ulae"),
)
# Every step is worked again on the other side of reinsurance, without today's selected costs.
_BEHIND_A_DEFAULT = (
    *(key for step in DERIVE_STEPS for key in step.settings),
    *(key for method in METHODS.values() for key in method.settings_read(without=DATED_OPTIONS)),
)

REVIEW_STEPS: tuple[Step[Book], ...] = (
    Step(
        name="diagnostics",
        group="review",
        description="Growth, trends, shocks, shifts in case adequacy and thin data, with the "
        "methods that each makes high or low.",
        inputs=_HISTORY,
        settings=("opening_share",),
        tables=(Diagnostics,),
        run=diagnose,
    ),
    Step(
        name="fitted_weights",
        group="review",
        description="Conger and Nolibos' weights as the calendar history suggests them.",
        inputs=_HISTORY,
        settings=("opening_share", *CONGER_NOLIBOS.settings_read()),
        tables=(FittedWeights,),
        run=fit_weights,
    ),
    Step(
        name="converted_defaults",
        group="review",
        description="Where the basis asked for is not the one that the statements support best, "
        "the default from the other side of reinsurance.",
        inputs=(*INPUTS, "segments", "cessions"),
        settings=_BEHIND_A_DEFAULT,
        tables=(tables.ConvertedDefaults,),
        run=convert_defaults,
    ),
    Step(
        name="reconciliation",
        group="review",
        description="Every method side by side, the selection against the carried reserve, and "
        "the ties of derived totals to their sources. **Metadata**, below, has selected against "
        "carried by line and links to the report and the workbook; its **Plots** follow them "
        "across year-ends.",
        inputs=(
            "segments",
            "statement_cells",
            "experience_rows",
            "calendar_rows",
            "triangles",
            "calendar_years",
            "unpaid_losses",
            "diagnostics",
            "ceded_work",
            "converted_defaults",
            *METHODS,
        ),
        settings=("selection", "dcc_selection"),
        tables=(
            tables.Reconciliation,
            tables.SelectionWeights,
            tables.ReservesByAccidentYear,
            tables.TieOuts,
        ),
        run=reconcile,
        checks=tie_outs.CHECKS,
    ),
    Step(
        name="hindsight",
        group="review",
        description="Each method at earlier year-ends, on what was known then, against what "
        "followed.",
        inputs=(
            *INPUTS,
            "segments",
            "triangles",
            "unpaid_losses",
            "ulae_by_accident_year",
            "reconciliation",
        ),
        tables=(Hindsight,),
        run=look_back,
        on_demand=True,
    ),
    Step(
        name="sensitivity",
        group="review",
        description="The selected ULAE reserve with one assumption moved.",
        inputs=_BEHIND_THE_SELECTION,
        settings=("discount.payout",),
        tables=(Sensitivity,),
        run=sensitivity,
        on_demand=True,
    ),
    Step(
        name="gap_to_carried",
        group="review",
        description="The assumptions that part the selected ULAE reserve from the carried one.",
        inputs=(*INPUTS, *_BEHIND_THE_SELECTION),
        tables=(GapToCarried,),
        run=explain_gap,
        on_demand=True,
    ),
)

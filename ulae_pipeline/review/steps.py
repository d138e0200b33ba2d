"""The steps after the methods, in the order they run."""

from ulae_pipeline.derive.book import Book
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model import result_tables as tables
from ulae_pipeline.model.step import Step
from ulae_pipeline.review import tie_outs
from ulae_pipeline.review.reconciliation import reconcile

REVIEW_STEPS: tuple[Step[Book], ...] = (
    Step(
        name="reconciliation",
        group="review",
        description="Every method side by side, the selection against the carried reserve, and "
        "the ties of derived totals to their sources.",
        inputs=(
            "segments",
            "statement_cells",
            "experience_rows",
            "calendar_rows",
            "calendar_years",
            "unpaid_losses",
            *METHODS,
        ),
        tables=(
            tables.Reconciliation,
            tables.SelectionWeights,
            tables.ReservesByAccidentYear,
            tables.TieOuts,
        ),
        run=reconcile,
        checks=tie_outs.CHECKS,
    ),
)

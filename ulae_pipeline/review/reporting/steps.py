"""The steps that follow the selection."""

from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.reporting_tables import (
    FuturePayments,
    GrossAndNet,
    ReserveChange,
    ScheduleP,
)
from ulae_pipeline.model.step import Step
from ulae_pipeline.review.reporting.future_payments import future_payments
from ulae_pipeline.review.reporting.gross_and_net import gross_and_net
from ulae_pipeline.review.reporting.reserve_change import ULAE_METHODS, reserve_change
from ulae_pipeline.review.reporting.schedule_p import schedule_p_columns

REPORTING_STEPS: tuple[Step[Book], ...] = (
    Step(
        name="reserve_change",
        group="reporting",
        description="The change from last year's reserve: payments, volume, ratio and selection.",
        inputs=("segments", "calendar_years", "reconciliation", "hindsight", *ULAE_METHODS),
        tables=(ReserveChange,),
        run=reserve_change,
        on_demand=True,
    ),
    Step(
        name="gross_and_net",
        group="reporting",
        description="The selected reserves gross, ceded and net of reinsurance.",
        inputs=("segments", "cessions", "reconciliation"),
        tables=(GrossAndNet,),
        run=gross_and_net,
    ),
    Step(
        name="schedule_p",
        group="reporting",
        description="The selected reserve by accident year in thousands, for columns 21 and 22.",
        inputs=("segments", "sources", "cessions", "reconciliation"),
        tables=(ScheduleP,),
        run=schedule_p_columns,
        on_demand=True,
    ),
    Step(
        name="future_payments",
        group="reporting",
        description="The selected reserve by year of payment, and its present value.",
        inputs=("segments", "development_patterns", "future_claims", "reconciliation"),
        settings=("discount",),
        tables=(FuturePayments,),
        run=future_payments,
        on_demand=True,
    ),
)

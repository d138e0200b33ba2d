"""The tables that a very large run works out and does not store."""

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.model.derived_tables import CalendarYears, CrossFoots, Segments, UnpaidTotals
from ulae_pipeline.model.result_tables import ReservesByAccidentYear
from ulae_pipeline.model.settings.study import Settings
from ulae_pipeline.model.table import Table

# Storing them would take a third of such a run, and they follow from the inputs, which are stored.
_MOST_SEGMENTS = 2_000
_ALWAYS_STORED = (CrossFoots, Segments, CalendarYears, UnpaidTotals)
_INTERMEDIATE = frozenset(
    (step.name, table)
    for step in STEPS
    for table in step.tables
    if (step.group in ("schedule_p", "derived", "projections") and table not in _ALWAYS_STORED)
    or (step.group.endswith("_methods") and table is ReservesByAccidentYear)
)


def tables_left_out(settings: Settings, segments: int) -> frozenset[tuple[str, type[Table]]]:
    """As (asset, table)."""
    is_stored = settings.store_intermediate
    if is_stored is None:
        is_stored = segments <= max(_MOST_SEGMENTS, settings.detail_limit)
    return frozenset() if is_stored else _INTERMEDIATE

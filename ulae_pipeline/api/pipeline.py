"""Every step of a run, in order."""

from ulae_pipeline.derive.book import Book
from ulae_pipeline.derive.steps import DERIVE_STEPS
from ulae_pipeline.derive.valuation import INPUTS
from ulae_pipeline.methods.core.outcome import method_step
from ulae_pipeline.methods.dcc.dcc_by_claim import DCC_BY_CLAIM
from ulae_pipeline.methods.registry import METHODS
from ulae_pipeline.model.settings.reading import ReadingSettings
from ulae_pipeline.model.step import Step
from ulae_pipeline.model.table import Table
from ulae_pipeline.review.reporting.steps import REPORTING_STEPS
from ulae_pipeline.review.steps import REVIEW_STEPS

STEPS: tuple[Step[Book], ...] = (
    *DERIVE_STEPS,
    *(method_step(method) for method in METHODS.values()),
    DCC_BY_CLAIM,
    *REVIEW_STEPS,
    *REPORTING_STEPS,
)
# What every run makes. The other steps are evidence, which a notebook computes when asked.
ALWAYS_RUN = (*INPUTS, *(step.name for step in STEPS if not step.on_demand))
# The tables that each input and step makes.
TABLES_OF: dict[str, tuple[type[Table], ...]] = {**INPUTS, **{s.name: s.tables for s in STEPS}}
TABLES = {table.table_name(): table for tables in TABLES_OF.values() for table in tables}
INPUTS_OF: dict[str, tuple[str, ...]] = dict.fromkeys(INPUTS, ()) | {
    s.name: s.inputs for s in STEPS
}


def _settings_of() -> dict[str, frozenset[str]]:
    keys = dict.fromkeys(INPUTS, frozenset(ReadingSettings.model_fields))
    for step in STEPS:
        keys[step.name] = frozenset(step.settings).union(*(keys[name] for name in step.inputs))
    return keys


# The keys of ulae.toml that bear on each input and step, directly or through those before it.
SETTINGS_OF = _settings_of()

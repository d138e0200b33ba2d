"""The resource that opens a year-end of the study, for the step and its IO manager to share."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import Any

import dagster as dg

from ulae_pipeline.api.study import Study
from ulae_pipeline.defs.partitions import is_year
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.defs.year_end import YearEnd
from ulae_pipeline.model.errors import InputError
from ulae_pipeline.warehouse.connection import writing
from ulae_pipeline.warehouse.draft import Draft
from ulae_pipeline.warehouse.errors import Blocked, refusal
from ulae_pipeline.warehouse.intermediate import tables_left_out
from ulae_pipeline.warehouse.publishing import recover, require_replaceable
from ulae_pipeline.warehouse.waiting import sole_writer

RESOURCE = "study"


class StudyResource:
    def __init__(self, workplace: Workplace, overrides: Mapping[str, Any]) -> None:
        self.workplace, self._overrides = workplace, overrides
        self.held = ExitStack()  # the folder's lock, the warehouse and the threads
        self.opened: YearEnd | None = None

    @cached_property
    def study(self) -> Study:
        return self.workplace.load(self._overrides)

    @contextmanager
    def year_end(self, partition: str) -> Iterator[YearEnd]:
        """Held for our step alone, so the steps after it can open the warehouse themselves."""
        if not is_year(partition):
            raise refusal(f"The partition {partition!r} is not a year.", "Choose a year-end.")
        out, study = self.workplace.out, self.study
        as_of = study.valuation_year(int(partition))
        with self.held:
            self.held.enter_context(sole_writer(out, f"a run of {as_of}"))
            recover(out)
            require_replaceable(out, as_of)
            left_out = tables_left_out(study.settings, len(study.segments))
            draft = Draft(self.held.enter_context(writing(out)), as_of, left_out)
            self.opened = YearEnd(out, study, draft, self.held)
            yield self.opened


@contextmanager
def in_words() -> Iterator[None]:
    """What is the user's to fix reaches the UI as a message."""
    try:
        yield
    except (InputError, Blocked) as error:
        raise dg.Failure(str(error), allow_retries=False) from error


def study_resource(workplace: Workplace) -> dg.ResourceDefinition:
    overrides = dg.Field(
        dict,
        default_value={},
        description="Laid over ulae.toml for this run: {methods: {paid_to_paid: {ratio: 0.15}}}.",
    )

    @dg.resource(
        config_schema={"settings": overrides},
        description="The study's extracts and settings, and the warehouse that holds its results.",
    )
    def study(context: dg.InitResourceContext) -> Iterator[StudyResource]:
        resource = StudyResource(workplace, context.resource_config["settings"])
        # When a write fails, Dagster drops the step without letting it clean up.
        with resource.held:
            yield resource

    return study

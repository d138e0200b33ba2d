"""The resource that carries a year-end through a run, from reading the study to publishing it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from typing import Any

import dagster as dg

from ulae_pipeline.api.pipeline import TABLES_OF
from ulae_pipeline.api.results import Results
from ulae_pipeline.api.study import Study
from ulae_pipeline.defs.workplace import Workplace
from ulae_pipeline.derive.arrays import listing
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.run_record import RunRecord
from ulae_pipeline.model.step import Output, Step
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.intermediate import tables_left_out
from ulae_pipeline.warehouse.publishing import (
    Publication,
    Writer,
    recover,
    require_replaceable,
    standing,
)
from ulae_pipeline.warehouse.stored_results import stored_results
from ulae_pipeline.warehouse.unpublished import (
    discard_unpublished,
    keep_unpublished,
    read_unpublished,
)
from ulae_pipeline.warehouse.waiting import sole_writer

RESOURCE = "study"


class YearEnd:
    """One run's assets. They pass in memory, and the last step publishes them all together."""

    def __init__(self, workplace: Workplace, study: Study, as_of: int) -> None:
        self.out, self.study, self.as_of = workplace.out, study, as_of
        # The command line runs everything, so it needs nothing from earlier runs or for later ones.
        self._is_whole = workplace.loaded is not None
        self._publication = Publication(
            self.out, as_of, tables_left_out(study.settings, len(study.segments))
        )
        self._ahead = workplace.ahead
        self.record: RunRecord = study.record(as_of)
        self._made: dict[str, Output] = {}
        self._earlier: dict[str, Output] = {}
        self._is_published = False

    def read(self) -> dict[str, Output]:
        inputs = self._ahead.inputs if self._ahead else self.study.inputs(self.as_of)
        for name, output in inputs.items():
            self._add(name, output)
        return inputs

    def run(self, step: Step[Book]) -> Output:
        if self._ahead:
            output = self._ahead.output(step.name)
        else:
            inputs = self._outputs(step.inputs)
            output = step.run(Book(self.as_of, self.study.settings, inputs, self.record.year_end))
        self._add(step.name, output)
        return output

    def _add(self, asset: str, output: Output) -> None:
        self._made[asset] = output
        if self._is_whole:
            self._publication.send_ahead(asset, output)

    def publish(self, writers: Sequence[Writer]) -> Results:
        results = Results(self.record, self._outputs(TABLES_OF))
        self._publication.finish(results, writers)
        self._is_published = True
        discard_unpublished(self.out, self.as_of)
        return results

    def close(self) -> None:
        self._publication.close()
        if self._made and not (self._is_published or self._is_whole):
            keep_unpublished(self.out, self.record, self._made)

    def _outputs(self, assets: Iterable[str]) -> dict[str, Output]:
        found = {name: self._made.get(name) or self._from_earlier_run(name) for name in assets}
        if stale := [name for name, output in found.items() if output is None]:
            named = listing(stale, most=5)
            raise refusal(
                f"Not built for {self.as_of} from the present files and settings: {named}.",
                "Materialize the whole year-end, since results of different inputs are not mixed.",
            )
        return {name: output for name, output in found.items() if output is not None}

    def _from_earlier_run(self, asset: str) -> Output | None:
        if asset not in self._earlier:
            output = read_unpublished(self.out, self.record, asset) or self._published.get(asset)
            if output is None:
                return None
            self._earlier[asset] = output
        return self._earlier[asset]

    @cached_property
    def _published(self) -> Mapping[str, Output]:
        is_same = standing(self.out, self.as_of).fingerprint == self.record.fingerprint
        return stored_results(self.out, self.as_of).outputs if is_same else {}


class StudyResource:
    """Opens the year-end within the first step, where the UI shows a refusal best."""

    def __init__(self, workplace: Workplace, overrides: Mapping[str, Any], held: ExitStack) -> None:
        self._workplace, self._overrides, self._held = workplace, overrides, held
        self._opened: YearEnd | None = None

    def year_end(self, partition: str) -> YearEnd:
        if self._opened is None:
            if not (partition.isascii() and partition.isdecimal()):
                raise refusal(f"The partition {partition!r} is not a year.", "Choose a year.")
            out, as_of = self._workplace.out, int(partition)
            self._held.enter_context(sole_writer(out, f"a run of {as_of}"))
            recover(out)
            require_replaceable(out, as_of)
            study = self._workplace.load(self._overrides)
            self._opened = YearEnd(self._workplace, study, study.valuation_year(as_of))
            self._held.callback(self._opened.close)
        return self._opened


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
        with ExitStack() as held:
            yield StudyResource(workplace, context.resource_config["settings"], held)

    return study

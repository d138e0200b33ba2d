"""One run's work on a year-end: its assets are worked out, validated, stored and published."""

from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing
from functools import cached_property
from itertools import groupby
from pathlib import Path

from ulae_pipeline.api.pipeline import INPUTS_OF, STEPS
from ulae_pipeline.api.results import Results
from ulae_pipeline.api.study import Study
from ulae_pipeline.defs.own_runs import STALE_ONLY_JOB
from ulae_pipeline.defs.plan import Plan
from ulae_pipeline.derive.arrays import listing
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.step import Output
from ulae_pipeline.warehouse.draft import Draft
from ulae_pipeline.warehouse.errors import refusal
from ulae_pipeline.warehouse.publishing import Publication, Writer
from ulae_pipeline.warehouse.validation import SchemaFailure

_STEPS = {step.name: step for step in STEPS}
# Below this, steps spend their time in Python, where another thread only waits its turn.
_FEWEST_SEGMENTS_FOR_THREADS = 500


class YearEnd:
    def __init__(self, out: Path, study: Study, draft: Draft, held: ExitStack) -> None:
        self.out, self.study, self.draft, self.as_of = out, study, draft, draft.as_of
        self.record = study.record(self.as_of)
        self.outputs: dict[str, Output] = {}  # those that are valid, and rest on valid ones
        self._held, self._present = held, study.versions(self.as_of)
        self._begun: dict[str, Future[Output]] = {}
        self._unstored: dict[str, Output] = {}
        self._publication: Publication | None = None

    def stale(self) -> list[str]:
        """The assets that the draft does not hold as the present files and settings give them."""
        present = self._present.of_whole_run
        return [asset for asset in present if not self.draft.holds(asset, present[asset])]

    def begin(self, made: Collection[str], checked: Collection[str], publishes: bool) -> Plan:
        self.plan = Plan(self.draft, self._present, made, INPUTS_OF if publishes else checked)
        if publishes:
            self._require_whole(made)
            self._publication = self._held.enter_context(closing(Publication(self.out, self.draft)))
        if len(self.study.segments) >= _FEWEST_SEGMENTS_FOR_THREADS:
            # One more than two cores can use, since a thread often waits for another's step.
            threads = ThreadPoolExecutor(3)
            self._held.callback(threads.shutdown, cancel_futures=True)
            # In order, so a step never waits for one that has not been started.
            for asset in self.plan.needed:
                self._begun[asset] = threads.submit(self._fetch, asset)
        return self.plan

    def outcomes(self) -> Iterator[tuple[str, Output | SchemaFailure]]:
        """Each needed asset in turn, except those that depend on one that fails its schema."""
        for _, group in groupby(self.plan.needed, lambda a: a in _STEPS and _STEPS[a].group):
            errors: dict[str, Exception] = {}
            for asset in (assets := list(group)):
                try:
                    if self._has_inputs(asset):
                        self.outputs[asset] = self._output(asset)
                except Exception as error:  # it may only follow from rows that are about to fail
                    errors[asset] = error
            failures = self.draft.failures(
                {a: self.outputs[a] for a in assets if a in self.outputs}
            )
            found: dict[str, Output | SchemaFailure] = {}
            for asset in assets:
                if not self._has_inputs(asset):
                    self.outputs.pop(asset, None)
                elif asset in errors:
                    raise errors[asset]
                else:
                    found[asset] = failures.get(asset) or self.outputs[asset]
                    if asset in failures:
                        del self.outputs[asset]
                    elif asset in self.plan.made:
                        self._unstored[asset] = self.outputs[asset]
            yield from found.items()

    def store(self, asset: str) -> None:
        """The rest of its group goes with it, which costs far less than one at a time."""
        if asset in self._unstored:
            batch = self.draft.store(self._unstored, self.plan.versions)
            self._unstored = {}
            if self._publication is not None:
                self._publication.send(batch)

    def publish(self, writers: Sequence[Writer]) -> Results:
        assert self._publication is not None
        self._require_whole()
        results = Results(self.record, self.outputs)
        self._publication.finish(results, writers)
        return results

    def _require_whole(self, to_be_made: Collection[str] = ()) -> None:
        if stale := [asset for asset in self.stale() if asset not in to_be_made]:
            raise refusal(
                f"Not built for {self.as_of} from the present files and settings: "
                f"{listing(stale, most=5)}.",
                f"Materialize those too, or run the job {STALE_ONLY_JOB}. A year-end is "
                "published only when all of it comes from the same files and settings.",
            )

    def _has_inputs(self, asset: str) -> bool:
        return asset in self.plan.loaded or all(name in self.outputs for name in INPUTS_OF[asset])

    @cached_property
    def _extracts(self) -> dict[str, Output]:
        extracts = self.study.inputs(self.as_of)
        self.draft.take_as_valid(extracts)
        return extracts

    def _output(self, asset: str) -> Output:
        if asset in self._begun:
            return self._begun[asset].result()
        return self.outputs.get(asset) or self._fetch(asset)

    def _fetch(self, asset: str) -> Output:
        if asset in self.plan.loaded:
            return self.draft.load(asset)
        if asset not in _STEPS:
            return self._extracts[asset]
        inputs = {name: self._output(name) for name in INPUTS_OF[asset]}
        book = Book(self.as_of, self.study.settings, inputs, self.record.year_end)
        return _STEPS[asset].run(book)

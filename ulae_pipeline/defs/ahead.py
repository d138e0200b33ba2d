"""Works a large run's steps out on a few threads, ahead of the assets that report them.

This does not import Dagster, so the steps can be under way while Dagster starts.
"""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.api.study import Study
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.step import Output, Step

# Below this, steps spend their time in Python, where a second thread only waits its turn.
_FEWEST_SEGMENTS = 500


class Ahead:
    def __init__(self, study: Study, as_of: int, threads: ThreadPoolExecutor) -> None:
        self.inputs = study.inputs(as_of)
        self._study, self._as_of = study, as_of
        self._outputs: dict[str, Future[Output]] = {}
        # In order, so a step never waits for one that has not been started.
        for step in STEPS:
            self._outputs[step.name] = threads.submit(self._run, step)

    def output(self, name: str) -> Output:
        return self.inputs[name] if name in self.inputs else self._outputs[name].result()

    def _run(self, step: Step[Book]) -> Output:
        inputs = {name: self.output(name) for name in step.inputs}
        study = self._study
        return step.run(Book(self._as_of, study.settings, inputs, study.extracts.year_end))


@contextmanager
def working_ahead(study: Study, as_of: int) -> Iterator[Ahead | None]:
    # One more than two cores can use, since a thread often waits for another's step.
    threads = ThreadPoolExecutor(3)
    try:
        yield Ahead(study, as_of, threads) if len(study.segments) >= _FEWEST_SEGMENTS else None
    finally:
        threads.shutdown(cancel_futures=True)

"""Works a large run's steps out on two threads, ahead of the assets that report them."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor

from ulae_pipeline.api.pipeline import STEPS
from ulae_pipeline.derive.book import Book
from ulae_pipeline.model.step import Output, Step

# Below this, steps spend their time in Python, where a second thread only waits its turn.
FEWEST_SEGMENTS = 500


class Ahead:
    def __init__(
        self, inputs: Mapping[str, Output], book_of: Callable[[Mapping[str, Output]], Book]
    ) -> None:
        self._inputs, self._book_of = dict(inputs), book_of
        self._threads = ThreadPoolExecutor(2)
        self._outputs: dict[str, Future[Output]] = {}
        # In order, so a step never waits for one that has not been started.
        for step in STEPS:
            self._outputs[step.name] = self._threads.submit(self._run, step)

    def output(self, name: str) -> Output:
        return self._inputs[name] if name in self._inputs else self._outputs[name].result()

    def close(self) -> None:
        self._threads.shutdown(cancel_futures=True)

    def _run(self, step: Step[Book]) -> Output:
        return step.run(self._book_of({name: self.output(name) for name in step.inputs}))

"""Measures the product beside its baselines, as whole processes, and prints docs/speed.md's table.

python -m benchmarks.speed [--repeats N]
"""

import argparse
import itertools
import shutil
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import Measured, measure, median

Row = tuple[str, object, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5, help="runs of each; the median is shown")
    repeats = parser.parse_args().repeats
    print("| Work | Measured | Beside |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        for row in Comparison(Path(folder), repeats).rows():
            print("| {} | {} | {} |".format(*row), flush=True)


class Comparison:
    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder = folder
        self.repeats = repeats
        self._outs = (folder / f"out{number}" for number in itertools.count())

    def rows(self) -> Iterator[Row]:
        yield "`ulae --help`", self._median(lambda: measure("-m", "ulae_pipeline", "--help")), ""
        graph = self.folder / "graph.json"
        measure("-m", "benchmarks.baselines", "describe_graph", graph)
        empty = self._median(lambda: self._baseline("empty_graph", graph, next(self._outs)))
        yield "The demo, with exhibits", self._median(self._run), f"the same graph, empty: {empty}"
        for segments in (1_000, 10_000):
            yield self._tables(segments)
        study = self._study("statements", 2_500)
        yield "Statement cells of 2,500 companies", self._median(lambda: self._run(study)), ""
        # Last, since a child's peak memory starts from that of the process that made it.
        yield "The demo through the Python API, data loaded", f"{self._api():.2f} s", ""

    def _tables(self, segments: int) -> Row:
        study = self._study("tables", segments)
        file = study / "experience.csv"
        # In turns, so that a change in the machine's speed falls on both.
        turns = [
            (self._run(study), self._baseline("chainladder", file)) for _ in range(self.repeats)
        ]
        ours, peer = map(median, zip(*turns, strict=True))
        print(
            f"{segments:,} segments, turn by turn:",
            *itertools.chain(*turns),
            sep="\n  ",
            file=sys.stderr,
        )
        floor = self._median(lambda: self._baseline("duckdb", file))
        return f"{segments:,} segments", ours, f"`chainladder`: {peer}; DuckDB's load: {floor}"

    def _median(self, run: Callable[[], Measured]) -> Measured:
        return median([run() for _ in range(self.repeats)])

    def _study(self, kind: str, count: int) -> Path:
        study = self.folder / f"{kind}{count}"
        measure("-m", "benchmarks.portfolios", kind, count, study)
        return study

    def _run(self, *study: Path) -> Measured:
        out = next(self._outs)
        measured = measure("-m", "ulae_pipeline", "run", *study, "--out", out)
        shutil.rmtree(out)
        return measured

    @staticmethod
    def _baseline(*arguments: object) -> Measured:
        return measure("-m", "benchmarks.baselines", *arguments)

    def _api(self) -> float:
        import ulae_pipeline

        study, seconds = ulae_pipeline.load_study(), []
        for _ in range(self.repeats):
            start = time.perf_counter()
            study.run()
            seconds.append(time.perf_counter() - start)
        return statistics.median(seconds)


if __name__ == "__main__":
    main()

"""Measures the product beside its baselines, as whole processes, and prints docs/speed.md's table.

python -m benchmarks.speed [--repeats N]
"""

import argparse
import itertools
import shutil
import statistics
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.processes import ROOT, Measured, measure, median

Row = tuple[str, object, str]
RELEASE = "d8fc797"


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
        self._release = folder / "release"
        archive = folder / "release.tar"
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        with tarfile.open(archive) as files:
            files.extractall(self._release, filter="data")

    def rows(self) -> Iterator[Row]:
        yield "`ulae --help`", self._median(lambda: measure("-m", "ulae_pipeline", "--help")), ""
        yield self._beside_release("The demo, with exhibits")
        yield self._beside_release("One company's statement", self._study("statements", 1))
        for segments in (1_000, 10_000):
            study = self._study("tables", segments)
            yield self._beside_release(f"{segments:,} segments", study, study / "experience.csv")
        study = self._study("statements", 2_500)
        yield "Statement cells of 2,500 companies", self._median(lambda: self._run(study)), ""
        # Last, since a child's peak memory starts from that of the process that made it.
        yield "The demo through the Python API, data loaded", f"{self._api():.2f} s", ""

    def _beside_release(
        self, work: str, study: Path | None = None, file: Path | None = None
    ) -> Row:
        """With the file of a study of tables, beside `chainladder` and DuckDB's bare load too."""
        given = [study] if study else []
        runs: dict[str, Callable[[], Measured]] = {
            "ours": lambda: self._run(*given),
            RELEASE: lambda: self._run(*given, root=self._release),
        }
        if file:
            runs["`chainladder`"] = lambda: self._baseline("chainladder", file)
            runs["DuckDB's load"] = lambda: self._baseline("duckdb", file)
        # In turns, so that a change in the machine's speed falls on all of them.
        turns = [{name: run() for name, run in runs.items()} for _ in range(self.repeats)]
        for turn in turns:
            print(
                work, *(f"{name}: {each}" for name, each in turn.items()), sep="; ", file=sys.stderr
            )
        medians = {name: median([turn[name] for turn in turns]) for name in runs}
        ratio = statistics.median(turn["ours"].seconds / turn[RELEASE].seconds for turn in turns)
        ours = f"{medians.pop('ours')} ({ratio:.2f} of the release's time)"
        return work, ours, "; ".join(f"{name}: {each}" for name, each in medians.items())

    def _median(self, run: Callable[[], Measured]) -> Measured:
        return median([run() for _ in range(self.repeats)])

    def _study(self, kind: str, count: int) -> Path:
        study = self.folder / f"{kind}{count}"
        measure("-m", "benchmarks.portfolios", kind, count, study)
        return study

    def _run(self, *study: Path, root: Path = ROOT) -> Measured:
        out = next(self._outs)
        measured = measure("-m", "ulae_pipeline", "run", *study, "--out", out, root=root)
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

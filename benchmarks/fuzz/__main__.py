"""Damages synthetic files, and loads and runs each. Anything but results or a refusal fails.

    python -m benchmarks.fuzz --seconds 300
    python -m benchmarks.fuzz --kind html --seed 17 --cases 1

A kind and a seed always give the same files. Each failing study is kept, with its traceback.
"""

import argparse
import itertools
import shutil
import sys
import tempfile
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from benchmarks.fuzz.cases import KINDS, damaged_study
from benchmarks.fuzz.worker import RAN, REFUSED, Worker


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--kind", choices=KINDS, action="append", help="default: all")
    parser.add_argument("--seed", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, help="stop after this many cases")
    parser.add_argument("--seconds", type=float, default=60, help="stop after this long")
    parser.add_argument("--cap-seconds", type=float, default=30, help="for one case")
    parser.add_argument("--cap-gigabytes", type=float, default=2, help="for one case")
    parser.add_argument("--read-only", action="store_true", help="faster: run no method")
    parser.add_argument("--out", type=Path, help="where failures are kept (default: a new folder)")
    options = parser.parse_args()
    out = options.out or Path(tempfile.mkdtemp(prefix="ulae-fuzz-"))
    kinds = options.kind or KINDS
    cases = ((kind, seed) for seed in itertools.count(options.seed) for kind in kinds)
    counts: Counter[tuple[str, str]] = Counter()
    with closing(Worker(options.cap_seconds, options.cap_gigabytes)) as worker:
        deadline = time.monotonic() + options.seconds
        for kind, seed in itertools.islice(cases, options.cases):
            folder = out / f"{kind}-{seed}"
            counts[kind, _try_case(worker, kind, seed, folder, runs=not options.read_only)] += 1
            if time.monotonic() > deadline:
                break
    for kind in kinds:
        print(f"{kind}:", ", ".join(f"{counts[kind, x]:,} {x}" for x in (RAN, REFUSED, "failed")))
    return int(any(counts[kind, "failed"] for kind in kinds))


def _try_case(worker: Worker, kind: str, seed: int, folder: Path, *, runs: bool) -> str:
    (folder / "study").mkdir(parents=True, exist_ok=True)
    for name, content in damaged_study(kind, seed).items():
        (folder / "study" / name).write_bytes(content)
    outcome = worker.outcome(folder / "study", runs=runs)
    if outcome in (RAN, REFUSED):
        shutil.rmtree(folder)
        return outcome
    (folder / "failure.txt").write_text(outcome, errors="backslashreplace")
    print(f"{folder}: {outcome.splitlines()[0]}", flush=True)
    return "failed"


if __name__ == "__main__":
    sys.exit(main())

"""A process that publishes a run and stands still at one point of it, to be killed there."""

import pickle
import sys
from pathlib import Path

from tests.operation.support import publish
from ulae_pipeline.exhibits.csv_files import write_result_files


def stand_still(*_):
    print("here", flush=True)
    sys.stdin.read()
    raise SystemExit("the test ended without killing this process")


def main(out, pickled, point):
    """`point` is `writing`, or `before` or `after` and the name of what is renamed.

    The year's folder is renamed twice: on `trial` before the commit, and for good after it.
    """
    real_rename, renamed = Path.rename, []

    def rename(source, target):
        name = source.name
        if name.isdecimal() and name not in renamed:
            renamed.append(name)
            name = "trial"
        if point == f"before {name}":
            stand_still()
        real_rename(source, target)
        if point == f"after {name}":
            stand_still()

    Path.rename = rename
    writers = [write_result_files, *([stand_still] if point == "writing" else [])]
    publish(Path(out), pickle.loads(Path(pickled).read_bytes()), writers)


if __name__ == "__main__":
    main(*sys.argv[1:])

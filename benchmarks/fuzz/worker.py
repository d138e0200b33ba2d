"""Loads and runs studies in a process of its own, under a cap on time and memory (Linux only)."""

import multiprocessing
import resource
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

RAN, REFUSED = "ran", "refused"
# Threads reserve far more addresses than they fill, so this is only a net under the real cap.
_ADDRESSES_PER_BYTE = 4


class Worker:
    def __init__(self, seconds: float, gigabytes: float) -> None:
        self._seconds, self._bytes = seconds, int(gigabytes * 2**30)
        self._start()

    def outcome(self, study: Path, *, runs: bool) -> str:
        """RAN, REFUSED, or what went wrong."""
        self._pipe.send((study, runs))
        deadline = time.monotonic() + self._seconds
        try:
            while not self._pipe.poll(0.05):
                if time.monotonic() > deadline:
                    return self._restart(f"No answer within {self._seconds:g} seconds")
                if self._resident_bytes() > self._bytes:
                    return self._restart("Over the cap on memory")
            return str(self._pipe.recv())
        except (EOFError, OSError):
            self._process.join(5)
            return self._restart(f"The process ended with status {self._process.exitcode}")

    def close(self) -> None:
        self._process.kill()
        self._process.join()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._bytes), daemon=True)
        self._process.start()
        theirs.close()
        self._pipe.recv()

    def _restart(self, failure: str) -> str:
        self.close()
        self._start()
        return failure

    def _resident_bytes(self) -> int:
        pages = Path(f"/proc/{self._process.pid}/statm").read_text().split()[1]
        return int(pages) * resource.getpagesize()


def _serve(pipe: Connection, most_bytes: int) -> None:
    from ulae_pipeline import InputError, load_study

    resource.setrlimit(resource.RLIMIT_AS, (most_bytes * _ADDRESSES_PER_BYTE,) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    pipe.send("ready")
    while True:
        study, runs = pipe.recv()
        try:
            try:
                loaded = load_study(study)
                if runs:
                    loaded.run()
                pipe.send(RAN)
            except InputError as refusal:
                str(refusal).encode()  # it must be fit to print
                pipe.send(REFUSED)
        except BaseException as error:  # a panic in a Rust library is not an Exception
            frames = traceback.extract_tb(error.__traceback__)
            last = [frames[0], *(each for each in frames if "ulae_pipeline" in each.filename)][-1]
            place = f"{last.filename.rpartition('ulae_pipeline/')[2]}:{last.lineno}"
            pipe.send(f"{type(error).__name__} at {place}\n{traceback.format_exc()}")

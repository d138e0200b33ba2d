"""Sets the command's process up for a run. A notebook's process is not ours to change."""

import atexit
import ctypes
import gc
import os
import platform
import sys

# glibc's numbers for M_TRIM_THRESHOLD, M_MMAP_MAX and M_ARENA_MAX, and the value for each.
_ONE_HEAP_THAT_IS_KEPT = {-1: 2**31 - 1, -4: 0, -8: 1}


def prepare_process() -> None:
    """Call it before numpy and Arrow are imported."""
    # OpenBLAS's idle threads spin, and Arrow's own pool keeps memory that the steps could reuse.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # Imports make many lasting objects, and the default threshold scans them over and over.
    gc.set_threshold(200_000, 100)
    atexit.register(gc.freeze)  # nor is there any need to scan them on the way out
    # A thread that is back from numpy would wait 5 ms for its turn, longer than its work took.
    sys.setswitchinterval(0.0005)
    if platform.libc_ver()[0] == "glibc":
        # Otherwise each large array goes back to the system, and the next is cleared page by page.
        for parameter, value in _ONE_HEAP_THAT_IS_KEPT.items():
            ctypes.CDLL(None).mallopt(parameter, value)
        # Each page is then cleared once, and a virtual machine is slower to supply huge ones.
        os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")

"""What runs inside a worker, on this machine or on a cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

from threadpoolctl import threadpool_limits

import medsym
from medsym.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

# Long enough to hide the cost of sending a batch, and short enough to lose little in a kill.
BATCH_SECONDS = 0.2
# FLINT's precision is global, and a Dask worker may have several threads.
_ONE_AT_A_TIME = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_ONE_AT_A_TIME=threading.RLock()))


class WorkerDiedError(Exception):
    """A task was lost with its worker. It need not be the cause."""


def run_batch(
    work: Callable[[Item], Result], items: Sequence[Item], version: str
) -> tuple[list[Result], float]:
    """The results of as many of the first items as fit in the time, and the time they took."""
    if version != medsym.__version__:
        raise InputError(
            f"a worker has medsym {medsym.__version__}, and this machine has {version}. "
            "Install the same version on both."
        )
    results = []
    # The number of BLAS threads also decides the last bits of a float result.
    with _ONE_AT_A_TIME, threadpool_limits(1):
        start = time.perf_counter()
        for item in items:
            results.append(work(item))
            if time.perf_counter() - start > 2 * BATCH_SECONDS:
                break
        return results, time.perf_counter() - start


def serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end when the parent does, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    # On Windows the parent's number never changes. There the pool's idle limit ends an orphan.
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()

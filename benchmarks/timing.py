"""Time a piece of work, here or in a child process that can be stopped."""

import math
import os
import re
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from multiprocessing import get_context
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

Work = Callable[[], Any]
_MOST_RUNS = 200


@dataclass(frozen=True)
class Timing:
    seconds: float
    answer: Any = None
    stopped: bool = False  # the work would have taken longer than `seconds`
    problem: str = ""  # why there is no time at all
    peak_bytes: float = math.nan  # of the whole process
    added_bytes: float = math.nan  # what the input and the work added to the peak


def best_time(work: Work, budget: float = 1.0, least_runs: int = 1) -> Timing:
    """The fastest of as many runs as start within `budget` seconds, with the last answer."""
    times: list[float] = []
    while len(times) < least_runs or (sum(times) < budget and len(times) < _MOST_RUNS):
        answer = None  # or two answers would count towards the peak memory
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return Timing(min(times), answer)


def in_child(prepare: Callable[..., Work], *arguments: object, limit: float) -> Timing:
    """Time `prepare(*arguments)()` in a fresh process, which is stopped after `limit` seconds.

    Imports and `prepare` itself count towards neither the time nor the limit.
    """
    context = get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    # Repeats end well inside the limit, so only a first run can be stopped.
    budget = min(1.0, limit / 4)
    child = context.Process(target=_serve, args=(sender, prepare, arguments, budget))
    child.start()
    sender.close()
    try:
        timing: Timing | None = receiver.recv()
        if timing is None and receiver.poll(limit):
            timing = receiver.recv()
        return timing or Timing(limit, stopped=True, peak_bytes=_recorded_peak(str(child.pid)))
    except EOFError:
        child.join()
        return Timing(math.nan, problem=f"failed: the process ended with status {child.exitcode}")
    finally:
        child.kill()
        child.join()
        receiver.close()


def _serve(
    sender: Connection, prepare: Callable[..., Work], arguments: tuple[object, ...], budget: float
) -> None:
    # Some peers print from C, which would spoil the table on standard output.
    os.dup2(2, 1)
    idle = _own_peak()
    try:
        work = prepare(*arguments)
        sender.send(None)
        timing, peak = best_time(work, budget), _own_peak()
        sender.send(replace(timing, peak_bytes=peak, added_bytes=peak - idle))
    except ModuleNotFoundError as error:
        sender.send(Timing(math.nan, problem=f"skipped: {error.name} is not installed"))
    except Exception as error:  # noqa: BLE001 (a failure is a result, and the other rows go on)
        sender.send(Timing(math.nan, problem=f"failed: {type(error).__name__}: {error}"))


def _own_peak() -> float:
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    # On Linux getrusage would start from the parent's peak.
    return _recorded_peak("self")


def _recorded_peak(process: str) -> float:
    status = Path("/proc", process, "status")
    found = status.exists() and re.search(r"VmHWM:\s*(\d+) kB", status.read_text())
    return 1024 * int(found[1]) if found else math.nan

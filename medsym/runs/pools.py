"""The choice of where work runs, and the two pools that need only this machine."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing import resource_tracker
from typing import Any, Protocol

import loky

from medsym.arguments import whole_number
from medsym.errors import InputError, quoted
from medsym.runs.worker import WorkerDiedError, serve

_MAX_WORKERS = 1024
_IDLE_SECONDS = 60
_ONE_THREAD = {
    f"{library}_THREADS": "1"
    for library in ("OMP_NUM", "OPENBLAS_NUM", "MKL_NUM", "BLIS_NUM", "VECLIB_MAXIMUM")
}


class Pool(Protocol):
    def width(self) -> int:
        """How many tasks to have under way."""

    def submit(self, task: Callable[[], Any]) -> Future[Any]: ...

    def result(self, future: Future[Any]) -> Any:
        """Raises WorkerDiedError, or what the task raised."""

    def close(self) -> None:
        """Drop what is still under way."""


@dataclass(frozen=True)
class Workforce:
    """A number of local processes, or the address of a Dask scheduler."""

    workers: int
    scheduler: str | None

    @classmethod
    def of(cls, workers: object, scheduler: object) -> Workforce:
        """From a user's arguments."""
        if scheduler is not None and not (isinstance(scheduler, str) and scheduler.strip()):
            raise InputError(
                f"the scheduler is {quoted(scheduler)}. Give an address such as tcp://HOST:8786."
            )
        if workers is None:
            # A worker of the user's own pool may not start processes.
            is_worker = multiprocessing.current_process().daemon
            return cls(1 if is_worker else loky.cpu_count(), scheduler)
        if scheduler is not None:
            raise InputError("a scheduler brings its own workers. Give it or workers, not both.")
        return cls(whole_number("workers", workers, 1, _MAX_WORKERS), None)

    def pool(self, tasks: int) -> Pool:
        if self.scheduler is not None:
            from medsym.runs.cluster import Cluster

            return Cluster(self.scheduler)
        # A lone task still gets a process, so that a crash ends it and not the run.
        return _ThisProcess() if self.workers == 1 else _Processes(min(self.workers, tasks))


class _ThisProcess:
    def width(self) -> int:
        return 1

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_result(task())
        return future

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        pass


class _Processes:
    """loky's workers never import `__main__`, so scripts need no guard and notebooks work."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._executor = self._start()

    def width(self) -> int:
        return 2 * self._count

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        with _interrupts_held():
            try:
                future: Future[Any] = self._executor.submit(task)
            except BrokenExecutor:
                self.close()
                self._executor = self._start()
                future = self._executor.submit(task)
        return future

    def result(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except BrokenExecutor as error:
            raise WorkerDiedError from error

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)

    def _start(self) -> Any:
        return loky.ProcessPoolExecutor(
            self._count,
            timeout=_IDLE_SECONDS,
            initializer=serve,
            initargs=(os.getpid(),),
            env=_ONE_THREAD,
        )


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started in here inherits the mask, so Ctrl-C cannot catch it half loaded."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    # Starting it clears the mask, so it must not start inside.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)

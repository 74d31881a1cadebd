"""A Dask cluster as a pool. Dask places the tasks, and repeats those of a worker that dies."""

import asyncio
import logging
import math
import pickle
import sys
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import CancelledError, Future
from typing import Any

from medsym.errors import InputError, UndecidedError, quoted
from medsym.runs.worker import WorkerDiedError

try:
    import cloudpickle
    import distributed
    from distributed.comm.core import CommClosedError
except ImportError:
    raise InputError(
        'a scheduler needs Dask, which is not installed. Run: pip install "dask[distributed]"'
    ) from None

_Client: Any = distributed.Client  # its methods have no annotations
_COUNT_EVERY_SECONDS = 2
_LOGGERS = [logging.getLogger(f"distributed.{part}") for part in ("batched", "client", "core")]


def _is_news(record: logging.LogRecord) -> bool:
    """Dask logs tracebacks when it loses the scheduler, which `Cluster` reports in one line."""
    return not record.exc_info and "Failed to reconnect" not in str(record.msg)


async def _fetch(remote: Awaitable[Any]) -> Any:
    return await remote


class Cluster:
    def __init__(self, address: str) -> None:
        self._address = quoted(address, 80)
        try:
            self._client = _Client(address, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {self._address} ({quoted(error, 100)}). "
                "Start one, and give the address that it prints."
            ) from None
        self._workers, self._counted = -1, -math.inf
        for logger in _LOGGERS:
            logger.addFilter(_is_news)

    def width(self) -> int:
        # Workers come and go.
        if time.monotonic() - self._counted > _COUNT_EVERY_SECONDS:
            self._require_scheduler()
            try:
                workers = len(self._client.nthreads())
            except (OSError, CancelledError):
                raise self._lost() from None
            if workers == 0 != self._workers:
                print("note: the scheduler has no workers. Waiting for one.", file=sys.stderr)
            self._workers, self._counted = workers, time.monotonic()
        return 3 * max(self._workers, 1)

    def submit(self, task: Callable[[], Any]) -> Future[Any]:
        # Sealed, so that the scheduler needs no medsym and a worker without it fails only the
        # task. Dask would stop a worker that cannot unpack its message.
        def medsym_batch(sealed: bytes) -> Any:
            return pickle.loads(sealed)()

        try:
            remote = self._client.submit(medsym_batch, cloudpickle.dumps(task), pure=False)
        finally:
            self._require_scheduler()
        # A future of Dask's own executor never ends if the scheduler is lost during the fetch.
        return asyncio.run_coroutine_threadsafe(_fetch(remote), self._client.loop.asyncio_loop)

    def result(self, future: Future[Any]) -> Any:
        try:
            return future.result()
        except distributed.KilledWorker as error:
            raise WorkerDiedError from error
        except (CancelledError, CommClosedError):
            raise self._lost() from None
        except ImportError as error:
            raise InputError(
                f"a worker cannot load medsym ({error}). Install the same version on every worker."
            ) from None

    def close(self) -> None:
        self._client.close()
        for logger in _LOGGERS:
            logger.removeFilter(_is_news)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise self._lost()

    def _lost(self) -> UndecidedError:
        return UndecidedError(
            f"lost the scheduler at {self._address}. Start it again, and repeat the command."
        )

"""Apply one function to many items, in one process, in a local pool or on a Dask cluster.

Results come back in batches of about 0.2 s. They do not depend on the number of workers, each of
which has one BLAS thread, but other processors or BLAS libraries may change a bound's last digit.

If a worker dies, its items are run again one at a time, and only one that kills its worker when
alone has failed. Local workers end when the command does, even if it is killed. A script needs no
`__main__` guard. Dask workers may join and leave during a run. Each should have one thread, since
FLINT's precision is global and threads take turns. A lost scheduler gives the exit status 3.
"""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from functools import partial
from itertools import islice
from typing import Any, Generic

import medsym
from medsym.errors import UndecidedError
from medsym.runs.pools import Pool, Workforce
from medsym.runs.worker import BATCH_SECONDS, Item, Result, WorkerDiedError, run_batch

DEATH = "its worker died, most likely for lack of memory. Use fewer workers, or a larger machine."
_MAX_BATCH = 256


def _give_up(item: object) -> Any:
    raise UndecidedError(f"a task could not be done: {DEATH}")


def run(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    count: int,
    workforce: Workforce,
    receive: Callable[[Item, Result], None],
    if_fatal: Callable[[Item], Result] = _give_up,
) -> None:
    """Hand `receive` each of the `count` items once, with its result, in the order they finish.

    Items are drawn only as workers need them. `if_fatal` stands in for `work` on an item that
    kills its worker even when it runs alone.
    """
    if count:
        with closing(workforce.pool(count)) as pool:
            _Run(work, items, count, pool, receive, if_fatal).finish()


class _Run(Generic[Item, Result]):
    def __init__(
        self,
        work: Callable[[Item], Result],
        items: Iterable[Item],
        count: int,
        pool: Pool,
        receive: Callable[[Item, Result], None],
        if_fatal: Callable[[Item], Result],
    ) -> None:
        self.work, self.pool, self.receive, self.if_fatal = work, pool, receive, if_fatal
        self.fresh, self.left = iter(items), count
        self.handed_back: deque[Item] = deque()
        self.suspects: deque[Item] = deque()
        self.running: dict[Future[Any], list[Item]] = {}
        self.batch_size = 1

    def finish(self) -> None:
        while True:
            if not self.suspects:
                self.fill()
            if self.running:
                # The timeout lets a pool that has grown be filled.
                for future in wait(self.running, 1, FIRST_COMPLETED).done:
                    self.collect(future, self.running.pop(future))
            elif self.suspects:
                self.try_alone(self.suspects.popleft())
            else:
                return

    def fill(self) -> None:
        width = self.pool.width()
        while len(self.running) < width:
            # Batches shrink towards the end, so that the workers finish together.
            size = max(1, min(self.batch_size, self.left // width))
            batch = [self.handed_back.popleft() for _ in range(min(size, len(self.handed_back)))]
            batch += islice(self.fresh, size - len(batch))
            if not batch:
                return
            self.running[self.submit(batch)] = batch

    def submit(self, batch: list[Item]) -> Future[Any]:
        return self.pool.submit(partial(run_batch, self.work, batch, medsym.__version__))

    def collect(self, future: Future[Any], batch: list[Item]) -> None:
        try:
            results, seconds = self.pool.result(future)
        except WorkerDiedError:
            self.suspects += batch
            return
        fitting = BATCH_SECONDS * len(results) / max(seconds, 1e-9)
        self.batch_size = int(min(fitting, 4 * len(results), _MAX_BATCH))
        self.handed_back += batch[len(results) :]
        for item, result in zip(batch, results, strict=False):
            self.deliver(item, result)

    def try_alone(self, item: Item) -> None:
        try:
            (result,), _ = self.pool.result(self.submit([item]))
        except WorkerDiedError:
            self.require_workers()
            result = self.if_fatal(item)
        self.deliver(item, result)

    def require_workers(self) -> None:
        try:
            self.pool.result(self.submit([]))
        except WorkerDiedError:
            raise UndecidedError(
                "the workers die as soon as they start. Use one process: --workers 1."
            ) from None

    def deliver(self, item: Item, result: Result) -> None:
        self.left -= 1
        self.receive(item, result)

"""How far a run has come, and the time left."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm

from medsym.progress import Progress, listener_of

_LINE = "{n_fmt} of {total_fmt} {unit} in {elapsed}, {remaining} left"
_FIRST_PAUSE, _LOG_SECONDS = 2, 60


def counter(
    announce: Callable[[str], None] | None, total: int, unit: str, done: int = 0, every: float = 0.1
) -> Callable[[], None]:
    """A function to call for each finished item. Its pauses double, up to `every` seconds."""
    start = latest = time.monotonic()
    count = done

    def advance() -> None:
        nonlocal count, latest
        count, now = count + 1, time.monotonic()
        pause = min(every, _FIRST_PAUSE + latest - start)
        if announce is not None and (now - latest >= pause or count == total):
            latest, elapsed = now, now - start
            announce(
                tqdm.format_meter(count, total, elapsed, unit=unit, bar_format=_LINE, initial=done)
            )

    return advance


@contextmanager
def shown(wanted: Progress, total: int, unit: str, done: int = 0) -> Iterator[Callable[[], object]]:
    """A bar on a terminal or in a notebook. A log gets a plain line now and then."""
    if callable(wanted):
        yield counter(wanted, total, unit, done)
    elif listener_of(wanted) is None or sys.stderr is None or done == total:
        yield lambda: None
    elif sys.stderr.isatty() or "ipykernel" in sys.modules:
        layout = "{percentage:3.0f}% |{bar}| " + _LINE
        with tqdm(
            total=total, initial=done, unit=unit, bar_format=layout, smoothing=0.05, miniters=1
        ) as bar:
            yield bar.update
    else:
        yield counter(lambda line: print(line, file=sys.stderr), total, unit, done, _LOG_SECONDS)

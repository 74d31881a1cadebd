"""Notes that say that another problem may have been meant. Python issues them as warnings."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from medsym.errors import InputWarning

# Unlike a filter of the warnings module, this leaves other threads alone.
_is_quiet = ContextVar("is_quiet", default=False)


class Doubt(str):
    """A note that is also a warning. It must say how to settle the doubt."""


@contextmanager
def without_warnings() -> Iterator[None]:
    """For callers that show the notes themselves, or that made the input."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def warn_of(notes: Iterable[str]) -> None:
    """Issue each doubt at the line that called medsym."""
    frame, level = inspect.currentframe(), 1
    while frame and str(frame.f_globals.get("__name__")).startswith("medsym."):
        frame, level = frame.f_back, level + 1
    for note in notes:
        if isinstance(note, Doubt) and not _is_quiet.get():
            warnings.warn(str(note), InputWarning, stacklevel=level)

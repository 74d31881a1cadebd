"""Let a long search say what it is doing, without passing a callback through every layer."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from medsym.errors import InputError, quoted

Listener = Callable[[str], None]
# What every public function takes as `progress`.
Progress = Listener | bool | None
_LISTENER: ContextVar[Listener | None] = ContextVar("listener", default=None)
_STAGE: ContextVar[str] = ContextVar("stage", default="")


def listener_of(progress: Progress) -> Listener | None:
    if callable(progress):
        return progress
    if progress is not None and not isinstance(progress, bool):
        raise InputError(f"progress is {quoted(progress)}. Give True, False or a function.")
    return (lambda stage: print(stage, file=sys.stderr)) if progress else None


@contextmanager
def reporting_to(progress: Progress) -> Iterator[None]:
    """None, False and `announce` itself keep the present listener."""
    listener = None if progress is announce else listener_of(progress)
    token = _LISTENER.set(listener or _LISTENER.get())
    outer = _STAGE.get()
    try:
        yield
    finally:
        _LISTENER.reset(token)
        _STAGE.set(outer)


def announce(stage: str) -> None:
    if (listener := _LISTENER.get()) is not None:
        _STAGE.set(stage)
        listener(stage)


@contextmanager
def during(stage: str) -> Iterator[None]:
    """A stage inside another, which is announced again afterwards."""
    outer = _STAGE.get()
    announce(stage)
    yield
    if outer:
        announce(outer)

"""The one driver of Newton-like loops. A method is a generator that yields after each step."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import mpmath
from flint import arb

from medsym.arithmetic.mp import to_global, to_real
from medsym.progress import announce
from medsym.search.history import Stage

# A float, an mpmath number or a ball of radius zero.
Size = Any
Iterate = TypeVar("Iterate")


class Step(NamedTuple):
    """`error` is held against the tolerance. The history shows `shown`, if that differs."""

    error: Size
    shown: Size = None


@dataclass
class Trace:
    """The record of a loop, or of several runs of one."""

    name: str
    measure: str
    values: list[Size] = field(default_factory=list)

    def record(self, value: Size) -> None:
        self.values.append(value)
        announce(f"{self.name}: step {len(self.values)}")

    def stage(self) -> Stage:
        return Stage(self.name, self.measure, tuple(map(_as_mpf, self.values)))


def _as_mpf(size: Size) -> mpmath.mpf:
    if hasattr(size, "_mpf_"):
        return to_global(size)
    return to_real(arb(size)) if arb(size).mid().is_finite() else mpmath.mpf(float(size))


def iterate(
    steps: Iterable[Step],
    trace: Trace | None = None,
    *,
    tolerance: Size,
    most_steps: int,
    noise: Size = 0,
    patience: int | None = None,
) -> bool:
    """Take steps until the error is below the tolerance, and say whether that happened.

    An error below `noise` that has stopped falling fast is rounding, and counts as converged. The
    loop is given up after `patience` steps that do not halve the least error, or if the method
    itself returns.
    """
    previous = record = None
    stalls = 0
    for error, shown in islice(steps, most_steps):
        if trace is not None:
            trace.record(error if shown is None else shown)
        if error < tolerance or (previous is not None and previous / 4 < error < noise):
            return True
        if record is None or error < record / 2:
            record, stalls = error, 0
        elif (stalls := stalls + 1) == patience:
            break
        previous = error
    return False


def iterate_from(
    start: Iterate,
    method: Callable[[Iterate], Iterable[tuple[Iterate, Step]]],
    trace: Trace | None = None,
    *,
    tolerance: Size,
    most_steps: int,
) -> tuple[Iterate, bool]:
    """The same for a method that yields its iterates too: the last, and whether it converged."""
    last = start

    def steps() -> Iterator[Step]:
        nonlocal last
        for point, step in method(start):
            last = point
            yield step

    converged = iterate(steps(), trace, tolerance=tolerance, most_steps=most_steps)
    return last, converged

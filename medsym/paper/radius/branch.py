"""Follow the solution along paths in the complex t-plane. Nothing here is proved."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat

from medsym.arithmetic.balls import working_precision
from medsym.paper.radius.coefficients import approx_optimum
from medsym.paper.radius.linearised import (
    Array,
    Linearised,
    LostError,
    array_of,
    length,
    midpoints,
)
from medsym.search.conditioning import Conditioning
from medsym.search.iteration import Step, iterate

_MAX_STEPS, _MAX_FAILURES = 1500, 25
# Floats are tried if λ_min(G) is above 2^−this. More bits are too slow past this many states.
_FLOAT_BITS, _MOST_PRECISE_STATES = 24, 24
Path = Callable[[float], complex]


class Point(NamedTuple):
    """t is in the units of its path. g has the eigenvalues of X, which tell the sheets apart."""

    t: complex
    log_d: Array
    g: Array
    determinant: acb


class Branch:
    """The solution along G + tΔ, on the sheet that is the optimum for a real t."""

    def __init__(self, G: acb_mat, Delta: acb_mat, conditioning: Conditioning) -> None:
        self.G, self.Delta, self._bits = G.mid(), Delta.mid(), conditioning.working_bits(96)
        self._kinds: list[type] = [complex] if conditioning.bits < _FLOAT_BITS else []
        if G.nrows() <= _MOST_PRECISE_STATES:
            self._kinds.append(object)

    def follow(self, unit: acb, path: Path, step: float) -> list[Point]:
        """Points on t = unit·path(s), from a real t at s = 0 to s = 1. They crowd at folds."""
        with working_precision(self._bits), np.errstate(all="ignore"):
            Delta = self.Delta * unit
            weights = approx_optimum(self.G + Delta * path(0))[1]
            log_d = midpoints(np.array([w.log() / 2 for w in weights], object))
            for kind in self._kinds:
                walk = _Walk(array_of(self.G).astype(kind), array_of(Delta).astype(kind), path)
                # No float below one is within this tolerance of it.
                with suppress(ArithmeticError, np.linalg.LinAlgError):
                    steps = walk.steps(log_d.astype(kind), step)
                    if iterate(steps, tolerance=1e-17, most_steps=_MAX_STEPS):
                        return walk.points
        raise LostError


class _Walk:
    def __init__(self, G: Array, Delta: Array, path: Path) -> None:
        self.G, self.Delta, self.path = G, Delta, path
        self.number: Callable[[complex], complex | acb] = acb if G.dtype == object else complex
        self.points: list[Point] = []

    def at(self, t: complex, log_d: Array, near: Array | None) -> Linearised:
        return Linearised(self.G + self.Delta * self.number(t), log_d, near)

    def steps(self, log_d: Array, step: float) -> Iterator[Step]:
        """Predict and correct. The error is the share of the path that is left."""
        here, s, failures = self.at(self.path(0), log_d, None), 0.0, 0
        self.points.append(Point(self.path(0), log_d, here.g, here.determinant()))
        tangent = -here.solve(here.slope(self.Delta))
        while failures < _MAX_FAILURES:
            t = self.path(min(s + step, 1))
            try:
                here = self.advance(t, tangent)
            except LostError:
                step, failures = step / 2, failures + 1
            else:
                tangent = -here.solve(here.slope(self.Delta))
                s, step, failures = s + step, step * (1.1 if failures else 1.5), 0
            yield Step(1 - s)

    def advance(self, t: complex, tangent: Array) -> Linearised:
        """Add a point, unless Newton's method moves so far that it may have changed sheet."""
        last, before = self.points[-1], self.points[-2:][0]
        h, back = (self.number(other) - self.number(last.t) for other in (t, before.t))
        move = tangent * h
        if before is not last:
            move = move + (before.log_d - last.log_d - tangent * back) * (h / back) ** 2
        log_d, stride = midpoints(last.log_d + move), length(move)
        limit = stride / 8
        while stride < 0.5:
            here = self.at(t, log_d, last.g)
            correction, determinant = here.solve(here.F), here.determinant()
            size = length(correction)
            # A fold may be too faint to bend the path, but it always turns the determinant.
            if not (size < limit and abs(determinant / last.determinant - 1) < 0.4):
                break
            log_d, limit = midpoints(log_d - correction), size / 3
            if size < stride / 300:
                self.points.append(Point(t, log_d, here.g, determinant))
                return here
        raise LostError


def half_circle(s: float) -> complex:
    return -1 if s == 1 else complex(math.cos(math.pi * s), math.sin(math.pi * s))

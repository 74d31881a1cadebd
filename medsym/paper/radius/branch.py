"""Follow the solution along paths in the complex t-plane. Nothing here is proved."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import norm_bound
from medsym.paper.equations.codegen import load_holomorphic
from medsym.search.iteration import Step, iterate, iterate_from

_MAX_STEPS = 1500
Path = Callable[[float], acb]


class LostError(Exception):
    """Newton's method or a path did not get where it was going."""


class Point(NamedTuple):
    """x is a column of the paper's n² variables, which are complex off the real axis."""

    t: acb
    x: acb_mat


def length(column: acb_mat) -> arb:
    return norm_bound(column.mid())


def approx_solve(A: acb_mat, b: acb_mat) -> acb_mat:
    try:
        return A.mid().solve(b.mid(), algorithm="approx").mid()
    except ZeroDivisionError:
        raise LostError from None


class Branch:
    """F = 0 along G + tΔ, on the sheet that has these Taylor coefficients at t = 0."""

    def __init__(self, G: acb_mat, Delta: acb_mat, coefficients: list[acb_mat]) -> None:
        self.G, self.Delta, self.coefficients = G.mid(), Delta.mid(), coefficients
        self.code = load_holomorphic()

    def _arguments(self, t: acb, x: acb_mat) -> tuple[list[list[acb]], list[list[acb]]]:
        size = self.G.nrows()
        return (self.G + self.Delta * t).tolist(), acb_mat(size, size, x.entries()).tolist()

    def F(self, t: acb, x: acb_mat) -> acb_mat:
        return acb_mat(x.nrows(), 1, self.code.f(*self._arguments(t, x))).mid()

    def J(self, t: acb, x: acb_mat) -> acb_mat:
        return acb_mat(self.code.jacobian(*self._arguments(t, x))).mid()

    def summed(self, t: acb) -> Point:
        """For a t well inside the disc of convergence."""
        x = self.coefficients[-1]
        for coefficient in reversed(self.coefficients[:-1]):
            x = (x * t + coefficient).mid()
        return Point(t, x)

    def follow(self, path: Path, x: acb_mat, step: float) -> list[Point]:
        """Points from path(0), where the solution is x, to path(1). They crowd at singularities."""
        points = [Point(path(0).mid(), x)]
        # No float below one is this close to it.
        if not iterate(self._extend(points, path, step), tolerance=1e-17, most_steps=_MAX_STEPS):
            raise LostError
        return points

    def _extend(self, points: list[Point], path: Path, step: float) -> Iterator[Step]:
        """Predict and correct. The error is the share of the path that is left."""
        recent, failures, s = points[:], 0, 0.0
        while True:
            t = path(min(s + step, 1)).mid()
            guess = self._predicted(recent, t)
            stride = length(guess - points[-1].x)
            newton = partial(self._corrections, t, stride / 50)
            x, converged = iterate_from(guess, newton, tolerance=stride * 2e-10, most_steps=12)
            if converged:
                points.append(Point(t, x))
                recent, failures = [*recent[-7:], points[-1]], 0
                s, step = s + step, step * 1.3
            else:
                # If old points give a wrong slope, no shorter step would mend it.
                step, failures = step / 2, failures + 1
                recent = recent if failures < 3 else points[-1:]
            yield Step(1 - s)

    def _predicted(self, recent: list[Point], t: acb) -> acb_mat:
        """Of high order where it can be, since near the boundary Newton's basin is tiny."""
        if len(recent) > 1:
            return _extrapolated(recent, t)
        (point,) = recent
        # F is linear in t, so this is a step along the tangent.
        return point.x - approx_solve(self.J(*point), self.F(t, point.x))

    def _corrections(self, t: acb, limit: arb, x: acb_mat) -> Iterator[tuple[acb_mat, Step]]:
        """Newton's method, until it moves so far that it may have changed sheet."""
        while (size := length(step := approx_solve(self.J(t, x), self.F(t, x)))) < limit:
            x, limit = (x - step).mid(), size / 2
            yield x, Step(size)


def _extrapolated(points: list[Point], t: acb) -> acb_mat:
    value = acb_mat(points[0].x.nrows(), 1)
    for k, point in enumerate(points):
        weight = acb(1)
        for other in points[:k] + points[k + 1 :]:
            weight *= (t - other.t) / (point.t - other.t)
        value += point.x * weight
    return value.mid()

"""Follow the solution along paths in the complex t-plane. Nothing here is proved."""

from collections.abc import Callable
from typing import NamedTuple

from flint import acb, acb_mat, arb

from medsym.arithmetic.balls import norm_bound
from medsym.paper.equations.codegen import load_holomorphic

_MAX_STEPS = 1500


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

    def follow(self, path: Callable[[float], acb], x: acb_mat, step: float) -> list[Point]:
        """Points from path(0), where the solution is x, to path(1). They crowd at singularities."""
        points, s = [Point(path(0).mid(), x)], 0.0
        recent, failures = points[:], 0
        for _ in range(_MAX_STEPS):
            t = path(min(s + step, 1)).mid()
            guess = self._predicted(recent, t)
            if (found := self._corrected(t, guess, length(guess - points[-1].x))) is None:
                # If old points give a wrong slope, no shorter step would mend it.
                step, failures = step / 2, failures + 1
                recent = recent if failures < 3 else points[-1:]
                continue
            points.append(Point(t, found))
            recent, failures = [*recent[-7:], points[-1]], 0
            s, step = s + step, step * 1.3
            if s >= 1:
                return points
        raise LostError

    def _predicted(self, recent: list[Point], t: acb) -> acb_mat:
        """Of high order where it can be, since near the boundary Newton's basin is tiny."""
        if len(recent) > 1:
            return _extrapolated(recent, t)
        (point,) = recent
        # F is linear in t, so this is a step along the tangent.
        return point.x - approx_solve(self.J(*point), self.F(t, point.x))

    def _corrected(self, t: acb, x: acb_mat, stride: arb) -> acb_mat | None:
        """Newton's method, unless it moves so far that it may have changed sheet."""
        limit = stride / 50
        for _ in range(12):
            step = approx_solve(self.J(t, x), self.F(t, x))
            if not length(step) < limit:
                return None
            x, limit = (x - step).mid(), length(step) / 2
            if limit < stride * 1e-10:
                return x
        return None


def _extrapolated(points: list[Point], t: acb) -> acb_mat:
    value = acb_mat(points[0].x.nrows(), 1)
    for k, point in enumerate(points):
        weight = acb(1)
        for other in points[:k] + points[k + 1 :]:
            weight *= (t - other.t) / (point.t - other.t)
        value += point.x * weight
    return value.mid()

"""Maximise 2·tr Z − Σw over w ≥ 0, where Z² = Σ wᵢψ̃ᵢψ̃ᵢ†, by a primal-dual interior-point method.

On the central path cᵢ + zᵢ = 1 and wᵢzᵢ = μ·pᵢ, and the duality gap is μ. Every test is on relative
changes, so a weight of 10⁻¹⁰⁰ is followed as closely as any other.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from typing import NamedTuple

import numpy as np
from flint import arb

from medsym.arithmetic.approx import Floats, approx_log2
from medsym.search.history import GaveUpError
from medsym.search.iteration import Step, Trace, iterate
from medsym.search.routes import failing_softly
from medsym.search.span.equations import Point
from medsym.search.span.frame import Frame, spread_bits

_CENTERED = 0.6
# A step is rounding if fewer of its bits than this are right.
_SAFE_BITS = 12
# The frame is pivoted again if a point asks for it, and the weights have drifted apart this much.
_DRIFT_BITS = 8
_MAX_RESCUES = 8
# The slack z stays within this factor of its value on the path.
_OFF_CENTER, _ONE = arb(10**6), arb(1)
# A short step is taken as Newton gives it, since that alone is sure to converge.
_LEAST_PACE, _LEAPING_PACE, _MOST_PACE = 0.3, 7, 256


class Arithmetic(NamedTuple):
    trace: Trace
    point_at: Callable[[Frame, list[arb]], Point]


class _TooFlatError(GaveUpError):
    """The objective is flatter in some direction than this arithmetic can resolve."""


class CentralPath:
    """A point near the path, for the classes that are `kept`. The others have no weight.

    An `optimistic` one takes directions that are too flat to resolve for exactly flat, as they are
    if the optimum is not unique. Methods replace lists, so a shallow copy is a snapshot.
    """

    point: Point
    arithmetic: Arithmetic

    def __init__(self, frame: Frame) -> None:
        priors = frame.priors()
        self.frame, self.optimistic = frame, False
        self.kept = [r for r, p in enumerate(priors) if p > 0]
        self.p = [priors[r] for r in self.kept]
        # Here no cᵢ is above ½.
        self.w, self.z, self.mu = [4 * p for p in self.p], [arb(0.75)] * len(self.p), arb(3)
        self.pace = 8.0  # the bits by which μ falls next
        self.amplification_bits = 0.0
        self._pivoted_for = [arb(1)] * len(self.p)
        self.part = frame.restricted(self.kept)

    def follow(self, arithmetic: Arithmetic, least_mu: arb) -> Iterator[None]:
        """Stop at centered points, down to `least_mu` or as far as this arithmetic reaches."""
        self.arithmetic, self.pace = arithmetic, max(self.pace, 8)
        if self._try_centering(self.mu, is_fresh=True):
            yield
            while self.mu > least_mu and self._advance(least_mu):
                yield

    def _advance(self, least_mu: arb) -> bool:
        # Where an optimist has to crawl, its guess was wrong.
        while self.pace > (_LEAPING_PACE / 2 if self.optimistic else _LEAST_PACE):
            steps = self._try_centering((self.mu * arb(2) ** -self.pace).mid().max(least_mu))
            if steps:
                growth = 2 if steps <= 2 else 1 if steps <= 4 else 0.6
                self.pace = max(2, min(self.pace * growth, _MOST_PACE))
                return True
            self.pace /= 3
            if steps is None and self.pace < 3:
                break
        return False

    def _try_centering(self, mu: arb, is_fresh: bool = False) -> int | None:
        """The steps taken. Otherwise nothing changes: None if it is too flat, or else 0."""
        before, trace = copy(self), self.arithmetic.trace
        self.mu, taken, is_too_flat = mu, len(trace.values), False
        try:
            with failing_softly():
                if is_fresh:
                    self._evaluate()
                most, patience = (40, None) if is_fresh else (12, 5)
                if iterate(
                    self._steps(), trace, tolerance=_CENTERED, most_steps=most, patience=patience
                ):
                    return len(trace.values) - taken
        except GaveUpError as error:
            is_too_flat = isinstance(error, _TooFlatError)
        vars(self).update(vars(before))
        return None if is_too_flat else 0

    def polish(self, arithmetic: Arithmetic, mu: arb) -> None:
        """Go as close to the path as this arithmetic can. At μ = 0 that is the optimum."""
        if arithmetic is not self.arithmetic:
            self.arithmetic = arithmetic
            self._evaluate()
        self.mu = mu
        if mu.is_zero():
            self.z = [mu] * len(self.z)
        tolerance = arb((1, -self.point.gain_bits * 3 // 4))
        if not iterate(self._steps(), tolerance=tolerance, most_steps=16, noise=0.01):
            raise GaveUpError

    def _steps(self) -> Iterator[Step]:
        s, dz = self._direction()
        may_leap = self.mu > 0 and self.pace > _LEAPING_PACE
        while True:
            self._move(s, dz, may_leap)
            self._evaluate()
            (s, dz), may_leap = self._direction(), False
            # At a tie both changes are −½ however far off the path, but their sum shows it.
            x, y = _floats(s), _floats(dz)
            yield Step(float(np.abs([x, y, x + y]).max()), self.mu)

    def _direction(self) -> tuple[list[arb], list[arb]]:
        """Newton's relative changes of w and of z."""
        central = [self.mu * p / w for p, w in zip(self.p, self.w, strict=True)]
        s = self.point.solve([c - _ONE + z for c, z in zip(self.point.c, central, strict=True)])
        if self.mu.is_zero():
            return s, central
        return s, [goal / z - _ONE - x for goal, z, x in zip(central, self.z, s, strict=True)]

    def _move(self, s: list[arb], dz: list[arb], may_leap: bool) -> None:
        """Newton's step. In a leap, what falls with μ or with √μ is put straight onto the path."""
        x, y = _floats(s), _floats(dz)
        w_falls = may_leap & (x < -0.9) & (np.abs(y) < 0.5)
        z_falls = may_leap & (y < -0.9) & (np.abs(x) < 0.5)
        primal, dual = _longest(x[~w_falls]), _longest(y[~z_falls])
        w = [old + old * primal * change for old, change in zip(self.w, s, strict=True)]
        z = [old + old * dual * change for old, change in zip(self.z, dz, strict=True)]
        products = [self.mu * p for p in self.p]
        for k in np.flatnonzero(w_falls):
            w[k] = products[k] / z[k] if primal == 1 else w[k].max(products[k] / z[k])
        for k in np.flatnonzero(z_falls):
            z[k] = products[k] / w[k] if dual == 1 else z[k].max(products[k] / w[k])
        if may_leap and primal == dual == 1:
            for k in np.flatnonzero((x + y < -0.9) & (np.abs(x - y) < 0.1)):  # ties
                shrink = (products[k] / (w[k] * z[k])).sqrt()
                w[k], z[k] = w[k] * shrink, z[k] * shrink
        self.w, central = [weight.mid() for weight in w], map(arb.__truediv__, products, w)
        pairs = zip(z, central, strict=True)
        self.z = [a.max(b / _OFF_CENTER).min(b * _OFF_CENTER).mid() for a, b in pairs]

    def _evaluate(self) -> None:
        for _ in range(_MAX_RESCUES):
            self.point = self._point()
            if max(self.point.c) <= 2:
                break
            # A weight that fell past its optimum would take Newton hundreds of steps to raise.
            pairs = list(zip(self.w, self.z, self.point.c, strict=True))
            self.w = [(w * c * c).mid() if c > 2 else w for w, _, c in pairs]
            self.z = [(z / (c * c)).mid() if c > 2 else z for _, z, c in pairs]
        else:
            raise GaveUpError
        self._factorise()

    def _point(self) -> Point:
        drift = spread_bits([(a / b).mid() for a, b in zip(self.w, self._pivoted_for, strict=True)])
        if drift > _DRIFT_BITS:
            with suppress(GaveUpError), failing_softly():
                if not (hasattr(self, "point") and self.point.wants_pivoting):
                    point = self.arithmetic.point_at(self.part, self.w)
                    if not point.wants_pivoting:
                        return point
            self.frame = self.frame.pivoted(dict(zip(self.kept, self.w, strict=True)))
            self.part, self._pivoted_for = self.frame.restricted(self.kept), self.w
        return self.arithmetic.point_at(self.part, self.w)

    def _factorise(self) -> None:
        point, probe = self.point, [arb(math.sin(k * k + 1)) for k in range(len(self.w))]
        self.amplification_bits = math.inf
        with suppress(GaveUpError), failing_softly():
            point.factorise(_raised(self.z, -point.bits))
            self.amplification_bits = approx_log2(max(map(arb.abs_upper, point.solve(probe))))
        if self.amplification_bits > point.bits - _SAFE_BITS:
            if not self.optimistic:
                raise _TooFlatError
            point.factorise(_raised(self.z, _SAFE_BITS - point.bits))

    def outlook(self) -> tuple[list[int], bool]:
        """Which of `kept` seem to have no weight at the optimum, and whether all others rest."""
        slopes = _floats(self.point.solve(self.z)).tolist()  # of log w against log μ
        # Whoever holds up a dimension of the span cannot go.
        most = min(1e-3, 0.5 / len(slopes))
        idle = [k for k, t in enumerate(slopes) if t > 0.25 and self.point.leverage[k] < most]
        moving = {k for k, t in enumerate(slopes) if abs(t) > 1e-3}
        return idle, moving <= set(idle)

    def without(self, idle: list[int]) -> "CentralPath":
        """An optimistic copy."""
        other, left = copy(self), sorted(set(range(len(self.kept))) - set(idle))
        for name in ("kept", "p", "w", "z", "_pivoted_for"):
            setattr(other, name, [getattr(self, name)[k] for k in left])
        other.part, other.optimistic = self.frame.restricted(other.kept), True
        return other


def _longest(changes: Floats) -> arb:
    """The step length that keeps each 1 + length·change positive."""
    return arb(0.99 / max(0.99, -changes.min(initial=0)))


def _floats(values: list[arb]) -> Floats:
    return np.array(list(map(float, values)))


def _raised(values: list[arb], exponent: int) -> list[arb]:
    damping = arb((1, exponent))
    return [(value + damping).mid() for value in values]
